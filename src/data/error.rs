//! Why YAML, TOML or JSON cannot be read. The parsers serve both frontmatter and data files.

use super::MAX_DEPTH;
use crate::diagnostic::Diagnostic;

pub struct SyntaxError {
    line: usize,
    kind: SyntaxErrorKind,
}

pub enum SyntaxErrorKind {
    /// With the parser's own words.
    Yaml(String),
    Toml(String),
    Json,
    DuplicateKey(Box<str>),
    TooLarge,
    TooDeep,
    AliasesTooLarge,
}

impl SyntaxErrorKind {
    pub fn at_line(self, line: usize) -> SyntaxError {
        SyntaxError { line, kind: self }
    }

    fn message(&self, subject: &str) -> String {
        match self {
            Self::Yaml(cause) => format!("{subject} is not valid YAML: {cause}"),
            Self::Toml(cause) => format!("{subject} is not valid TOML: {cause}"),
            Self::Json => format!("{subject} is not valid JSON"),
            Self::DuplicateKey(key) => format!("the key `{key}` is set twice"),
            Self::TooLarge => format!("{subject} is larger than the limit of 256 KB"),
            Self::TooDeep => {
                format!("{subject} is nested deeper than the limit of {MAX_DEPTH} levels")
            }
            Self::AliasesTooLarge => format!("{subject}'s aliases expand past the limit of 4 MB"),
        }
    }

    fn help(&self) -> &'static str {
        match self {
            Self::Yaml(_) => {
                "close every bracket and quote, indent with spaces, and quote text that holds \
                 \": \" or starts with a symbol"
            }
            Self::Toml(_) => {
                "between +++ lines write title = \"My post\"; for `title: My post`, use --- lines"
            }
            Self::Json => "check the quotes, commas and brackets on this line and the one before",
            Self::DuplicateKey(_) => "remove one of them",
            Self::TooLarge => "move the data to a file of its own",
            Self::TooDeep => "flatten it",
            Self::AliasesTooLarge => "use fewer aliases",
        }
    }
}

impl SyntaxError {
    pub fn in_frontmatter(self) -> Diagnostic {
        self.about("the frontmatter")
    }

    pub fn in_data(self) -> Diagnostic {
        self.about("the data")
    }

    fn about(self, subject: &str) -> Diagnostic {
        Diagnostic::error(self.kind.message(subject))
            .at_line(self.line)
            .help(self.kind.help())
    }
}
