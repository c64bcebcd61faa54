//! Section and tag pages, the links between posts, the 404 page and aliases.

use crate::site::{Site, URL, assert_holds, assert_lacks, post};

fn blog(tags: &[&str]) -> Site {
    let site = Site::new(&[]);
    for (day, tags) in (1..).zip(tags) {
        site.write(
            &format!("content/posts/{day}.md"),
            post(&format!(
                "title: Post {day}\ndate: 2024-01-{day:02}\ntags: [{tags}]"
            )),
        );
    }
    site
}

fn related(site: &Site, day: usize) -> Vec<usize> {
    let html = site.read(&format!("out/posts/{day}/index.html"));
    let list = html
        .split("class=\"related\"")
        .nth(1)
        .unwrap_or("")
        .split("</nav>")
        .next()
        .unwrap();
    list.split("href=\"/posts/")
        .skip(1)
        .map(|rest| rest.split('/').next().unwrap().parse().unwrap())
        .collect()
}

#[test]
fn hubs_are_split_into_pages_that_each_have_a_card() {
    let site = blog(&["C++", "c++, C#", "C", "C++", ""]);
    site.write("ogbuild.toml", "pages.page_size = 2");
    site.build().is_clean();
    for path in [
        "page/3",
        "posts",
        "posts/page/2",
        "tags",
        "tags/c",
        "tags/c-sharp",
        "tags/c-plus-plus/page/2",
    ] {
        assert_eq!(site.meta(path, "og:url"), [format!("{URL}/{path}/")]);
        assert!(site.has(&format!("out/og/{path}.png")));
    }
    assert_holds(
        &site.read("out/posts/page/2/index.html"),
        &[
            "Post 3",
            "Post 2",
            "rel=\"prev\" href=\"/posts/\"",
            "href=\"/posts/page/3/\"",
        ],
    );
    assert_eq!(
        site.items("posts/page/2")["ItemList"]["itemListElement"][0]["position"],
        3
    );
    let links = [
        "rel=\"prev\" href=\"/posts/1/\"",
        "rel=\"next\" href=\"/posts/3/\"",
        "href=\"/tags/c-sharp/\"",
        "<a href=\"/posts/\"",
    ];
    assert_holds(&site.read("out/posts/2/index.html"), &links);
    assert_lacks(
        &site.run(&["check", "--verbose"]).exits(0, &[]).stderr,
        &["orphan", "sitemap", "title-duplicate"],
    );
    assert_lacks(&site.run(&["--cards-only"]).stdout, &["removed"]);
}

#[test]
fn related_posts_share_the_most_tags_and_follow_a_change() {
    let site = blog(&[&["a, b"][..], &["a"; 20], &["b, a", "z"]].concat());
    site.build().is_clean();
    assert_eq!(related(&site, 1), [22, 2, 3, 4, 5]);
    assert_lacks(&site.read("out/posts/23/index.html"), &["related"]);
    site.write(
        "content/posts/22.md",
        post("title: Renamed\ndate: 2024-01-22\ntags: [z]"),
    );
    site.build().is_clean();
    assert_eq!(
        (related(&site, 1), related(&site, 23)),
        (vec![2, 3, 4, 5, 6], vec![22])
    );
    site.run(&["--url", URL, "--no-cache", "--out", "clean"])
        .is_clean();
    assert!(site.snapshot("out") == site.snapshot("clean"));
}

#[test]
fn each_part_has_an_off_switch() {
    let site = blog(&["a", "a"]);
    site.write(
        "content/code.md",
        "---\naliases: /old\n---\n```rust\nlet a = \"<b>\";\n```",
    );
    site.build().is_clean();
    assert_holds(
        &site.read("out/code/index.html"),
        &["<span class=\"hl-keyword\">let</span>", "&lt;b&gt;"],
    );
    assert_holds(&site.read("out/404.html"), &["Page not found", "noindex"]);
    let keys = [
        "sections",
        "tags",
        "breadcrumbs",
        "neighbours",
        "related",
        "not_found",
        "aliases",
        "highlight",
    ];
    site.write(
        "ogbuild.toml",
        keys.map(|key| format!("pages.{key} = false\n")).concat(),
    );
    site.build().is_clean();
    assert!(
        ["posts/index.html", "tags", "404.html", "old"]
            .iter()
            .all(|path| !site.has(&format!("out/{path}")))
    );
    assert_lacks(
        &site.read("out/posts/1/index.html"),
        &["/posts/2/", "/tags/"],
    );
    assert_lacks(&site.read("out/code/index.html"), &["hl-"]);
}

#[test]
fn added_pages_give_way_to_the_users_own() {
    let site = blog(&["a", "a", "a"]);
    site.write(
        "content/posts/page/2.md",
        post("title: Mine\nnoindex: true"),
    );
    site.write("static/tags/a/index.html", "mine");
    site.write("content/404.md", post("title: Lost"));
    site.write("ogbuild.toml", "pages.page_size = 1");
    site.build().is_clean();
    assert_eq!(site.read("out/tags/a/index.html"), "mine");
    assert_holds(
        &site.read("out/posts/index.html"),
        &["Post 3", "Post 2", "/posts/page/3/"],
    );
    assert_eq!(
        [
            site.meta("posts/page/2", "og:title"),
            site.meta("404", "robots")
        ],
        [["Mine"], ["noindex"]]
    );
    assert_holds(&site.read("out/404.html"), &["Lost"]);
}

#[test]
fn a_theme_with_no_pagination_keeps_its_whole_list() {
    let site = blog(&["", "", ""]);
    site.write("ogbuild.toml", "theme = 'own'\npages.page_size = 1");
    site.write(
        "themes/own/page.html",
        "<body>{% for post in page.posts %}{{ post.title }};{% endfor %}{{ page.post_count }}",
    );
    site.build().is_clean();
    assert_holds(&site.read("out/index.html"), &["Post 3;Post 2;Post 1;3"]);
    assert!(!site.has("out/page"));
}

#[test]
fn aliases_become_rules_or_refresh_pages() {
    let site = Site::with_post("aliases: [/old one/, a.html]");
    site.build().is_clean();
    assert_holds(
        &site.read("out/old one/index.html"),
        &[
            "content=\"0; url=/a/\"",
            "canonical\" href=\"https://example.org/a/\"",
        ],
    );
    site.passes_check();
    site.write("ogbuild.toml", "hosting.host = 'cloudflare'");
    site.build().is_clean();
    assert_eq!(
        site.read("out/_redirects"),
        "# ogbuild:start\n/old%20one /a/ 301\n/old%20one/ /a/ 301\n# ogbuild:end\n"
    );
    assert!(!site.has("out/old one") && site.has("out/a.html"));
}

#[test]
fn loops_and_clashes_are_refused() {
    let site = Site::with_post("aliases: [/a/, /b/, /both, /round, /fine]");
    site.write("content/b.md", post("redirect_from: /both"));
    site.write("ogbuild.toml", "redirects.'/a/' = '/round'");
    site.build().exits(
        1,
        &[
            "own URL",
            "is the URL of content/b.md",
            "also an alias of content/a.md",
            "makes a loop",
            "a.md:2",
        ],
    );
    assert!(site.has("out/fine/index.html") && !site.has("out/both") && !site.has("out/round"));
    site.write("ogbuild.toml", "[redirects]\n'/x' = '/y/'\n'/y' = '/x'");
    site.build()
        .exits(2, &["go round in a loop", "ogbuild.toml:2"]);
}
