//! The fonts installed on this machine.

use std::collections::HashMap;
use std::path::PathBuf;

use fontdb::{Database, ID, Source};
use skrifa::{FontRef, MetadataProvider};

use super::family::{Entry, Family, Location};

#[derive(Default)]
pub struct System {
    pub families: Vec<Family>,
    database: Database,
    ids: HashMap<(PathBuf, u32), ID>,
}

impl System {
    pub fn scan() -> Self {
        let mut database = Database::new();
        database.load_system_fonts();
        let mut faces: Vec<_> = database
            .faces()
            .filter_map(|info| match &info.source {
                Source::File(path) | Source::SharedFile(path, _) => Some((path.clone(), info)),
                Source::Binary(_) => None,
            })
            .collect();
        // Folders list their files in no fixed order.
        faces.sort_by(|(a, _), (b, _)| a.cmp(b));
        let ids = faces
            .iter()
            .map(|(path, info)| ((path.clone(), info.index), info.id))
            .collect();
        let families = Family::group(
            faces
                .into_iter()
                .flat_map(|(path, info)| Entry::found(info, Location::Disk(path))),
        );
        Self {
            families,
            database,
            ids,
        }
    }

    pub fn face_count(&self) -> usize {
        self.ids.len()
    }

    /// Looks in a face without reading all of it, since a search may try every installed font.
    pub fn has(&self, entry: &Entry, character: char) -> bool {
        let Location::Disk(path) = &entry.location else {
            return false;
        };
        let look = |bytes: &[u8], index| {
            FontRef::from_index(bytes, index)
                .ok()?
                .charmap()
                .map(character)
        };
        let id = self.ids.get(&(path.clone(), entry.index));
        id.and_then(|id| self.database.with_face_data(*id, look))
            .flatten()
            .is_some()
    }
}
