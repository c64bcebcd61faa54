//! Opens a data file and its template, and checks that they fit together.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::field_name;
use super::records::{self, Record};
use super::template::Template;
use super::url_pattern::UrlPattern;
use crate::config::DataSource;
use crate::content::PostReader;
use crate::content::history::History;
use crate::data::Value;
use crate::diagnostic::{Diagnostic, Diagnostics, nearest, quoted};
use crate::input;
use crate::text::line_at;

/// All that the rows of one data file have in common.
pub struct Table<'a> {
    pub(super) reader: &'a PostReader<'a>,
    pub(super) history: &'a History,
    pub(super) settings: &'a DataSource,
    pub(super) file: PathBuf,
    pub(super) url: UrlPattern<'a>,
    pub(super) template: Template,
    pub(super) template_file: PathBuf,
    /// The fields that the template names.
    pub(super) template_fields: BTreeSet<String>,
}

impl<'a> Table<'a> {
    pub fn open(
        settings: &'a DataSource,
        reader: &'a PostReader,
        history: &'a History,
        diagnostics: &Diagnostics,
    ) -> Result<(Self, Vec<Record>), Diagnostic> {
        let file = reader.config.root.join(&settings.file);
        let Some(url) = UrlPattern::parse(&settings.url) else {
            let pattern = quoted(&settings.url);
            let message = format!("the URL pattern {pattern} for this file names no field");
            let help = "write `url` under [[data]] like \"/cities/{name}/\"";
            return Err(Diagnostic::error(message).in_file(file).help(help));
        };
        let template_file = reader.config.root.join(&settings.template);
        let template_text = input::read_text(&template_file)?;
        let template = Template::parse(&template_text, diagnostics)
            .map_err(|error| error.in_file(&template_file))?;
        let records = records::read(&input::read_data(&file)?, &file, url.key_field)
            .map_err(|error| error.in_file(&file))?;

        // A column beats a built-in name.
        let known = known_fields(&records);
        let mut template_fields = template.variables();
        template_fields.retain(|name| known.contains(name) || !template.has_built_in(name));
        let table = Self {
            reader,
            history,
            settings,
            file,
            url,
            template_fields,
            template,
            template_file,
        };
        table.check_fields(&known, &template_text)?;
        if records.is_empty() {
            let warning = Diagnostic::warning("this data file has no rows")
                .help("add some, or remove it from the config");
            diagnostics.push(warning.in_file(&table.file));
        }
        Ok((table, records))
    }

    /// Refuses a field that the settings or the template name but no row has, as a misspelling.
    fn check_fields(&self, known: &[String], template_text: &str) -> Result<(), Diagnostic> {
        if known.is_empty() {
            return Ok(());
        }
        let required = self.settings.required.iter().map(String::as_str);
        let in_template = self.template_fields.iter().map(String::as_str);
        let mut named = self.url.fields().chain(required).chain(in_template);
        let Some(name) = named.find(|name| !known.contains(&field_name(name))) else {
            return Ok(());
        };

        let file = self.settings.file.display();
        let help = match nearest(name, known.iter().map(String::as_str)) {
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None => format!("the fields are {}", known.join(", ")),
        };
        let error = Diagnostic::error(format!("no row of {file} has a field `{name}`")).help(help);
        if self.template_fields.contains(name)
            && let Some(offset) = template_text.find(name)
        {
            let line = line_at(template_text.as_bytes(), offset);
            return Err(error.in_file(&self.template_file).at_line(line));
        }
        Err(error.in_file(&self.file).at_line(1))
    }
}

fn known_fields(records: &[Record]) -> Vec<String> {
    let keys: BTreeSet<&str> = records
        .iter()
        .filter_map(|record| record.fields.as_ref().ok())
        .flat_map(Value::entries)
        .map(|entry| &*entry.key)
        .collect();
    keys.into_iter().map(field_name).collect()
}
