//! RSS, Atom and llms.txt. The end-to-end suite reads the feeds with a real reader.

use crate::site::{Site, URL, assert_holds, assert_lacks, post};

#[test]
fn feeds_hold_the_newest_dated_posts() {
    let site = Site::new(&[
        ("content/a.md", &post("title: Old\ndate: 2020-01-01")),
        (
            "content/b.md",
            &post("title: '[New] & <b>'\ndate: 2021-02-03T10:00+02:00"),
        ),
        (
            "content/c.md",
            &post("title: Hidden\ndate: 2022-01-01\nnoindex: true"),
        ),
        ("content/d.md", &post("title: Undated")),
        ("ogbuild.toml", "feeds = { limit = 1, llms = true }"),
    ]);
    site.build().is_clean();
    for (file, date) in [
        ("rss.xml", "Wed, 03 Feb 2021 08:00:00 +0000"),
        ("atom.xml", "2021-02-03T08:00:00Z"),
    ] {
        assert_holds(
            &site.read(&format!("out/{file}")),
            &["[New] &amp; &lt;b&gt;", date],
        );
        assert_lacks(
            &site.read(&format!("out/{file}")),
            &["Old", "Hidden", "Undated"],
        );
        assert_holds(
            &site.read("out/d/index.html"),
            &[&format!("href=\"{URL}/{file}\"")],
        );
    }
    assert_holds(
        &site.read("out/llms.txt"),
        &[
            "- [\\[New\\] & \\<b\\>](https://example.org/b/): Body text.",
            "Undated",
        ],
    );
    site.write("ogbuild.toml", "feeds = { rss = false, atom = false }");
    site.build().is_clean();
    assert!(!site.publishes("rss") && !site.publishes("atom") && !site.has("out/llms.txt"));
}

#[test]
fn a_built_site_gets_feeds_only_if_it_has_none() {
    let page = "<title>A</title><meta property=article:published_time content=2024-01-02>";
    let (site, args) = (
        Site::new(&[("out/a/index.html", page)]),
        ["--site", "out", "--url", URL],
    );
    site.run(&args).is_clean();
    assert!(site.has("out/rss.xml"));
    assert_holds(&site.run(&args).stdout, &["0 files written"]);
    site.write("out/feed.xml", "<feed></feed>");
    site.run(&args).is_clean();
    assert!(!site.publishes("rss"));
    assert_holds(
        &site.read("out/a/index.html"),
        &["application/atom+xml", "https://example.org/feed.xml"],
    );
}
