//! What an author hid, in whichever generator's way, appears nowhere in the output.

use crate::site::{SMALL_CARDS, Site, URL, assert_holds, assert_lacks, post};

/// A site with one public post, and `files`.
fn site_with(files: &[(&str, &str)]) -> Site {
    let site = Site::new(files);
    site.write("ogbuild.toml", SMALL_CARDS);
    site.write("content/open.md", post("title: Open"));
    site
}

#[track_caller]
fn assert_hides_secret(files: &[(&str, &str)]) -> Site {
    let site = site_with(files);
    let run = site.build().exits(0, &[]);
    assert!(!site.publishes("secret"), "{files:?}");
    assert_holds(&run.stdout, &["left out"]);
    site.assert_output_has(&["open/index.html"]);
    site
}

#[test]
fn a_posts_own_keys_hide_it() {
    for keys in [
        "build: { render: never }",
        "_build: { render: false }",
        "date: 2020-01-01\npublishDate: 2999-01-01",
        "lang: fr\ndate: 3 février 2999",
        "date: 01/02/2999",
        "date: March 2999",
        "date: 2999-02-31",
        "date: 2999-01-01 25:61",
        "date: 01/02/68",
        "lastmod: 2999-01-01",
        "expiryDate: 01/02/2001",
        "password: 0",
        "extra: { password: x }",
        "status: Draft",
        "status: [in-review]",
        "visibility: private",
        "published: draft",
        "hidden: true",
        "public: no",
    ] {
        assert_hides_secret(&[("content/secret.md", &post(keys))]);
    }
}

#[test]
fn keys_that_only_look_like_those_do_not() {
    for keys in [
        "status: accepted",
        "password: false",
        "password: ''",
        "hidden: [toc]",
        "date: 01/02/2001",
        "date: 2001-01-01\nlastmod: 2999-01-01",
    ] {
        let site = site_with(&[("content/a.md", &post(keys))]);
        site.build().exits(0, &[]);
        assert!(site.has("out/a/index.html"), "{keys}");
    }
}

#[test]
fn frontmatter_hides_a_post_in_whatever_form_or_place() {
    for (name, text) in [
        ("secret.md", "Title: Later\nStatus: draft\n\nText"),
        ("secret.md", "<!-- lint -->\n---\ndraft: true\n---\nText"),
        ("secret.md", "# Later\n\n---\ndraft: true\n---\nText"),
        ("secret.md", "Later\n---\ndraft: true\n---\nText"),
        ("secret.md", "draft: true\n---\nText"),
        ("secret.md", "----\npassword: x\n----\nText"),
        (
            "secret.md",
            "---\ntitle: A\n---\n---\ndraft: true\n---\nText",
        ),
        (
            "secret.md",
            "---js\nconst a = f();\nconst draft = true\n---\n",
        ),
        ("secret.md", "---js\n{ draft: !process.env.LIVE }\n---\n"),
        ("secret.mdx", "export const meta = make({ draft: true });\n"),
        (
            "secret.mdx",
            "import a from 'a';\nexport const draft = true;\n",
        ),
    ] {
        assert_hides_secret(&[(&format!("content/{name}"), text)]);
    }
}

#[test]
fn headers_and_frontmatter_below_a_comment_are_read() {
    let site = site_with(&[
        (
            "content/a.md",
            "Title: Tides\nTags: sea, moon\n\nLow water.",
        ),
        ("content/b.md", "<!-- a -->\n---\ntitle: Maps\n---\nText"),
        ("content/c.md", "Draft: the first of three versions."),
    ]);

    site.build().is_clean();

    assert_eq!(site.meta("a", "og:description"), ["Low water."]);
    assert_eq!(site.meta("a", "article:tag"), ["sea", "moon"]);
    assert_eq!(site.meta("b", "og:title"), ["Maps"]);
    site.assert_output_has(&["c/index.html"]);
}

