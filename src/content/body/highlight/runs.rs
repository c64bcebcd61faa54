//! Code as stretches of one class each, and its HTML.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Class {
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
pub struct Runs(pub Vec<(Class, usize)>);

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
    pub fn push(&mut self, class: Class, length: usize) {
        match self.0.last_mut() {
            Some((last_class, last_length)) if *last_class == class => *last_length += length,
            _ => self.0.push((class, length)),
        }
    }

    pub fn to_html(&self, mut code: &str) -> String {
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
