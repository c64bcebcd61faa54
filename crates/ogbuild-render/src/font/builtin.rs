//! The faces inside the binary: Inter, Libertinus Serif and DejaVu Sans Mono.

use super::face::AxisRange;
use super::family::{FaceDescriptor, Family, Location};
use super::packed::FONTS;

pub const SANS: &str = "inter";
const SERIF: &str = "libertinus serif";
const MONO: &str = "dejavu sans mono";

/// Nearly every card has it, so it is not packed.
static INTER: &[u8] = ttf_inter::REGULAR;

struct BuiltInFace {
    family: &'static str,
    weight: AxisRange,
    italic: bool,
}

/// The first is the last resort, for text whose listed families are all missing. The others
/// are in the order that `build.rs` packs them in.
const FACES: &[BuiltInFace] = &[
    BuiltInFace {
        family: SANS,
        weight: AxisRange::new(100.0, 900.0),
        italic: false,
    },
    BuiltInFace {
        family: SERIF,
        weight: AxisRange::single(400.0),
        italic: false,
    },
    BuiltInFace {
        family: SERIF,
        weight: AxisRange::single(700.0),
        italic: false,
    },
    BuiltInFace {
        family: SERIF,
        weight: AxisRange::single(400.0),
        italic: true,
    },
    BuiltInFace {
        family: SERIF,
        weight: AxisRange::single(700.0),
        italic: true,
    },
    BuiltInFace {
        family: SERIF,
        weight: AxisRange::single(600.0),
        italic: false,
    },
    BuiltInFace {
        family: MONO,
        weight: AxisRange::single(700.0),
        italic: false,
    },
    BuiltInFace {
        family: MONO,
        weight: AxisRange::single(400.0),
        italic: false,
    },
];

/// Each face's family name and file.
pub fn built_in_faces() -> impl Iterator<Item = (&'static str, &'static [u8])> {
    FACES
        .iter()
        .enumerate()
        .map(|(index, face)| (face.family, bytes(index)))
}

pub fn families() -> Vec<Family> {
    let faces = FACES.iter().enumerate();
    Family::group(faces.map(|(index, face)| (face.family.into(), descriptor(index))))
}

pub fn last_resort() -> FaceDescriptor {
    descriptor(0)
}

/// The file behind [`Location::BuiltIn`].
pub fn bytes(index: usize) -> &'static [u8] {
    match index.checked_sub(1) {
        Some(index) => FONTS[index].bytes(),
        None => INTER,
    }
}

fn descriptor(index: usize) -> FaceDescriptor {
    let face = &FACES[index];
    FaceDescriptor {
        weight: face.weight,
        italic: face.italic,
        ..FaceDescriptor::regular(Location::BuiltIn(index))
    }
}

/// The family that a generic name stands for. It is always a built-in one, so that cards look the
/// same on every machine.
pub fn generic(name: &str) -> Option<&'static str> {
    match name {
        "sans-serif" | "system-ui" | "ui-sans-serif" | "ui-rounded" | "cursive" | "fantasy" => {
            Some(SANS)
        }
        "serif" | "ui-serif" => Some(SERIF),
        "monospace" | "ui-monospace" => Some(MONO),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_position_holds_the_face_that_the_table_says() {
        for (index, face) in FACES.iter().enumerate() {
            let mut database = fontdb::Database::new();
            database.load_font_data(bytes(index).to_vec());
            let info = database.faces().next().unwrap();

            let (name, _language) = &info.families[0];
            assert!(name.to_lowercase().starts_with(face.family), "{name}");
            let weights = face.weight.min..=face.weight.max;
            assert!(weights.contains(&f32::from(info.weight.0)), "{index}");
            assert_eq!(info.style != fontdb::Style::Normal, face.italic, "{index}");
        }
    }
}
