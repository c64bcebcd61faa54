//! Reports the elements that are not drawn as a browser would draw them.

use crate::dom::Node;
use crate::notice::{Notice, Notices};

/// Reports an HTML element that needs a kind of layout or content that the renderer lacks.
pub fn report_html(node: Node, notices: &Notices) {
    let name = node.name();
    let help = match name {
        "table" => "use `display: grid`; until then each row is drawn with equal columns",
        "source" | "video" | "audio" | "canvas" | "iframe" | "object" | "embed" | "math" => {
            "use an <img> or an inline <svg>"
        }
        "details" | "font" | "input" | "select" | "textarea" | "progress" | "meter" | "ruby" => {
            "use a styled <div> or <span>"
        }
        _ => return,
    };
    notices.add(Notice::new(
        node.subject(format!("<{name}")),
        format!("<{name}> is not supported"),
        help,
    ));
}

/// Reports a part of an inline `<svg>` that resvg would silently leave out.
pub fn report_svg(node: Node, notices: &Notices) {
    if node.name() == "foreignObject" {
        notices.add(Notice::new(
            node.subject("<foreignObject"),
            "<foreignObject> is not supported",
            "position the HTML over the <svg> instead",
        ));
    } else if node.name() == "image"
        && let Some(url) = node.attribute("href")
        && !url.trim_start().starts_with("data:")
    {
        notices.add(Notice::new(
            node.subject("<image"),
            "a file in an SVG <image> is not supported",
            "use an <img>, or a data: URL",
        ));
    } else if let Some(effect) = node.attribute("vector-effect")
        && effect != "none"
    {
        notices.add(Notice::new(
            node.subject("vector-effect"),
            "`vector-effect` is not supported",
            "remove it, and give `stroke-width` in the picture's own units",
        ));
    }
}
