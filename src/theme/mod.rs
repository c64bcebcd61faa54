//! Loads a theme and fills its templates.

mod brand;
mod css_tokens;
mod dates;
mod files;
mod filters;
mod fitted;
mod settings;
mod templates;
mod variables;

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use minijinja::value::{Serde, merge_maps};
use minijinja::{Value, context};
use ogbuild_render::Resource;
use ogbuild_render::memo::{Memo, hash_of};
use serde::Serialize;

use self::brand::Branding;
pub use self::brand::{Accent, Bitmap, Brand, Logo, SiteName, TITLE_FONT_URL, TitleFont};
use self::css_tokens::CssTokens;
use self::files::text_of;
pub use self::files::{CARD_TEMPLATE, PAGE_TEMPLATE, ThemeFiles};
use self::settings::{Engine, ThemeSettings};
pub use self::templates::{TEMPLATE_FUEL, Templates, check_expressions, template_error};
pub use self::variables::{PageVariable, link_variable, site_variable};
use crate::config::{Config, Tokens, is_in_section};
use crate::diagnostic::{Diagnostic, nearest, quoted};
use crate::hashed::Hashed;
use crate::page::Page;
use crate::page::options::Color;
use crate::paths::{has_extension, slashed};
use crate::text::line_at;
use crate::url::Route;

/// A theme as one site uses it.
pub struct Theme {
    pub files: Arc<ThemeFiles>,
    pub templates: Templates,
    values: Hashed<ThemeValues>,
    /// The theme's own tokens, converted once for all pages, as are the site's.
    default_tokens: Value,
    site_tokens: Value,
    css_tokens: CssTokens,
    /// By language.
    strings: Memo<Value>,
    /// Only a theme for cards has one.
    pub brand: Option<Hashed<Brand>>,
    branding: Branding,
}

/// All that a theme gives to a template, other than further templates.
#[derive(Hash)]
struct ThemeValues {
    settings: ThemeSettings,
    site_tokens: Tokens,
    /// By folder, outermost first.
    section_tokens: Vec<(String, Tokens)>,
}

/// Templates are loaded on demand, so the cache checks those apart: see [`Templates::loaded`].
impl Hash for Theme {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.values, &self.css_tokens, &self.brand, self.branding).hash(state);
    }
}

impl Theme {
    /// `base` is what `name` is relative to, if it is a path. This also compiles `template`, so
    /// that a syntax error stops the build once rather than failing every page.
    pub fn load(
        config: &Config,
        name: &str,
        base: &Path,
        template: &str,
        brand: Option<Hashed<Brand>>,
    ) -> Result<Self, Diagnostic> {
        let files = Arc::new(ThemeFiles::locate(name, &config.root, base)?);
        let settings = ThemeSettings::load(&files)?;
        // An error in minijinja's loader would lose its line.
        if let Some(Ok(file)) = files.read(Path::new(template)) {
            text_of(&file)?;
        }
        let templates = Templates::new(Arc::clone(&files));
        templates.compile(template)?;

        let sections = config.sections.0.iter();
        let branding = files.branding();
        // What the user's theme says of a token beats the brand, as what the config says does.
        let own_tokens = match branding {
            Branding::Whole => ThemeSettings::own_tokens(&files)?,
            _ => Tokens::default(),
        };
        let values = ThemeValues {
            site_tokens: config.tokens.clone().or(own_tokens),
            section_tokens: sections
                .map(|(folder, section)| (folder.clone(), section.tokens.clone()))
                .collect(),
            settings,
        };
        let mut theme = Self {
            files,
            templates,
            default_tokens: Serde(&values.settings.tokens).into(),
            brand,
            branding,
            site_tokens: Value::UNDEFINED,
            css_tokens: CssTokens::default(),
            strings: Memo::counted(64),
            values: Hashed::new(values),
        };
        theme.css_tokens = theme.find_css_tokens();
        theme.site_tokens = theme.usable(&theme.values.site_tokens);
        Ok(theme)
    }

    fn find_css_tokens(&self) -> CssTokens {
        let mut tokens = CssTokens::default();
        for path in self.sources(&["html", "css"]) {
            if let Some(Ok(file)) = self.files.read(&path)
                && let Ok(source) = text_of(&file)
            {
                tokens.learn(&source, has_extension(&path, &["css"]));
            }
        }
        tokens
    }

    /// A map of tokens, less those that [`Self::check_value`] warns of.
    fn usable(&self, tokens: &impl Serialize) -> Value {
        let all = Value::from(Serde(tokens));
        let mut usable = BTreeMap::new();
        for name in all.try_iter().into_iter().flatten() {
            let value = all.get_item(&name).unwrap_or_default();
            let name = name.to_string();
            if self.css_tokens.allows(&name, &value.to_string()) {
                usable.insert(name, value);
            }
        }
        usable.into()
    }

    /// The page's own tokens, over its sections', the site's, the brand's and the theme's.
    pub fn tokens(&self, page: &Page) -> Value {
        let stated = self.stated_tokens(page);
        let inferred = Serde(self.inferred_tokens(&stated, page.shared_title().text())).into();
        let fitted = match self.branding {
            Branding::None => BTreeMap::new(),
            _ => fitted::fitted_tokens(&stated, &self.default_tokens),
        };
        merge_maps([
            self.default_tokens.clone(),
            Serde(fitted).into(),
            inferred,
            stated,
        ])
    }

    /// The values of some of those, where they are colours.
    pub fn colors<const N: usize>(&self, names: [&str; N], page: &Page) -> [Option<Color>; N] {
        let tokens = self.tokens(page);
        names.map(|name| brand::token(&tokens, name))
    }

