//! Highlights JavaScript, TypeScript and JSX.
//!
//! These are the commonest languages in docs, and have by far the slowest grammars.

use super::runs::{Class, Runs};
use crate::data::javascript::{Dialect, Kind, is_among, tokens};

const CONSTANTS: &str = "false Infinity NaN null super this true undefined";
const TYPESCRIPT_TYPES: &str = "any bigint boolean never number object string symbol unknown";
const WORDS_BEFORE_A_TYPE: &str = "class enum extends implements instanceof interface new type";

pub fn dialect(language: &str) -> Option<Dialect> {
    match language {
        "js" | "javascript" | "jsx" | "mjs" | "cjs" => Some(Dialect::Jsx),
        "ts" | "typescript" | "mts" | "cts" => Some(Dialect::TypeScript),
        "tsx" => Some(Dialect::Tsx),
        _ => None,
    }
}

pub fn runs(code: &str, dialect: Dialect) -> Runs {
    let has_types = dialect != Dialect::Jsx;
    let mut runs = Runs::default();
    let mut previous = "";
    for token in tokens(code, dialect) {
        let class = match token.kind {
            Kind::Comment => Class::Comment,
            Kind::String | Kind::Regex => Class::String,
            Kind::Number => Class::Constant,
            Kind::Keyword => Class::Keyword,
            Kind::Sign if token.text == "=>" => Class::Keyword,
            Kind::MarkupName => Class::Name,
            Kind::Word if is_among(token.text, CONSTANTS) => Class::Constant,
            Kind::Word if is_among(previous, WORDS_BEFORE_A_TYPE) => Class::Name,
            Kind::Word if has_types && is_among(token.text, TYPESCRIPT_TYPES) => Class::Name,
            Kind::Word | Kind::Property if is_call(&code[token.end()..], has_types) => {
                Class::Function
            }
            _ => Class::Plain,
        };
        runs.push(class, token.text.len());
        if !token.is_blank() {
            previous = token.text;
        }
    }
    runs
}

/// Whether arguments follow a name, with or without their types.
fn is_call(after_name: &str, has_types: bool) -> bool {
    let after = after_name.trim_start_matches(' ');
    let line = || after.lines().next().unwrap_or_default();
    after.starts_with('(') || (has_types && after.starts_with('<') && line().contains(">("))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The code with each highlighted stretch as `Class‹text›`.
    fn marked(code: &str) -> String {
        let mut rest = code;
        let mut marked = String::new();
        for (class, length) in runs(code, Dialect::Tsx).0 {
            let text = &rest[..length];
            rest = &rest[length..];
            match class {
                Class::Plain => marked += text,
                _ => marked += &format!("{class:?}‹{text}›"),
            }
        }
        assert_eq!(rest, "");
        marked
    }

    #[test]
    fn each_token_gets_its_class() {
        for (code, expected) in [
            (
                "import a from 'b' // c",
                "Keyword‹import› a Keyword‹from› String‹'b'› Comment‹// c›",
            ),
            (
                "f(from, a.new, { class: 1.5 })",
                "Function‹f›(from, a.new, { class: Constant‹1.5› })",
            ),
            (
                "a<<b, i++<n, `c` / d / e",
                "a<<b, i++<n, String‹`c`› / d / e",
            ),
            (
                "<T extends U>(a) => b",
                "<T Keyword‹extends› Name‹U›>(a) Keyword‹=>› b",
            ),
            (
                "<A<B> /* c */ d='e\nf' />",
                "<Name‹A›<B> Comment‹/* c */› Name‹d›=String‹'e\nf'› />",
            ),
            ("a / b / /[/]'/", "a / b / String‹/[/]'/›"),
            (
                "`a ${`b` + null} c`",
                "String‹`a ›${String‹`b`› + Constant‹null›}String‹ c`›",
            ),
            (
                "(<p>it's new {this}<br/></p>, x < y)",
                "(<Name‹p›>it's new {Constant‹this›}<Name‹br›/></Name‹p›>, x < y)",
            ),
            (
                "type A = Array<string>",
                "Keyword‹type› Name‹A› = Array<Name‹string›>",
            ),
        ] {
            assert_eq!(marked(code), expected);
        }
    }

    #[test]
    fn any_text_is_covered_to_its_end() {
        let pieces: Vec<&str> = "< </ /> > / /* // ` ${ { } [ ' \" \\ é a 1 \n new"
            .split(' ')
            .collect();
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..5000 {
            let code: String = (0..random.usize(..12))
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect();
            marked(&code);
        }
    }
}
