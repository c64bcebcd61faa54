//! Reads the conditions before a class, such as `md:`, `first:` and `[&>p]:`.

use super::Dialect;
use super::arbitrary::{decode, enclosed, split_outside_brackets};
use super::theme::{Theme, escape};

/// States and media that a card is never in.
const NEVER: &str = "hover focus focus-within focus-visible active visited target disabled checked \
    indeterminate default required optional valid invalid user-valid user-invalid in-range \
    out-of-range placeholder-shown autofill read-only inert placeholder selection file backdrop \
    details-content dark print motion-reduce contrast-more contrast-less forced-colors \
    inverted-colors starting noscript pointer-coarse pointer-none any-pointer-coarse";

/// Variants that take no value, in cascade order.
const FIXED: &[(&str, &str)] = &[
    ("*", ":is(& > *)"),
    ("**", ":is(& *)"),
    ("marker", "&::marker, & *::marker"),
    ("before", "&::before"),
    ("after", "&::after"),
    ("first-letter", "&::first-letter"),
    ("first-line", "&::first-line"),
    ("first", "&:first-child"),
    ("last", "&:last-child"),
    ("only", "&:only-child"),
    ("odd", "&:nth-child(odd)"),
    ("even", "&:nth-child(even)"),
    ("first-of-type", "&:first-of-type"),
    ("last-of-type", "&:last-of-type"),
    ("only-of-type", "&:only-of-type"),
    ("empty", "&:empty"),
    ("open", "&[open]"),
    ("enabled", "&:is(button)"),
    ("motion-safe", "&"),
    ("pointer-fine", "&"),
    ("portrait", "@media (orientation: portrait)"),
    ("landscape", "@media (orientation: landscape)"),
    ("ltr", "&:where(:dir(ltr))"),
    ("rtl", "&:where(:dir(rtl))"),
];

const NTH: &[(&str, &str)] = &[
    ("nth-last-of-type-", "nth-last-of-type"),
    ("nth-of-type-", "nth-of-type"),
    ("nth-last-", "nth-last-child"),
    ("nth-", "nth-child"),
];

/// A variant's place in the cascade, weakest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Fixed(usize),
    Functional,
    /// The width in pixels, negated, since the narrower limit wins.
    MaxWidth(i32),
    MinWidth(i32),
    Custom,
}

pub enum Condition {
    Never,
    /// A selector in which `&` is the element.
    Selector(String),
    PseudoElement(String),
    AtRule(String),
}

pub struct Variant {
    pub condition: Condition,
    pub rank: Rank,
}

impl Condition {
    fn new(head: &str) -> Self {
        if head.starts_with('@') {
            Self::AtRule(head.replacen("media(", "media (", 1))
        } else if head.contains("::") {
            Self::PseudoElement(head.to_owned())
        } else if head.contains('&') {
            Self::Selector(head.to_owned())
        } else {
            Self::Selector(format!("&:is({head})"))
        }
    }

    /// Puts `css` under this condition.
    pub fn wrap(&self, css: &str) -> String {
        match self {
            _ if css.is_empty() => String::new(),
            Self::Never => String::new(),
            Self::PseudoElement(head) if head == "&::before" || head == "&::after" => {
                format!("{head} {{ content: var(--tw-content, ''); {css} }}")
            }
            Self::Selector(head) | Self::PseudoElement(head) | Self::AtRule(head) => {
                format!("{head} {{ {css} }}")
            }
        }
    }
}

impl Variant {
    pub fn parse(name: &str, theme: &Theme) -> Option<Self> {
        match compound(name, theme) {
            Some(condition) => Some(Self {
                condition,
                rank: Rank::Functional,
            }),
            None => simple(name, theme),
        }
    }
}

