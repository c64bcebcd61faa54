//! The fonts installed on this machine.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use fontdb::{Database, ID, Source};
use ogbuild_render::{FaceDescriptor, Family};
use skrifa::{FontRef, MetadataProvider};

/// The default value has none.
#[derive(Default)]
pub struct InstalledFonts {
    database: Database,
    /// By each face's file and its index in that file. They are sorted, since folders list their
    /// files in no fixed order, and the order decides between equal faces.
    faces: BTreeMap<(PathBuf, u32), InstalledFace>,
}

struct InstalledFace {
    id: ID,
    /// The characters that it has, in order.
    coverage: OnceLock<Vec<RangeInclusive<u32>>>,
}

impl InstalledFonts {
    pub fn scan() -> Self {
        let mut database = Database::new();
        database.load_system_fonts();
        let mut faces = BTreeMap::new();
        for info in database.faces() {
            if let Source::File(path) | Source::SharedFile(path, _) = &info.source {
                let face = InstalledFace {
                    id: info.id,
                    coverage: OnceLock::new(),
                };
                faces.insert((path.clone(), info.index), face);
            }
        }
        Self { database, faces }
    }

    pub fn families(&self) -> Vec<Family> {
        let mut faces = Vec::new();
        for ((path, _), face) in &self.faces {
            if let Some(info) = self.database.face(face.id) {
                faces.extend(FaceDescriptor::installed(info, path));
            }
        }
        Family::group(faces)
    }

    pub fn face_count(&self) -> usize {
        self.faces.len()
    }

    /// A file is opened only once, however many characters are asked about.
    pub fn has(&self, path: &Path, index: u32, character: char) -> bool {
        let Some(installed) = self.faces.get(&(path.into(), index)) else {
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
