//! Makes a page of each row of a data file.

mod rows;
mod template;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use minijinja::value::Serde;
use rayon::prelude::*;

use self::rows::Record;
use self::template::Template;
use super::frontmatter::Document;
use super::post::Post;
use super::{Content, PostReader, body};
use crate::config::{DataSource, RowPolicy};
use crate::diagnostic::Diagnostics;
use crate::diagnostic::Rule;
use crate::diagnostic::{Diagnostic, contain_panic, nearest, quoted};
use crate::input;
use crate::memo::hash_of;
use crate::page::{Entry, Route, Row, SourceFile, Value, slug, word_count};

/// A field's name as a template can write it: `Zip Code` is `zip_code`.
fn field_name(key: &str) -> String {
    slug(key).replace('-', "_")
}

struct Table<'a> {
    reader: &'a PostReader<'a>,
    settings: &'a DataSource,
    file: PathBuf,
    template: Template,
    /// The fields that the template names.
    used: BTreeSet<String>,
}

impl Content {
    pub(super) fn read_data(
        &mut self,
        settings: &DataSource,
        reader: &PostReader,
        diagnostics: &Diagnostics,
    ) {
        let (table, records) = match Table::open(settings, reader, diagnostics) {
            Ok(opened) => opened,
            Err(error) => {
                self.is_partial = true;
                return diagnostics.push(error);
            }
        };
        let read = |record: Record| {
            let (warnings, mut name) = (Diagnostics::default(), String::new());
            let post = contain_panic(None, || table.post(&record, &mut name, &warnings));
            let place = |mut it: Diagnostic| {
                it.message = format!("row {}: {}", record.number, it.message);
                if it.file.is_some() {
                    it
                } else {
                    it.in_file(&table.file).at_line(record.line)
                }
            };
            (
                post.map_err(|error| (place(error), name)),
                warnings
                    .into_vec()
                    .into_iter()
                    .map(place)
                    .collect::<Vec<_>>(),
            )
        };
        for (post, warnings) in records.into_par_iter().map(read).collect::<Vec<_>>() {
            diagnostics.extend(warnings);
            // Which page a row had cannot be told without its URL.
            self.is_partial |= matches!(&post, Err((_, name)) if name.is_empty());
            post.transpose()
                .into_iter()
                .for_each(|post| self.add(post, diagnostics));
        }
    }
}

impl<'a> Table<'a> {
    fn open(
        settings: &'a DataSource,
        reader: &'a PostReader,
        warnings: &Diagnostics,
    ) -> Result<(Self, Vec<Record>), Diagnostic> {
        let [file, template_file] =
            [&settings.file, &settings.template].map(|path| reader.config.root.join(path));
        let in_url: Vec<&str> = settings.url.split(['{', '}']).skip(1).step_by(2).collect();
        let Some(key) = in_url
            .first()
            .filter(|_| !in_url.contains(&"") && settings.url.matches('}').count() == in_url.len())
        else {
            let error = Diagnostic::error(format!(
                "the URL pattern {} for this file names no field",
                quoted(&settings.url)
            ));
            return Err(error
                .in_file(file)
                .help("write `url` under [[data]] like \"/cities/{name}/\""));
        };
        let text = input::read_text(&template_file, warnings)?;
        let template =
            Template::parse(&text, warnings).map_err(|error| error.in_file(&template_file))?;
        let records = rows::read(&input::read_data(&file, warnings)?, &file, key)
            .map_err(|error| error.in_file(&file))?;

        let keys: BTreeSet<&str> = records
            .iter()
            .flat_map(|it| &it.fields)
            .flat_map(Value::entries)
            .map(|it| &*it.key)
            .collect();
        let known: Vec<String> = keys.iter().map(|key| field_name(key)).collect();
        let used = template.fields();
        let mut named = in_url
            .iter()
            .copied()
            .chain(settings.required.iter().chain(&used).map(String::as_str));
        if let Some(name) =
            named.find(|name| !known.is_empty() && !known.contains(&field_name(name)))
        {
            let help = nearest(name, known.iter().map(String::as_str)).map_or_else(
                || format!("the fields are {}", known.join(", ")),
                |near| format!("did you mean `{near}`?"),
            );
            let error = Diagnostic::error(format!(
                "no row of {} has a field `{name}`",
                settings.file.display()
            ))
            .help(help);
            return Err(match text.find(name).filter(|_| used.contains(name)) {
                Some(at) => error
                    .in_file(template_file)
                    .at_line(input::line_at(text.as_bytes(), at)),
                None => error.in_file(file).at_line(1),
            });
        }
        if records.is_empty() {
            warnings.push(
                Diagnostic::warning("this data file has no rows")
                    .in_file(&file)
                    .help("add some, or remove it from the config"),
            );
        }
        Ok((
            Self {
                reader,
                settings,
                file,
                template,
                used,
            },
            records,
        ))
    }

