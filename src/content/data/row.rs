//! Makes a post of one row, unless the row is incomplete or its page would be thin.

use std::collections::BTreeMap;
use std::iter;
use std::sync::Arc;

use minijinja::value::Serde;
use ogbuild_render::memo::hash_of;

use super::field_name;
use super::records::Record;
use super::table::Table;
use super::template::{Filled, WHOLE_ROW};
use super::url_pattern::Piece;
use crate::config::RowPolicy;
use crate::content::body;
use crate::content::context::Post;
use crate::content::frontmatter::Document;
use crate::content::post::{self, Circumstances, PostInput};
use crate::data::{Entry, Value};
use crate::diagnostic::{Diagnostic, Diagnostics, Rule, contain_panic, quoted};
use crate::page::{Row, SourceFile};
use crate::text::{slug, word_count};
use crate::url::Route;

pub enum RowOutcome {
    Read(Post),
    Skipped,
    /// The error has been reported.
    Failed {
        /// The source name of its page, if the row has a URL.
        name: Option<String>,
    },
}

impl Table<'_> {
    pub fn read_row(&self, record: &Record, diagnostics: &Diagnostics) -> RowOutcome {
        let own = Diagnostics::default();
        // The name is set as soon as it is known, so that it outlasts an error or a panic.
        let mut name = None;
        let post = contain_panic(None, || {
            let row = RowReader::new(self, record, &own)?;
            let Some(route) = row.route()? else {
                return Ok(None);
            };
            row.post(&route, name.insert(format!("{}.md", route.as_str())))
        });
        let outcome = match post {
            Ok(Some(post)) => RowOutcome::Read(post),
            Ok(None) => RowOutcome::Skipped,
            Err(error) => {
                own.push(error);
                RowOutcome::Failed { name }
            }
        };
        for diagnostic in own.into_vec() {
            diagnostics.push(self.locate(diagnostic, record));
        }
        outcome
    }

    /// Names the row in a diagnostic, and points at it unless the cause is in another file.
    fn locate(&self, mut diagnostic: Diagnostic, record: &Record) -> Diagnostic {
        diagnostic.message = format!("row {}: {}", record.number, diagnostic.message);
        if diagnostic.file.is_some() {
            return diagnostic;
        }
        diagnostic.in_file(&self.file).at_line(record.line)
    }
}

/// What becomes of a row that has no error.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Publish,
    Noindex,
    Skip,
}

struct RowReader<'a> {
    table: &'a Table<'a>,
    row: &'a Value,
    line: usize,
    /// The row's values, by `field_name`.
    cells: BTreeMap<String, &'a Value>,
    warnings: &'a Diagnostics,
}

impl<'a> RowReader<'a> {
    fn new(
        table: &'a Table,
        record: &'a Record,
        warnings: &'a Diagnostics,
    ) -> Result<Self, Diagnostic> {
        let row = record.fields.as_ref().map_err(Diagnostic::clone)?;
        let cells = row
            .entries()
            .iter()
            .map(|entry| (field_name(&entry.key), &entry.value))
            .collect();
        Ok(Self {
            table,
            row,
            line: record.line,
            cells,
            warnings,
        })
    }

