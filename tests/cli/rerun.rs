//! What a later build makes of an earlier one's files. `rebuild.rs` tries random series of edits.

use std::fs;
use std::process::Stdio;

use crate::site::{Site, URL, assert_holds, assert_lacks, post};

const HOME: &str = "<!doctype html><title>Home</title><h1>Home</h1>";

#[test]
fn a_later_page_of_a_listing_follows_the_first() {
    let site = Site::new(&[
        ("content/posts/a.md", "# A"),
        ("content/posts/b.md", "# B"),
        ("content/posts/_index.md", &post("title: Posts")),
        ("ogbuild.toml", "pages.page_size = 1"),
    ]);
    site.build().is_clean();

    site.write("content/posts/_index.md", post("title: Posts\nlang: en-GB"));
    site.build().is_clean();
    assert_eq!(site.meta("posts/page/2", "og:locale"), ["en_GB"]);
}

#[test]
fn pages_follow_an_included_file_wherever_it_is() {
    for name in [".footer.html", "../shared/footer.html"] {
        let template = format!("<body>{{% include '{name}' ignore missing %}}");
        let site = Site::new(&[
            ("content/a.md", "# A"),
            ("themes/own/page.html", &template),
            ("ogbuild.toml", "theme = 'own'"),
        ]);
        site.build().is_clean();

        for text in ["First footer", "Second footer"] {
            site.write(&format!("themes/own/{name}"), text);
            site.build().is_clean();
            assert_holds(&site.read("out/a/index.html"), &[text]);
        }
    }
}

#[test]
fn a_static_file_can_become_a_folder_and_a_file_again() {
    let site = Site::new(&[
        ("content/a.md", "# A"),
        ("content/gone.md", "# Gone"),
        ("static/install", "file"),
    ]);
    site.build().is_clean();

    site.remove("static/install");
    site.remove("content/gone.md");
    for name in ["a.sh", "b.sh", "deeper/c.sh"] {
        site.write(&format!("static/install/{name}"), "script");
    }
    let plan = site.run(&["--url", URL, "--dry-run"]).exits(0, &[]).stdout;
    assert_holds(
        &plan,
        &["Would remove out/install\n", "Would write out/install/a.sh"],
    );
    site.build().is_clean();
    assert_eq!(site.read("out/install/deeper/c.sh"), "script");
    assert!(!site.has("out/gone"));

    fs::remove_dir_all(site.path("static/install")).unwrap();
    site.write("static/install", "file");
    site.build().is_clean();
    assert_eq!(site.read("out/install"), "file");
}

#[test]
fn a_folder_that_holds_a_file_of_the_users_is_not_cleared_away() {
    let site = Site::new(&[
        ("content/a.md", "# A"),
        ("content/gone.md", "# Gone"),
        ("static/install/a.sh", "ours"),
    ]);
    site.build().is_clean();

    site.write("out/install/notes.txt", "theirs");
    fs::remove_dir_all(site.path("static/install")).unwrap();
    site.write("static/install", "file");
    site.remove("content/gone.md");
    site.build()
        .exits(1, &["out/install", "ogbuild did not write this"]);
    assert_eq!(site.read("out/install/notes.txt"), "theirs");
    assert!(!site.has("out/gone"));
}

#[test]
fn an_excluded_page_gets_back_every_byte_that_its_author_wrote() {
    let html = "<title>A</title>\n<link href=./ rel='canonical' />\n<meta name=description>\n\
                <meta property=og:image content=/a.png><meta property=og:image:alt content=Mine>\n\
                <meta property=og:image content=/b.png><p>A sentence about the page.";
    let site = Site::new(&[("out/index.html", HOME), ("out/a/index.html", html)]);
    site.postbuild().is_clean();
    assert_eq!(site.meta("a", "og:image:alt"), ["A"]);
    assert_lacks(&site.read("out/a/index.html"), &["property=og:image"]);

    site.write("ogbuild.toml", "postbuild.exclude = 'a'");
    site.postbuild().is_clean();
    assert_eq!(site.read("out/a/index.html"), html);
}

