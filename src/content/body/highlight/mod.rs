//! Marks up code blocks with a few classes, which the theme's stylesheet colours.

mod grammars;
mod javascript;

use std::sync::{Arc, LazyLock};

use ogbuild_render::memo::{Memo, hash_of};
use pulldown_cmark::{CodeBlockKind, Event, Tag};

use self::javascript::Dialect;

// Grammars are regular expressions, which can take very long over minified or generated text.
const MAX_BYTES_PER_POST: usize = 256 * 1024;
const MAX_LINE_BYTES: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Class {
    Plain,
    Comment,
    String,
    Constant,
    Keyword,
    Function,
    Name,
}

/// A block of code as stretches, each with its class and its length in bytes.
#[derive(Default)]
struct Runs(Vec<(Class, usize)>);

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
        let runs = match Dialect::named(language) {
            Some(dialect) => javascript::runs(code, dialect),
            None => grammars::runs(code, language)?,
        };
        Some(runs.to_html(code))
    })
}

impl Class {
    fn start_tag(self) -> Option<&'static str> {
        Some(match self {
            Self::Plain => return None,
            Self::Comment => r#"<span class="hl-comment">"#,
            Self::String => r#"<span class="hl-string">"#,
            Self::Constant => r#"<span class="hl-constant">"#,
            Self::Keyword => r#"<span class="hl-keyword">"#,
            Self::Function => r#"<span class="hl-function">"#,
            Self::Name => r#"<span class="hl-name">"#,
        })
    }
}

impl Runs {
    fn push(&mut self, class: Class, length: usize) {
        match self.0.last_mut() {
            Some((last_class, last_length)) if *last_class == class => *last_length += length,
            _ => self.0.push((class, length)),
        }
    }

    fn to_html(&self, mut code: &str) -> String {
        let mut html = String::with_capacity(2 * code.len());
        for &(class, length) in &self.0 {
            let text = html_escape::encode_text(&code[..length]);
            code = &code[length..];
            match class.start_tag() {
                Some(start_tag) => html.extend([start_tag, &text, "</span>"]),
                None => html += &text,
            }
        }
        html
    }
}