    /// `None` for a row that is skipped. `name` is set to the page's source name as soon as that is known.
    fn post(
        &self,
        record: &Record,
        name: &mut String,
        warnings: &Diagnostics,
    ) -> Result<Option<Post>, Diagnostic> {
        let (row, settings) = (
            record.fields.as_ref().map_err(Diagnostic::clone)?,
            self.settings,
        );
        let cells: BTreeMap<String, &Value> = row
            .entries()
            .iter()
            .map(|it| (field_name(&it.key), &it.value))
            .collect();
        let cell = |name: &str| {
            cells
                .get(&field_name(name))
                .filter(|value| !value.is_blank())
        };
        let incomplete = settings.incomplete.unwrap_or(RowPolicy::Error);

        let mut path = String::new();
        for (at, piece) in settings.url.split(['{', '}']).enumerate() {
            let part = if at % 2 == 0 {
                piece.to_owned()
            } else {
                slug(cell(piece).and_then(|it| it.as_text()).unwrap_or(""))
            };
            if at % 2 == 1 && part.is_empty() {
                let policy = if incomplete == RowPolicy::Error {
                    incomplete
                } else {
                    RowPolicy::Skip
                };
                return judge(
                    policy,
                    format!("`{piece}` gives no text for its URL"),
                    "incomplete",
                    warnings,
                )
                .map(|_| None);
            }
            path += &part;
        }
        let route = Route::parse(&path).map_err(|fault| {
            Diagnostic::error(format!("the path {} {fault}", quoted(&path)))
                .help("change `url` under [[data]]")
        })?;
        *name = format!("{}.md", route.as_str());

        let missing: Vec<String> = settings
            .required
            .iter()
            .filter(|it| cell(it).is_none())
            .map(|it| format!("`{it}`"))
            .collect();
        let mut verdict = None;
        if !missing.is_empty() {
            verdict = Some(judge(
                incomplete,
                format!("it lacks {}", missing.join(", ")),
                "incomplete",
                warnings,
            )?);
        }
        if verdict == Some(RowPolicy::Skip) {
            return Ok(None);
        }
        let fields = self
            .used
            .iter()
            .filter_map(|name| Some((name.clone(), minijinja::Value::from(Serde(cell(name)?)))));
        let variables: BTreeMap<_, _> = fields.chain([("row".into(), Serde(row).into())]).collect();
        let in_template =
            |error: Diagnostic| error.in_file(self.reader.config.root.join(&settings.template));
        let (data, body) = self.template.fill(&variables.into()).map_err(in_template)?;
        let words = word_count(&body::unshield(&body));
        if words < settings.min_words {
            let why = format!(
                "its page has {words} words, fewer than {}",
                settings.min_words
            );
            verdict = Some(judge(
                settings.thin.unwrap_or(RowPolicy::Noindex),
                why,
                "thin",
                warnings,
            )?);
        }
        if verdict == Some(RowPolicy::Skip) {
            return Ok(None);
        }

        let address = Entry {
            key: "permalink".into(),
            line: record.line,
            value: Value::Text(format!("/{}", route.url_path()).into()),
        };
        let data = Value::Map(
            [address]
                .into_iter()
                .chain(data.entries().iter().cloned())
                .collect(),
        );
        let source_hash = hash_of(&body);
        let filled = Arc::new(Row {
            line: record.line,
            body,
        });
        let source = SourceFile {
            path: self.file.clone(),
            name: name.clone(),
            row: Some(filled.clone()),
        };
        let mut post = self.reader.parse(
            &source,
            Document {
                data,
                body: &filled.body,
                body_line: record.line,
            },
            source_hash,
            warnings,
        )?;
        if let Post::Public(page) = &mut post {
            page.noindex |= verdict.is_some();
        }
        Ok(Some(post))
    }
}

/// Reports a row that falls short, in the way that the setting called `key` asks.
fn judge(
    policy: RowPolicy,
    why: String,
    key: &str,
    warnings: &Diagnostics,
) -> Result<RowPolicy, Diagnostic> {
    let help =
        format!("fill it in, or set `{key}` under [[data]] to \"error\", \"skip\" or \"noindex\"");
    let outcome = match policy {
        RowPolicy::Error => return Err(Diagnostic::error(why).help(help).topic(key)),
        RowPolicy::Skip => "it was skipped",
        RowPolicy::Noindex => "its page is noindex",
    };
    warnings.push(
        Rule::ShortRow
            .finding(format!("{why}, so {outcome}"))
            .topic(key),
    );
    Ok(policy)
}
