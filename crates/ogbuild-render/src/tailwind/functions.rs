//! Replaces Tailwind's own CSS functions, `theme()` and `--spacing()`, with plain values.

use super::theme::Theme;

/// The sections of version 3's configuration, each with its namespace.
const SECTIONS: &[(&str, &str)] = &[
    ("colors", "--color"),
    ("fontFamily", "--font"),
    ("fontSize", "--text"),
    ("fontWeight", "--font-weight"),
    ("borderRadius", "--radius"),
    ("boxShadow", "--shadow"),
    ("screens", "--breakpoint"),
];

/// A call that names nothing in the theme is left as it is, for the cascade to report.
pub fn expand_functions(css: &str, theme: &Theme) -> String {
    let mut expanded = String::new();
    for piece in css.split_inclusive(')') {
        match expand_last_call(piece, theme) {
            Some((before, value)) => expanded.extend([before, &value]),
            None => expanded.push_str(piece),
        }
    }
    expanded
}

/// For text that ends in one of the functions, what comes before it and its value.
fn expand_last_call<'a>(text: &'a str, theme: &Theme) -> Option<(&'a str, String)> {
    let (start, argument) = text.strip_suffix(')')?.rsplit_once('(')?;
    if let Some(before) = start.strip_suffix("--spacing") {
        return Some((before, theme.spacing(argument.trim().parse().ok()?)?));
    }
    let before = start.strip_suffix("theme")?;
    let path = argument.trim_matches([' ', '"', '\'']);
    let value = match path.split_once('/') {
        Some((path, opacity)) => {
            let color = look_up(path.trim(), theme)?;
            format!("rgb(from {color} r g b / {opacity})")
        }
        None => look_up(path, theme)?,
    };
    Some((before.strip_suffix("--").unwrap_or(before), value))
}

/// The value of `--color-red-500`, or of `colors.red.500`.
fn look_up(path: &str, theme: &Theme) -> Option<String> {
    let value = match path.split_once('.') {
        None => theme.value(path, "")?,
        Some(("spacing", steps)) => return theme.spacing(steps.parse().ok()?),
        Some((section, key)) => {
            let (_, namespace) = SECTIONS.iter().find(|(name, _)| *name == section)?;
            theme.value(namespace, &key.replace('.', "-"))?
        }
    };
    Some(value.to_owned())
}
