//! Every face that a renderer can reach, opened on first use and shared by all cards.

use std::collections::BTreeSet;
use std::io;
use std::sync::{Arc, Mutex, OnceLock};

use super::face::{Face, FontError, FontFile};
use super::family::{FaceDescriptor, Family, Location};
use super::instance::InstanceSettings;
use super::{
    Font, FontSources, FontSpec, FontStore, Glyph, Instance, ShapeRequest, Stack, WantedFont,
    builtin,
};
use crate::lock::locked;
use crate::memo::{Memo, hash_of};
use crate::notice::{Notice, Subject};

/// About how many bytes the cache spends on a shaped run, besides those of its glyphs.
const SHAPED_RUN_OVERHEAD: usize = 64;

/// The families that all of a renderer's documents share, and the caches of what is made of them.
pub struct Library {
    /// What was wrong with the supplied files.
    pub(super) notices: Vec<Notice>,
    /// The families in [`FontSources::files`].
    pub(super) supplied: Vec<Family>,
    pub(super) built_in: Vec<Family>,
    store: Option<Arc<dyn FontStore>>,
    packages: OnceLock<Vec<Family>>,
    installed: OnceLock<Vec<Family>>,
    wanted: Mutex<BTreeSet<WantedFont>>,

    /// The families of each set of `@font-face` rules.
    pub(super) declared: Memo<Vec<Family>>,
    pub(super) stacks: Memo<Stack>,
    pub(super) fallbacks: Memo<Option<Arc<Font>>>,
    files: Memo<Result<FontFile, FontError>>,
    faces: Memo<Result<Arc<Face>, FontError>>,
    instances: Memo<Instance>,
    shaped_runs: Memo<Vec<Glyph>>,
}

impl Library {
    pub fn new(sources: FontSources) -> Self {
        let mut library = Self {
            notices: Vec::new(),
            supplied: Vec::new(),
            built_in: builtin::families(),
            store: sources.store,
            packages: OnceLock::new(),
            installed: OnceLock::new(),
            wanted: Mutex::default(),
            declared: Memo::counted(16),
            stacks: Memo::counted(1024),
            fallbacks: Memo::counted(16_384),
            files: Memo::counted(1024),
            faces: Memo::counted(1024),
            instances: Memo::counted(1024),
            shaped_runs: Memo::sized(4, |glyphs| SHAPED_RUN_OVERHEAD + size_of_val(&glyphs[..])),
        };
        let mut faces = Vec::new();
        for file in sources.files {
            let location = Location::Memory(file);
            match library.describe_faces(&location) {
                Ok(found) => faces.extend(found),
                Err(error) => library.notices.push(unusable_font(&location, &error)),
            }
        }
        library.supplied = Family::group(faces);
        library
    }

    /// The faces in a supplied file, each with its family's name.
    fn describe_faces(
        &self,
        location: &Location,
    ) -> Result<Vec<(String, FaceDescriptor)>, FontError> {
        let bytes = self.face(location, 0)?.bytes.clone();
        let mut database = fontdb::Database::new();
        database.load_font_source(fontdb::Source::Binary(bytes));
        let mut faces: Vec<_> = database
            .faces()
            .flat_map(|info| FaceDescriptor::from_fontdb(info, location.clone()))
            .collect();
        if faces.is_empty() {
            return Err(FontError::NoFamilyName);
        }
        // fontdb gives only the default weight and width of a variable font.
        for (_, descriptor) in &mut faces {
            let face = self.face(location, descriptor.index)?;
            descriptor.weight = face.axis(b"wght").unwrap_or(descriptor.weight);
            descriptor.stretch = face.axis(b"wdth").unwrap_or(descriptor.stretch);
        }
        Ok(faces)
    }

    /// The families that cards have taken from the system, or have not found.
    pub fn wanted(&self) -> BTreeSet<WantedFont> {
        locked(&self.wanted).clone()
    }

    pub(super) fn want(&self, font: WantedFont) {
        locked(&self.wanted).insert(font);
    }

    pub(super) fn packages(&self) -> &[Family] {
        let store = self.store.iter();
        self.packages
            .get_or_init(|| store.flat_map(|store| store.packages()).collect())
    }

