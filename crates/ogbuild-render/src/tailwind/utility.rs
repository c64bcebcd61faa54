//! Compiles one class, such as `md:-mt-4!`, to the CSS that goes inside its rule.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use super::arbitrary::{decode, enclosed, split_outside_brackets};
use super::functions::expand_functions;
use super::theme::Theme;
use super::value::Written;
use super::variant::{Condition, Rank, Variant};
use super::{Dialect, table};

const TABLE: &str = include_str!("utilities.txt");

/// The most variants on a class. Each nests its rule one level deeper.
const MAX_VARIANTS: usize = 16;

static SATORI_ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| read_rows(Dialect::Satori));
static VERSION_3_ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| read_rows(Dialect::Version3));
static VERSION_4_ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| read_rows(Dialect::Version4));

/// A row of `utilities.txt`.
struct Row {
    prefix: String,
    has_negative: bool,
    kinds: Vec<String>,
    template: String,
}

/// A compiled class.
pub struct Utility {
    /// Declarations and nested rules, on one line. It is empty if a still picture cannot show it.
    pub css: String,
    /// Its variants' places in the cascade, strongest first. These count before `row`.
    pub variant_ranks: Vec<Rank>,
    /// Its place in the table of utilities.
    row: usize,
}

impl Utility {
    /// It is `None` for a class that Tailwind does not know.
    pub fn compile(class: &str, theme: &Theme) -> Option<Self> {
        let mut names = split_outside_brackets(class, ':');
        let base = names.pop()?;
        if names.len() > MAX_VARIANTS {
            return None;
        }
        let (base, ending) = match base.strip_prefix('!').or(base.strip_suffix('!')) {
            Some(base) => (base, " !important;"),
            None => (base, ";"),
        };
        let (row, css) = declarations(base, ending, theme)?;
        let mut css = expand_functions(&css, theme);

        let mut variants = Vec::new();
        for name in names {
            variants.push(Variant::parse(name, theme)?);
        }
        // Version 3 applies its variants from right to left.
        if theme.dialect != Dialect::Version4 {
            variants.reverse();
        }
        // No selector may follow a pseudo-element.
        variants.sort_by_key(|variant| matches!(variant.condition, Condition::PseudoElement(_)));
        for variant in variants.iter().rev() {
            css = variant.condition.wrap(&css);
        }
        let mut variant_ranks: Vec<Rank> = variants.iter().map(|variant| variant.rank).collect();
        variant_ranks.sort_by(|a, b| b.cmp(a));
        Some(Self {
            css,
            variant_ranks,
            row,
        })
    }

    /// Its place in the cascade.
    pub fn order(&self) -> impl Ord {
        (&self.variant_ranks, self.row)
    }
}

/// The row and the CSS of a class without variants. `ending` ends each declaration.
fn declarations(class: &str, ending: &str, theme: &Theme) -> Option<(usize, String)> {
    if let Some(css) = theme.utilities.get(class) {
        return Some((0, css.replace(';', ending)));
    }
    if let Some(declaration) = enclosed(class, '[', ']') {
        let (property, value) = declaration.split_once(':')?;
        let css = format!("{}: {}{ending}", decode(property)?, decode(value)?);
        return Some((usize::MAX, css));
    }
    let rows = match theme.dialect {
        Dialect::Satori => &SATORI_ROWS,
        Dialect::Version3 => &VERSION_3_ROWS,
        Dialect::Version4 => &VERSION_4_ROWS,
    };
    rows.iter()
        .enumerate()
        .find_map(|(index, row)| Some((index, row.fill(class, ending, theme)?)))
}

impl Row {
    /// The row's CSS for `class`, if that is one of its classes.
    fn fill(&self, class: &str, ending: &str, theme: &Theme) -> Option<String> {
        let (class, is_negative) = match class.strip_prefix('-') {
            Some(positive) if self.has_negative => (positive, true),
            _ => (class, false),
        };
        let text = match class.strip_prefix(&self.prefix)? {
            rest if self.prefix.is_empty() || rest.is_empty() || rest.starts_with('/') => rest,
            rest => rest.strip_prefix('-').filter(|text| !text.is_empty())?,
        };
        let mut value = Written::new(&self.prefix, text, theme).read(&self.kinds)?;
        if is_negative {
            value.css = negate(&value.css)?;
        }
        let mut css = self.template.replace(';', ending).replace('$', &value.css);
        for companion in value.companions {
            css.extend([&companion, ending]);
        }
        Some(css)
    }
}

/// A keyword has no negative.
fn negate(value: &str) -> Option<String> {
    if value.starts_with(|c: char| c.is_ascii_digit()) {
        Some(format!("-{value}"))
    } else if value.contains('(') || value.starts_with(['-', '.']) {
        Some(format!("calc({value} * -1)"))
    } else {
        None
    }
}

fn read_rows(dialect: Dialect) -> Vec<Row> {
    let mut rows = Vec::new();
    for row in table::rows(TABLE, dialect) {
        let (head, body) = row.split_once(" {").expect("each row has CSS");
        let (prefix, kinds) = head.split_once(' ').expect("each row has values");
        rows.push(Row {
            prefix: prefix.trim_start_matches(['-', '.']).to_owned(),
            has_negative: prefix.starts_with('-'),
            kinds: kinds.split(' ').map(String::from).collect(),
            template: body.strip_suffix('}').unwrap_or(body).trim().to_owned(),
        });
    }
    rows
}

/// A rule that keeps the variables of one element's classes from reaching its children.
pub fn variable_resets() -> String {
    let names: BTreeSet<&str> = TABLE
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '-')
        // A text shadow is inherited, and so is its colour.
        .filter(|word| word.starts_with("--tw-") && *word != "--tw-text-shadow-color")
        .collect();
    let resets: String = names
        .iter()
        .map(|name| format!("{name}: initial;"))
        .collect();
    format!("*, ::before, ::after {{ {resets} }}")
}