#[test]
fn the_summary_counts_each_reason_and_a_doubt_names_its_line() {
    let site = site_with(&[
        (".eleventy.js", ""),
        (".gitignore", "ignored.md"),
        ("content/ignored.md", "Text"),
        (
            "content/draft.md",
            &post("draft: true\ntags: [unannounced]"),
        ),
        ("content/later.md", &post("title: A\ndate: 01/02/2999")),
        ("content/locked.md", &post("password: x")),
        ("content/a/b.md", "Text"),
        (
            "content/a/a.11tydata.js",
            "export default {\n draft: isLive() }",
        ),
    ]);

    let run = site.build().exits(0, &["a.11tydata.js:2", "later.md:3"]);
    let counts = "1 draft left out, 1 future post left out, 1 post left out for a password, \
                  1 excluded file left out, 1 post left out in doubt";
    assert_holds(&run.stdout, &[counts]);

    site.run(&["--url", URL, "--drafts"]).exits(0, &[]);
    site.assert_output_has(&["draft/index.html", "later/index.html"]);
    site.assert_output_lacks(&["ignored", "locked", "a/b"]);
    assert_eq!(site.meta("tags/unannounced", "robots"), ["noindex"]);
}

#[test]
fn a_date_with_no_offset_is_in_the_sites_time_zone() {
    let in_hours = |hours: i64| {
        let moment = jiff::Timestamp::now() + jiff::SignedDuration::from_hours(hours);
        post(&format!("date: {}", moment.strftime("%Y-%m-%d %H:%M")))
    };
    let site = site_with(&[
        ("content/ahead.md", &in_hours(4)),
        ("content/behind.md", &in_hours(-4)),
    ]);

    for (zone, published) in [
        ("UTC", [false, true]),
        ("Asia/Tokyo", [true; 2]),
        ("America/Denver", [false; 2]),
        ("Nowhere", [false; 2]),
    ] {
        site.write("hugo.toml", format!("timeZone = '{zone}'"));
        site.build().is_clean();
        assert_eq!(
            ["out/ahead", "out/behind"].map(|it| site.has(it)),
            published,
            "{zone}"
        );
    }
}

#[test]
fn a_section_that_is_held_back_takes_its_posts_with_it() {
    for keys in ["draft: true", "date: 2999-01-01", "password: x"] {
        assert_hides_secret(&[
            ("content/a/_index.md", &post(keys)),
            ("content/a/b/secret.md", &post("draft: false")),
        ]);
    }
    let site = site_with(&[
        ("content/_index.md", &post("draft: true")),
        ("content/a/_index.md", &post("render: false")),
        ("content/a/b.md", "Text"),
    ]);
    site.build().is_clean();
    site.assert_output_has(&["a/b/index.html"]);
}

#[test]
fn other_files_hide_a_post() {
    let cascade = post("cascade: { draft: true }");
    let draft = post("draft: true");
    let jekyll = "defaults:\n- scope: { path: content/a }\n  values: { published: false }";
    for file in [
        ("content/a/_index.md", cascade.as_str()),
        ("content/a/index.md", draft.as_str()),
        ("content/a/a.json", "{\"permalink\": false}"),
        (
            "content/a/b/b.11tydata.js",
            "export default { draft: true };",
        ),
        ("content/a/b/secret.json", "{\"draft\": true}"),
        (
            "hugo.toml",
            "[cascade]\ndraft = true\ntarget.path = '/a/**'",
        ),
        ("_config.yml", jekyll),
        ("_config.yml", "exclude: [content, content/a/]"),
        (
            "content/a/a.11tydata.cjs",
            "module.exports=()=>({permalink:false})",
        ),
        (
            "content/a/a.11tydata.js",
            "const data = { draft: true };\nexport default data;",
        ),
        (
            "content/a/a.json",
            r#"{"a": "\ud83d\ude00", "eleventyComputed": {"permalink": false}}"#,
        ),
    ] {
        assert_hides_secret(&[file, ("content/a/b/secret.md", "Text")]);
    }
}

#[test]
fn a_cascade_yields_to_its_target_and_to_a_posts_own_key() {
    let index = post("cascade:\n- draft: true\n  _target: { kind: page }");
    let site = assert_hides_secret(&[
        ("content/a/_index.md", &index),
        ("content/a/secret.md", "Text"),
        ("content/a/ready.md", &post("draft: false")),
    ]);
    site.assert_output_has(&["a/index.html", "a/ready/index.html"]);

    site.run(&["--url", URL, "--drafts"]).exits(0, &[]);
    site.assert_output_has(&["a/secret/index.html"]);
}

#[test]
fn a_slip_in_the_file_that_hides_a_section_does_not_publish_it() {
    let index = post("cascade: { draft: true");
    let site = site_with(&[
        ("content/a/_index.md", &index),
        ("content/a/secret.md", "Text"),
    ]);

    site.build().exits(1, &["_index.md"]);

    assert!(!site.publishes("secret"));
}

