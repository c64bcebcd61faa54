//! A property's value as an owned tree of tokens, so that it can be kept, shared and matched as slices.

use std::fmt::{self, Display};

use cssparser::{ParseError, Parser, Token as Raw};

/// Whitespace is dropped, and names are lower-cased except those of custom properties.
#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Ident(Box<str>),
    Str(Box<str>),
    Url(Box<str>),
    Hash(Box<str>),
    Number(f32),
    /// A fraction: 50% is 0.5.
    Percent(f32),
    Dimension(f32, Box<str>),
    Delim(char),
    /// Plain parentheses are a function with no name.
    Function(Box<str>, Vec<Token>),
    Brackets(Vec<Token>),
}

impl Token {
    pub fn word(word: &str) -> Self {
        Self::Ident(word.into())
    }

    pub fn ident(&self) -> Option<&str> {
        match self {
            Self::Ident(name) => Some(name),
            _ => None,
        }
    }

    pub fn is(&self, word: &str) -> bool {
        self.ident() == Some(word)
    }

    pub fn function(&self) -> Option<(&str, &[Token])> {
        match self {
            Self::Function(name, arguments) => Some((name, arguments)),
            _ => None,
        }
    }
}

/// The value's only token.
pub fn single(tokens: &[Token]) -> Option<&Token> {
    match tokens {
        [token] => Some(token),
        _ => None,
    }
}

/// The value, when it is one keyword.
pub fn keyword(tokens: &[Token]) -> Option<&str> {
    single(tokens)?.ident()
}

pub fn split(tokens: &[Token], at: char) -> impl Iterator<Item = &[Token]> {
    tokens.split(move |token| *token == Token::Delim(at))
}

/// Parses each item of a comma-separated list.
pub fn list<T>(tokens: &[Token], item: impl FnMut(&[Token]) -> Option<T>) -> Option<Vec<T>> {
    split(tokens, ',').map(item).collect()
}

/// Spreads one to four values over the four sides, as `margin` does.
pub fn four<T: Clone>(values: &[T]) -> Option<[T; 4]> {
    let picks = [[0, 0, 0, 0], [0, 1, 0, 1], [0, 1, 2, 1], [0, 1, 2, 3]]
        .get(values.len().checked_sub(1)?)?;
    Some(picks.map(|pick| values[pick].clone()))
}

pub fn from_str(text: &str) -> Option<Vec<Token>> {
    read(&mut Parser::new(text)).ok()
}

/// Reads the rest of `parser`. A `{}` block is an error, which is how `a:hover {}` is told from a declaration.
pub fn read(parser: &mut Parser<'_>) -> Result<Vec<Token>, ParseError<()>> {
    let lower = |name: &str| {
        if name.starts_with("--") {
            name.into()
        } else {
            name.to_ascii_lowercase().into()
        }
    };
    let mut tokens = Vec::new();
    while let Ok(raw) = parser.next().cloned() {
        tokens.push(match raw {
            Raw::Ident(name) => Token::Ident(lower(&name)),
            Raw::QuotedString(text) => Token::Str((*text).into()),
            Raw::UnquotedUrl(url) => Token::Url((*url).into()),
            Raw::Hash(text) | Raw::IDHash(text) => Token::Hash((*text).into()),
            Raw::Number { value, .. } => Token::Number(value),
            Raw::Percentage { unit_value, .. } => Token::Percent(unit_value),
            Raw::Dimension { value, unit, .. } => Token::Dimension(value, lower(&unit)),
            Raw::Delim(mark) => Token::Delim(mark),
            Raw::Comma => Token::Delim(','),
            Raw::Colon => Token::Delim(':'),
            Raw::ParenthesisBlock => Token::Function("".into(), parser.parse_nested_block(read)?),
            Raw::SquareBracketBlock => Token::Brackets(parser.parse_nested_block(read)?),
            Raw::Function(name) => {
                let arguments = parser.parse_nested_block(read)?;
                match &arguments[..] {
                    [Token::Str(url)] if name.eq_ignore_ascii_case("url") => {
                        Token::Url(url.clone())
                    }
                    _ => Token::Function(lower(&name), arguments),
                }
            }
            _ => return Err(ParseError::unexpected_token()),
        });
    }
    Ok(tokens)
}

/// Prints tokens as CSS.
pub struct Css<'a>(pub &'a [Token]);

impl Display for Css<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, token) in self.0.iter().enumerate() {
            if index > 0 && *token != Token::Delim(',') {
                f.write_str(" ")?;
            }
            match token {
                Token::Ident(name) => f.write_str(name),
                Token::Str(text) => cssparser::serialize_string(text, f),
                Token::Url(url) => write!(f, "url({url})"),
                Token::Hash(text) => write!(f, "#{text}"),
                Token::Number(value) => write!(f, "{value}"),
                Token::Percent(value) => write!(f, "{}%", value * 100.0),
                Token::Dimension(value, unit) => write!(f, "{value}{unit}"),
                Token::Delim(mark) => write!(f, "{mark}"),
                Token::Function(name, arguments) => write!(f, "{name}({})", Css(arguments)),
                Token::Brackets(inner) => write!(f, "[{}]", Css(inner)),
            }?;
        }
        Ok(())
    }
}
