//! Turns the part of a class after its prefix into a CSS value.
//!
//! A row of `utilities.txt` lists the kinds of value that it takes:
//!
//! | Kind | Takes |
//! |---|---|
//! | `auto`, `full=100%`, `=1px` | That word, or with `=1px` the prefix alone |
//! | `--radius` | A name in that namespace of the theme |
//! | `<spacing>`, `<color>` and the like | What [`Written::resolve`] says |
//! | `[length]`, `[any]` | An arbitrary value of that type. `[length:]` must state its type |
//! | `/leading`, `/interpolation`, `/name` | A modifier after any of the row's values |

use super::arbitrary::{Arbitrary, infer_type, split_outside_brackets};
use super::theme::Theme;

const UNITS: &[&str] = &["px", "rem", "em", "vw", "vh", "%"];

/// A value as a class has it, such as `red-500/50` in `bg-red-500/50`.
pub struct Written<'a> {
    prefix: &'a str,
    name: &'a str,
    modifier: Option<&'a str>,
    theme: &'a Theme,
}

pub struct Value {
    pub css: String,
    /// Declarations that come with it, such as a font size's line height.
    pub companions: Vec<String>,
}

impl<'a> Written<'a> {
    pub fn new(prefix: &'a str, text: &'a str, theme: &'a Theme) -> Self {
        let (name, modifier) = match split_outside_brackets(text, '/')[..] {
            [name, modifier] => (name, Some(modifier)),
            _ => (text, None),
        };
        Self {
            prefix,
            name,
            modifier,
            theme,
        }
    }

    /// Reads it as the first of `kinds` that fits.
    pub fn read(mut self, kinds: &[String]) -> Option<Value> {
        let modifier_kind = kinds.iter().find(|kind| kind.starts_with('/'));
        let modifier = modifier_kind.and_then(|_| self.modifier.take());
        let css = kinds.iter().find_map(|kind| self.resolve(kind))?;
        let companions = match (modifier_kind.map(String::as_str), modifier) {
            (Some("/leading"), _) => self.font_size_companions(modifier)?,
            (Some("/interpolation"), Some(modifier)) => vec![interpolation(modifier)?],
            _ => Vec::new(),
        };
        Some(Value { css, companions })
    }

    fn resolve(&self, kind: &str) -> Option<String> {
        let name = self.name;
        match (kind, self.modifier) {
            ("<anything>", _) if !name.is_empty() => Some("0".into()),
            ("<color>", _) => self.with_opacity(self.color()?),
            ("current=currentcolor", Some(_)) if name == "current" => {
                self.with_opacity("currentcolor".into())
            }
            ("<shadow>", _) => self.shadow(),
            ("<fraction>", Some(divisor)) => {
                let divisor = number(divisor).filter(|&divisor| divisor > 0.0)?;
                Some(format!("{}%", number(name)? / divisor * 100.0))
            }
            ("<ratio>", Some(divisor)) => Some(format!("{} / {}", number(name)?, number(divisor)?)),
            (_, Some(_)) => None,
            ("<spacing>", _) => self.theme.spacing(number(name)?),
            ("<integer>", _) => number(name)
                .and(name.parse::<u32>().ok())
                .map(|n| n.to_string()),
            ("<length>", _) => {
                let digits = UNITS.iter().find_map(|unit| name.strip_suffix(unit))?;
                number(digits).map(|_| name.to_owned())
            }
            ("<px>", _) => Some(format!("{}px", number(name)?)),
            ("<degrees>", _) => Some(format!("{}deg", number(name)?)),
            ("<percent>", _) => Some(format!("{}", number(name)? / 100.0)),
            ("<percentage>", _) => Some(format!("{}%", number(name.strip_suffix('%')?)?)),
            // A bare `p` or `m` is not a class, though `--spacing` is a variable.
            ("--spacing", _) if name.is_empty() => None,
            _ if kind.starts_with("--") => self.theme.reference(kind, name),
            _ if kind.starts_with('[') => self.arbitrary(kind.trim_matches(['[', ']'])),
            _ if kind.starts_with(['<', '/']) => None,
            _ => {
                let (word, css) = kind.split_once('=').unwrap_or((kind, kind));
                (word == name).then(|| css.replace('_', " "))
            }
        }
    }

