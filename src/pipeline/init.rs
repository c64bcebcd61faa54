//! Starts a site off: a commented config and, if asked, a copy of a built-in theme to edit.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::generator;
use crate::config::{FILE_NAME, parse_site_url};
use crate::diagnostic::Diagnostic;
use crate::output::unwritable;
use crate::theme::ThemeFiles;

const CONFIG_TEMPLATE: &str = include_str!("init.toml");

/// What `init` did. It never replaces a file.
#[derive(Default)]
pub struct Started {
    pub written: Vec<PathBuf>,
    /// Files that were there already.
    pub kept: Vec<PathBuf>,
    /// How to run ogbuild after the generator that is in the folder, if there is one.
    pub advice: Option<String>,
}

/// Writes a config, and a copy of the built-in `theme` if one is named.
///
/// `config` is where the config goes, if not in the working directory.
pub fn init(
    config: Option<&Path>,
    theme: Option<&str>,
    url: Option<&str>,
) -> Result<Started, Diagnostic> {
    let config = config.unwrap_or(Path::new(FILE_NAME));
    // Both arguments are checked before anything is written.
    let text = config_text(theme, url)?;
    let mut theme_files = Vec::new();
    if let Some(name) = theme {
        let folder = config.with_file_name("themes").join(name);
        for (path, bytes) in ThemeFiles::built_in(name)? {
            theme_files.push((folder.join(path), bytes));
        }
    }

    let mut started = Started {
        advice: generator::advice(config.parent().unwrap_or(Path::new(""))),
        ..Started::default()
    };
    started.write_unless_present(config.to_owned(), text.as_bytes())?;
    for (path, bytes) in theme_files {
        started.write_unless_present(path, bytes)?;
    }
    Ok(started)
}

/// The template, with the given settings in place of their commented-out examples.
fn config_text(theme: Option<&str>, url: Option<&str>) -> Result<String, Diagnostic> {
    let mut text = CONFIG_TEMPLATE.to_owned();
    if let Some(url) = url {
        let setting = format!("url = \"{}\"", parse_site_url(url)?.absolute(""));
        text = text.replace("# url = \"https://example.org\"", &setting);
    }
    if let Some(name) = theme {
        text = text.replace("# theme = \"default\"", &format!("theme = \"{name}\""));
    }
    Ok(text)
}

impl Started {
    fn write_unless_present(&mut self, path: PathBuf, bytes: &[u8]) -> Result<(), Diagnostic> {
        match create_file(&path, bytes) {
            Ok(()) => self.written.push(path),
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => self.kept.push(path),
            Err(cause) => return Err(unwritable(&path, &cause)),
        }
        Ok(())
    }
}

fn create_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    File::create_new(path)?.write_all(bytes)
}
