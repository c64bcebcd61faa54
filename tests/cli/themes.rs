//! The built-in themes, and the settings that choose and brand them.

use crate::site::{Site, assert_holds, post};

const THEMES: [&str; 6] = ["default", "editorial", "glow", "terminal", "docs", "cover"];
const SQUARE: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"><path d="M0 0h1v1H0" fill="#0f0"/></svg>"##;

#[test]
fn every_theme_keeps_its_text_inside_the_crop_that_x_shows() {
    let full = "description: A description that is long enough to need a second line on every card there is, and more.\n\
                author: The team\ndate: 2025-03-09\ntags: [one, two]";
    let posts = [
        "title: A".to_owned(),
        format!("title: {}\n{full}", "Many words in a row ".repeat(15)),
        format!("title: {},\n{full}\ncover: /square.svg", "W".repeat(90)),
        format!("title: שלום `code`\n{full}"),
    ];
    let site = Site::new(&[("square.svg", SQUARE)]);
    for (number, frontmatter) in posts.iter().enumerate() {
        site.write(&format!("content/{number}.md"), post(frontmatter));
    }
    for theme in THEMES {
        let config = "check.rules = { text-cut = 'off', low-contrast = 'off' }\n[site]\nname = 'Notes'\nlogo = 'square.svg'\n[tokens]\ntext = 'red'\n[fonts]\nsystem = false";
        site.write("ogbuild.toml", format!("theme = '{theme}'\n{config}"));
        site.run(&["--cards-only"]).is_clean();
        for number in 0..posts.len() {
            let card = site.picture(&format!("out/og/{number}.png"));
            let ink = card.bounds([255, 0, 0]);
            assert!(
                ink.top >= 15 && ink.bottom <= 615 && ink.left >= 30 && ink.right <= 1170,
                "{theme} {number}: {ink:?}"
            );
            assert!(
                card.count([0, 255, 0]) > 900,
                "{theme} {number} has no logo"
            );
        }
    }
}

#[test]
fn a_section_beats_the_site_and_a_post_beats_its_section() {
    let config = "theme = 'plain'\n[tokens]\nfill = 'red'\n[sections.blog]\ntokens = { fill = 'lime' }\n\
                  [sections.'blog/old']\ntheme = 'black'";
    let site = Site::new(&[
        ("ogbuild.toml", config),
        (
            "themes/plain/card.html",
            "<body style='background: {{ theme.fill }}'>",
        ),
        ("themes/black/card.html", "<body style='background: black'>"),
        ("content/blogging.md", "A"),
        ("content/blog/a.md", "A"),
        ("content/blog/b.md", &post("og_tokens: { fill: blue }")),
        ("content/blog/old/c.md", "A"),
        ("content/blog/old/d.md", &post("og_theme: plain")),
        ("content/e.md", &post("og_theme: blck")),
    ]);
    site.run(&["--cards-only"])
        .exits(1, &["content/e.md", "did you mean \"black\"?"]);
    let colors = ["blogging", "blog/a", "blog/b", "blog/old/c", "blog/old/d"]
        .map(|name| site.picture(&format!("out/og/{name}.png")).at(0, 0));
    assert_eq!(
        colors,
        [
            [255, 0, 0],
            [0, 255, 0],
            [0, 0, 255],
            [0, 0, 0],
            [0, 255, 0]
        ]
    );
}

#[test]
fn dates_and_labels_follow_the_language() {
    let page = "{{ page.date | date }}|{{ page.date | date('%a %b') }}|{{ strings.updated }}|{{ strings.hello }}";
    let site = Site::new(&[
        ("themes/t/page.html", page),
        (
            "themes/t/theme.toml",
            "[strings.en]\nhello = 'Hello'\n[strings.pt-BR]\nhello = 'Oi'",
        ),
        ("content/a.md", &post("date: 2025-03-09\nlang: pt_br")),
        ("content/b.md", &post("date: 2025-03-09\nlang: de")),
    ]);
    site.run(&["--theme", "t", "--url", "https://example.org"])
        .is_clean();
    assert_holds(
        &site.read("out/a/index.html"),
        &["9 de março de 2025|dom. mar.|Atualizado|Oi"],
    );
    assert_holds(
        &site.read("out/b/index.html"),
        &["9. März 2025|So Mär|Aktualisiert|Hello"],
    );
}

#[test]
fn a_fragment_takes_the_direction_of_its_page() {
    let card = "<div style='width: 100px; height: 100px; background: red'></div>";
    let site = Site::new(&[
        ("themes/t/card.html", card),
        ("content/a.md", &post("lang: ar")),
    ]);
    site.run(&["--cards-only", "--theme", "t"]).is_clean();
    assert_eq!(site.picture("out/og/a.png").bounds([255, 0, 0]).left, 1100);
}

#[test]
fn size_and_scale_reach_the_image_and_its_tags() {
    let site = Site::with_post("title: A");
    site.write(
        "ogbuild.toml",
        "[card]\nwidth = 400\nheight = 300\nscale = 2",
    );
    site.build().is_clean();
    let card = site.picture("out/og/a.png");
    assert_eq!((card.width, card.height), (800, 600));
    assert_eq!(
        [
            site.meta("a", "og:image:width"),
            site.meta("a", "og:image:height")
        ],
        [["800"], ["600"]]
    );
    site.write("ogbuild.toml", "[card]\nscale = 9");
    site.build().exits(2, &["ogbuild.toml:2", "from 1 to 3"]);
}

#[test]
fn init_copies_a_theme_that_draws_the_same_card_and_replaces_nothing() {
    let site = Site::new(&[]);
    site.run(&[
        "card",
        "--title",
        "A",
        "--theme",
        "terminal",
        "-o",
        "before.png",
    ])
    .is_clean();
    site.run(&["init", "--theme", "terminal"]).is_clean();
    site.run(&["card", "--title", "A"]).is_clean();
    assert_eq!(site.bytes("card.png"), site.bytes("before.png"));

    site.write("themes/terminal/card.css", "body { background: red }");
    assert_holds(
        &site
            .run(&["init", "--theme", "terminal"])
            .exits(0, &[])
            .stdout,
        &["Kept ogbuild.toml"],
    );
    site.run(&["card", "--title", "A"]).is_clean();
    assert_eq!(site.picture("card.png").at(1199, 629), [255, 0, 0]);
}

#[test]
fn every_line_that_init_comments_out_is_a_setting() {
    let site = Site::new(&[("logo.svg", SQUARE), ("content/a.md", "A")]);
    site.run(&["init"]).is_clean();
    let is_setting = |line: &&str| line.contains(" = ") || line.starts_with('[');
    let config = site.read("ogbuild.toml");
    let lines: Vec<&str> = config
        .lines()
        .map(|line| line.trim_start_matches("# "))
        .filter(is_setting)
        .collect();
    site.write("ogbuild.toml", lines.join("\n"));
    site.run(&[]).is_clean();
}