#[test]
fn turning_host_files_off_takes_our_block_out_of_the_users() {
    let site = Site::new(&[
        ("out/index.html", HOME),
        ("out/_redirects", "/a /b 301\n"),
        ("ogbuild.toml", "redirects = { '/old/' = '/' }"),
    ]);
    site.postbuild().is_clean();
    assert_holds(&site.read("out/_redirects"), &["/old/ / 301", "/a /b 301"]);

    site.write("ogbuild.toml", "hosting.files = false");
    site.postbuild().is_clean();
    assert_eq!(site.read("out/_redirects"), "/a /b 301\n");
    assert!(!site.has("out/_headers"));
}

#[test]
fn a_sitemap_that_replaced_the_generators_is_never_removed() {
    let site = Site::new(&[
        ("out/index.html", HOME),
        ("out/sitemap.xml", "<urlset>theirs</urlset>"),
        (
            "ogbuild.toml",
            "postbuild.sitemap = 'replace'\nsitemap.split = true",
        ),
    ]);
    site.postbuild().is_clean();

    // It is still kept up to date once the setting is gone.
    site.write("ogbuild.toml", "sitemap.split = true");
    site.write("out/new/index.html", "<title>New</title>");
    site.postbuild().is_clean();
    site.write("ogbuild.toml", "sitemap.enabled = false");
    site.postbuild().is_clean();

    assert_holds(&site.read("out/sitemap.xml"), &["sitemap-pages.xml"]);
    assert_holds(&site.read("out/sitemap-pages.xml"), &["/new/"]);
    assert_holds(&site.read("out/robots.txt"), &["Sitemap:"]);
}

#[test]
fn icons_from_an_earlier_run_are_not_taken_for_their_own_source() {
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><circle r="9"/></svg>"#;
    let site = Site::new(&[("out/index.html", HOME), ("favicon.svg", svg)]);
    site.write("ogbuild.toml", "icons.enabled = true");
    site.postbuild().is_clean();
    assert!(site.has("out/icon.svg"));

    site.remove("favicon.svg");
    site.postbuild().is_clean();
    assert!(!site.has("out/icon.svg"));
}

#[cfg(unix)]
#[test]
fn a_built_site_is_not_read_until_another_build_is_over() {
    let site = Site::new(&[("out/index.html", HOME)]);
    let other_build = fs::File::open(site.path("out")).unwrap();
    other_build.lock().unwrap();
    let waiting = site
        .command(&["--site", "out", "--url", URL])
        .stdout(Stdio::null())
        .spawn();

    // A build that did not wait has long since read the page. A slow machine can only hide that.
    std::thread::sleep(std::time::Duration::from_millis(300));
    site.write("out/index.html", "<title>Edited meanwhile</title>");
    other_build.unlock().unwrap();

    assert!(waiting.unwrap().wait().unwrap().success());
    assert_eq!(site.meta("", "og:title"), ["Edited meanwhile"]);
}

#[test]
fn a_templates_comments_and_scripts_are_not_taken_for_its_tags() {
    let template = "<!doctype html><html><head><!-- <meta charset=utf-8> -->\
                    <script>'<meta property=\"og:title\">'</script></head><body><h1>A</h1>";
    let site = Site::new(&[
        ("content/a.md", "# A"),
        ("themes/own/page.html", template),
        ("ogbuild.toml", "theme = 'own'"),
    ]);
    site.build().is_clean();

    let html = site.read("out/a/index.html");
    assert_holds(
        &html,
        &[
            "<head><meta charset=\"utf-8\">\n",
            "<!-- <meta charset=utf-8> -->",
        ],
    );
    assert_eq!(site.meta("a", "og:title"), ["A"]);
}

#[test]
fn a_card_that_a_page_names_itself_outlives_a_full_run() {
    let page = "<title>A</title><meta property=og:image content=/og/a.png>";
    let site = Site::new(&[
        ("out/a/index.html", page),
        ("ogbuild.toml", "postbuild.images = 'keep'"),
    ]);
    site.run(&["--site", "out", "--url", URL, "--cards-only"])
        .is_clean();

    site.postbuild().is_clean();

    site.assert_output_has(&["og/a.png"]);
}