    fn arbitrary(&self, kind: &str) -> Option<String> {
        let value = Arbitrary::parse(self.name)?;
        let fits = match kind.strip_suffix(':') {
            Some(hint) => value.hint == Some(hint),
            None => value.is(kind),
        };
        fits.then_some(value.css)
    }

    fn color(&self) -> Option<String> {
        self.theme
            .reference("--color", self.name)
            .or_else(|| self.arbitrary("color"))
            .or_else(|| self.arbitrary("variable"))
    }

    fn with_opacity(&self, color: String) -> Option<String> {
        match self.modifier {
            Some(modifier) => {
                let opacity = opacity(modifier)?;
                Some(format!(
                    "color-mix(in oklab, {color} {opacity}, transparent)"
                ))
            }
            None => Some(color),
        }
    }

    /// A list of shadows whose colours give way to a class such as `shadow-red-500`.
    fn shadow(&self) -> Option<String> {
        let prefix = self.prefix;
        let list = match self.theme.value(&format!("--{prefix}"), self.name) {
            Some(list) => list.to_owned(),
            None if self.arbitrary("color").is_some() => return None,
            None if prefix == "inset-shadow" => format!("inset {}", self.arbitrary("any")?),
            None => self.arbitrary("any")?,
        };
        let mut shadows = Vec::new();
        for shadow in split_outside_brackets(&list, ',') {
            let mut words = Vec::new();
            for word in split_outside_brackets(shadow.trim(), ' ') {
                words.push(self.shadow_word(word)?);
            }
            shadows.push(words.join(" "));
        }
        match prefix {
            "drop-shadow" => Some(format!("drop-shadow({})", shadows.join(") drop-shadow("))),
            _ => Some(shadows.join(", ")),
        }
    }

    fn shadow_word(&self, word: &str) -> Option<String> {
        if infer_type(word) != "color" {
            return Some(word.to_owned());
        }
        let color = match self.modifier {
            Some(modifier) => format!("rgb(from {word} r g b / {})", opacity(modifier)?),
            None => word.to_owned(),
        };
        Some(format!("var(--tw-{}-color, {color})", self.prefix))
    }

    /// What a size from the theme also sets, unless another class on the element does.
    fn font_size_companions(&self, leading: Option<&str>) -> Option<Vec<String>> {
        let mut companions = Vec::new();
        for (property, variable) in [
            ("line-height", "--tw-leading"),
            ("letter-spacing", "--tw-tracking"),
            ("font-weight", "--tw-font-weight"),
        ] {
            let key = format!("{}--{property}", self.name);
            if let Some(value) = self.theme.reference("--text", &key) {
                companions.push(format!("{property}: var({variable}, {value})"));
            }
        }
        if let Some(leading) = leading {
            let height = match leading {
                "none" => "1".to_owned(),
                _ => self
                    .theme
                    .reference("--leading", leading)
                    .or_else(|| self.theme.spacing(number(leading)?))
                    .or_else(|| Some(Arbitrary::parse(leading)?.css))?,
            };
            companions.push(format!("line-height: {height}"));
        }
        Some(companions)
    }
}

/// A number in plain digits. Rust would also read `inf` and `1e3`.
fn number(text: &str) -> Option<f64> {
    let is_plain = text.chars().all(|c| c.is_ascii_digit() || c == '.');
    text.parse().ok().filter(|_| is_plain)
}

/// A modifier such as `50` or `[0.5]`, as a percentage.
fn opacity(modifier: &str) -> Option<String> {
    if let Some(percent) = number(modifier) {
        return Some(format!("{percent}%"));
    }
    let css = Arbitrary::parse(modifier)?.css;
    match number(&css) {
        Some(fraction) => Some(format!("{}%", fraction * 100.0)),
        None => Some(css),
    }
}

/// The declaration for the modifier in `bg-linear-to-r/oklch`.
fn interpolation(modifier: &str) -> Option<String> {
    let method = match modifier {
        "shorter" | "longer" | "increasing" | "decreasing" => format!("oklch {modifier} hue"),
        "srgb" | "srgb-linear" | "hsl" | "hwb" | "lab" | "lch" | "oklab" | "oklch" => {
            modifier.to_owned()
        }
        _ => Arbitrary::parse(modifier)?.css.replacen("in ", "", 1),
    };
    Some(format!("--tw-interpolation: {method}"))
}
