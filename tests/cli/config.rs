//! Flags, variables and the config file.

use crate::site::{Site, URL};

#[test]
fn flags_beat_variables_which_beat_the_config() {
    let site = Site::with_post("");
    site.write(
        "ogbuild.toml",
        "\u{feff}[site]\r\nurl = 'https://file.example'\r\n",
    );
    let variable = [("OGBUILD_URL", "https://variable.example")];
    let empty = [
        ("OGBUILD_URL", ""),
        ("OGBUILD_JOBS", ""),
        ("OGBUILD_STRICT", ""),
    ];
    for (variables, args, host) in [
        (&empty[..], &[][..], "file"),
        (&variable, &[], "variable"),
        (&variable, &["--url", "https://flag.example"], "flag"),
    ] {
        site.run_in(variables, args).is_clean();
        assert_eq!(
            site.meta("a", "og:url"),
            [format!("https://{host}.example/a/")]
        );
    }
    assert_eq!(site.run_in(&[("OGBUILD_QUIET", "1")], &[]).stdout, "");
}

#[test]
fn a_bad_config_stops_the_build_with_its_line_and_a_remedy() {
    for (config, words) in [
        (
            "[site]\nnmae = 'A'",
            &["ogbuild.toml:2", "did you mean `name`?"][..],
        ),
        ("Theme = 'a'", &["did you mean `theme`?"]),
        ("url = 'https://example.org'", &["under a [site] line"]),
        (
            "[site]\nurl = 'example.org'\nlang = 'English'",
            &["ogbuild.toml:2", "ogbuild.toml:3"],
        ),
        ("permalink = '/:yaer/:slug/'", &[":yaer"]),
        ("[frontmatter]\ntitel = 'x'", &["did you mean `title`?"]),
        (
            "[[robots.rules]]\nagent = '*'\ndisallow = 'private'",
            &["start it with /"],
        ),
        ("theme = 'defualt'", &["did you mean \"default\"?"]),
        ("theme = ", &["ogbuild.toml:1"]),
    ] {
        let site = Site::with_post("");
        site.write("ogbuild.toml", config);
        site.run(&[]).exits(2, words);
        assert!(!site.has("out"));
    }
}

#[test]
fn with_no_url_a_local_build_warns_and_a_ci_build_stops() {
    let site = Site::with_post("");
    site.run_in(&[("CI", "true")], &[])
        .exits(2, &["--url", "OGBUILD_URL"]);
    assert!(!site.has("out"));
    site.run_in(&[("CI", "true")], &["--cards-only"]).is_clean();
    site.run(&[]).exits(0, &["localhost"]);
    assert_eq!(site.meta("a", "og:url"), ["http://localhost/a/"]);
}

#[test]
fn paths_in_the_config_are_relative_to_it() {
    let site = Site::new(&[
        ("blog/site.toml", "content = 'posts'\nout = 'dist'"),
        ("blog/posts/a.md", "Text."),
    ]);
    site.run(&["--url", URL, "--config", "blog/site.toml"])
        .is_clean();
    assert!(site.has("blog/dist/a/index.html"));
    site.run(&["--config", "missing.toml"])
        .exits(2, &["missing.toml"]);
}
