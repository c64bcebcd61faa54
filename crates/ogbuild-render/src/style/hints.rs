//! Presentational hints: the CSS that attributes such as `dir` and `width` stand for.

use unicode_bidi::Direction;

use crate::dom::Node;

/// An element's hints, written as the text of a `style` attribute.
pub fn presentational_hints(node: Node) -> String {
    let mut css = String::new();
    if let Some(direction) = direction(node) {
        css += &format!("direction:{direction};");
    }
    if matches!(node.name(), "img" | "svg") {
        for (name, value) in node.attributes() {
            if matches!(name, "width" | "height") && is_dimension(value) {
                let is_bare_number = value.parse::<f32>().is_ok();
                let unit = if is_bare_number { "px" } else { "" };
                css += &format!("{name}:{value}{unit};");
            }
        }
    }
    if node.name() == "svg" && node.attribute("overflow") == Some("visible") {
        css += "overflow:visible;";
    }
    css
}

/// The value of `direction` that the `dir` attribute asks for.
fn direction(node: Node) -> Option<&'static str> {
    let dir = match node.attribute("dir") {
        Some(dir) => dir,
        None if node.name() == "bdi" => "auto",
        None => return None,
    };
    match &*dir.to_ascii_lowercase() {
        "ltr" => Some("ltr"),
        "rtl" => Some("rtl"),
        "auto" => match unicode_bidi::get_base_direction_full(&*node.inner_text()) {
            Direction::Rtl => Some("rtl"),
            Direction::Ltr | Direction::Mixed => Some("ltr"),
        },
        _ => None,
    }
}

/// Whether an attribute looks like a size. A semicolon would let it add declarations of its own.
fn is_dimension(value: &str) -> bool {
    value.starts_with(|first: char| first.is_ascii_digit()) && !value.contains(';')
}
