//! Reports the scripts in a card, none of which is run.

use super::dom::{Document, Node};
use super::notice::{Notice, NoticeKind, Notices};
use super::tailwind::script_dialect;

pub fn report(document: &Document, notices: &Notices) {
    for node in document.root().descendants() {
        if node.name() != "script" || !is_program(node) || script_dialect(node).is_some() {
            continue;
        }
        let notice = if node.inner_text().contains("tailwind.config") {
            Notice::new(
                node.subject("tailwind.config"),
                "`tailwind.config` is ignored, because scripts are not run",
                "put its values in `@theme`, in a <style type=\"text/tailwindcss\">",
            )
        } else {
            Notice::of_kind(
                node.subject(node.attribute("src").unwrap_or("<script")),
                NoticeKind::IgnoredScript,
                "<script> is ignored, because scripts are not run".into(),
            )
        };
        notices.add(notice);
    }
}

/// Whether a browser would run it. Any other type, such as JSON-LD, marks data.
fn is_program(script: Node) -> bool {
    let kind = script.attribute("type").unwrap_or_default();
    let kind = kind.trim().to_ascii_lowercase();
    kind.is_empty() || kind == "module" || kind.ends_with("script")
}
