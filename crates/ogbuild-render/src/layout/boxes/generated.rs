//! Generated content: `::before`, `::after` and the markers of list items.

use super::counters::LIST_ITEM;
use super::{Builder, Context, Item, Source};
use crate::css::selector::PseudoElement;
use crate::dom::Node;
use crate::layout::Content;
use crate::layout::inline::Inline;
use crate::style::{ContentItem, Display, ImageValue, ListMarker, Style};

/// The space in a marker, which must neither collapse nor let the line wrap.
const NO_BREAK_SPACE: &str = "\u{a0}";

impl<'a> Builder<'a> {
    /// Adds an element's `::before` or `::after` to `items`, if it has one.
    pub(super) fn pseudo_element(
        &mut self,
        node: Node<'a>,
        pseudo: PseudoElement,
        parent: &Style,
        context: Context,
        items: &mut Vec<Item<'a>>,
    ) {
        if let Some(style) = self.inputs.cascade.pseudo(node, pseudo, parent)
            && style.content.is_some()
            && style.display != Display::None
        {
            self.container(node, style, Source::ContentProperty, context, items);
        }
    }

    /// Adds the text and images in a pseudo-element's `content` to `items`.
    pub(super) fn generated_content(
        &mut self,
        node: Node,
        style: &Style,
        context: Context,
        items: &mut Vec<Item<'a>>,
    ) {
        for part in style.content.as_deref().unwrap_or_default() {
            if let ContentItem::Image(ImageValue::File { url, from, at }) = part {
                let image = self.inputs.images.open(url, from.as_ref(), at);
                let image_style = self.inputs.cascade.anonymous_inline(style);
                items.push(self.replaced(node, image_style, Content::Image(image), context));
            } else {
                let text = self.generated_text(node, part);
                items.push(Item::Inline(Inline::Text(text.into())));
            }
        }
    }

    /// The marker of a list item, if it has one.
    pub(super) fn marker(&self, node: Node, item_style: &Style) -> Option<Inline<'a>> {
        let cascade = self.inputs.cascade;
        let style = cascade
            .pseudo(node, PseudoElement::Marker, item_style)
            .unwrap_or_else(|| cascade.anonymous(item_style));
        let text = if let Some(content) = &style.content {
            let parts = content.iter().map(|part| self.generated_text(node, part));
            Some(parts.collect::<String>().replace(' ', NO_BREAK_SPACE))
        } else {
            match item_style.text.marker {
                ListMarker::None => return None,
                ListMarker::Disc | ListMarker::Circle | ListMarker::Square => None,
                numbering => {
                    let numeral = self.counters.numeral(LIST_ITEM, numbering);
                    Some(format!("{numeral}.{NO_BREAK_SPACE}"))
                }
            }
        };
        Some(Inline::Marker { style, text })
    }

    fn generated_text(&self, node: Node, part: &ContentItem) -> String {
        match part {
            ContentItem::Text(text) => text.to_string(),
            ContentItem::Attribute(name) => node.attribute(name).unwrap_or_default().into(),
            ContentItem::Counter(name, numbering) => self.counters.numeral(name, *numbering),
            ContentItem::Image(_) => String::new(),
        }
    }
}
