//! RSS, Atom and llms.txt. The end-to-end suite reads the feeds with a real reader.

use crate::site::{Site, URL, assert_holds, assert_lacks, post};

#[test]
fn feeds_hold_the_newest_dated_posts() {
    let new = post("title: '[New] & <b>'\ndate: 2021-02-03T10:00+02:00");
    let hidden = post("title: Hidden\ndate: 2022-01-01\nnoindex: true");
    let site = Site::new(&[
        ("ogbuild.toml", "feeds = { limit = 1, llms = true }"),
        ("content/a.md", &post("title: Old\ndate: 2020-01-01")),
        ("content/b.md", &new),
        ("content/c.md", &hidden),
        ("content/d.md", &post("title: Undated")),
    ]);

    site.build().is_clean();
    for (file, date) in [
        ("rss.xml", "Wed, 03 Feb 2021 08:00:00 +0000"),
        ("atom.xml", "2021-02-03T08:00:00Z"),
    ] {
        let feed = site.read(&format!("out/{file}"));
        assert_holds(&feed, &["[New] &amp; &lt;b&gt;", date]);
        assert_lacks(&feed, &["Old", "Hidden", "Undated"]);
        assert_holds(&site.html("d"), &[&format!("href=\"{URL}/{file}\"")]);
    }
    let entry = r"- [\[New\] & \<b\>](https://example.org/b/): Body text.";
    assert_holds(&site.read("out/llms.txt"), &[entry, "Undated"]);

    site.write("ogbuild.toml", "feeds = { rss = false, atom = false }");
    site.build().is_clean();
    assert!(!site.publishes("rss"));
    assert!(!site.publishes("atom"));
    site.assert_output_lacks(&["llms.txt"]);
}

#[test]
fn a_built_site_gets_feeds_only_if_it_has_none() {
    let page = "<title>A</title><meta property=article:published_time content=2024-01-02>";
    let site = Site::new(&[
        ("out/a/index.html", page),
        ("ogbuild.toml", "feeds.rss = true"),
    ]);

    site.postbuild().is_clean();
    site.assert_output_has(&["rss.xml"]);
    site.postbuild().writes_nothing();

    site.write("out/feed.xml", "<feed></feed>");
    site.postbuild().is_clean();
    assert!(!site.publishes("rss"));
    let link = ["application/atom+xml", "https://example.org/feed.xml"];
    assert_holds(&site.html("a"), &link);
}
