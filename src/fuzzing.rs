//! What the fuzzer in `fuzz/` drives: the parsers that are our own.
//!
//! Each function panics on an input that breaks the promise in its comment.

use std::sync::LazyLock;

use ogbuild_render::{FontSources, Renderer, Resource, Viewport};

use crate::content::{body, frontmatter};
use crate::html::inject_sample;
use crate::text::PageDate;

/// The body is the end of the text, and an error has a line and a remedy.
pub fn frontmatter(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    for is_mdx in [false, true] {
        match frontmatter::split(&text, is_mdx) {
            Ok(document) => assert!(text.ends_with(document.body)),
            Err(error) => assert!(error.line.is_some() && error.help.is_some()),
        }
    }
}

/// A date reads back from its own text as the same instant.
pub fn date(bytes: &[u8]) {
    if let Ok(date) = PageDate::parse(&String::from_utf8_lossy(bytes)) {
        let reread = PageDate::parse(&date.to_string());
        assert_eq!(reread.map(|date| date.instant()), Ok(date.instant()));
    }
}

/// The opening of any body can be read, or is refused.
pub fn mdx(bytes: &[u8]) {
    for is_mdx in [false, true] {
        let _ = body::opening(
            &String::from_utf8_lossy(bytes),
            body::Dialect::unknown(is_mdx),
        );
    }
}

/// Any declarations can be drawn. Layout and painting are where extreme values do harm.
pub fn css(bytes: &[u8]) {
    static RENDERER: LazyLock<Renderer> = LazyLock::new(|| Renderer::new(FontSources::default()));
    let viewport = Viewport {
        width: 48,
        height: 32,
        scale: 1,
    };
    // Without `<`, the input cannot end the style element.
    let style = String::from_utf8_lossy(bytes).replace('<', "");
    let html = format!("<style>p {{ {style} }}</style><p>Some <b>words</b> here<i></i></p><p>x");
    let outcome = RENDERER.render(&html, Some("x"), &Resource::new("", &[]), viewport);
    assert!(outcome.is_ok());
}

/// Putting the same tags into a document again changes nothing.
pub fn injection(bytes: &[u8]) {
    let text = "é <b> & \"x\"";
    if let Some(once) = inject_sample(bytes, text) {
        assert_eq!(inject_sample(&once, text), Some(once));
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    #[test]
    fn the_seeds_and_past_findings_break_nothing() {
        replay("frontmatter", frontmatter);
        replay("date", date);
        replay("mdx", mdx);
        replay("css", css);
        replay("injection", injection);
    }

    fn replay(name: &str, target: fn(&[u8])) {
        let seeds = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds");
        for entry in seeds.join(name).read_dir().unwrap() {
            let file = entry.unwrap().path();
            // If the target panics, the last line printed names the seed.
            println!("{}", file.display());
            target(&std::fs::read(file).unwrap());
        }
    }
}
