//! With `--site`, ogbuild says only what a page shows, and touches only what it was asked to.

use crate::site::{SMALL_CARDS, Site, URL, assert_holds, assert_lacks, built_page, post, square};

pub const UNSEEN: [&str; 15] = [
    "<div hidden><p>The secret is kept from every visitor.</p></div>",
    "<p style='color: red; DISPLAY : none'>The secret is kept from every visitor.</p>",
    "<section style=visibility:hidden><p>The secret is kept from every visitor.</p></section>",
    "<details><summary>More</summary><p>The secret is kept from every visitor.</p></details>",
    "<p class='a sr-only'>The secret is kept from every visitor.</p>",
    "<style>.a, .b { display: none }</style><p class=b>The secret is kept from every visitor.</p>",
    "<style>@import 'a'; @layer a { div.a .b { /* c */ display: none } } .b-c { display: flex }\
     @media print { .b { display: block } }</style>\
     <div class=a><p class=b>The secret is kept from every visitor.</p></div>",
    "<p class='hidden print:block'>The secret is kept from every visitor.</p>",
    "<p class='d-none d-print-block'>The secret is kept from every visitor.</p>",
    "<p class=collapse>The secret is kept from every visitor.</p>",
    "<div popover><p>The secret is kept from every visitor.</p></div>",
    "<template><p>The secret is kept from every visitor.</p></template>",
    "<noscript><p>The secret is kept from every visitor.</p></noscript>",
    "<span hidden>The secret is kept from every visitor.</span>",
    "<div><svg></div><script>'<p>The secret is kept from every visitor.</p>'</script>",
];
const PROSE: &str = "<p>How an anchor holds in sand and in mud.</p>";

fn built_site(config: &str) -> Site {
    Site::new(&[
        ("ogbuild.toml", &format!("{SMALL_CARDS}{config}")),
        ("out/index.html", &built_page("Home", "")),
        ("out/a/index.html", &built_page("A", PROSE)),
    ])
}

fn enrich(site: &Site) {
    site.run(&["--url", URL, "--site", "out", "--content", "content"])
        .exits(0, &[]);
}

#[test]
fn a_post_gives_its_frontmatter_and_never_its_body() {
    let site = built_site("");
    site.write("out/a/index.html", built_page("A", ""));
    site.write(
        "content/a.md",
        "---\ntags: [sea]\n---\n# secret\n\nsecret x %% y %% z",
    );

    enrich(&site);

    assert!(!site.publishes("secret"));
    assert_eq!(site.meta("a", "og:title"), ["A"]);
}

#[test]
fn an_encrypted_page_gets_only_its_title() {
    let keys =
        "title: Diary\ndescription: secret\ntags: [secret]\nauthor: secret\ndate: 2024-05-01";
    let form = "<form><input type=PASSWORD></form>";
    for (keys, content) in [(&*format!("{keys}\npassword: secret"), ""), (keys, form)] {
        let site = built_site("feeds.rss = true");
        site.write("out/a/index.html", built_page("Locked", content));
        site.write("content/a.md", post(keys));

        enrich(&site);

        assert!(!site.publishes("secret") && !site.publishes("2024"));
        assert_eq!(site.meta("a", "og:title"), ["Diary"]);
    }
}

#[test]
fn text_that_a_visitor_does_not_see_is_no_description() {
    let seen = [
        "<details open><summary>More</summary>PROSE</details>",
        "<div class='hidden md:block'>PROSE</div>",
        "<div class='d-none d-lg-inline-block'>PROSE</div>",
        "<style>.no-js .a { display: none }</style><div class=a>PROSE</div>",
        "<div hidden id=S:0>PROSE</div>",
        "<style>.a { display: none } .a.on { display: block }</style><div class='a on'>PROSE</div>",
        "<style>@media print { .a { display: none } }</style><div class=a>PROSE</div>",
    ];
    let site = built_site("");
    let unseen = UNSEEN.map(|html| format!("{html}PROSE"));
    let contents = unseen.iter().map(String::as_str).chain(seen);
    for (number, content) in contents.clone().enumerate() {
        // What several pages repeat would be passed over for that reason alone.
        let content = content.replace("every visitor", &format!("visitor {number}"));
        let html = content.replace("PROSE", &format!("<p>Anchor {number} holds in sand.</p>"));
        site.write(&format!("out/{number}/index.html"), built_page("A", &html));
    }

    site.postbuild().exits(0, &[]);

    for (number, content) in contents.enumerate() {
        let expected = format!("Anchor {number} holds in sand.");
        assert_eq!(
            site.meta(&number.to_string(), "og:description"),
            [expected],
            "{content}"
        );
    }
}

