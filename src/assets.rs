//! Finds the files that are published as they are: static folders, and what posts refer to.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use walkdir::WalkDir;

use crate::config::Config;
use crate::diagnostic::Diagnostics;
use crate::input::walk_error;
use crate::output::Ownership;
use crate::page::{Asset, Route};
use crate::paths::is_markdown;
use crate::paths::{absolute, normalize, slashed};

const IMAGE_EXTENSIONS: [&str; 7] = ["png", "jpg", "jpeg", "gif", "webp", "avif", "svg"];

/// All its paths are absolute.
pub struct Assets {
    working_directory: PathBuf,
    content: PathBuf,
    out: PathBuf,
    /// The site's folder, and the one around the content if that is another.
    roots: Vec<PathBuf>,
    statics: Vec<PathBuf>,
    /// Where all of those really are.
    real_folders: Vec<PathBuf>,
    /// With `--site`, what earlier runs added to that folder.
    earlier: Option<Ownership>,
}

impl Assets {
    pub fn new(config: &Config) -> Self {
        let (content, out) = (absolute(&config.content), absolute(&config.out));
        let mut roots = vec![absolute(&config.root)];
        roots.extend(
            content
                .parent()
                .filter(|_| content.ends_with("content"))
                .map(Path::to_owned),
        );
        roots.dedup();
        // Where both exist, public/ is what Hugo or Zola built from static/.
        let static_in = |folder: &PathBuf| {
            ["static", "public"]
                .iter()
                .map(|name| folder.join(name))
                .find(|path| path.is_dir())
        };
        let holds_posts = |folder: &PathBuf| {
            WalkDir::new(folder)
                .into_iter()
                .flatten()
                .any(|entry| is_markdown(entry.path()))
        };
        let mut statics: Vec<PathBuf> = roots.iter().filter_map(static_in).collect();
        statics.extend(static_in(&content).filter(|folder| !holds_posts(folder)));
        statics.retain(|folder| *folder != out && !content.starts_with(folder));
        statics.extend(config.built.as_deref().map(absolute));
        statics.dedup();
        let real_folders = statics
            .iter()
            .chain([&content])
            .chain(&roots)
            .filter_map(|it| it.canonicalize().ok())
            .collect();
        Self {
            working_directory: absolute(Path::new("")),
            content,
            out,
            roots,
            statics,
            real_folders,
            // A record that cannot be read is reported when the output is opened.
            earlier: config
                .built
                .as_ref()
                .and_then(|folder| Ownership::read(&absolute(folder)).ok()),
        }
    }

    /// The file that `reference` means in the post at `post`, if it exists and may be published.
    pub fn find(&self, reference: &str, post: &Path) -> Option<Asset> {
        let reference = reference.split(['?', '#']).next()?;
        let reference = percent_decode_str(reference)
            .decode_utf8()
            .ok()?
            .replace('\\', "/");
        let mut candidates = Vec::new();
        if let Some(aliased) = reference
            .strip_prefix("~/")
            .or_else(|| reference.strip_prefix("@/"))
        {
            candidates.extend(
                self.roots
                    .iter()
                    .flat_map(|root| [root.join("src").join(aliased), root.join(aliased)]),
            );
        } else {
            if !reference.starts_with('/') {
                candidates.push(self.working_directory.join(post.parent()?).join(&reference));
            }
            let folders = self.folders();
            candidates.extend(folders.map(|folder| folder.join(reference.trim_start_matches('/'))));
        }
        candidates
            .iter()
            .map(|path| normalize(path))
            .find_map(|file| {
                let output = self.output_path(&file).filter(|_| self.is_inside(&file))?;
                Some(Asset { file, output })
            })
    }

