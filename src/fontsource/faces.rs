//! Chooses which of a package's font files to keep, and declares them.
//!
//! All that is said of a file comes from the file itself. A package's own stylesheets may declare
//! fewer characters than its fonts have.

use std::cmp::Reverse;
use std::collections::HashSet;

use ogbuild_render::{FaceSummary, Resource};
use rayon::prelude::*;

pub struct Face {
    pub file: Resource,
    summary: FaceSummary,
}

#[derive(Debug, thiserror::Error)]
pub enum FaceError {
    #[error("its package has no font files")]
    NoFonts,
    #[error("{name} in its package {reason}")]
    Unusable { name: String, reason: String },
}

impl Face {
    fn read(file: Resource) -> Result<Self, FaceError> {
        match FaceSummary::of(file.clone()) {
            Ok(summary) => Ok(Self { file, summary }),
            Err(error) => Err(FaceError::Unusable {
                name: file.name().to_owned(),
                reason: error.to_string(),
            }),
        }
    }

    /// Whether it has the slant and every weight of `other`.
    fn has_styles_of(&self, other: &Self) -> bool {
        let own = &self.summary;
        let other = &other.summary;
        own.italic == other.italic
            && own.weight.min <= other.weight.min
            && own.weight.max >= other.weight.max
    }

    fn ascii_count(&self) -> usize {
        self.summary.characters.partition_point(char::is_ascii)
    }
}

/// The faces that draw something that no smaller one does. A package has most characters several
/// times: in files with further axes, and in both slices and a whole.
pub fn choose(files: Vec<Resource>) -> Result<Vec<Face>, FaceError> {
    let faces: Vec<_> = files.into_par_iter().map(Face::read).collect();
    let mut faces = faces.into_iter().collect::<Result<Vec<_>, _>>()?;
    faces.sort_by_key(|face| {
        let weight = face.summary.weight;
        (
            Reverse((weight.max - weight.min) as u32),
            face.file.bytes().len(),
        )
    });

    let mut chosen: Vec<Face> = Vec::new();
    for face in faces {
        let mut new: HashSet<char> = face.summary.characters.iter().copied().collect();
        for earlier in chosen.iter().filter(|earlier| earlier.has_styles_of(&face)) {
            new.retain(|character| earlier.summary.characters.binary_search(character).is_err());
        }
        if !new.is_empty() {
            chosen.push(face);
        }
    }
    if chosen.is_empty() {
        return Err(FaceError::NoFonts);
    }
    // The last rule is tried first. Many slices have a few Latin letters, but letters from two
    // files are not kerned, so the slice with them all goes last.
    chosen.sort_by_key(Face::ascii_count);
    Ok(chosen)
}

/// An `@font-face` rule on a line for each face. `id` is the family's, and `source` its package.
pub fn stylesheet(faces: &[Face], id: &str, source: &str) -> String {
    let family = id.replace('-', " ");
    let mut css = format!("/* Saved by `ogbuild fonts add` from {source}. Format 1. */\n");
    for Face { file, summary } in faces {
        let style = if summary.italic { "italic" } else { "normal" };
        css += &format!(
            "@font-face {{ font-family: \"{family}\"; font-style: {style}; font-weight: {} {}; \
             src: url({}); unicode-range: {} }}\n",
            summary.weight.min,
            summary.weight.max,
            file.name(),
            unicode_ranges(&summary.characters),
        );
    }
    css
}

/// `characters` are in order.
fn unicode_ranges(characters: &[char]) -> String {
    let runs = characters.chunk_by(|&a, &b| u32::from(a) + 1 == u32::from(b));
    let ranges: Vec<String> = runs
        .map(|run| match *run {
            [first, .., last] => format!("U+{:x}-{:x}", u32::from(first), u32::from(last)),
            _ => format!("U+{:x}", u32::from(run[0])),
        })
        .collect();
    ranges.join(",")
}
