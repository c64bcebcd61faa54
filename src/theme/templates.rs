//! A theme's minijinja environment, and a record of the files that it has loaded.

use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex};

use minijinja::{AutoEscape, Environment, Error, ErrorKind, Output, State, Value};
use ogbuild_render::Resource;
use ogbuild_render::lock::locked;

use super::files::text_of;
use super::{ThemeFiles, filters};
use crate::cache::TemplateHashes;
use crate::diagnostic::Diagnostic;

/// The most instructions that filling a template may take. A listing of 1,000 posts takes a
/// fiftieth of it.
pub const TEMPLATE_FUEL: u64 = 5_000_000;
const MAX_EXPRESSION_BYTES: usize = 16 * 1024;

pub struct Templates {
    environment: Environment<'static>,
    loader: Arc<TemplateLoader>,
}

struct TemplateLoader {
    files: Arc<ThemeFiles>,
    loaded: Mutex<TemplateHashes>,
}

impl Templates {
    pub(super) fn new(files: Arc<ThemeFiles>) -> Self {
        let loader = Arc::new(TemplateLoader {
            files,
            loaded: Mutex::default(),
        });
        let mut environment = Environment::new();
        environment.set_fuel(Some(TEMPLATE_FUEL));
        let source = Arc::clone(&loader);
        environment.set_loader(move |name| source.text(name));
        // Whatever a template is called, it ends up inside HTML.
        environment.set_auto_escape_callback(|_| AutoEscape::Html);
        environment.set_formatter(write_value);
        filters::add_to(&mut environment);
        Self {
            environment,
            loader,
        }
    }

    pub(super) fn compile(&self, name: &str) -> Result<(), Diagnostic> {
        let template = self.environment.get_template(name);
        template.map(drop).map_err(|error| self.diagnose(&error))
    }

    pub fn render(&self, name: &str, context: Value) -> Result<String, Diagnostic> {
        self.environment
            .get_template(name)
            .and_then(|template| template.render(context))
            .map_err(|error| self.diagnose(&error))
    }

    /// Whether a template's own source holds `variable`.
    pub fn mentions(&self, name: &str, variable: &str) -> bool {
        let template = self.environment.get_template(name);
        template.is_ok_and(|template| template.source().contains(variable))
    }

    /// Every template that has been asked for so far, wherever it is and whether or not it exists.
    pub fn loaded(&self) -> TemplateHashes {
        locked(&self.loader.loaded).clone()
    }

    /// Whether the templates that an earlier build loaded are as they were. They then count as
    /// loaded, since pages that were made from them may be kept without being made again.
    pub fn are_unchanged(&self, earlier: &TemplateHashes) -> bool {
        earlier.iter().all(|(name, hash)| {
            let is_loaded = locked(&self.loader.loaded).contains_key(name);
            if !is_loaded {
                self.loader.read(name);
            }
            locked(&self.loader.loaded).get(name) == Some(hash)
        })
    }

    /// The name of a template's file, for a message.
    pub(super) fn file_name(&self, name: &str) -> String {
        match self.loader.files.read(Path::new(name)) {
            Some(Ok(file)) => file.name().to_owned(),
            _ => name.to_owned(),
        }
    }

    fn diagnose(&self, mut error: &Error) -> Diagnostic {
        // An error in an included template comes wrapped in one about the include.
        while let Some(inner) = std::error::Error::source(error).and_then(|e| e.downcast_ref()) {
            error = inner;
        }
        let mut diagnostic = template_error(error);
        diagnostic.file = error.name().map(|name| self.file_name(name).into());
        diagnostic.line = error.line();
        diagnostic
    }
}

impl TemplateLoader {
    fn read(&self, name: &str) -> Option<io::Result<Resource>> {
        let file = self.files.read(Path::new(name));
        // A file that cannot be read must differ from one that is missing, which may be allowed.
        let hash = file
            .as_ref()
            .map(|file| file.as_ref().map_or(0, Resource::hash));
        // The first hash stands, so that an edit during this build is noticed by the next.
        locked(&self.loaded).entry(name.to_owned()).or_insert(hash);
        file
    }

    fn text(&self, name: &str) -> Result<Option<String>, Error> {
        let refuse =
            |cause: String| Error::new(ErrorKind::InvalidOperation, format!("{name}: {cause}"));
        let Some(file) = self.read(name) else {
            return Ok(None);
        };
        let file = file.map_err(|cause| refuse(cause.to_string()))?;
        let text = text_of(&file).map_err(|error| refuse(error.message))?;
        check_expressions(&text).map_err(|error| refuse(error.message))?;
        Ok(Some(text))
    }
}

/// minijinja recurses once for each link of a chain such as `a + b + c`, with no limit of its own.
pub fn check_expressions(template: &str) -> Result<(), Diagnostic> {
    for rest in template.split('{').skip(1) {
        if rest.len() <= MAX_EXPRESSION_BYTES || !(rest.contains("}}") || rest.contains("%}")) {
            continue;
        }
        // A long string, such as a `data:` URL, is one link of the chain.
        let tag = rest.split('}').next().unwrap_or(rest);
        let unquoted_bytes: usize = tag.split(['"', '\'']).step_by(2).map(str::len).sum();
        if unquoted_bytes > MAX_EXPRESSION_BYTES {
            return Err(
                Diagnostic::error("an expression is longer than the limit of 16 KB")
                    .help("split it up with {% set %}"),
            );
        }
    }
    Ok(())
}

pub fn template_error(error: &Error) -> Diagnostic {
    if error.kind() == ErrorKind::OutOfFuel {
        let message = format!("the template takes more than the limit of {TEMPLATE_FUEL} steps");
        return Diagnostic::error(message).help("shorten its loops");
    }
    let mut message = format!("the template fails with {}", error.kind());
    if let Some(detail) = error.detail() {
        message += &format!(": {detail}");
    }
    Diagnostic::error(message).help(
        "templates use minijinja's syntax; guard a value that some pages lack with {% if … %}",
    )
}

/// Unlike minijinja's own formatter, this prints nothing for none, and keeps `/`, which CSS would
/// not unescape.
fn write_value(out: &mut Output, state: &mut State, value: &Value) -> Result<(), Error> {
    if value.is_none() {
        return Ok(());
    }
    let needs_escaping = !value.is_safe() && matches!(state.auto_escape(), AutoEscape::Html);
    match value.as_str() {
        Some(text) if needs_escaping => {
            Ok(out.write_str(&html_escape::encode_quoted_attribute(text))?)
        }
        _ => minijinja::escape_formatter(out, state, value),
    }
}