    /// The file at `path` in a static folder or the site's own, such as a logo that a token names.
    pub fn find_shared(&self, path: &Path) -> Option<PathBuf> {
        let aliased = ["~", "@"]
            .iter()
            .find_map(|alias| path.strip_prefix(alias).ok());
        let in_source = self
            .roots
            .iter()
            .flat_map(|root| aliased.map(|path| root.join("src").join(path)));
        let folders = self
            .statics
            .iter()
            .chain(&self.roots)
            .chain([&self.content]);
        let mut candidates = in_source
            .chain(folders.map(|folder| folder.join(aliased.unwrap_or(path))))
            .map(|file| normalize(&file));
        candidates.find(|file| {
            self.output_path(file).is_some() && self.is_inside(file) && !self.is_generated(file)
        })
    }

    /// Whether an earlier run made the built site's file `name`, for the site or for the page whose
    /// source is given. Such a file is no input, or a second run would differ from the first.
    pub fn was_generated(&self, name: &str, source: Option<&str>) -> bool {
        self.earlier
            .as_ref()
            .is_some_and(|earlier| earlier.was_made_for(name, source))
    }

    fn is_generated(&self, file: &Path) -> bool {
        let Some(earlier) = &self.earlier else {
            return false;
        };
        file.strip_prefix(earlier.folder())
            .is_ok_and(|name| earlier.was_made_for(&slashed(name), None))
    }

    /// Whether a static folder has a file where a page at `route` would go.
    pub fn has_static_page(&self, route: &Route) -> bool {
        self.static_folders()
            .any(|folder| folder.join(route.html_file()).exists())
    }

    /// The file that would be published at `path`, were a post to refer to it.
    pub fn published(&self, path: &str) -> Option<PathBuf> {
        let mut candidates = self.folders().map(|folder| normalize(&folder.join(path)));
        candidates
            .find(|file| self.output_path(file).as_deref() == Some(path) && self.is_inside(file))
    }

    fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        self.statics
            .iter()
            .chain([&self.content])
            .chain(&self.roots)
    }

    /// Whether it is a file, and still in one of the site's folders once links are followed.
    pub fn is_inside(&self, file: &Path) -> bool {
        file.is_file()
            && file.canonicalize().is_ok_and(|real| {
                self.real_folders
                    .iter()
                    .any(|folder| real.starts_with(folder))
            })
    }

    /// A stray link must not publish a draft's source, a hidden file or the rest of the project.
    fn output_path(&self, file: &Path) -> Option<String> {
        let extension = file.extension().unwrap_or_default().to_ascii_lowercase();
        let is_image = IMAGE_EXTENSIONS.iter().any(|known| extension == *known);
        let roots = self.roots.iter().filter(|_| is_image);
        let inside = self
            .statics
            .iter()
            .chain([&self.content])
            .chain(roots)
            .find_map(|folder| file.strip_prefix(folder).ok())?;
        let output = slashed(inside);
        (!is_markdown(file) && !output.split('/').any(|part| part.starts_with('.')))
            .then_some(output)
    }

    pub fn static_folders(&self) -> impl Iterator<Item = &Path> {
        self.statics.iter().map(PathBuf::as_path)
    }

    /// Everything in the static folders, in a stable order.
    pub fn static_files(&self, errors: &Diagnostics) -> Vec<Asset> {
        let mut files = Vec::new();
        for folder in &self.statics {
            let walk = WalkDir::new(folder)
                .follow_links(true)
                .sort_by_file_name()
                .into_iter()
                .filter_entry(|entry| {
                    let name = entry.file_name().to_string_lossy();
                    !matches!(&*name, ".git" | ".DS_Store")
                        && !name.starts_with(".ogbuild")
                        && entry.path() != self.out
                });
            for entry in walk {
                match entry {
                    Ok(entry) if entry.file_type().is_file() => {
                        let output =
                            slashed(entry.path().strip_prefix(folder).unwrap_or(entry.path()));
                        files.push(Asset {
                            file: entry.into_path(),
                            output,
                        });
                    }
                    Ok(_) => {}
                    Err(fault) => errors.push(walk_error(fault, folder)),
                }
            }
        }
        files
    }

    /// Whether the search for posts should stay out of `folder`.
    pub fn holds_no_posts(&self, folder: &Path) -> bool {
        let folder = normalize(&self.working_directory.join(folder));
        folder == self.out || self.statics.contains(&folder)
    }
}
