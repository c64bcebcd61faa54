//! Marks up code blocks with a few classes, which the theme's stylesheet colours.

mod grammars;
mod javascript;
mod runs;

use std::sync::{Arc, LazyLock};

use ogbuild_render::memo::{Memo, hash_of};
use pulldown_cmark::{CodeBlockKind, Event, Tag};

// Grammars are regular expressions, which can take very long over minified or generated text.
const MAX_BYTES_PER_POST: usize = 256 * 1024;
const MAX_LINE_BYTES: usize = 1000;

/// Replaces the text of each fenced block with HTML, where its language is known.
pub fn code_blocks(events: &mut [Event]) {
    let mut bytes_left = MAX_BYTES_PER_POST;
    for start in 0..events.len() {
        let Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) = &events[start] else {
            continue;
        };
        let Some(language) = language(info) else {
            continue;
        };
        let content = &mut events[start + 1..];
        let line_count = content.iter().map_while(as_text).count();
        let code: String = content.iter().map_while(as_text).collect();
        if code.len() > bytes_left || code.lines().any(|line| line.len() > MAX_LINE_BYTES) {
            continue;
        }
        bytes_left -= code.len();
        if let Some(html) = &*highlight(&code, &language)
            && !code.is_empty()
        {
            // Blanking the other lines saves moving every event after them.
            content[..line_count].fill(Event::Text("".into()));
            content[0] = Event::Html(html.clone().into());
        }
    }
}

fn as_text<'a>(event: &'a Event) -> Option<&'a str> {
    match event {
        Event::Text(text) => Some(text),
        _ => None,
    }
}

/// The name to look for a grammar by. `info` is what follows the opening fence.
fn language(info: &str) -> Option<String> {
    let written = info.split([' ', ',', ':', '{']).next()?.to_lowercase();
    let name = match written.as_str() {
        "" | "text" | "txt" | "plain" => return None,
        "shell" | "console" => "sh",
        "mdx" => "md",
        "astro" => "html",
        name => name,
    };
    Some(name.to_owned())
}

/// `None` if the language is not known. Translations and versions of a page repeat its code.
fn highlight(code: &str, language: &str) -> Arc<Option<String>> {
    static KNOWN: LazyLock<Memo<Option<String>>> =
        LazyLock::new(|| Memo::sized(16, |html| 64 + html.as_ref().map_or(0, String::len)));
    KNOWN.get(hash_of(&(code, language)), || {
        let runs = match javascript::dialect(language) {
            Some(dialect) => javascript::runs(code, dialect),
            None => grammars::runs(code, language)?,
        };
        Some(runs.to_html(code))
    })
}
