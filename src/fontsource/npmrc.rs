//! Reads npm's settings from where npm does, without running it.

use std::collections::BTreeMap;
use std::env;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::input;
use crate::paths::absolute;

const DEFAULT_REGISTRY: &str = "https://registry.npmjs.org/";
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(120);
const VARIABLE_PREFIX: &str = "npm_config_";

pub struct NpmSettings(BTreeMap<String, String>);

impl NpmSettings {
    /// Variables beat the project's `.npmrc`, which beats the user's, and then the global one.
    pub fn read(site_folder: &Path) -> Self {
        let from_variables: BTreeMap<String, String> = env::vars_os()
            .filter_map(|(name, value)| setting_in_variable(name.to_str()?, value.to_str()?))
            .collect();
        let named_file = |key: &str| from_variables.get(key).map(PathBuf::from);
        let files = [
            named_file("globalconfig"),
            named_file("userconfig").or_else(|| Some(env::home_dir()?.join(".npmrc"))),
            Some(project_folder(site_folder).join(".npmrc")),
        ];

        let mut settings = BTreeMap::new();
        for file in files.into_iter().flatten() {
            // Most people have none of these files.
            let text = input::read_loosely(&file).unwrap_or_default();
            settings.extend(text.lines().filter_map(setting_in_line));
        }
        settings.extend(from_variables);
        Self(settings)
    }

    /// The registry for the packages of `scope`, as it is written.
    pub fn registry(&self, scope: &str) -> &str {
        let scoped = self.0.get(&format!("{scope}:registry"));
        scoped
            .or(self.0.get("registry"))
            .map_or(DEFAULT_REGISTRY, String::as_str)
    }

    /// The token for `url`, from a key such as `//example.org/npm/:_authToken`.
    pub fn token(&self, url: &str) -> Option<&str> {
        let (_scheme, address) = url.split_once(':')?;
        // Keys are in order, so the last that matches has the longest path.
        self.0.iter().rev().find_map(|(key, token)| {
            let prefix = key.strip_suffix(":_authToken")?.trim_end_matches('/');
            let is_for_url =
                prefix.starts_with("//") && address.strip_prefix(prefix)?.starts_with('/');
            is_for_url.then_some(token.as_str())
        })
    }

    /// How long one request may take.
    pub fn timeout(&self) -> Duration {
        let milliseconds = self
            .0
            .get("fetch-timeout")
            .and_then(|text| text.parse::<u32>().ok());
        match milliseconds {
            Some(milliseconds @ 1..) => Duration::from_millis(milliseconds.into()),
            _ => DEFAULT_TIMEOUT,
        }
    }
}

/// The nearest folder that has a `package.json`, unless the site has a `.npmrc` of its own.
fn project_folder(site_folder: &Path) -> PathBuf {
    let site_folder = absolute(site_folder);
    if site_folder.join(".npmrc").is_file() {
        return site_folder;
    }
    let mut folders = site_folder.ancestors();
    let project = folders.find(|folder| folder.join("package.json").is_file());
    project.unwrap_or(&site_folder).to_owned()
}

fn setting_in_variable(name: &str, value: &str) -> Option<(String, String)> {
    let (prefix, key) = name.split_at_checked(VARIABLE_PREFIX.len())?;
    if !prefix.eq_ignore_ascii_case(VARIABLE_PREFIX) || value.is_empty() {
        return None;
    }
    Some((key.to_ascii_lowercase().replace('_', "-"), value.to_owned()))
}

fn setting_in_line(line: &str) -> Option<(String, String)> {
    let (key, value) = line.split([';', '#']).next()?.split_once('=')?;
    let value = value.trim().trim_matches(['"', '\'']);
    Some((key.trim().to_owned(), with_variables(value)))
}

/// Replaces each `${NAME}` with that variable.
fn with_variables(value: &str) -> String {
    let mut filled = String::new();
    let mut rest = value;
    while let Some((before, after)) = rest.split_once("${")
        && let Some((name, after)) = after.split_once('}')
    {
        filled += before;
        filled += &env::var(name.trim_end_matches('?')).unwrap_or_default();
        rest = after;
    }
    filled + rest
}
