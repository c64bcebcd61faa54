//! The values that classes can name: Tailwind's defaults, and what a card adds to them.

use std::collections::BTreeMap;

use super::{Dialect, table};

const SHADES: [u16; 11] = [50, 100, 200, 300, 400, 500, 600, 700, 800, 900, 950];

/// Namespaces whose names begin with that of another.
const NESTED_NAMESPACES: &[&str] = &["--font-weight-", "--text-shadow-"];

pub struct Theme {
    pub dialect: Dialect,
    variables: BTreeMap<String, Variable>,
    /// The CSS of each `@utility`.
    pub utilities: BTreeMap<String, String>,
    /// The selector or the at-rule of each `@custom-variant`.
    pub variants: BTreeMap<String, String>,
}

struct Variable {
    value: String,
    /// Whether classes hold the value itself, rather than a `var()` that CSS can override.
    is_inline: bool,
}

impl Theme {
    pub fn new(dialect: Dialect) -> Self {
        let mut theme = Self {
            dialect,
            variables: BTreeMap::new(),
            utilities: BTreeMap::new(),
            variants: BTreeMap::new(),
        };
        let is_inline = dialect != Dialect::Version4;
        for row in table::rows(include_str!("palette.txt"), dialect) {
            let (hue, colors) = row.split_once(' ').unwrap_or_default();
            for (shade, color) in SHADES.iter().zip(colors.split(", ")) {
                let color = match dialect {
                    Dialect::Version4 => format!("oklch({color})"),
                    _ => color.to_owned(),
                };
                theme.define(&format!("--color-{hue}-{shade}"), &color, is_inline);
            }
        }
        for row in table::rows(include_str!("theme.txt"), dialect) {
            let (namespace, entries) = row.split_once(' ').unwrap_or_default();
            for (key, value) in entries.split(' ').filter_map(|entry| entry.split_once('=')) {
                // Version 4 has no variables for a bare `rounded` or `blur`, and projects often
                // have a `--radius` of their own.
                let is_inline = is_inline || (key.is_empty() && namespace != "--spacing");
                let name = variable_name(namespace, key);
                theme.define(&name, &value.replace('_', " "), is_inline);
            }
        }
        theme
    }

    /// Acts on a declaration in `@theme`, where `--color-*: initial` empties a namespace.
    pub fn define(&mut self, name: &str, value: &str, is_inline: bool) {
        if let Some(prefix) = name.strip_suffix('*') {
            self.variables
                .retain(|known, _| !is_in_namespace(known, prefix));
        } else if value == "initial" {
            self.variables.remove(name);
        } else {
            let value = value.to_owned();
            self.variables
                .insert(name.to_owned(), Variable { value, is_inline });
        }
    }

    /// The CSS by which a class refers to a value, such as `lg` of `--radius`.
    pub fn reference(&self, namespace: &str, key: &str) -> Option<String> {
        let variable = self.variable(namespace, key)?;
        if variable.is_inline {
            return Some(variable.value.clone());
        }
        Some(format!("var({})", escape(&variable_name(namespace, key))))
    }

    /// The length of some steps on the spacing scale.
    pub fn spacing(&self, steps: f64) -> Option<String> {
        let step = self.reference("--spacing", "")?;
        Some(format!("calc({step} * {steps})"))
    }

    /// The value itself, for where `var()` will not do.
    pub fn value(&self, namespace: &str, key: &str) -> Option<&str> {
        Some(&self.variable(namespace, key)?.value)
    }

    /// A rule that gives the card's own CSS every variable.
    pub fn root_rule(&self) -> String {
        let declarations: String = self
            .variables
            .iter()
            .map(|(name, variable)| format!("{}: {};", escape(name), variable.value))
            .collect();
        format!(":root {{ {declarations} }}")
    }

    fn variable(&self, namespace: &str, key: &str) -> Option<&Variable> {
        let name = variable_name(namespace, key);
        let variable = self.variables.get(&name)?;
        is_in_namespace(&name, namespace).then_some(variable)
    }
}

fn variable_name(namespace: &str, key: &str) -> String {
    match key {
        "" => namespace.to_owned(),
        _ => format!("{namespace}-{key}"),
    }
}

fn is_in_namespace(name: &str, prefix: &str) -> bool {
    let belongs_to_another = NESTED_NAMESPACES.iter().any(|nested| {
        name.starts_with(nested) && !prefix.starts_with(nested.trim_end_matches('-'))
    });
    name.starts_with(prefix) && (prefix == "--" || !belongs_to_another)
}

/// A name as a CSS identifier.
pub fn escape(name: &str) -> String {
    let mut escaped = String::new();
    cssparser::serialize_identifier(name, &mut escaped).expect("a string takes any text");
    escaped
}
