//! Every face that a renderer can reach, opened on first use and shared by all cards.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use super::face::{Bytes, Face, Font, Glyph, Instance, Setting, ShapeRequest, unpack};
use super::family::{Entry, Family, Location};
use super::system::System;
use super::{FontSources, FontSpec, Stack, builtin, packages};
use crate::lock::locked;
use crate::render::memo::{Key, Memo, key};
use crate::render::notice::{Notice, Subject};
use crate::render::resource::Resource;

pub struct Library {
    /// What was wrong with the supplied files.
    pub(super) notices: Vec<Notice>,
    pub(super) supplied: Vec<Family>,
    pub(super) built_in: Vec<Family>,
    package_folders: Vec<PathBuf>,
    packages: OnceLock<Vec<Family>>,
    system: OnceLock<System>,
    /// Whether either of those has been searched, and what has been read from them.
    has_looked_outside: AtomicBool,
    files_read: Mutex<Vec<(PathBuf, Key)>>,

    pub(super) declared: Memo<Vec<Family>>,
    pub(super) stacks: Memo<Stack>,
    pub(super) fallbacks: Memo<Option<Arc<Font>>>,
    files: Memo<Result<(Key, Bytes), String>>,
    faces: Memo<Result<Arc<Face>, String>>,
    instances: Memo<Instance>,
    shaped: Memo<Vec<Glyph>>,
}

impl Library {
    pub fn new(sources: FontSources) -> Self {
        let mut library = Self {
            notices: Vec::new(),
            supplied: Vec::new(),
            built_in: builtin::families(),
            package_folders: sources.packages,
            packages: OnceLock::new(),
            system: if sources.system {
                OnceLock::new()
            } else {
                System::default().into()
            },
            has_looked_outside: false.into(),
            files_read: Mutex::default(),
            declared: Memo::counted(16),
            stacks: Memo::counted(1024),
            fallbacks: Memo::counted(16_384),
            files: Memo::counted(1024),
            faces: Memo::counted(1024),
            instances: Memo::counted(1024),
            shaped: Memo::sized(4, |glyphs| 64 + size_of_val(&glyphs[..])),
        };
        let mut entries = Vec::new();
        for file in sources.files {
            match library.describe(file) {
                Ok(found) => entries.extend(found),
                Err(notice) => library.notices.push(notice),
            }
        }
        library.supplied = Family::group(entries.into_iter());
        library
    }

    /// Finds the faces in a supplied file.
    fn describe(&self, file: Resource) -> Result<Vec<(String, Entry)>, Notice> {
        let location = Location::Memory(file);
        let mut database = fontdb::Database::new();
        database.load_font_source(fontdb::Source::Binary(
            self.face(&location, 0)?.bytes.clone(),
        ));
        let mut entries: Vec<_> = database
            .faces()
            .flat_map(|info| Entry::found(info, location.clone()))
            .collect();
        for (_, entry) in &mut entries {
            let face = self.face(&location, entry.index)?;
            entry.weight = face.axis(b"wght").unwrap_or(entry.weight);
            entry.stretch = face.axis(b"wdth").unwrap_or(entry.stretch);
        }
        if entries.is_empty() {
            Err(unusable(
                &location,
                "has no family name; give it one with @font-face",
            ))
        } else {
            Ok(entries)
        }
    }

    pub fn has_looked_outside(&self) -> bool {
        self.has_looked_outside.load(Ordering::SeqCst)
    }

    pub fn files_read(&self) -> Vec<(PathBuf, Key)> {
        locked(&self.files_read).clone()
    }

    pub fn catalogue(&self) -> Key {
        let installed: Vec<&String> = self
            .system()
            .families
            .iter()
            .map(|family| &family.name)
            .collect();
        key(&(
            packages::versions(&self.package_folders),
            installed,
            self.system().face_count(),
        ))
    }

    pub(super) fn packages(&self) -> &[Family] {
        // Packages are always searched before the system.
        self.has_looked_outside.store(true, Ordering::SeqCst);
        self.packages
            .get_or_init(|| packages::families(&self.package_folders))
    }

    pub(super) fn system(&self) -> &System {
        self.system.get_or_init(System::scan)
    }

    pub(super) fn family(&self, name: &str) -> Option<&Family> {
        fn among<'a>(families: &'a [Family], name: &str) -> Option<&'a Family> {
            families.iter().find(|family| family.name == name)
        }
        if let Some(built_in) = builtin::generic(name) {
            return among(&self.built_in, built_in);
        }
        among(&self.supplied, name)
            .or_else(|| among(&self.built_in, name))
            .or_else(|| {
                among(
                    self.packages(),
                    &name.trim_end_matches(" variable").replace('-', " "),
                )
            })
            .or_else(|| among(&self.system().families, name))
    }

    pub(super) fn font(&self, entry: &Entry, spec: &FontSpec) -> Result<Arc<Font>, Notice> {
        let face = self.face(&entry.location, entry.index)?;
        let setting = Setting::new(&face, entry, spec);
        let key = key(&(face.key, &setting));
        Ok(Arc::new(Font::new(
            self.instances
                .get(key, || Instance::new(key, face, setting)),
            spec.size.0,
        )))
    }

    pub(super) fn last_resort(&self, spec: &FontSpec) -> Arc<Font> {
        self.font(&builtin::entry(0), spec)
            .expect("the built-in faces are fonts")
    }

    fn face(&self, location: &Location, index: u32) -> Result<Arc<Face>, Notice> {
        let read = || match location {
            Location::BuiltIn(place) => Ok((key(place), Arc::new(builtin::bytes(*place)) as Bytes)),
            Location::Memory(file) => Ok((file.hash(), unpack(file.clone())?)),
            Location::Disk(path) => {
                let file = Resource::new(
                    "",
                    std::fs::read(path).map_err(|error| format!("cannot be read: {error}"))?,
                );
                locked(&self.files_read).push((path.clone(), file.hash()));
                Ok((file.hash(), unpack(file)?))
            }
        };
        let face = self.faces.get(key(&(location, index)), || {
            let (content, bytes) = (*self.files.get(key(location), read)).clone()?;
            Face::new(key(&(content, index)), bytes, index).map(Arc::new)
        });
        (*face).clone().map_err(|why| unusable(location, &why))
    }

    /// Shapes text in font units, so that one result serves every size.
    pub fn shape(&self, instance: &Instance, request: &ShapeRequest) -> Arc<Vec<Glyph>> {
        self.shaped
            .get(key(&(instance, request)), || instance.shape(request))
    }
}

fn unusable(location: &Location, why: &str) -> Notice {
    let name: Arc<str> = match location {
        Location::Memory(file) => file.name().into(),
        Location::Disk(path) => path.display().to_string().into(),
        Location::BuiltIn(_) => "a built-in face".into(),
    };
    let message = format!("{name} {why}");
    let at = Subject::Source {
        file: Some(name),
        line: 1,
        excerpt: String::new(),
    };
    Notice::new(
        at,
        message,
        "replace it with a TTF, OTF, TTC, WOFF or WOFF2 file that has outlines",
    )
}