/// A variant that is not built on another.
fn simple(name: &str, theme: &Theme) -> Option<Variant> {
    let (condition, rank) = if let Some(head) = theme.variants.get(name) {
        (Condition::new(head), Rank::Custom)
    } else if let Some(head) = enclosed(name, '[', ']') {
        (Condition::new(&decode(head)?), Rank::Custom)
    } else if matches!(name, "ltr" | "rtl") && theme.dialect != Dialect::Version4 {
        // Version 3 has no default direction.
        let head = format!("&:where([dir={name}], [dir={name}] *)");
        (Condition::Selector(head), Rank::Custom)
    } else if let Some(index) = FIXED.iter().position(|(known, _)| *known == name) {
        (Condition::new(FIXED[index].1), Rank::Fixed(index))
    } else if NEVER.split(' ').any(|known| known == name) {
        (Condition::Never, Rank::Functional)
    } else if let Some(head) = functional(name) {
        (Condition::new(&head), Rank::Functional)
    } else {
        return breakpoint(name, theme);
    };
    Some(Variant { condition, rank })
}

fn breakpoint(name: &str, theme: &Theme) -> Option<Variant> {
    let (key, is_maximum) = match name.strip_prefix("max-") {
        Some(key) => (key, true),
        None => (name.strip_prefix("min-").unwrap_or(name), false),
    };
    let width = enclosed(key, '[', ']').or(theme.value("--breakpoint", key))?;
    let pixels = match width.strip_suffix("px") {
        Some(number) => number.parse::<f32>().ok()?,
        None => {
            width
                .trim_end_matches(['r', 'e', 'm'])
                .parse::<f32>()
                .ok()?
                * 16.0
        }
    };
    let (comparison, rank) = if is_maximum {
        ("<", Rank::MaxWidth(-pixels as i32))
    } else {
        (">=", Rank::MinWidth(pixels as i32))
    };
    let condition = Condition::AtRule(format!("@media (width {comparison} {pixels}px)"));
    Some(Variant { condition, rank })
}

/// The selector or the at-rule of a variant that takes a value, such as `nth-3`.
fn functional(name: &str) -> Option<String> {
    for (prefix, pseudo_class) in NTH {
        if let Some(value) = name.strip_prefix(prefix) {
            let formula = decode(enclosed(value, '[', ']').unwrap_or(value))?;
            return Some(format!("&:{pseudo_class}({formula})"));
        }
    }
    let (kind, value) = name.split_once('-')?;
    match (kind, enclosed(value, '[', ']')) {
        ("data" | "aria", Some(test)) => match decode(test)?.split_once('=') {
            Some((attribute, wanted)) if !wanted.starts_with(['"', '\'']) => {
                Some(format!("&[{kind}-{attribute}='{wanted}']"))
            }
            _ => Some(format!("&[{kind}-{}]", decode(test)?)),
        },
        ("data", None) => Some(format!("&[{}]", escape(name))),
        ("aria", None) => Some(format!("&[{}=true]", escape(name))),
        ("supports", Some(test)) => Some(format!("@supports ({})", decode(test)?)),
        _ => None,
    }
}

/// A variant that tests another on a related element, such as `group-first`, or negates it.
fn compound(name: &str, theme: &Theme) -> Option<Condition> {
    let (kind, rest) = name.split_once('-')?;
    if !matches!(kind, "not" | "has" | "in" | "group" | "peer") {
        return None;
    }
    let (inner, marker) = match split_outside_brackets(rest, '/')[..] {
        [inner, label] => (inner, escape(&format!("{kind}/{label}"))),
        _ => (rest, kind.to_owned()),
    };
    // Here the brackets may hold a relative selector, such as `>img`.
    if kind == "has"
        && let Some(selector) = enclosed(inner, '[', ']')
    {
        return Some(Condition::Selector(format!("&:has({})", decode(selector)?)));
    }
    let selector = match (kind, simple(inner, theme)?.condition) {
        (_, Condition::Selector(selector)) => selector,
        ("not", Condition::Never) => return Some(Condition::Selector("&".into())),
        (_, Condition::Never) => return Some(Condition::Never),
        ("not", Condition::AtRule(head)) => {
            return Some(Condition::AtRule(head.replacen(' ', " not ", 1)));
        }
        _ => return None,
    };
    let on_any = selector.replace('&', "*");
    let on_marked = selector.replace('&', &format!(":where(.{marker}, [tw~={marker}])"));
    Some(Condition::Selector(match kind {
        "not" => format!("&:not({on_any})"),
        "has" => format!("&:has({on_any})"),
        "in" => format!(":where({on_any}) &"),
        "group" => format!("&:is({on_marked} *)"),
        _ => format!("&:is({on_marked} ~ *)"),
    }))
}
