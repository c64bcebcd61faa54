//! Loads a theme and fills its templates.

mod dates;
mod files;
mod settings;
mod variables;

use std::path::Path;
use std::sync::Arc;

use minijinja::value::{Serde, merge_maps};
use minijinja::{AutoEscape, Environment, ErrorKind, Output, State, Value, context};

pub use self::files::ThemeFiles;
use self::settings::ThemeSettings;
pub use self::variables::{link_variable, page_variable};
use crate::config::SiteSettings;
use crate::diagnostic::nearest;
use crate::page::Page;
use crate::paths;
use crate::render::Resource;
use crate::{Config, Diagnostic, input};

pub const CARD_TEMPLATE: &str = "card.html";
pub const PAGE_TEMPLATE: &str = "page.html";

/// The most instructions that filling a template may take. A listing of 1,000 posts takes a fiftieth of it.
pub const TEMPLATE_FUEL: u64 = 5_000_000;

pub struct Theme {
    pub files: Arc<ThemeFiles>,
    templates: Environment<'static>,
    settings: ThemeSettings,
    /// The theme's tokens under the site's.
    tokens: Value,
}

impl Theme {
    /// `base` is what `name` is relative to, if it is a path. Also compiles `template`, so that a syntax
    /// error stops the build once.
    pub fn load(
        config: &Config,
        name: &str,
        base: &Path,
        template: &str,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let files = Arc::new(ThemeFiles::locate(name, &config.root, base)?);
        let settings = ThemeSettings::load(&files, warnings)?;
        let tokens: toml::Table = settings
            .tokens
            .clone()
            .into_iter()
            .chain(config.tokens.clone())
            .collect();
        let theme = Self {
            templates: environment(Arc::clone(&files)),
            files,
            settings,
            tokens: Serde(tokens).into(),
        };
        // The template loader has no way to warn about an encoding.
        if let Some(Ok(file)) = theme.files.read(Path::new(template)) {
            text_of(&file, warnings)?;
        }
        theme
            .templates
            .get_template(template)
            .map_err(|fault| theme.diagnose(&fault))?;
        Ok(theme)
    }

    /// The theme's, under the site's, the sections' and the page's own.
    pub fn tokens(&self, config: &Config, page: &Page) -> Value {
        let sections = config
            .sections
            .of(page)
            .map(|section| Value::from(Serde(&section.tokens)));
        let own = (!page.tokens.entries().is_empty()).then(|| Serde(&page.tokens).into());
        merge_maps([self.tokens.clone()].into_iter().chain(sections).chain(own))
    }

    /// `variable` is what the template gets as `page`.
    pub fn fill(
        &self,
        template: &str,
        config: &Config,
        site: &SiteSettings,
        page: &Page,
        variable: Value,
    ) -> Result<String, Diagnostic> {
        let context = context! {
            page => variable,
            site => variables::site_variable(site, page),
            theme => self.tokens(config, page),
            strings => self.settings.strings(&page.lang),
        };
        let filled = self
            .templates
            .get_template(template)
            .and_then(|template| template.render(context));
        filled.map_err(|fault| self.diagnose(&fault))
    }

    pub fn needs_browser(&self) -> bool {
        self.settings.renderer == Some(settings::Engine::Browser)
    }

    /// One of its labels, in a language.
    pub fn label(&self, name: &str, lang: &str) -> String {
        self.settings
            .strings(lang)
            .get_attr(name)
            .unwrap_or_default()
            .to_string()
    }

    /// Whether any of its templates, other than the card's, holds `variable`.
    pub fn shows(&self, variable: &str) -> bool {
        let is_template = |path: &std::path::PathBuf| {
            path.extension().is_some_and(|end| end == "html")
                && !path.starts_with("static")
                && !path.ends_with(CARD_TEMPLATE)
        };
        self.files
            .list("")
            .iter()
            .filter(|path| is_template(path))
            .any(|path| self.mentions(&paths::slashed(path), variable))
    }

    /// The template file that holds `excerpt`, and the line, trying the card's own first.
    pub fn locate_in_card(&self, excerpt: &str) -> (String, Option<usize>) {
        let others = self.files.list("").into_iter().filter(|path| {
            path.extension()
                .is_some_and(|end| end == "html" || end == "css")
        });
        let mut paths =
            [CARD_TEMPLATE.into()]
                .into_iter()
                .chain(others.filter(|path| {
                    !path.starts_with("static") && path != Path::new(PAGE_TEMPLATE)
                }));
        let found = paths.find_map(|path| {
            let file = self.files.read(&path)?.ok()?;
            let text = text_of(&file, &mut Vec::new()).ok()?;
            let at = text
                .to_ascii_lowercase()
                .find(&excerpt.to_ascii_lowercase())
                .filter(|_| !excerpt.is_empty())?;
            Some((
                file.name().to_owned(),
                Some(input::line_at(text.as_bytes(), at)),
            ))
        });
        found.unwrap_or_else(|| (self.shown_name(CARD_TEMPLATE), None))
    }

