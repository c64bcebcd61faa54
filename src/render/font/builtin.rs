//! The faces inside the binary: Inter, Libertinus Serif and DejaVu Sans Mono.

use super::family::{Entry, Family, Location};

pub const SANS: &str = "inter";
const SERIF: &str = "libertinus serif";
const MONO: &str = "dejavu sans mono";

struct BuiltIn {
    family: &'static str,
    weight: [f32; 2],
    italic: bool,
    bytes: fn() -> Option<&'static [u8]>,
}

/// typst-assets offers only an iterator. A constant position lets the linker drop the faces that we skip.
fn typst<const POSITION: usize>() -> Option<&'static [u8]> {
    typst_assets::fonts().nth(POSITION)
}

const FACES: &[BuiltIn] = &[
    BuiltIn {
        family: SANS,
        weight: [100.0, 900.0],
        italic: false,
        bytes: || Some(ttf_inter::REGULAR),
    },
    BuiltIn {
        family: SERIF,
        weight: [400.0; 2],
        italic: false,
        bytes: typst::<0>,
    },
    BuiltIn {
        family: SERIF,
        weight: [700.0; 2],
        italic: false,
        bytes: typst::<1>,
    },
    BuiltIn {
        family: SERIF,
        weight: [400.0; 2],
        italic: true,
        bytes: typst::<2>,
    },
    BuiltIn {
        family: SERIF,
        weight: [700.0; 2],
        italic: true,
        bytes: typst::<3>,
    },
    BuiltIn {
        family: SERIF,
        weight: [600.0; 2],
        italic: false,
        bytes: typst::<4>,
    },
    BuiltIn {
        family: MONO,
        weight: [700.0; 2],
        italic: false,
        bytes: typst::<13>,
    },
    BuiltIn {
        family: MONO,
        weight: [400.0; 2],
        italic: false,
        bytes: typst::<16>,
    },
];

pub fn entry(place: usize) -> Entry {
    Entry::new(
        Location::BuiltIn(place),
        FACES[place].weight,
        FACES[place].italic,
    )
}

pub fn families() -> Vec<Family> {
    Family::group(
        FACES
            .iter()
            .enumerate()
            .map(|(place, face)| (face.family.into(), entry(place))),
    )
}

/// Each face's family and its file.
pub fn built_in_faces() -> impl Iterator<Item = (&'static str, &'static [u8])> {
    FACES
        .iter()
        .enumerate()
        .map(|(place, face)| (face.family, bytes(place)))
}

pub fn bytes(place: usize) -> &'static [u8] {
    (FACES[place].bytes)().unwrap_or_default()
}

/// The built-in family that a generic name stands for, so that cards look the same on every machine.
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
        for (place, face) in FACES.iter().enumerate() {
            let mut database = fontdb::Database::new();
            database.load_font_data(bytes(place).to_vec());
            let info = database.faces().next().unwrap();
            assert!(
                info.families[0].0.to_lowercase().starts_with(face.family),
                "{:?}",
                info.families
            );
            assert!(
                (face.weight[0]..=face.weight[1]).contains(&f32::from(info.weight.0)),
                "{place}"
            );
            assert_eq!(info.style != fontdb::Style::Normal, face.italic, "{place}");
        }
    }
}
