//! Other names for the same property: logical sides, vendor prefixes and old spellings.

use super::{longhands, shorthands};

/// The name that our tables use for `name`, in horizontal text of the given direction.
pub fn physical(name: &str, rtl: bool) -> String {
    let (start, end) = if rtl {
        ("right", "left")
    } else {
        ("left", "right")
    };
    let corner = |block: &str, inline: &str| format!("border-{block}-{inline}-radius");
    match name {
        "word-wrap" => "overflow-wrap".into(),
        "grid-gap" | "grid-row-gap" | "grid-column-gap" => name["grid-".len()..].into(),
        "overflow-inline" => "overflow-x".into(),
        "overflow-block" => "overflow-y".into(),
        "border-start-start-radius" => corner("top", start),
        "border-start-end-radius" => corner("top", end),
        "border-end-start-radius" => corner("bottom", start),
        "border-end-end-radius" => corner("bottom", end),
        _ if name.contains("inline-") || name.contains("block-") => {
            let parts = [
                ("inline-start", start),
                ("inline-end", end),
                ("block-start", "top"),
                ("block-end", "bottom"),
                ("inline-size", "width"),
                ("block-size", "height"),
            ];
            let name = parts
                .iter()
                .fold(name.to_owned(), |name, (logical, physical)| {
                    name.replace(logical, physical)
                });
            name.trim_start_matches("inset-").into()
        }
        _ => name
            .strip_prefix("-webkit-")
            .filter(|bare| !is_known(name) && is_known(bare))
            .unwrap_or(name)
            .into(),
    }
}

pub fn is_known(name: &str) -> bool {
    longhands::NAMES.contains(&name) || shorthands::find(name).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The names in backticks in the tables under one heading of the docs.
    fn listed(heading: &str, column: usize) -> Vec<&'static str> {
        let section = include_str!("../../../docs/css.md")
            .split("\n## ")
            .find(|it| it.starts_with(heading))
            .unwrap();
        let cells = section
            .lines()
            .filter_map(|line| line.split('|').nth(column));
        cells
            .flat_map(|cell| cell.split('`').skip(1).step_by(2))
            .collect()
    }

    #[test]
    fn the_docs_list_exactly_the_supported_properties() {
        let covers = |entry: &str, name: &str| {
            entry
                .strip_suffix('*')
                .map_or(entry == name, |it| name.starts_with(it))
        };
        let supported = || {
            longhands::NAMES
                .iter()
                .copied()
                .chain(shorthands::ALL.iter().map(|it| it.name))
        };
        let documented = listed("Properties", 2);
        for name in supported() {
            assert!(
                documented.iter().any(|entry| covers(entry, name)),
                "{name} is not in the docs"
            );
        }
        for entry in documented {
            assert!(
                supported().any(|name| covers(entry, name)),
                "{entry} is not supported"
            );
        }
        assert_eq!(
            listed("Not supported", 1)
                .into_iter()
                .filter(|name| is_known(name))
                .collect::<Vec<_>>(),
            [
                // These only in some of their values.
                "border-image",
                "filter",
                "clip-path"
            ]
        );
    }
}
