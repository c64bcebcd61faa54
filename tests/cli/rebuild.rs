//! A rebuild equals a clean build, byte for byte, after any series of edits.
//!
//! A site is a list of choices, such as "the accent is red or blue". An edit picks another option
//! for one of them. `REBUILD_SEEDS=200 cargo test rebuild` tries many more series.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;
use std::path::Path;

use crate::site::{Site, URL};

const EDITS_IN_A_SERIES: usize = 12;

/// The options for a piece of a file. The pieces of one file are joined, in order, and a file that
/// has no text does not exist. An option of the form `@path text` is for another file instead.
type Choice = (&'static str, &'static [&'static str]);

const CONFIG: &str = "ogbuild.toml";
const RED_SVG: &str =
    r#"<svg xmlns="http://www.w3.org/2000/svg"><circle r="99" fill="red"/></svg>"#;
const BLUE_SVG: &str =
    r#"<svg xmlns="http://www.w3.org/2000/svg"><circle r="99" fill="blue"/></svg>"#;

/// The settings and the card's theme, for both kinds of source. Cards are tiny, to be quick.
const COMMON: &[Choice] = &[
    (
        CONFIG,
        &["theme = 'own'\nfonts.system = false\ncard.height = 24\n"],
    ),
    (CONFIG, &["card.width = 64\n", "card.width = 48\n"]),
    (CONFIG, &["", "card.format = 'jpeg'\n"]),
    (
        CONFIG,
        &["", "site.name = 'Notes'\n", "site.name = 'Diary'\n"],
    ),
    (CONFIG, &["", "site.logo = 'logo.svg'\n"]),
    (
        CONFIG,
        &["", "tokens.accent = 'red'\n", "tokens.accent = 'blue'\n"],
    ),
    (CONFIG, &["", "sections.posts.tokens.accent = 'green'\n"]),
    (CONFIG, &["", "languages = ['fr']\n"]),
    (
        CONFIG,
        &[
            "",
            "head.robots = 'noindex'\n",
            "head.robots = 'noarchive'\n",
        ],
    ),
    (
        CONFIG,
        &["", "sitemap.enabled = false\n", "sitemap.split = true\n"],
    ),
    (CONFIG, &["", "feeds.llms = true\n", "feeds.rss = false\n"]),
    (
        CONFIG,
        &["", "hosting.files = false\n", "hosting.host = 'netlify'\n"],
    ),
    (CONFIG, &["", "redirects = { '/moved/' = '/' }\n"]),
    ("logo.svg", &["", RED_SVG, BLUE_SVG]),
    (
        "themes/own/card.html",
        &[
            "<link rel=stylesheet href=card.css><body style='color: {{ theme.accent }}'>\
           {{ page.post_count }} {{ page.title }} {% include '.card.html' ignore missing %}\
           {% if page.cover %}<img src='{{ page.cover }}' width=9 height=9>{% endif %}\
           {% if site.logo %}<img src='{{ site.logo }}' width=9 height=9>{% endif %}",
        ],
    ),
    ("themes/own/.card.html", &["", "<hr>", "{{ site.name }}"]),
    (
        "themes/own/card.css",
        &["body { font-size: 6px }", "body { font-size: 7px }"],
    ),
    (
        "themes/own/theme.toml",
        &["", "tokens.accent = 'teal'", "strings.en.page = 'Part {n}'"],
    ),
];

const MARKDOWN: &[Choice] = &[
    (
        CONFIG,
        &["", "pages.page_size = 1\n", "pages.page_size = 2\n"],
    ),
    (
        CONFIG,
        &["", "pages.related = false\n", "pages.breadcrumbs = false\n"],
    ),
    (CONFIG, &["", "permalink = '/:year/:slug/'\n"]),
    (
        "content/index.md",
        &["", "# Home\n\nWelcome.", "# Start: a slogan"],
    ),
    (
        "content/posts/_index.md",
        &["---\ntitle: Posts\n", "---\ntitle: Writing\n"],
    ),
    (
        "content/posts/_index.md",
        &["", "lang: en-GB\n", "noindex: true\n"],
    ),
    (
        "content/posts/_index.md",
        &["---\n", "og_tokens: {accent: navy}\n---\n"],
    ),
    (
        "content/posts/a.md",
        &["---\ntitle: A\n", "---\ntitle: Another\n"],
    ),
    (
        "content/posts/a.md",
        &["", "date: 2024-01-02\n", "date: 2022-03-04\n"],
    ),
    ("content/posts/a.md", &["", "tags: [x]\n", "tags: [X, y]\n"]),
    (
        "content/posts/a.md",
        &["", "draft: true\n", "slug: first\n", "aliases: [/old/]\n"],
    ),
    (
        "content/posts/a.md",
        &[
            "",
            "cover: cover.svg\n",
            "cover: other.svg\n",
            "ogImage: cover.svg\n",
        ],
    ),
    (
        "content/posts/a.md",
        &["---\nText.", "---\nSee [b](b.md).", "---\n![](cover.svg)"],
    ),
    (
        "content/posts/b.md",
        &["", "# B", "---\ntags: [x]\ndate: 2023-01-01\n---\n# B"],
    ),
    (
        "content/posts/c.md",
        &[
            "",
            "# C\n\n{{< note >}}Hi{{< /note >}}",
            "---\ntags: y\n---\nC",
        ],
    ),
    ("content/posts/other.svg", &["damaged"]),
    ("content/posts/a.fr.md", &["", "# Un"]),
    (
        "content/posts/cover.svg",
        &["", RED_SVG, BLUE_SVG, "damaged"],
    ),
    (
        "static/install",
        &["", "a file", "@static/install/run.sh in a folder"],
    ),
    ("static/_redirects", &["", "/a /b 301\n"]),
    ("static/robots.txt", &["", "User-agent: *\n"]),
    ("static/tags/x/index.html", &["", "<p>A page of the user's"]),
    (
        "themes/own/page.html",
        &[
            "",
            "<!doctype html><html lang='{{ page.lang }}'><body style='color: {{ theme.accent }}'>\
           {{ page.content }} {{ page.pagination }} {{ page.hubs }} {{ page.posts }} \
           {{ page.related }} {{ page.next }} {{ page.trail }} {{ page.tag_links }} \
           {% include '../footer.html' ignore missing %}",
        ],
    ),
    ("themes/footer.html", &["", "Old", "New"]),
    ("themes/own/static/site.css", &["", "a {}", "b {}"]),
];

const BUILT: &[Choice] = &[
    (
        CONFIG,
        &[
            "",
            "postbuild.images = 'keep'\n",
            "postbuild.images = 'replace'\n",
        ],
    ),
    (
        CONFIG,
        &[
            "",
            "postbuild.exclude = 'posts/a'\n",
            "postbuild.exclude = 'posts/**'\n",
        ],
    ),
    (CONFIG, &["", "postbuild.selectors.title = 'h2'\n"]),
    (
        "out/index.html",
        &["<!doctype html><title>Home</title>", "<title>Start</title>"],
    ),
    (
        "out/index.html",
        &["", "<meta property=og:image content=/shared.png>"],
    ),
    (
        "out/posts/a/index.html",
        &["<meta charset=utf-8><title>A | Home</title>", "<html>"],
    ),
    (
        "out/posts/a/index.html",
        &[
            "",
            "<meta property=og:image content=/shared.png><meta property=og:image:alt content='é'>",
            "<meta property='og:image' content='own.png' /><meta property=og:image content=b.png>",
            "<meta property=og:image content=/og/posts/a.png>",
        ],
    ),
    (
        "out/posts/a/index.html",
        &[
            "",
            "<link href=./ rel=canonical>",
            "<meta name=description>",
        ],
    ),
    (
        "out/posts/a/index.html",
        &["", "<meta name=robots content=all>"],
    ),
    (
        "out/posts/a/index.html",
        &["", "<meta name=twitter:card content=summary>"],
    ),
    (
        "out/posts/a/index.html",
        &[
            "<h1>A</h1><h2>Part</h2>",
            "<time datetime=2024-01-02></time>",
        ],
    ),
    ("out/posts/a/own.png", &["", "picture"]),
    (
        "out/posts/b.html",
        &[
            "",
            "<title>B</title>",
            "@out/posts/b/index.html <title>B</title>",
        ],
    ),
    (
        "out/fr/posts/a/index.html",
        &["", "<html lang=fr><title>Un</title>"],
    ),
    ("out/shared.png", &["", "picture"]),
    ("out/_redirects", &["", "/a /b 301\n"]),
    ("out/_headers", &["", "/*\n  X-A: b\n"]),
    ("out/robots.txt", &["", "User-agent: *\n"]),
    ("out/sitemap.xml", &["", "<urlset></urlset>"]),
];

/// A site's input files, as a series of edits leaves them.
struct Series {
    choices: Vec<Choice>,
    /// The option that each choice has now.
    picked: Vec<&'static str>,
    random: fastrand::Rng,
}

type Files = BTreeMap<&'static str, String>;

impl Series {
    fn new(seed: u64, choices: Vec<Choice>) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let picked = choices
            .iter()
            .map(|(_, options)| options[random.usize(..options.len())])
            .collect();
        Self {
            choices,
            picked,
            random,
        }
    }

    /// Changes one choice, since many at once would hide a stale file behind a fresh one.
    fn edit(&mut self) -> String {
        loop {
            let index = self.random.usize(..self.choices.len());
            let (path, options) = self.choices[index];
            let new = options[self.random.usize(..options.len())];
            let old = std::mem::replace(&mut self.picked[index], new);
            if new != old {
                return format!("{path}: {old:?} became {new:?}");
            }
        }
    }

    fn files(&self) -> Files {
        let mut files = Files::new();
        for (&(path, _), &option) in self.choices.iter().zip(&self.picked) {
            let elsewhere = option
                .strip_prefix('@')
                .and_then(|rest| rest.split_once(' '));
            let (path, text) = elsewhere.unwrap_or((path, option));
            files.entry(path).or_default().push_str(text);
        }
        files.retain(|_, text| !text.is_empty());
        files
    }
}

/// Touches only the files that differ, as an editor or an incremental generator would.
fn update(site: &Site, old: &Files, new: &Files) {
    for path in old.keys().filter(|path| !new.contains_key(*path)) {
        site.remove(path);
        let folders = Path::new(path).ancestors().skip(1);
        for folder in folders.filter(|folder| !folder.as_os_str().is_empty()) {
            // It stays if it holds anything.
            let _ = fs::remove_dir(site.path("").join(folder));
        }
    }
    for (path, text) in new {
        if old.get(path) != Some(text) {
            site.write(path, text);
        }
    }
}

fn seeds() -> Range<u64> {
    0..std::env::var("REBUILD_SEEDS").map_or(3, |count| count.parse().unwrap())
}

/// Returns the warnings, without the name of the site's temporary folder.
fn build(site: &Site, args: &[&str]) -> String {
    let run = site.run(&[&["--url", URL], args].concat()).exits(0, &[]);
    let folder = site.path("");
    run.stderr
        .replace(folder.file_name().unwrap().to_str().unwrap(), "")
}

fn assert_rebuilds_equal_clean_builds(own_choices: &[Choice], args: &[&str]) {
    for seed in seeds() {
        let mut series = Series::new(seed, [COMMON, own_choices].concat());
        let site = Site::new(&[]);
        update(&site, &Files::new(), &series.files());
        build(&site, args);

        for _ in 0..EDITS_IN_A_SERIES {
            let old = series.files();
            let edit = format!("seed {seed}, after {}", series.edit());
            update(&site, &old, &series.files());
            let clean = Site::new(&[]);
            update(&clean, &Files::new(), &series.files());

            assert_eq!(build(&site, args), build(&clean, args), "{edit}");
            assert_same_output(&site, &clean, &edit);
        }
    }
}

/// The record is left out: it remembers the files of ours that a generator has written over.
fn assert_same_output(rebuilt: &Site, clean: &Site, edit: &str) {
    let [actual, expected] = [rebuilt, clean].map(|site| {
        let mut files = site.snapshot("out");
        files.remove(Path::new(".ogbuild-record"));
        files
    });
    let names = [&actual, &expected].map(|files| files.keys().collect::<Vec<_>>());
    assert_eq!(names[0], names[1], "{edit}");
    for (path, bytes) in &actual {
        assert!(
            *bytes == expected[path],
            "{edit}, {} is\n{}\nand should be\n{}",
            path.display(),
            String::from_utf8_lossy(bytes),
            String::from_utf8_lossy(&expected[path]),
        );
    }
}

#[test]
fn a_rebuild_from_markdown_equals_a_clean_build() {
    assert_rebuilds_equal_clean_builds(MARKDOWN, &[]);
}

#[test]
fn a_second_run_over_a_built_site_equals_a_first() {
    assert_rebuilds_equal_clean_builds(BUILT, &["--site", "out"]);
}
