//! Flags, variables and the config file.

use crate::site::{Site, URL};

#[test]
fn flags_beat_variables_which_beat_the_config() {
    let site = Site::with_post("");
    let config_from_windows = "\u{feff}[site]\r\nurl = 'https://file.example'\r\n";
    site.write("ogbuild.toml", config_from_windows);

    let empty = [
        ("OGBUILD_URL", ""),
        ("OGBUILD_JOBS", ""),
        ("OGBUILD_STRICT", ""),
    ];
    site.run_in(&empty, &[]).is_clean();
    assert_eq!(site.meta("a", "og:url"), ["https://file.example/a/"]);

    let variable = [("OGBUILD_URL", "https://variable.example")];
    site.run_in(&variable, &[]).is_clean();
    assert_eq!(site.meta("a", "og:url"), ["https://variable.example/a/"]);

    site.run_in(&variable, &["--url", "https://flag.example"])
        .is_clean();
    assert_eq!(site.meta("a", "og:url"), ["https://flag.example/a/"]);
}

#[test]
fn a_variable_can_turn_on_a_switch() {
    let site = Site::with_post("");

    let run = site.run_in(&[("OGBUILD_QUIET", "1")], &["--url", URL]);

    run.is_clean();
    assert_eq!(run.stdout, "");
    site.assert_output_has(&["a/index.html"]);
}

#[track_caller]
fn assert_refused(config: &str, words: &[&str]) {
    let site = Site::with_post("");
    site.write("ogbuild.toml", config);
    site.run(&[]).exits(2, words);
    assert!(!site.has("out"));
}

#[test]
fn a_bad_config_stops_the_build_with_its_line_and_a_remedy() {
    assert_refused(
        "[site]\nnmae = 'A'",
        &["ogbuild.toml:2", "did you mean `name`?"],
    );
    assert_refused("Theme = 'a'", &["did you mean `theme`?"]);
    assert_refused("url = 'https://example.org'", &["under a [site] line"]);
    assert_refused(
        "[site]\nurl = 'example.org'\nlang = 'English'",
        &["ogbuild.toml:2", "ogbuild.toml:3"],
    );
    assert_refused("permalink = '/:yaer/:slug/'", &[":yaer"]);
    assert_refused("[frontmatter]\ntitel = 'x'", &["did you mean `title`?"]);
    assert_refused(
        "[[robots.rules]]\nagent = '*'\ndisallow = 'private'",
        &["start it with /"],
    );
    assert_refused("theme = 'defualt'", &["did you mean \"default\"?"]);
    assert_refused("theme = ", &["ogbuild.toml:1"]);
}

#[test]
fn with_no_url_a_local_build_warns_and_a_ci_build_stops() {
    let site = Site::with_post("");
    let ci = [("CI", "true")];

    site.run_in(&ci, &[]).exits(2, &["--url", "OGBUILD_URL"]);
    assert!(!site.has("out"));

    site.run_in(&ci, &["--cards-only"]).is_clean();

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
}

#[test]
fn a_config_that_is_named_must_exist() {
    Site::with_post("")
        .run(&["--config", "missing.toml"])
        .exits(2, &["missing.toml"]);
}