    /// The tokens of a page that is in no section and states none.
    pub fn site_wide_tokens(&self) -> Value {
        self.tokens(&Page::empty(Route::default(), ""))
    }

    /// One line on what its cards take from the brand, if anything.
    pub fn brand_summary(&self) -> Option<String> {
        let inferred = self.inferred_tokens(&self.site_tokens, "");
        self.brand.as_ref()?.summary(&inferred, self.logo())
    }

    /// The inferred logo, if this theme can show it.
    pub fn logo(&self) -> Option<&Logo> {
        let logo = self.brand.as_ref()?.logo.as_ref()?;
        if self.branding != Branding::None {
            return Some(logo);
        }
        // A user's theme would set the name beside a wordmark, and only its `background` token can
        // tell what the logo must be seen on.
        let has_background = [&self.site_tokens, &self.default_tokens]
            .into_iter()
            .any(|tokens| brand::token(tokens, "background").is_some());
        (has_background && !logo.is_wordmark()).then_some(logo)
    }

    fn inferred_tokens(&self, stated: &Value, title: &str) -> BTreeMap<&'static str, String> {
        match &self.brand {
            Some(brand) => brand.tokens(self.branding, stated, &self.default_tokens, title),
            None => BTreeMap::new(),
        }
    }

    fn stated_tokens(&self, page: &Page) -> Value {
        let mut layers = vec![self.site_tokens.clone()];
        for (folder, tokens) in &self.values.section_tokens {
            if is_in_section(page.paths(), folder) {
                layers.push(self.usable(tokens));
            }
        }
        if !page.tokens.entries().is_empty() {
            layers.push(self.usable(&page.tokens));
        }
        merge_maps(layers)
    }

    /// What a template for `page` gets, with its strings in `lang`. The values are its `page` and
    /// `site`.
    pub fn variables(
        &self,
        page: &Page,
        lang: &str,
        page_value: Value,
        site_value: Value,
    ) -> Value {
        context! {
            page => page_value,
            site => site_value,
            theme => self.tokens(page),
            strings => self.strings(lang),
        }
    }

    fn strings(&self, lang: &str) -> Value {
        let convert = || self.values.settings.strings(lang);
        Value::clone(&self.strings.get(hash_of(lang), convert))
    }

    pub fn needs_browser(&self) -> bool {
        self.values.settings.renderer == Some(Engine::Browser)
    }

    /// One of its strings, in a language.
    pub fn label(&self, name: &str, lang: &str) -> String {
        let strings = self.strings(lang);
        strings.get_attr(name).unwrap_or_default().to_string()
    }

    /// Whether any of its templates, other than the card's, mentions `variable`.
    pub fn shows(&self, variable: &str) -> bool {
        self.sources(&["html"])
            .filter(|path| !path.ends_with(CARD_TEMPLATE))
            .any(|path| self.templates.mentions(&slashed(&path), variable))
    }

    /// Whether its pages may have a post's cover in them. Cards' templates are among its files too,
    /// so those that a page's template brings in are not told apart.
    pub fn may_show_cover(&self) -> bool {
        let mut signs = ["cover", "extends", "import", "include"].into_iter();
        signs.any(|sign| self.templates.mentions(PAGE_TEMPLATE, sign))
    }

    /// Its files with one of these extensions, other than those that are published as they are.
    fn sources(&self, extensions: &[&str]) -> impl Iterator<Item = PathBuf> {
        let paths = self.files.list("").into_iter();
        paths.filter(|path| {
            let extension = path.extension().unwrap_or_default();
            extensions.iter().any(|wanted| extension == *wanted) && !path.starts_with("static")
        })
    }

    /// The name of the file that a card got `excerpt` from, and its line if it can be found.
    pub fn locate_in_card(&self, excerpt: &str) -> (String, Option<usize>) {
        let others = self
            .sources(&["html", "css"])
            .filter(|path| path != Path::new(PAGE_TEMPLATE));
        for path in [PathBuf::from(CARD_TEMPLATE)].into_iter().chain(others) {
            if let Some(Ok(file)) = self.files.read(&path)
                && let Some(line) = line_of(excerpt, &file)
            {
                return (file.name().to_owned(), Some(line));
            }
        }
        (self.templates.file_name(CARD_TEMPLATE), None)
    }

    /// A warning, if the theme writes this token into CSS and `value` would be more than a value.
    pub fn check_value(&self, name: &str, value: &str) -> Option<Diagnostic> {
        if self.css_tokens.allows(name, value) {
            return None;
        }
        let value = quoted(value);
        let message = format!("{value} is not one CSS value, so the token `{name}` was left out");
        let help = "give a single value, such as a colour, with no ; or :";
        Some(Diagnostic::warning(message).help(help).topic(help))
    }

    /// A warning, if setting this token can change nothing.
    pub fn check_token(&self, name: &str) -> Option<Diagnostic> {
        let declared = &self.values.settings.tokens;
        let variable = format!("theme.{name}");
        if declared.names().any(|token| token == name)
            || self.templates.mentions(CARD_TEMPLATE, &variable)
            || self.templates.mentions(PAGE_TEMPLATE, &variable)
        {
            return None;
        }
        let message = format!("the token `{name}` is set, but the theme does not have it");
        let help = match nearest(name, declared.names()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "remove it, or declare it under [tokens] in the theme's theme.toml".to_owned(),
        };
        Some(Diagnostic::warning(message).help(help).topic(name))
    }
}

fn line_of(excerpt: &str, file: &Resource) -> Option<usize> {
    if excerpt.is_empty() {
        return None;
    }
    let text = text_of(file).ok()?;
    let offset = text
        .to_ascii_lowercase()
        .find(&excerpt.to_ascii_lowercase())?;
    Some(line_at(text.as_bytes(), offset))
}