#[test]
fn a_site_gets_only_the_files_that_its_host_needs() {
    for (host, added) in [
        ("other", "robots.txt"),
        ("vercel", "robots.txt"),
        ("netlify", "_headers robots.txt"),
        ("github", ".nojekyll robots.txt"),
        ("readthedocs", ""),
    ] {
        let site = built_site(&format!("hosting.host = '{host}'"));
        site.write("out/favicon.svg", square("teal"));
        site.write(
            "out/a/index.html",
            built_page("A", "<time datetime=2025-03-09>9 March 2025</time>"),
        );
        let before = site.snapshot("out");

        site.postbuild().is_clean();

        let mut new = site.snapshot("out");
        new.retain(|path, _| !before.contains_key(path) && !path.starts_with("og"));
        let names: Vec<&str> = new.keys().map(|path| path.to_str().unwrap()).collect();
        let mut expected = vec![".ogbuild-record", "sitemap.xml"];
        expected.extend(added.split_whitespace());
        expected.sort();
        assert_eq!(names, expected, "{host}");
    }
}

#[test]
fn nor_is_text_that_a_linked_stylesheet_hides_even_if_only_that_has_changed() {
    let site = built_site("");
    let links = "<link rel=stylesheet href='../a.css?v=1'><link rel=stylesheet href=/base/b.css>";
    let paid = "<div class=post><p class=paid>The secret is kept from every visitor.</p></div>";
    let page = built_page("A", &format!("{links}{paid}{PROSE}"));
    for (first, second, is_seen) in [
        ("", "", true),
        (".post>.paid{display:none}", "", false),
        (".post .paid{display:none}", ".paid{display:block}", false),
        (".paid{display:none}", ".paid{display:block}", true),
        ("", ".paid{display:none}.paid:hover{display:block}", false),
        (".menu .paid{display:none}", "", true),
        (
            ".post .paid{display:none}",
            ":checked+.paid{display:block}",
            true,
        ),
    ] {
        site.write("out/a/index.html", &page);
        site.write("out/a.css", first);
        site.write("out/b.css", second);

        site.postbuild().is_clean();

        let description = &site.meta("a", "og:description")[0];
        assert_eq!(description.contains("secret"), is_seen, "{first} {second}");
    }
}

#[test]
fn the_sitemap_omits_what_robots_txt_disallows() {
    let rules = "User-agent: *\nDisallow: /a/\n";
    let with_file = built_site("");
    with_file.write("out/robots.txt", rules);
    let with_config = built_site("[[robots.rules]]\nagent = '*'\ndisallow = '/a/'");
    for site in [with_file, with_config] {
        site.postbuild().is_clean();
        assert_lacks(&site.read("out/sitemap.xml"), &["/a/"]);
        assert_lacks(
            &site.run(&["check"]).stderr,
            &["sitemap-omits", "robots-blocks"],
        );
    }

    let template = format!(
        "---\nlayout: null\n---\n{rules}{{% if preview %}}\nDisallow: /\n{{% endif %}}\n\
         Sitemap: {{{{ site.url }}}}/sitemap.xml"
    );
    for file in [
        ("static/robots.txt", rules),
        ("content/robots.txt", rules),
        ("robots.txt", &template),
    ] {
        let site = Site::new(&[("content/a.md", "A"), ("content/b.md", "B"), file]);
        site.build().is_clean();
        assert_holds(&site.read("out/robots.txt"), &[rules]);
        assert_holds(&site.read("out/sitemap.xml"), &["/b/"]);
        assert_lacks(&site.read("out/sitemap.xml"), &["/a/"]);
    }
}

