//! Tells a built site from a generator's source, and from the files that a server has measured.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::{Generator, Kind};
use crate::data::SettingsFile;
use crate::diagnostic::Diagnostic;
use crate::output::Ownership;
use crate::paths::{absolute, slashed};

/// Where generators write unless they are told otherwise.
const USUAL_FOLDERS: [&str; 8] = [
    "dist",
    "build",
    "out",
    "public",
    "_site",
    "site",
    ".output/public",
    "book",
];
/// How far above a site a generator or a server is looked for.
const MAX_DEPTH: usize = 4;
/// Nitro's presets that leave the files to the host, which measures them when they are deployed.
const HOSTED_PRESETS: [&str; 4] = ["static", "netlify", "vercel", "cloudflare"];

impl Generator {
    /// Its output folder, provided that it has built a site there.
    pub fn built_site(&self) -> Result<PathBuf, Diagnostic> {
        let folder = self.output_folder();
        // A site in several languages may have its pages only in their folders.
        let mut entries = walkdir::WalkDir::new(&folder).into_iter().flatten();
        if entries.any(|entry| entry.path().extension().is_some_and(|it| it == "html")) {
            return Ok(folder);
        }
        let message = format!("{} has built no site in {}", self.name(), slashed(&folder));
        let help = "build the site first, or name its folder with --site; to build a site from \
                    Markdown, name that folder with --content";
        Err(Diagnostic::error(message).help(help))
    }
}

/// The built site in a project whose generator is not known. An `Err` means that it is in doubt.
pub fn lone_built_site(root: &Path) -> Result<Option<PathBuf>, Diagnostic> {
    let folders = USUAL_FOLDERS.into_iter().map(|name| root.join(name));
    let mut found: Vec<PathBuf> = folders.filter(|folder| is_foreign_site(folder)).collect();
    if found == [root.join("public")] && root.join("package.json").exists() {
        let message = "public has HTML, but may be a source of the site rather than its output";
        let help = "build the site first; if public is what you deploy, pass --site public";
        return Err(Diagnostic::error(message).help(help));
    }
    if found.len() <= 1 {
        return Ok(found.pop());
    }
    let names: Vec<String> = found.iter().map(|folder| slashed(folder)).collect();
    let message = format!("the built site could be in {}", names.join(" or "));
    let help = format!(
        "name the folder that is deployed, as in --site {}",
        names[0]
    );
    Err(Diagnostic::error(message).help(help))
}

fn is_foreign_site(folder: &Path) -> bool {
    folder.join("index.html").is_file() && !Ownership::is_own_site(folder)
}

/// Refuses a folder whose HTML must not be edited. `looks_built` is whether its pages have a
/// generator's signs, as they do once a pipeline has moved them into a folder such as `public`.
pub fn check_is_output(folder: &Path, looks_built: bool) -> Result<(), Diagnostic> {
    // Nuxt leaves `dist` as a link.
    let real_folder = folder.canonicalize().unwrap_or_else(|_| absolute(folder));
    if let Some(help) = real_folder
        .ancestors()
        .take(MAX_DEPTH + 1)
        .find_map(server_remedy)
    {
        let message = "the server beside these files has recorded their lengths, and would cut an \
                       edited page short, so nothing was changed";
        return Err(Diagnostic::error(message).in_file(folder).help(help));
    }
    let owner = Generator::find(folder).filter(Generator::has_sources);
    let owner = owner.or_else(|| reader_of(folder).filter(|_| !looks_built));
    let (name, output) = match &owner {
        Some(generator) => (generator.name(), slashed(&generator.output_folder())),
        None if has_jekyll_templates(folder) => ("Jekyll", slashed(&folder.join("_site"))),
        None => return Ok(()),
    };
    let message = format!("this is a source folder for {name}, so nothing was changed");
    let help = format!(
        "build the site, and then use --site {}",
        output.trim_start_matches("./")
    );
    Err(Diagnostic::error(message).in_file(folder).help(help))
}

/// What to do about the server in `folder`, if there is one that has recorded its files' lengths.
fn server_remedy(folder: &Path) -> Option<&'static str> {
    if folder.join("adapter-node.js").is_file() {
        return Some("build the site with @sveltejs/adapter-static");
    }
    let nitro = SettingsFile::read(&folder.join("nitro.json")).ok()?;
    let preset = nitro.text("preset").unwrap_or_default();
    let is_hosted = HOSTED_PRESETS.iter().any(|name| preset.contains(name));
    (!is_hosted && folder.join("server").is_dir())
        .then_some("build a static site, with `nuxt generate` or Nitro's static preset")
}

/// The generator above `folder`, if that reads the folder rather than writing to it.
fn reader_of(folder: &Path) -> Option<Generator> {
    for source in folder.ancestors().take(MAX_DEPTH) {
        let name = source.file_name()?.to_str()?;
        if let Some(generator) = Generator::find(source.parent()?) {
            let is_output = absolute(folder).starts_with(absolute(&generator.output_folder()));
            return (generator.row.sources.contains(&name) && !is_output).then_some(generator);
        }
    }
    None
}

impl Generator {
    /// Whether its folder is a project, rather than a site that only has a file of that name.
    fn has_sources(&self) -> bool {
        let has = |name: &str| self.folder.join(name).exists();
        match self.kind() {
            // GitHub Pages runs Jekyll over a folder unless it has this file.
            Kind::Jekyll => !has(".nojekyll"),
            Kind::Hugo | Kind::Zola => self
                .row
                .sources
                .iter()
                .any(|name| *name != "static" && has(name)),
            _ => true,
        }
    }
}

/// GitHub Pages needs no config to run Jekyll.
fn has_jekyll_templates(folder: &Path) -> bool {
    let mut start = [0; 3];
    let home = std::fs::File::open(folder.join("index.html"));
    let has_frontmatter = home
        .and_then(|mut file| file.read_exact(&mut start))
        .is_ok()
        && start == *b"---";
    has_frontmatter
        || ["_layouts", "_posts"]
            .iter()
            .any(|name| folder.join(name).is_dir())
}
