//! What the fuzzer in `fuzz/` drives: the parsers that are our own. Each panics on an input that breaks a promise.

use crate::content::{body, frontmatter};
use crate::diagnostic::Diagnostics;
use crate::page::PageDate;
use crate::render::{FontSources, Renderer, Resource, Viewport};

pub fn frontmatter(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    for is_mdx in [false, true] {
        match frontmatter::split(&text, is_mdx, &Diagnostics::default()) {
            Ok(document) => assert!(text.ends_with(document.body)),
            Err(error) => assert!(error.line.is_some() && error.help.is_some()),
        }
    }
}

pub fn date(bytes: &[u8]) {
    if let Ok(date) = PageDate::parse(&String::from_utf8_lossy(bytes)) {
        assert_eq!(
            PageDate::parse(&date.to_string()).map(|again| again.instant()),
            Ok(date.instant())
        );
    }
}

pub fn mdx(bytes: &[u8]) {
    for is_mdx in [false, true] {
        body::opening(&String::from_utf8_lossy(bytes), is_mdx);
    }
}

/// Values are laid out and painted too, since that is where extreme ones do harm.
pub fn css(bytes: &[u8]) {
    let style = String::from_utf8_lossy(bytes).replace('<', "");
    let html = format!("<style>p {{ {style} }}</style><p>Some <b>words</b> here<i></i></p><p>x");
    let (fonts, card) = (
        FontSources {
            files: Vec::new(),
            packages: Vec::new(),
            system: false,
        },
        Viewport {
            width: 48,
            height: 32,
            scale: 1,
        },
    );
    static RENDERER: std::sync::OnceLock<Renderer> = std::sync::OnceLock::new();
    assert!(
        RENDERER
            .get_or_init(|| Renderer::new(fonts))
            .render(&html, Some("x"), &Resource::new("", &[]), card)
            .is_ok()
    );
}

pub fn injection(bytes: &[u8]) {
    if let Some(once) = crate::html::inject_sample(bytes, "é <b> & \"x\"") {
        assert_eq!(
            crate::html::inject_sample(&once, "é <b> & \"x\"").as_ref(),
            Some(&once)
        );
    }
}

#[test]
fn the_seeds_and_past_findings_break_nothing() {
    let seeds = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds");
    let targets: [fn(&[u8]); 5] = [frontmatter, date, mdx, css, injection];
    for (name, target) in ["frontmatter", "date", "mdx", "css", "injection"]
        .into_iter()
        .zip(targets)
    {
        for file in seeds
            .join(name)
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path())
        {
            println!("{}", file.display());
            target(&std::fs::read(file).unwrap());
        }
    }
}