#[test]
fn a_robots_txt_that_is_replaced_keeps_its_rules() {
    let site =
        built_site("postbuild.robots = 'replace'\n[[robots.rules]]\nagent = 'Bot'\ndisallow = '/'");
    let rules = "User-agent: *\nDisallow: /a/\n";
    site.write(
        "out/robots.txt",
        format!("{rules}Sitemap: http://localhost/sitemap.xml"),
    );

    site.postbuild().is_clean();
    let robots = site.read("out/robots.txt");
    assert_holds(
        &robots,
        &[rules, "User-agent: Bot", "https://example.org/sitemap.xml"],
    );
    assert_lacks(&robots, &["localhost", "Allow"]);
    site.postbuild().writes_nothing();

    site.write("ogbuild.toml", SMALL_CARDS);
    site.postbuild().is_clean();
    assert_holds(&site.read("out/robots.txt"), &[rules]);
    assert_lacks(&site.read("out/robots.txt"), &["Bot"]);
}

#[test]
fn a_source_folder_or_a_servers_files_are_refused() {
    for (folder, files, advice) in [
        (".", &[("_config.yml", "")][..], "--site _site"),
        ("site", &[("site/_layouts/a.html", "")], "--site site/_site"),
        (
            ".",
            &[("hugo.toml", ""), ("layouts/a.html", "")],
            "--site public",
        ),
        ("public", &[("astro.config.mjs", "")], "--site dist"),
        ("themes/a/layouts", &[("hugo.toml", "")], "--site public"),
        (
            ".output/public",
            &[
                (".output/nitro.json", r#"{"preset": "bun"}"#),
                (".output/server/index.mjs", ""),
            ],
            "nuxt generate",
        ),
        (
            "build/prerendered/docs",
            &[("build/adapter-node.js", "")],
            "adapter-static",
        ),
    ] {
        let site = Site::new(files);
        site.write(&format!("{folder}/index.html"), built_page("Home", ""));
        let before = site.snapshot("");

        site.run(&["--url", URL, "--no-cache", "--site", folder])
            .exits(2, &["nothing was changed", advice]);

        assert!(site.snapshot("") == before, "{folder}");
    }
}

#[test]
fn a_built_site_may_hold_a_file_that_is_named_like_a_config() {
    for files in [
        &[("out/config.json", r#"{"baseUrl": "/api"}"#)][..],
        &[("out/_config.yml", ""), ("out/.nojekyll", "")],
        &[
            ("nitro.json", r#"{"preset": "vercel"}"#),
            ("server/index.mjs", ""),
        ],
    ] {
        let site = built_site("");
        for (path, text) in files {
            site.write(path, text);
        }
        site.postbuild().is_clean();
    }
}

#[test]
fn in_a_projects_own_folder_hidden_and_ignored_pages_are_passed_over() {
    let page = built_page("secret", PROSE);
    let private = [".venv/a.html", "coverage/index.html", "notes/draft.html"];
    let site = Site::new(&[
        ("index.html", &built_page("Home", "")),
        (".gitignore", "coverage/\nog/"),
        ("notes/.gitignore", "draft.html"),
        ("ogbuild.toml", "hosting.host = 'github'"),
    ]);
    for name in private {
        site.write(name, &page);
    }

    let run = site.run(&["--url", URL, "--site", "."]).exits(0, &[]);

    assert_holds(&run.stdout, &["passed over .venv/a.html"]);
    assert!(private.iter().all(|name| site.read(name) == page));
    assert_eq!(site.read("sitemap.xml").matches("<loc>").count(), 1);
    assert_eq!(site.snapshot("og").len(), 1);
    assert!(!site.has(".nojekyll"));
}

#[test]
fn tags_go_ahead_of_stray_text_that_ends_the_head() {
    for stray in ["\u{feff}\u{feff}", "Notice: a\n"] {
        let site = built_site("");
        let page = format!("{stray}{}", built_page("Crème", PROSE));
        site.write("out/a/index.html", &page);

        site.postbuild().is_clean();

        let html = site.html("a");
        let added = html
            .strip_suffix(page.strip_prefix('\u{feff}').unwrap_or(&page))
            .unwrap();
        assert_holds(added, &["<meta charset=\"UTF-8\"", "og:image"]);
        site.postbuild().writes_nothing();
        site.write("ogbuild.toml", "postbuild.exclude = 'a/**'");
        site.postbuild().is_clean();
        assert_eq!(site.html("a"), page);
    }
}