    pub(super) fn package(&self, name: &str) -> Option<&Family> {
        Family::among_packages(self.packages(), name)
    }

    pub(super) fn installed(&self) -> &[Family] {
        let store = self.store.iter();
        self.installed
            .get_or_init(|| store.flat_map(|store| store.installed()).collect())
    }

    /// Whether an installed face has `character`, which is told without keeping the face open.
    pub(super) fn store_has(&self, face: &FaceDescriptor, character: char) -> bool {
        match (&self.store, &face.location) {
            (Some(store), Location::Stored(path)) => store.has(path, face.index, character),
            _ => false,
        }
    }

    /// The family that a lower-case name in `font-family` stands for.
    pub(super) fn family(&self, name: &str) -> Option<&Family> {
        if let Some(built_in) = builtin::generic(name) {
            return Family::named(&self.built_in, built_in);
        }
        Family::named(&self.supplied, name)
            .or_else(|| Family::named(&self.built_in, name))
            .or_else(|| self.package(name))
            .or_else(|| self.installed_family(name))
    }

    fn installed_family(&self, name: &str) -> Option<&Family> {
        let family = Family::named(self.installed(), name)?;
        self.want(WantedFont::Named(name.to_owned()));
        Some(family)
    }

    /// Opens a face, and sets it as close to `spec` as it goes.
    pub(super) fn font(
        &self,
        descriptor: &FaceDescriptor,
        spec: &FontSpec,
    ) -> Result<Arc<Font>, Notice> {
        let face = self
            .face(&descriptor.location, descriptor.index)
            .map_err(|error| unusable_font(&descriptor.location, &error))?;
        let settings = InstanceSettings::new(&face, descriptor, spec);
        let key = hash_of(&(face.key, &settings));
        let instance = self
            .instances
            .get(key, || Instance::new(key, face, settings));
        Ok(Arc::new(Font {
            installed_as: descriptor.installed_as.clone(),
            ..Font::new(instance, spec.size.0)
        }))
    }

    pub(super) fn last_resort(&self, spec: &FontSpec) -> Arc<Font> {
        self.font(&builtin::last_resort(), spec)
            .expect("the built-in faces are fonts")
    }

    /// Shapes text in font units, so that one result serves every size.
    pub fn shape(&self, instance: &Instance, request: &ShapeRequest) -> Arc<Vec<Glyph>> {
        self.shaped_runs
            .get(hash_of(&(instance, request)), || instance.shape(request))
    }

    fn face(&self, location: &Location, index: u32) -> Result<Arc<Face>, FontError> {
        let face = self.faces.get(hash_of(&(location, index)), || {
            // Files have a cache of their own because the faces of a collection share one.
            let file = self.files.get(hash_of(location), || self.read(location));
            Face::new((*file).clone()?, index).map(Arc::new)
        });
        (*face).clone()
    }

    fn read(&self, location: &Location) -> Result<FontFile, FontError> {
        match location {
            Location::BuiltIn(index) => Ok(FontFile {
                key: hash_of(index),
                bytes: Arc::new(builtin::bytes(*index)),
            }),
            Location::Memory(file) => FontFile::decode(file.clone()),
            Location::Stored(path) => {
                let file = match &self.store {
                    Some(store) => store.read(path),
                    None => Err(io::ErrorKind::NotFound.into()),
                };
                FontFile::decode(file.map_err(|error| FontError::Io(Arc::new(error)))?)
            }
        }
    }
}

fn unusable_font(location: &Location, error: &FontError) -> Notice {
    let name: Arc<str> = match location {
        Location::Memory(file) => file.name().into(),
        Location::Stored(path) => path.display().to_string().into(),
        Location::BuiltIn(_) => "a built-in face".into(),
    };
    let message = format!("{name} {error}");
    let subject = Subject::Source {
        file: Some(name),
        line: 1,
        excerpt: "".into(),
    };
    Notice::new(
        subject,
        message,
        "replace it with a TTF, OTF, TTC, WOFF or WOFF2 file that has outlines",
    )
}
