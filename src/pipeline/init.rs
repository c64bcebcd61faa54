//! Starts a site off: a commented config and, if asked, a copy of a built-in theme to edit.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::Diagnostic;
use crate::config::{FILE_NAME, parse_site_url};
use crate::output::unwritable;
use crate::theme::ThemeFiles;

const CONFIG: &str = include_str!("init.toml");

/// What `init` did. It never replaces a file.
#[derive(Default)]
pub struct Started {
    pub written: Vec<PathBuf>,
    /// Files that were there already.
    pub kept: Vec<PathBuf>,
    /// How to run ogbuild after the generator that is in the folder, if there is one.
    pub advice: Option<String>,
}

/// `config` is where the config goes, if not in the working directory.
pub fn init(
    config: Option<&Path>,
    theme: Option<&str>,
    url: Option<&str>,
) -> Result<Started, Diagnostic> {
    let config = config.unwrap_or(Path::new(FILE_NAME));
    let (mut text, mut files) = (CONFIG.to_owned(), Vec::new());
    if let Some(url) = url {
        let url = parse_site_url(url)?.absolute("");
        text = text.replace(
            "# url = \"https://example.org\"",
            &format!("url = \"{url}\""),
        );
    }
    if let Some(name) = theme {
        let folder = config.with_file_name("themes").join(name);
        files.extend(
            ThemeFiles::built_in(name)?
                .into_iter()
                .map(|(path, bytes)| (folder.join(path), bytes)),
        );
        text = text.replace("# theme = \"default\"", &format!("theme = \"{name}\""));
    }
    let mut started = Started {
        advice: super::generator::advice(config.parent().unwrap_or(Path::new(""))),
        ..Started::default()
    };
    for (path, bytes) in [(config.to_owned(), text.as_bytes())]
        .into_iter()
        .chain(files)
    {
        let create = || {
            fs::create_dir_all(path.parent().unwrap_or(Path::new("")))?;
            File::create_new(&path)?.write_all(bytes)
        };
        match create() {
            Ok(()) => started.written.push(path),
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => started.kept.push(path),
            Err(cause) => return Err(unwritable(&path, &cause)),
        }
    }
    Ok(started)
}