    /// A warning, if setting this token can change nothing.
    pub fn check_token(&self, name: &str) -> Option<Diagnostic> {
        let is_mentioned = |template: &&str| self.mentions(template, &format!("theme.{name}"));
        if self.settings.tokens.contains_key(name)
            || [CARD_TEMPLATE, PAGE_TEMPLATE].iter().any(is_mentioned)
        {
            return None;
        }
        let help = match nearest(name, self.settings.tokens.keys().map(String::as_str)) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "remove it, or declare it under [tokens] in the theme's theme.toml".to_owned(),
        };
        Some(
            Diagnostic::warning(format!(
                "the token `{name}` is set, but the theme does not have it"
            ))
            .help(help)
            .topic(name),
        )
    }

    /// Whether a template's own source holds `variable`.
    pub fn mentions(&self, template: &str, variable: &str) -> bool {
        self.templates
            .get_template(template)
            .is_ok_and(|template| template.source().contains(variable))
    }

    fn shown_name(&self, template: &str) -> String {
        self.files
            .read(Path::new(template))
            .and_then(Result::ok)
            .map_or_else(|| template.to_owned(), |file| file.name().to_owned())
    }

    fn diagnose(&self, mut fault: &minijinja::Error) -> Diagnostic {
        // An error in an included template comes wrapped in one about the include.
        while let Some(inner) =
            std::error::Error::source(fault).and_then(|source| source.downcast_ref())
        {
            fault = inner;
        }
        let mut error = template_error(fault);
        error.file = fault.name().map(|name| self.shown_name(name).into());
        error.line = fault.line();
        error
    }
}

/// minijinja recurses once for each link of a chain such as `a + b + c`, with no limit of its own.
pub fn check_expressions(template: &str) -> Result<(), Diagnostic> {
    const MOST_BYTES: usize = 16 * 1024;
    let starts = template
        .split('{')
        .skip(1)
        .filter(|rest| rest.len() > MOST_BYTES);
    let mut tags = starts
        .filter(|rest| rest.contains("}}") || rest.contains("%}"))
        .filter_map(|rest| rest.split('}').next());
    let unquoted = |tag: &str| {
        tag.split(['"', '\''])
            .step_by(2)
            .map(str::len)
            .sum::<usize>()
    };
    let error = || {
        Diagnostic::error("an expression is longer than the limit of 16 KB")
            .help("split it up with {% set %}")
    };
    if tags.any(|tag| unquoted(tag) > MOST_BYTES) {
        Err(error())
    } else {
        Ok(())
    }
}

pub fn template_error(fault: &minijinja::Error) -> Diagnostic {
    if fault.kind() == ErrorKind::OutOfFuel {
        return Diagnostic::error(format!(
            "the template takes more than the limit of {TEMPLATE_FUEL} steps"
        ))
        .help("shorten its loops");
    }
    let detail = fault
        .detail()
        .map(|detail| format!(": {detail}"))
        .unwrap_or_default();
    Diagnostic::error(format!("the template fails with {}{detail}", fault.kind())).help(
        "templates use minijinja's syntax; guard a value that some pages lack with {% if … %}",
    )
}

fn text_of(file: &Resource, warnings: &mut Vec<Diagnostic>) -> Result<String, Diagnostic> {
    input::decode(file.bytes().to_vec(), Path::new(file.name()), warnings)
}

fn environment(files: Arc<ThemeFiles>) -> Environment<'static> {
    let mut templates = Environment::new();
    templates.set_fuel(Some(TEMPLATE_FUEL));
    templates.set_loader(move |name| {
        let refuse = |cause: String| {
            minijinja::Error::new(ErrorKind::InvalidOperation, format!("{name}: {cause}"))
        };
        let Some(file) = files.read(Path::new(name)) else {
            return Ok(None);
        };
        let file = file.map_err(|cause| refuse(cause.to_string()))?;
        text_of(&file, &mut Vec::new())
            .and_then(|text| check_expressions(&text).map(|()| Some(text)))
            .map_err(|error| refuse(error.message))
    });
    // Whatever a template is called, it ends up inside HTML.
    templates.set_auto_escape_callback(|_| AutoEscape::Html);
    templates.set_formatter(write_value);
    templates.add_filter(
        "date",
        |state: &State, value: Value, format: Option<&str>| {
            dates::format(&value, format, &page_attribute(state, "lang"))
        },
    );
    templates.add_filter("direction", |state: &State, text: &str| {
        crate::page::direction(text, page_attribute(state, "dir") == "rtl")
    });
    templates
}

fn page_attribute(state: &State, name: &str) -> String {
    state
        .lookup("page")
        .and_then(|page| page.get_attr(name).ok())
        .unwrap_or_default()
        .to_string()
}

/// Unlike minijinja's own formatter, prints nothing for none, and keeps `/`, which CSS would not unescape.
fn write_value(out: &mut Output, state: &mut State, value: &Value) -> Result<(), minijinja::Error> {
    match value.as_str() {
        _ if value.is_none() => Ok(()),
        Some(text) if !value.is_safe() && matches!(state.auto_escape(), AutoEscape::Html) => {
            Ok(out.write_str(&html_escape::encode_quoted_attribute(text))?)
        }
        _ => minijinja::escape_formatter(out, state, value),
    }
}
