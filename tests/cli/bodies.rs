//! Markdown and MDX bodies, and the fallbacks that are taken from them.

use crate::site::{Site, assert_holds, assert_lacks};

/// Ways to open a post that are no description of it, each with a file name.
const OPENINGS: [(&str, &str); 10] = [
    (
        "badges.md",
        "[![CI](https://example.org/b.svg)](https://example.org) [Docs](https://example.org)",
    ),
    ("alert.md", "> [!NOTE]\n> An aside."),
    ("directive.md", ":::tip[Title]\nAn aside.\n:::"),
    (
        "hugo.md",
        "{{% notice info %}}\nAn aside.\n{{% /notice %}}\n\n{{< youtube x >}}",
    ),
    (
        "liquid.md",
        "{% include top.html %}\n{% highlight ruby %}\n\nputs 1\n\n{% endhighlight %}",
    ),
    ("zola.md", "{{ youtube(id=\"x\") }}"),
    ("list.md", "* TOC\n{:toc}\n\n- one\n  - two\n- three"),
    (
        "html.md",
        "<!-- a\n\ncomment -->\n\n<p align=\"center\">A caption</p>\n\n    code",
    ),
    ("greeting.md", "Hi all!"),
    (
        "jsx.mdx",
        "import {\n  A,\n\n  B } from 'x'\n\n\
         <Callout kind={a > 1 ? 'x' : \"}\"}>\n    Don't read this.\n</Callout>\n\n\
         $$\nx^{2}\n$$",
    ),
];

#[test]
fn the_description_is_the_first_real_paragraph() {
    let site = Site::new(&[]);
    for (file, opening) in OPENINGS {
        let body = format!("{opening}\n\nThe *real*\n`óne`.\n\nLater.\n");
        site.write(&format!("content/{file}"), body);
    }

    site.build().exits(0, &[]);

    for (file, _) in OPENINGS {
        let (page, _) = file.split_once('.').unwrap();
        assert_eq!(site.meta(page, "description"), ["The real óne."], "{file}");
    }
}

#[test]
fn bodies_full_of_unclosed_openers_are_built() {
    let openers = ["{{ ", "{%", "{:", "{", "<a ", "{% note %}\n"];
    let site = Site::new(&[]);
    for (number, opener) in openers.iter().enumerate() {
        let body = format!("It starts.\n\n{}", opener.repeat(5000));
        site.write(&format!("content/{number}.mdx"), body);
    }

    site.build().exits(0, &[]);

    for (number, opener) in openers.iter().enumerate() {
        let description = site.meta(&number.to_string(), "description");
        assert_eq!(description, ["It starts."], "{opener}");
    }
}

#[test]
fn a_long_description_is_cut_between_words() {
    let site = Site::new(&[("content/a.md", &"seven77 ".repeat(40))]);

    site.build().is_clean();

    let expected = format!("{}…", "seven77 ".repeat(20).trim_end());
    assert_eq!(site.meta("a", "description"), [expected]);
}

#[test]
fn the_title_falls_back_on_the_heading_and_then_the_file_name() {
    let site = Site::new(&[
        ("content/a.md", "# Using Vec<T> *well*\n\nText."),
        ("content/2024-01-02-road_trip.md", "Text."),
    ]);

    site.build().is_clean();

    assert_eq!(site.meta("a", "og:title"), ["Using Vec<T> well"]);
    assert_eq!(site.html("a").matches("<h1").count(), 1);
    assert_eq!(site.meta("road_trip", "og:title"), ["Road trip"]);
}

#[test]
fn reading_time_counts_words_and_cjk_characters() {
    let japanese = format!(
        "---\ndescription: A card that needs no Japanese font\n---\n{}",
        "日本語の文".repeat(350)
    );
    let site = Site::new(&[
        ("content/en.md", &"word ".repeat(600)),
        ("content/ja.md", &japanese),
    ]);

    site.build().is_clean();

    assert_holds(&site.html("en"), &["3 min read"]);
    assert_holds(&site.html("ja"), &["4 min read"]);
}

#[test]
fn tables_footnotes_task_lists_and_heading_ids_are_rendered() {
    let body = "# T\n\n\
        ## Why, now?\n## Why now\n## X {#own}\n\n\
        |a|\n|-|\n|b|\n\n\
        - [x] done[^1]\n\n\
        [^1]: Note.";
    let site = Site::new(&[("content/a.md", body)]);

    site.build().is_clean();

    let parts = [
        r#"id="why-now""#,
        r#"id="why-now-1""#,
        r#"id="own""#,
        "<td>b</td>",
        r#"type="checkbox""#,
        "footnote-definition",
    ];
    assert_holds(&site.html("a"), &parts);
}

#[test]
fn links_and_images_resolve_under_a_base_path() {
    let body = "[1](../b%20c.md#top) [2]({{< ref \"b%20c\" >}}) [3](@/docs/a.md) [4](/about/) \
        ![](pic.svg) <img src='/logo.svg'> [5](../../key.txt)";
    let site = Site::new(&[
        ("ogbuild.toml", "robots.warn_base_path = false"),
        ("content/docs/a.md", body),
        ("content/b c.md", "---\nslug: moved\n---\n"),
        ("content/docs/pic.svg", "<svg/>"),
        ("content/docs/unused.svg", "<svg/>"),
        ("static/logo.svg", "<svg/>"),
        ("static/.well-known/security.txt", "Contact"),
        ("key.txt", "private"),
    ]);

    site.run(&["--url", "https://example.org/notes"]).is_clean();

    let parts = [
        r#""/notes/moved/#top">1"#,
        r#""/notes/moved/">2"#,
        r#""/notes/docs/a/">3"#,
        r#""/notes/about/">4"#,
        r#""/notes/docs/pic.svg""#,
        "'/notes/logo.svg'",
    ];
    assert_holds(&site.html("docs/a"), &parts);
    site.assert_output_has(&["docs/pic.svg", "logo.svg", ".well-known/security.txt"]);
    site.assert_output_lacks(&["docs/unused.svg"]);
    assert!(!site.publishes("private"));
}

#[test]
fn components_leave_their_content_with_one_warning() {
    let components = "import Tabs from './tabs'\n\n\
        <Tabs>\n\
        \t<Tab label=\"x\">\n\
        \t\tSome **bold** `<Tab>` text.\n\n\
        \t\t```js\n\
        \t\tf({ a })\n\
        \t\t```\n\
        \t</Tab>\n\
        </Tabs>\n";
    let shortcode = "{{< box >}}Inner{{< /box >}} and {{ mine }}";
    let site = Site::new(&[("content/a.mdx", components), ("content/b.md", shortcode)]);

    let run = site.build().exits(0, &["<Tab>, <Tabs>, box", "2 posts"]);

    assert_eq!(run.stderr.matches("warning").count(), 1);
    let parts = [
        "<p>Some <strong>bold</strong> <code>&lt;Tab&gt;</code> text.</p>",
        r#"language-js"><span class="hl-function">f</span>({ a })"#,
    ];
    assert_holds(&site.html("a"), &parts);
    assert_lacks(&site.html("a"), &["import", "Tabs"]);
    assert_holds(&site.html("b"), &["<p>Inner and {{ mine }}</p>"]);
}
