//! Input past each stated limit. None of it may exhaust memory or the stack.

use crate::site::{Site, URL};

const CARD: &str = "themes/default/card.html";

#[track_caller]
fn refused(file: &str, text: &str, status: i32, why: &str) {
    let site = Site::new(&[
        ("content/a.md", "A"),
        ("ogbuild.toml", "pages.not_found = false"),
        (file, text),
    ]);
    let run = site
        .run_after("ulimit -d 1500000", &["--url", URL, "--jobs", "2"])
        .exits(status, &[why]);
    assert!(
        run.stderr.len() < 20_000 && !run.stderr.contains("crashed"),
        "{}",
        run.stderr
    );
}

#[test]
fn posts_have_limits() {
    let aliases = String::from_iter(
        (0..30).map(|at| format!("a{}: &a{0} [*a{at}, *a{at}, *a{at}]\n", at + 1)),
    );
    for (text, status, why) in [
        ("a ".repeat(6_000_000), 1, "limit of 10 MB"),
        (
            format!("---\na: {}{}\n---\n", "[".repeat(40), "]".repeat(40)),
            1,
            "limit of 32 levels",
        ),
        (
            format!("+++\na = {}\n+++\n", "[".repeat(100_000)),
            1,
            "recursion",
        ),
        (
            format!("---\na0: &a0 [x]\n{aliases}---\n"),
            1,
            "limit of 4 MB",
        ),
    ] {
        refused("content/b.md", &text, status, why);
    }
}

#[test]
fn cards_have_limits() {
    let variables =
        String::from_iter((0..50).map(|at| format!("--a{}: var(--a{at}) var(--a{at});", at + 1)));
    let coat = |turn| {
        format!(
            "<p style='position: fixed; inset: 0; background: linear-gradient({turn}deg, red, #0000)'>"
        )
    };
    for (html, status, why) in [
        ("<div>".repeat(100_000), 1, "limit of 100"),
        ("<i></i>".repeat(100_000), 1, "limit of 50000 elements"),
        ("word ".repeat(100_000), 1, "limit of 200 KB"),
        (String::from_iter((0..300).map(coat)), 1, "limit of 200 times"),
        ("<div style='filter: blur(300px); background: red; padding: 1px'>".repeat(60), 1, "limit of 200 times"),
        (format!("<style>{}</style>", "p{".repeat(100_000)), 0, "limit of 64 levels"),
        (format!("<p style='width: calc({}'>", "(".repeat(100_000)), 0, "is not a CSS declaration"),
        (format!("<p style='--a0: 1px; {variables} margin: var(--a50)'>"), 0, "`margin` is left unset"),
        ("<p style='filter: blur(1e6px)'>".into(), 0, "`filter` does not support"),
        ("<svg><pattern id=p width=90000 height=90000><path d='M0 0h9v9'/></pattern><path d='M0 0h99v99' fill='url(#p)'/></svg>".into(), 0, "limit of 64 times"),
    ] {
        refused(CARD, &html, status, why);
    }
}

#[test]
fn templates_have_limits() {
    refused(CARD, "{{ 'a' * 10000000000 }}", 1, "limit of 5000000 steps");
    refused(
        CARD,
        "{% macro a() %}{{ a() }}{% endmacro %}{{ a() }}",
        1,
        "recursion limit",
    );
    refused(
        CARD,
        &format!("{{{{ 1{} }}}}", "+1".repeat(1_000_000)),
        2,
        "limit of 16 KB",
    );
}

#[test]
fn unclosed_elements_in_a_built_page_do_not_pile_up() {
    let site = Site::new(&[(
        "out/index.html",
        &format!(
            "<title>{}</title>{}",
            "a | ".repeat(20_000),
            "<h1 data-og-author>a ".repeat(20_000)
        ),
    )]);
    site.run_after(
        "ulimit -d 300000",
        &["--site", "out", "--url", URL, "--jobs", "1"],
    )
    .exits(1, &["limit of 200 KB"]);
}
