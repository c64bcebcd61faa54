//! Makes a site's icons and its web app manifest from one picture.

use std::io;
use std::path::Path;

use ico::{IconDir, IconDirEntry, IconImage, ResourceType};
use serde_json::json;

use super::File;
use crate::Config;
use crate::assets::Assets;
use crate::config::SiteSettings;
use crate::diagnostic::{Diagnostic, quoted};
use crate::html::HeadTag;
use crate::input::{self, MAX_RESOURCE_BYTES};
use crate::page::options::Color;
use crate::render::{FontSources, Renderer, Resource, probe};

/// In this order, so that an icon.svg that an earlier build made from favicon.svg is not taken for the source.
const USUAL_SOURCES: [&str; 4] = ["favicon.svg", "icon.svg", "icon.png", "favicon.png"];
/// A launcher may cut away all but a circle of 80% of the side, and this square fits inside that.
const SAFE_SHARE: f32 = 0.56;
const LARGEST: u32 = 512;

/// Files that serve one purpose, and the tags that link to them.
pub struct Set {
    pub files: Vec<File>,
    pub links: Vec<HeadTag>,
}

/// The error is a warning, since a site works without icons.
pub fn sets(
    config: &Config,
    site: &SiteSettings,
    assets: &Assets,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Set>, Diagnostic> {
    let find = |name: &str| assets.find_shared(Path::new(name.trim_start_matches('/')));
    let source = match &config.icons.source {
        _ if config.icons.enabled == Some(false) => None,
        Some(name) => Some(find(name).ok_or_else(|| {
            Diagnostic::warning(format!(
                "the icon {} was not found, so no icons were made",
                quoted(name)
            ))
            .help("put it in the site's folder, static/ or public/, and give its path from there")
        })?),
        // With --site, the last build's icon.svg may be in the built folder, and must not hide a newer source.
        None => USUAL_SOURCES
            .iter()
            .map(|name| config.root.join(name))
            .find(|it| it.is_file())
            .or_else(|| USUAL_SOURCES.into_iter().find_map(find)),
    };
    let Some(path) = source else {
        return Ok(Vec::new());
    };
    let refuse = |why: String| {
        Diagnostic::warning(format!("this {why}, so no icons were made"))
            .in_file(&path)
            .help("save it again as SVG or PNG")
    };
    let bytes = input::read_bytes(&path, MAX_RESOURCE_BYTES)
        .map_err(|cause| refuse(format!("cannot be read ({cause})")))?;
    let file = Resource::new("the icon", bytes);
    let size = probe(&file).ok().map(|info| info.size);
    if let Some([width, height]) = size.filter(|[width, height]| *width.max(height) < LARGEST) {
        if config.icons.source.is_none() {
            return Ok(Vec::new());
        }
        let warning = Diagnostic::warning(format!(
            "this icon is {width}x{height}, so the larger ones are blurred"
        ));
        warnings.push(
            warning
                .in_file(&path)
                .help(format!("use an SVG, or {LARGEST} pixels a side")),
        );
    }

    let renderer = Renderer::new(FontSources {
        files: Vec::new(),
        packages: Vec::new(),
        system: config.fonts.system,
    });
    let ground = config.icons.background.unwrap_or(Color::WHITE);
    let draw = |side: u32, share: f32| -> Result<IconImage, Diagnostic> {
        let pixels = renderer
            .square(&file, side, share, (share < 1.0).then_some(ground.0))
            .map_err(|error| refuse(error.to_string()))?;
        Ok(IconImage::from_rgba_data(side, side, pixels))
    };
    let failed = |cause: io::Error| refuse(format!("cannot be encoded ({cause})"));
    let png = |name: &str, side: u32, share: f32| -> Result<File, Diagnostic> {
        let mut bytes = Vec::new();
        draw(side, share)?.write_png(&mut bytes).map_err(failed)?;
        Ok((name.into(), bytes))
    };
    let link = |rel: &str, name: &str, more: &[(&str, &str)]| {
        HeadTag::link(&[&[("rel", rel), ("href", &site.url.rooted(name))], more].concat())
    };

    let (mut folder, mut ico) = (IconDir::new(ResourceType::Icon), Vec::new());
    for side in [16, 32, 48] {
        folder.add_entry(IconDirEntry::encode_as_png(&draw(side, 1.0)?).map_err(failed)?);
    }
    folder.write(&mut ico).map_err(failed)?;
    // With a size stated, Chrome prefers the SVG.
    let mut favicon = Set {
        files: vec![("favicon.ico".into(), ico)],
        links: vec![link("icon", "favicon.ico", &[("sizes", "32x32")])],
    };
    if size.is_none() {
        favicon
            .files
            .push(("icon.svg".into(), file.bytes().to_vec()));
        favicon
            .links
            .push(link("icon", "icon.svg", &[("type", "image/svg+xml")]));
    }
    let apple = Set {
        files: vec![png("apple-touch-icon.png", 180, 0.8)?],
        links: vec![link("apple-touch-icon", "apple-touch-icon.png", &[])],
    };

    let (mut app, mut icons) = (
        Set {
            files: Vec::new(),
            links: vec![link("manifest", "manifest.webmanifest", &[])],
        },
        Vec::new(),
    );
    for (start, purpose, share) in [
        ("icon", "any", 1.0),
        ("icon-maskable", "maskable", SAFE_SHARE),
    ] {
        for side in [192, LARGEST] {
            let name = format!("{start}-{side}.png");
            icons.push(json!({ "src": site.url.rooted(&name), "sizes": format!("{side}x{side}"), "type": "image/png", "purpose": purpose }));
            app.files.push(png(&name, side, share)?);
        }
    }
    let mut manifest = json!({ "name": site.name, "lang": site.lang, "start_url": site.url.rooted(""), "background_color": ground.to_string(), "icons": icons });
    if let Some(colour) = &site.head.theme_color {
        manifest["theme_color"] = colour.as_str().into();
    }
    app.files.push((
        "manifest.webmanifest".into(),
        format!("{manifest:#}\n").into(),
    ));
    Ok(vec![favicon, apple, app])
}
