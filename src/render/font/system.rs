//! The fonts installed on this machine.

use std::collections::HashMap;
use std::path::PathBuf;

use fontdb::{Database, ID, Source};
use skrifa::{FontRef, MetadataProvider};

use super::family::{FaceDescriptor, Family, Location};

/// The installed fonts. The default value has none.
#[derive(Default)]
pub struct SystemFonts {
    pub families: Vec<Family>,
    database: Database,
    /// The database's id for each face, by its file and its index in that file.
    ids: HashMap<(PathBuf, u32), ID>,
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

        let mut ids = HashMap::new();
        let mut faces = Vec::new();
        for (path, info) in found {
            ids.insert((path.clone(), info.index), info.id);
            let location = Location::Disk(path.clone());
            faces.extend(FaceDescriptor::from_fontdb(info, location));
        }
        Self {
            families: Family::group(faces),
            database,
            ids,
        }
    }

    pub fn face_count(&self) -> usize {
        self.ids.len()
    }

    /// Whether an installed face has a glyph for `character`. This does not read the whole file,
    /// since a search for a fallback may try every installed font.
    pub fn has(&self, face: &FaceDescriptor, character: char) -> bool {
        let Location::Disk(path) = &face.location else {
            return false;
        };
        let Some(&id) = self.ids.get(&(path.clone(), face.index)) else {
            return false;
        };
        let has_glyph = self.database.with_face_data(id, |bytes, index| {
            FontRef::from_index(bytes, index)
                .is_ok_and(|tables| tables.charmap().map(character).is_some())
        });
        has_glyph.unwrap_or(false)
    }
}
