//! Other names for the same property: logical sides, vendor prefixes and legacy spellings.

use taffy::Direction;

use super::support::is_known;

/// The name that the tables use for `name`, in horizontal text that runs in `direction`.
pub fn resolve(name: &str, direction: Direction) -> String {
    let (start, end) = match direction {
        Direction::Ltr => ("left", "right"),
        Direction::Rtl => ("right", "left"),
    };
    match name {
        "word-wrap" => "overflow-wrap".into(),
        "grid-gap" => "gap".into(),
        "grid-row-gap" => "row-gap".into(),
        "grid-column-gap" => "column-gap".into(),
        "overflow-inline" => "overflow-x".into(),
        "overflow-block" => "overflow-y".into(),
        "border-start-start-radius" => format!("border-top-{start}-radius"),
        "border-start-end-radius" => format!("border-top-{end}-radius"),
        "border-end-start-radius" => format!("border-bottom-{start}-radius"),
        "border-end-end-radius" => format!("border-bottom-{end}-radius"),
        _ if name.contains("inline-") || name.contains("block-") => {
            let physical = name
                .replace("inline-start", start)
                .replace("inline-end", end)
                .replace("block-start", "top")
                .replace("block-end", "bottom")
                .replace("inline-size", "width")
                .replace("block-size", "height");
            // `inset-block-start` is plain `top`.
            physical.trim_start_matches("inset-").into()
        }
        _ => without_prefix(name).into(),
    }
}

/// Drops `-webkit-`, unless the prefixed name is a property of its own, as `-webkit-line-clamp` is.
fn without_prefix(name: &str) -> &str {
    match name.strip_prefix("-webkit-") {
        Some(unprefixed) if !is_known(name) && is_known(unprefixed) => unprefixed,
        _ => name,
    }
}
