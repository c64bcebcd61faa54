//! Gathers the fonts that a site and its theme offer to the renderer.

use std::path::Path;

use skrifa::MetadataProvider;
use skrifa::string::StringId;
use walkdir::WalkDir;

use crate::input::{self, MAX_RESOURCE_BYTES};
use crate::paths;
use crate::render::{FontSources, Resource, built_in_faces};
use crate::theme::ThemeFiles;
use crate::{Config, Diagnostic};

pub const FONT_URL: &str = "ogbuild-font-";

/// A fonts folder usually holds a licence too.
pub fn is_font(path: &Path) -> bool {
    let known = ["ttf", "otf", "ttc", "otc", "woff", "woff2"];
    path.extension()
        .is_some_and(|found| known.iter().any(|known| found.eq_ignore_ascii_case(known)))
}

/// Font packages are looked for as Node would: in `node_modules` in `folder` and in every folder above.
pub fn sources(
    config: &Config,
    theme: Option<&ThemeFiles>,
    folder: &Path,
) -> Result<FontSources, Diagnostic> {
    let mut files = Vec::new();
    if let Some(theme) = theme {
        for path in theme.list("fonts").iter().filter(|path| is_font(path)) {
            files.extend(
                theme
                    .read(path)
                    .transpose()
                    .map_err(|cause| input::unreadable(path, &cause))?,
            );
        }
    }
    let walks = config
        .fonts
        .paths
        .iter()
        .flat_map(|path| WalkDir::new(path).follow_links(true).sort_by_file_name());
    for entry in walks
        .flatten()
        .filter(|it| it.file_type().is_file() && (it.depth() == 0 || is_font(it.path())))
    {
        let bytes = input::read_bytes(entry.path(), MAX_RESOURCE_BYTES);
        files.push(Resource::new(
            paths::slashed(entry.path()),
            bytes.map_err(|cause| input::unreadable(entry.path(), &cause))?,
        ));
    }
    let folder = paths::absolute(folder);
    let packages = folder
        .ancestors()
        .map(|above| above.join("node_modules"))
        .filter(|path| path.is_dir())
        .collect();
    Ok(FontSources {
        files,
        packages,
        system: config.fonts.system,
    })
}

/// Rules that give a browser the faces that the renderer knows by name, and their files. Face N is at `FONT_URL` + N.
pub fn for_browser(files: &[Resource]) -> (String, Vec<Resource>) {
    let built_in =
        built_in_faces().map(|(family, bytes)| (Some(family), Resource::new(family, bytes)));
    let all = Vec::from_iter(built_in.chain(files.iter().map(|file| (None, file.clone()))));
    let rule = |(number, (family, file)): (usize, &(Option<&str>, Resource))| {
        let unpacked =
            wuff::decompress_woff2(file.bytes()).or_else(|_| wuff::decompress_woff1(file.bytes()));
        let font =
            skrifa::FontRef::from_index(unpacked.as_deref().unwrap_or(file.bytes()), 0).ok()?;
        let named = [StringId::TYPOGRAPHIC_FAMILY_NAME, StringId::FAMILY_NAME]
            .into_iter()
            .find_map(|id| font.localized_strings(id).english_or_first());
        let family = family
            .map(str::to_owned)
            .or(named.map(|name| name.to_string()))?;
        let axis = font.axes().get_by_tag(skrifa::Tag::new(b"wght"));
        let [least, most] = axis.map_or([font.attributes().weight.value(); 2], |axis| {
            [axis.min_value(), axis.max_value()]
        });
        let style = if font.attributes().style == skrifa::attribute::Style::Normal {
            "normal"
        } else {
            "italic"
        };
        Some(format!(
            "@font-face {{ font-family: {family:?}; font-weight: {least} {most}; font-style: {style}; src: url(/{FONT_URL}{number}) }}"
        ))
    };
    (
        all.iter().enumerate().filter_map(rule).collect(),
        all.into_iter().map(|(_, file)| file).collect(),
    )
}
