//! The rules about the images that a page is shared with.

use super::{Rule, Site};
use crate::Diagnostic;
use crate::built::{Document, Scan};
use crate::diagnostic::quoted;
use crate::input::{self, MAX_RESOURCE_BYTES};
use crate::render::{ImageInfo, Resource, probe};
use crate::site::limits::{IMAGE_BYTES, LARGE_IMAGE, MAX_IMAGE_BYTES, MIN_IMAGE_SIDE};

/// Images on other hosts are not fetched.
pub(super) fn of_page(site: &Site, built: &Document) -> Vec<Diagnostic> {
    let (mut findings, mut seen) = (Vec::new(), Vec::new());
    for (index, tag) in built
        .scan
        .head
        .tags
        .iter()
        .enumerate()
        .filter(|(_, tag)| matches!(&*tag.key, "og:image" | "twitter:image"))
    {
        let path = tag
            .stated_value()
            .and_then(|url| site.url.path_of(&site.resolve(built, url)?));
        let Some(path) = path.filter(|path| !seen.contains(path) || tag.key == "og:image") else {
            continue;
        };
        let bytes = site
            .built
            .has_file(&path)
            .then(|| input::read_bytes(&site.folder.join(&path), MAX_RESOURCE_BYTES).ok());
        match bytes.flatten() {
            Some(bytes) => findings.extend(image_findings(
                &built.scan,
                index,
                &Resource::new(path.as_str(), bytes),
            )),
            None => findings.push(
                Rule::ImageMissing
                    .finding(format!("the image {} is not in the site", quoted(&path)))
                    .at_line(built.scan.line(tag.range.start)),
            ),
        }
        seen.push(path);
    }
    findings
}

/// For the image that the tag at `index` names.
pub fn image_findings(scan: &Scan, index: usize, file: &Resource) -> Vec<Diagnostic> {
    let (root, name) = (&scan.head.tags[index], file.name());
    let details = scan.head.tags[index + 1..]
        .iter()
        .take_while(|tag| tag.key != root.key);
    let stated = |detail: &str| {
        details
            .clone()
            .find(|tag| tag.key.strip_prefix(&root.key) == Some(detail))
            .map(|tag| tag.value.trim())
    };
    let mut findings = Vec::new();
    let mut find = |rule: Rule, message: String| {
        findings.push(rule.finding(message).at_line(scan.line(root.range.start)))
    };
    match probe(file) {
        Err(why) => find(Rule::ImageFormat, format!("{name} {why}")),
        Ok(ImageInfo {
            format,
            size: [width, height],
        }) => {
            let media_type = format.media_type();
            let extension = name.rsplit_once('.').map(|(_, end)| {
                format!("image/{}", end.to_ascii_lowercase().replace("jpg", "jpeg"))
            });
            if let Some(claimed) = stated(":type")
                .into_iter()
                .chain(extension.as_deref())
                .find(|claimed| *claimed != media_type)
            {
                find(
                    Rule::ImageType,
                    format!("{name} is {media_type}, but is offered as {claimed}"),
                );
            }
            if [(":width", width), (":height", height)]
                .into_iter()
                .any(|(detail, real)| stated(detail).is_some_and(|it| it.parse() != Ok(real)))
            {
                find(
                    Rule::ImageDimensions,
                    format!("{name} is {width}x{height}, which is not what its tags say"),
                );
            }
            if width.min(height) < MIN_IMAGE_SIDE {
                find(
                    Rule::ImageTiny,
                    format!(
                        "{name} is {width}x{height}, and Facebook needs {MIN_IMAGE_SIDE} on each side"
                    ),
                );
            } else if width < LARGE_IMAGE[0] || height < LARGE_IMAGE[1] {
                find(
                    Rule::ImageSmall,
                    format!("{name} is {width}x{height}, so it is shown as a small thumbnail"),
                );
            }
        }
    }
    let refusing: Vec<&str> = IMAGE_BYTES
        .iter()
        .filter(|(_, limit)| file.bytes().len() > *limit)
        .map(|(platform, _)| *platform)
        .collect();
    if !refusing.is_empty() {
        let rule = if file.bytes().len() > MAX_IMAGE_BYTES {
            Rule::ImageOversize
        } else {
            Rule::ImageHeavy
        };
        find(
            rule,
            format!(
                "{name} is {} KB, over the limit of {}",
                file.bytes().len() / 1000,
                refusing.join(", ")
            ),
        );
    }
    findings
}
