//! Finds the logo of a Markdown site, which has no built pages to read, among its static files.

use ogbuild_render::{FontSources, Renderer};

use super::picture;
use crate::assets::Assets;
use crate::config::Config;
use crate::input;
use crate::theme::Brand;

/// The most telling first.
const STEMS: [&str; 8] = [
    "logo",
    "img/logo",
    "images/logo",
    "assets/logo",
    "icon",
    "apple-touch-icon",
    "favicon",
    "img/favicon",
];
const EXTENSIONS: [&str; 5] = ["svg", "png", "webp", "jpg", "ico"];

/// A brand that has only a logo, if the config states none and a static folder has one.
pub fn static_folder_brand(config: &Config, assets: &Assets) -> Option<Brand> {
    if !config.brand.infer || config.site.logo.is_some() {
        return None;
    }
    let names = STEMS
        .iter()
        .flat_map(|stem| EXTENSIONS.map(|extension| format!("{stem}.{extension}")));
    for name in names {
        let path = assets.find_static(&name);
        let Some(Ok(file)) = path.map(|path| input::read_resource(&path, &name)) else {
            continue;
        };
        let renderer = Renderer::new(FontSources::default());
        let scale = config.viewport.scale as usize;
        if let Ok(logo) = picture::logo(&file, "file name", &renderer, &config.site.name, scale) {
            return Some(Brand {
                origin: "the static folder".to_owned(),
                logo: Some(logo),
                ..Brand::default()
            });
        }
    }
    None
}
