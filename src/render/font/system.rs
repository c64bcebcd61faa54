//! The fonts installed on this machine.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::OnceLock;

use fontdb::{Database, ID, Source};
use skrifa::{FontRef, MetadataProvider};

use super::family::{FaceDescriptor, Family, Location};

/// The installed fonts. The default value has none.
#[derive(Default)]
pub struct SystemFonts {
    pub families: Vec<Family>,
    database: Database,
    /// By each face's file and its index in that file.
    faces: HashMap<(PathBuf, u32), InstalledFace>,
}

struct InstalledFace {
    id: ID,
    /// The characters that it has, in order.
    coverage: OnceLock<Vec<RangeInclusive<u32>>>,
}

impl SystemFonts {
    pub fn scan() -> Self {
        let mut database = Database::new();
        database.load_system_fonts();
        let mut found: Vec<_> = database
            .faces()
            .filter_map(|info| match &info.source {
                Source::File(path) | Source::SharedFile(path, _) => Some((path, info)),
                Source::Binary(_) => None,
            })
            .collect();
        // Folders list their files in no fixed order, and the order decides between equal faces.
        found.sort_by_key(|(path, _)| *path);

        let mut faces = HashMap::new();
        let mut descriptors = Vec::new();
        for (path, info) in found {
            let face = InstalledFace {
                id: info.id,
                coverage: OnceLock::new(),
            };
            faces.insert((path.clone(), info.index), face);
            let location = Location::Disk(path.clone());
            for (name, mut descriptor) in FaceDescriptor::from_fontdb(info, location) {
                descriptor.installed_as =
                    info.families.first().map(|(name, _)| name.as_str().into());
                descriptors.push((name, descriptor));
            }
        }
        Self {
            families: Family::group(descriptors),
            database,
            faces,
        }
    }

    pub fn face_count(&self) -> usize {
        self.faces.len()
    }

    /// Whether an installed face has a glyph for `character`. A search for a fallback may ask this
    /// of every installed font for each of a thousand characters, so a file is opened only once.
    pub fn has(&self, face: &FaceDescriptor, character: char) -> bool {
        let Location::Disk(path) = &face.location else {
            return false;
        };
        let Some(installed) = self.faces.get(&(path.clone(), face.index)) else {
            return false;
        };
        let ranges = installed.coverage.get_or_init(|| {
            let read = self.database.with_face_data(installed.id, coverage);
            read.unwrap_or_default()
        });
        let code = u32::from(character);
        let next = ranges.partition_point(|range| *range.end() < code);
        ranges.get(next).is_some_and(|range| range.contains(&code))
    }
}

fn coverage(font: &[u8], index: u32) -> Vec<RangeInclusive<u32>> {
    let Ok(tables) = FontRef::from_index(font, index) else {
        return Vec::new();
    };
    let mut codes: Vec<u32> = tables.charmap().mappings().map(|(code, _)| code).collect();
    codes.sort_unstable();
    let runs = codes.chunk_by(|code, next| next - code <= 1);
    runs.map(|run| run[0]..=run[run.len() - 1]).collect()
}
