//! A comment reaches neither a page nor its description, however it is spelled.

use crate::site::{SMALL_CARDS, Site, assert_holds};

pub const COMMENTS: [&str; 20] = [
    "<!-- secret -->",
    "<!--\nsecret\n\n```\nsecret\n-->",
    "<div>\n<code>+</code>\n<!-- <b>secret</b> -->\n</div>",
    "{/* secret */}",
    "{% comment %}secret{% endcomment %}",
    "{%- comment -%}\nsecret\n\nsecret\n{%- endcomment -%}",
    "{%comment%}{% comment %}a{% endcomment %}secret{%endcomment%}",
    "{% # secret %}",
    "{% if site.internal %}\nsecret\n{% endif %}",
    "{::comment}\nsecret\n{:/comment}",
    "{::comment}secret{:/}",
    "{# secret #}",
    "{{< comment >}}secret{{< /comment >}}",
    "{% comment() %}secret{% end %}",
    "{{/* secret */}}",
    "{{- /* secret */ -}}",
    "{#secret\nsecret#}",
    "{% capture a %}secret{% endcapture %}",
    "{{!-- secret --}}",
    "{::comment secret /}",
];

fn site_with(files: &[(&str, &str)]) -> Site {
    let site = Site::new(files);
    site.write("ogbuild.toml", SMALL_CARDS);
    site
}

#[test]
fn every_spelling_is_dropped_from_markdown_and_from_mdx() {
    let site = site_with(&[]);
    for (number, comment) in COMMENTS.iter().enumerate() {
        for extension in ["md", "mdx"] {
            let text = format!("{comment}\n\nThe tide turns.\n\n{comment}\n\nIt comes back.");
            site.write(&format!("content/{extension}{number}.{extension}"), text);
        }
    }
    site.write(
        "content/a.md",
        "---\ndescription: 'Tides {# secret #}'\n---\n",
    );
    let code = "<A b={`${c//secret}`} />\n\n{`${secret}`} {a && <p>b<br>secret</p>}";
    site.write("content/d.mdx", code);
    site.write("content/b.mdx", "import B from 'b'\n// secret\n\nB");
    site.write(
        "content/c.md",
        "Tides <span hidden>may</span> turn.<%# secret %>",
    );

    site.build().exits(0, &[]);

    assert!(!site.publishes("secret"));
    assert_eq!(site.meta("c", "og:description"), ["Tides turn."]);
    for number in 0..COMMENTS.len() {
        for page in [format!("md{number}"), format!("mdx{number}")] {
            assert_eq!(site.meta(&page, "og:description"), ["The tide turns."]);
            assert_holds(&site.html(&page), &["<p>It comes back.</p>"]);
        }
    }
}

#[test]
fn an_example_in_code_stays_unless_liquid_would_drop_it() {
    let body = "```\n<!-- a -->\n{% comment %}b{% endcomment %}\n```";
    let site = site_with(&[("content/a.md", body)]);

    site.build().is_clean();
    assert_holds(&site.html("a"), &["&lt;!-- a --&gt;", "{% comment %}b"]);

    site.write("_config.yml", "");
    site.build().is_clean();
    assert!(site.html("a").contains("&lt;!-- a --&gt;") && !site.publishes("endcomment"));
}

#[test]
fn percent_marks_are_a_comment_in_a_vault_text_in_a_project_and_else_an_error() {
    let site = site_with(&[
        (
            "content/a.md",
            "---\ntitle: A\ndescription: B\n---\n\nUse x %% secret and y %% 3.",
        ),
        (
            "content/b.md",
            "One %%hush%% two, 5%% off.\n\n```mermaid\n%% kept\n```",
        ),
    ]);

    site.build().exits(1, &["a.md:6", "may be an operator"]);
    assert!(!site.publishes("secret") && !site.publishes("hush"));
    assert_holds(&site.html("b"), &["One  two, 5%% off.", "%% kept"]);

    site.write("hugo.toml", "");
    site.build().is_clean();
    assert_holds(&site.html("a"), &["Use x %% secret and y %% 3."]);

    site.write("content/.obsidian/app.json", "{}");
    site.build().is_clean();
    assert!(!site.publishes("secret"));
}

#[test]
fn a_comment_that_is_never_closed_is_an_error() {
    for opener in ["{% comment %}", "{::comment}", "%%"] {
        let site = site_with(&[("content/a.md", &format!("A\n\n{opener}\n\nsecret"))]);

        site.build().exits(1, &["a.md:3", "never closed"]);

        assert!(!site.publishes("secret"));
    }
}