    /// `None` for a cell that is missing or blank.
    fn cell(&self, name: &str) -> Option<&'a Value> {
        let value = self.cells.get(&field_name(name)).copied();
        value.filter(|value| !value.is_blank())
    }

    /// `None` for a row that is skipped.
    fn route(&self) -> Result<Option<Route>, Diagnostic> {
        let mut path = String::new();
        for &piece in &self.table.url.pieces {
            match piece {
                Piece::Literal(text) => path += text,
                Piece::Field(name) => {
                    let text = self.cell(name).and_then(Value::as_text);
                    let segment = slug(text.unwrap_or_default());
                    if segment.is_empty() {
                        self.report_missing_url(name)?;
                        return Ok(None);
                    }
                    path += &segment;
                }
            }
        }
        let route = Route::parse(&path).map_err(|error| {
            Diagnostic::error(format!("the path {} {error}", quoted(&path)))
                .help("change `url` under [[data]]")
        })?;
        Ok(Some(route))
    }

    /// `None` for a row that is skipped.
    fn post(&self, route: &Route, name: &str) -> Result<Option<Post>, Diagnostic> {
        let completeness = self.check_required()?;
        if completeness == Verdict::Skip {
            return Ok(None);
        }
        let filled = self.fill_template()?;
        let length = self.check_length(&filled.body)?;
        if length == Verdict::Skip {
            return Ok(None);
        }

        let row = Arc::new(Row {
            line: self.line,
            body: filled.body,
        });
        let source = SourceFile {
            path: self.table.file.clone(),
            name: name.to_owned(),
            row: Some(Arc::clone(&row)),
        };
        let input = PostInput {
            source: &source,
            document: Document {
                data: self.with_permalink(&filled.frontmatter, route),
                body: &row.body,
                body_line: self.line,
            },
            strays: Vec::new(),
            source_hash: hash_of(&row.body),
            circumstances: Circumstances {
                committed: self.table.history.latest_commit(name),
                is_noindex: completeness == Verdict::Noindex || length == Verdict::Noindex,
                ..Circumstances::default()
            },
        };
        post::describe(self.table.reader, &input, self.warnings).map(Some)
    }

    fn fill_template(&self) -> Result<Filled, Diagnostic> {
        let mut variables = BTreeMap::<String, minijinja::Value>::new();
        variables.insert(WHOLE_ROW.to_owned(), Serde(self.row).into());
        for name in &self.table.template_fields {
            // A blank cell is given too, or a built-in of its name would show through.
            let cell = self.cell(name).map(|value| Serde(value).into());
            variables.insert(name.clone(), cell.unwrap_or(minijinja::Value::UNDEFINED));
        }
        let filled = self.table.template.fill(&variables.into());
        filled.map_err(|error| error.in_file(&self.table.template_file))
    }

    /// The row's URL goes first, so that it wins over a `permalink` in the template.
    fn with_permalink(&self, frontmatter: &Value, route: &Route) -> Value {
        let permalink = Entry {
            key: "permalink".into(),
            line: self.line,
            value: Value::Text(format!("/{}", route.url_path()).into()),
        };
        let stated = frontmatter.entries().iter().cloned();
        Value::Map(iter::once(permalink).chain(stated).collect())
    }

    fn report_missing_url(&self, field: &str) -> Result<Verdict, Diagnostic> {
        // Without a URL there can be no page, not even one that is `noindex`.
        let policy = match self.incomplete_policy() {
            RowPolicy::Error => RowPolicy::Error,
            RowPolicy::Skip | RowPolicy::Noindex => RowPolicy::Skip,
        };
        let reason = format!("`{field}` gives no text for its URL");
        self.apply_policy("incomplete", policy, reason)
    }

    fn check_required(&self) -> Result<Verdict, Diagnostic> {
        let required = self.table.settings.required.iter();
        let missing: Vec<String> = required
            .filter(|name| self.cell(name).is_none())
            .map(|name| format!("`{name}`"))
            .collect();
        if missing.is_empty() {
            return Ok(Verdict::Publish);
        }
        let reason = format!("it lacks {}", missing.join(", "));
        self.apply_policy("incomplete", self.incomplete_policy(), reason)
    }

    fn check_length(&self, body: &str) -> Result<Verdict, Diagnostic> {
        let settings = self.table.settings;
        let min_words = settings.min_words;
        let words = word_count(&body::unshield(body));
        if words >= min_words {
            return Ok(Verdict::Publish);
        }
        let reason = format!("its page has {words} words, fewer than {min_words}");
        self.apply_policy("thin", settings.thin.unwrap_or(RowPolicy::Noindex), reason)
    }

    fn incomplete_policy(&self) -> RowPolicy {
        self.table.settings.incomplete.unwrap_or(RowPolicy::Error)
    }

    /// Reports a row that falls short. `setting` is the key under `[[data]]` that gave the policy.
    fn apply_policy(
        &self,
        setting: &str,
        policy: RowPolicy,
        reason: String,
    ) -> Result<Verdict, Diagnostic> {
        let (verdict, outcome) = match policy {
            RowPolicy::Skip => (Verdict::Skip, "it was skipped"),
            RowPolicy::Noindex => (Verdict::Noindex, "its page is noindex"),
            RowPolicy::Error => {
                let help = format!(
                    "fill it in, or set `{setting}` under [[data]] to \"error\", \"skip\" or \
                     \"noindex\""
                );
                return Err(Diagnostic::error(reason).help(help).topic(setting));
            }
        };
        let finding = Rule::ShortRow.finding(format!("{reason}, so {outcome}"));
        self.warnings.push(finding.topic(setting));
        Ok(verdict)
    }
}
