//! The Markdown template of a data file, which each row fills in.
//!
//! The frontmatter is parsed before it is filled, and the body's cells are shielded, so no cell is ever read as syntax.

use std::collections::BTreeSet;

use minijinja::{AutoEscape, Environment, Value as Variable};

use crate::Diagnostic;
use crate::content::{body, frontmatter};
use crate::diagnostic::Diagnostics;
use crate::page::{Entry, Value};
use crate::theme::TEMPLATE_FUEL;

const BODY: &str = "body";
/// Stand on either side of an expression's number while the frontmatter is parsed.
const MARKS: [char; 2] = ['\u{e000}', '\u{e001}'];

pub struct Template {
    /// Each text in it that has expressions is the name of a template.
    frontmatter: Value,
    templates: Environment<'static>,
    body_line: usize,
}

impl Template {
    /// Diagnostics have a line but no file.
    pub fn parse(text: &str, warnings: &Diagnostics) -> Result<Self, Diagnostic> {
        crate::theme::check_expressions(text)?;
        let (marked, expressions) = mark(text);
        let document = frontmatter::split(&marked, false, warnings)?;
        let unmark = |text: &str| {
            let piece = |(at, piece): (usize, &str)| match piece
                .parse::<usize>()
                .ok()
                .and_then(|it| expressions.get(it))
            {
                Some(expression) if at % 2 == 1 => (*expression).to_owned(),
                _ => piece.to_owned(),
            };
            text.split(MARKS).enumerate().map(piece).collect::<String>()
        };
        let mut templates = Environment::new();
        templates.set_fuel(Some(TEMPLATE_FUEL));
        templates.set_auto_escape_callback(|name| {
            if name == BODY {
                AutoEscape::Html
            } else {
                AutoEscape::None
            }
        });
        templates.set_formatter(|out, state, value| {
            let text = match value.kind() {
                minijinja::value::ValueKind::None => String::new(),
                minijinja::value::ValueKind::Seq => value
                    .try_iter()?
                    .map(|it| it.to_string())
                    .collect::<Vec<_>>()
                    .join(", "),
                minijinja::value::ValueKind::Bool => value.is_true().to_string(),
                _ => value.to_string(),
            };
            Ok(out.write_str(&if state.name() == BODY && !value.is_safe() {
                body::shield(&text)
            } else {
                text
            })?)
        });
        let mut add = |name: &str, text: &str, line: usize| {
            templates
                .add_template_owned(name.to_owned(), unmark(text))
                .map_err(|fault| diagnose(&fault, line))
        };
        add(BODY, document.body, document.body_line)?;
        map_texts(&document.data, 1, &mut |text, line| {
            add(text, text, line).map(|()| String::new())
        })?;
        Ok(Self {
            frontmatter: document.data,
            templates,
            body_line: document.body_line,
        })
    }

    /// The names of the fields that it uses.
    pub fn fields(&self) -> BTreeSet<String> {
        let used = self
            .templates
            .templates()
            .flat_map(|(_, template)| template.undeclared_variables(false));
        used.filter(|name| {
            name != "row" && self.templates.globals().all(|(global, _)| global != name)
        })
        .collect()
    }

    /// The frontmatter and the body.
    pub fn fill(&self, row: &Variable) -> Result<(Value, String), Diagnostic> {
        let mut fill = |name: &str, line: usize| {
            self.templates
                .get_template(name)
                .and_then(|it| it.render(row.clone()))
                .map_err(|fault| diagnose(&fault, line))
        };
        Ok((
            map_texts(&self.frontmatter, 1, &mut fill)?,
            fill(BODY, self.body_line)?,
        ))
    }
}

/// `text` with each one-line expression replaced by its number, and the expressions.
fn mark(text: &str) -> (String, Vec<&str>) {
    let (mut marked, mut expressions) = (String::new(), Vec::new());
    for mut rest in text.split_inclusive('\n') {
        while let Some((start, close)) = [("{{", "}}"), ("{%", "%}")]
            .iter()
            .filter_map(|(open, close)| Some((rest.find(open)?, close)))
            .min()
            && let Some(length) = rest[start..].find(close)
        {
            marked += &format!(
                "{}{}{}{}",
                &rest[..start],
                MARKS[0],
                expressions.len(),
                MARKS[1]
            );
            expressions.push(&rest[start..start + length + 2]);
            rest = &rest[start + length + 2..];
        }
        marked += rest;
    }
    (marked, expressions)
}

/// `value` with each text that has expressions replaced. `change` gets the text and its line.
fn map_texts(
    value: &Value,
    line: usize,
    change: &mut dyn FnMut(&str, usize) -> Result<String, Diagnostic>,
) -> Result<Value, Diagnostic> {
    Ok(match value {
        Value::Text(text) | Value::Bare(text) if text.contains(MARKS) => {
            Value::Text(change(text, line)?.into())
        }
        Value::List(items) => Value::List(
            items
                .iter()
                .map(|item| map_texts(item, line, change))
                .collect::<Result<_, _>>()?,
        ),
        Value::Map(entries) => {
            let entry = |it: &Entry| {
                Ok(Entry {
                    key: it.key.clone(),
                    line: it.line,
                    value: map_texts(&it.value, it.line, change)?,
                })
            };
            Value::Map(
                entries
                    .iter()
                    .map(entry)
                    .collect::<Result<_, Diagnostic>>()?,
            )
        }
        other => other.clone(),
    })
}

fn diagnose(fault: &minijinja::Error, first_line: usize) -> Diagnostic {
    crate::theme::template_error(fault).at_line(first_line + fault.line().unwrap_or(1) - 1)
}
