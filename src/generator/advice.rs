//! Says how to run ogbuild after the site's generator.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{Generator, Kind};
use crate::data::SettingsFile;

/// Lines for the user, if `root` holds the config of a generator that ogbuild knows.
pub fn advice(root: &Path) -> Option<String> {
    let generator = Generator::find(root)?;
    let ogbuild = format!("ogbuild --site {}", generator.output());
    let instruction = match generator.row.command {
        Some(command) => format!("Build the site with:\n\n  {command} && {ogbuild}"),
        None => script_advice(root, &ogbuild),
    };
    let mut advice = format!("Found {}. {instruction}", generator.name());
    if generator.kind() == Kind::Next && generator.text(&["output"]).as_deref() != Some("export") {
        advice += "\n\nNext writes HTML files only with `output: \"export\"` in its config.";
    }
    Some(advice)
}

fn script_advice(root: &Path, ogbuild: &str) -> String {
    let package = SettingsFile::read(&root.join("package.json")).ok();
    let setting = |key| package.as_ref()?.text(key);
    let Some(manager) = manager_without_postbuild(root, setting("packageManager").as_deref())
    else {
        return format!(
            "Add this to \"scripts\" in package.json:\n\n  \"postbuild\": \"{ogbuild}\""
        );
    };
    let build = setting("scripts.build").unwrap_or("YOUR BUILD COMMAND".into());
    let script = serde_json::Value::from(format!("{build} && {ogbuild}"));
    format!(
        "{manager} does not run \"postbuild\", so make this the build script in \
         package.json:\n\n  \"build\": {script}"
    )
}

/// Yarn runs no `postbuild` script from version 2, and pnpm runs none before version 9. `stated` is
/// the manager and version that package.json asks for.
fn manager_without_postbuild(root: &Path, stated: Option<&str>) -> Option<&'static str> {
    let is_stated = |starts: &[&str]| {
        starts
            .iter()
            .any(|it| stated.is_some_and(|stated| stated.starts_with(it)))
    };
    let is_new_yarn = (is_stated(&["yarn@"]) && !is_stated(&["yarn@1."]))
        || root.join(".yarnrc.yml").exists()
        || start_of(&root.join("yarn.lock")).contains("__metadata:");
    let pnpm_lock = start_of(&root.join("pnpm-lock.yaml")).replace('\'', "");
    let is_old_pnpm = is_stated(&["pnpm@6.", "pnpm@7.", "pnpm@8."])
        || pnpm_lock.starts_with("lockfileVersion: 5")
        || pnpm_lock.starts_with("lockfileVersion: 6");
    if is_new_yarn {
        Some("This version of Yarn")
    } else if is_old_pnpm {
        Some("This version of pnpm")
    } else {
        None
    }
}

/// A lock file may be huge, and says at its top which version wrote it.
fn start_of(path: &Path) -> String {
    let mut start = Vec::new();
    if let Ok(file) = File::open(path) {
        // A file that cannot be read says nothing.
        let _ = file.take(1024).read_to_end(&mut start);
    }
    String::from_utf8_lossy(&start).into_owned()
}