#[test]
fn eleventy_hides_what_it_ignores_and_what_a_broken_data_file_is_for() {
    let site = assert_hides_secret(&[
        (".eleventy.js", ""),
        (".eleventyignore", "# Private\n./content/a/*.md"),
        ("content/a/secret.md", "Text"),
    ]);

    site.remove(".eleventyignore");
    site.write("content/a/a.json", "{\"draft\": true");
    site.build().exits(1, &["a.json:"]);
    assert!(!site.publishes("secret"));
}

#[test]
fn a_jekyll_collection_needs_output_to_be_published() {
    let site = assert_hides_secret(&[
        (
            "_config.yml",
            "collections:\n  team:\n  tips: { output: true }",
        ),
        ("content/_team/secret.md", "Text"),
        ("content/_tips/a.md", "Text"),
    ]);
    site.assert_output_has(&["_tips/a/index.html"]);
}

#[test]
fn only_hugo_takes_the_files_beside_an_index_for_its_parts() {
    let files = [("content/a/index.md", "A"), ("content/a/secret.md", "Text")];
    let site = assert_hides_secret(&[files[0], files[1], ("hugo.toml", "")]);

    site.remove("hugo.toml");
    site.build().is_clean();
    site.assert_output_has(&["a/secret/index.html"]);
}

#[test]
fn underscore_files_are_published_only_if_the_config_says_so() {
    let site = assert_hides_secret(&[
        ("content/_secret.mdx", "Text"),
        ("content/_includes/secret.md", "Text"),
        ("content/_posts/2020-01-01-a.md", "Text"),
    ]);
    site.assert_output_has(&["_posts/a/index.html"]);

    site.write("ogbuild.toml", "publish_underscored = true");
    site.build().is_clean();
    site.assert_output_has(&["_secret/index.html"]);
}

#[test]
fn a_page_can_stay_out_of_the_sitemap_or_of_listings() {
    let site = site_with(&[
        ("content/a.md", &post("title: Quiet\nsitemap: false")),
        ("content/b.md", &post("sitemap: { disable: true }")),
        (
            "content/c.md",
            &post("title: Aloof\nbuild: { list: never }"),
        ),
    ]);

    site.build().is_clean();

    site.assert_output_has(&["a/index.html", "b/index.html", "c/index.html"]);
    assert_lacks(&site.read("out/sitemap.xml"), &["/a/", "/b/", "/c/"]);
    assert_holds(&site.html(""), &["Quiet"]);
    assert_lacks(&site.html(""), &["Aloof"]);
}

#[test]
fn code_or_the_day_of_an_event_below_a_heading_hides_nothing() {
    for text in [
        "- Write:\n\n  ```\n  draft: true\n  ```",
        "~~~yaml\nprivate: true\n~~~",
        "    password = 'a'",
        "Date: 2999-03-04",
    ] {
        let site = Site::new(&[("content/a.md", &format!("# A\n\n{text}"))]);
        site.build().is_clean();
        site.assert_output_has(&["a/index.html"]);
    }
}

#[test]
fn a_status_or_a_switch_counts_as_other_tools_write_it() {
    let site = Site::new(&[("content/open.md", "Text.")]);
    let keys = [
        "status: 📝 Draft",
        "status: Not started",
        "stage: draft",
        "params: { private: true }",
    ];
    for (number, keys) in keys.iter().enumerate() {
        site.write(&format!("content/secret{number}.md"), post(keys));
    }

    site.build().is_clean();

    assert!(!site.publishes("secret"));
}

#[test]
fn a_file_in_another_encoding_still_hides_what_it_speaks_of() {
    let imported = "const rules = require('./rules'); module.exports = rules;";
    for (path, text, status) in [
        (
            "content/é/_index.md",
            "---\ntitle: é\nprivate: true\n---",
            1,
        ),
        (
            "content/é/_data.json",
            r#"{"by": "é", "published": false}"#,
            0,
        ),
        (".eleventyignore", "content/é", 0),
        (
            "rules.js",
            "// é\nc.ignores\n.add('a').add('**/secret.md')",
            0,
        ),
    ] {
        let site = site_with(&[(".eleventy.js", imported), ("content/é/secret.md", "Text")]);
        let latin_1: Vec<u8> = text.chars().map(|c| c as u8).collect();
        site.write(path, latin_1);

        site.build().exits(status, &[]);

        assert!(!site.publishes("secret"), "{path}");
    }
}
