//! Builds the tree of boxes: blocks, anonymous paragraphs, generated content and images.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::inline::{Inline, Paragraph};
use super::{Content, Frame, Inputs, Tree};
use crate::render::css::selector::Pseudo;
use crate::render::dom::Node;
use crate::render::notice::Notice;
use crate::render::style::cascade::Adjustment;
use crate::render::style::{Display, Generated, ImageValue, ListMarker, Overflow, Style};

/// By node.
pub type Adjustments = BTreeMap<usize, Adjustment>;

pub fn build(html: Node, inputs: &Inputs, adjustments: &Adjustments) -> Tree {
    let mut builder = Builder {
        inputs,
        adjustments,
        boxes: Vec::new(),
        counters: Vec::new(),
    };
    let initial = inputs.cascade.initial();
    let mut pieces = Vec::new();
    builder.element(
        html,
        &initial,
        Flow {
            items: true,
            clamp: None,
        },
        &mut pieces,
    );
    let children = builder.group(pieces, html, &initial, Flow::default());
    let root = builder.add(
        html,
        inputs.cascade.anonymous(&initial),
        Content::Boxes,
        children,
    );
    let mut boxes = builder.boxes;

    let top = boxes[root].children.first().copied();
    let body = html
        .elements()
        .find(|node| node.name() == "body")
        .map(|node| node.id);
    let body = top.and_then(|top| {
        boxes[top]
            .children
            .iter()
            .copied()
            .find(|&id| Some(boxes[id].node) == body)
    });
    let first = |test: fn(&Style) -> bool| {
        top.into_iter()
            .chain(body)
            .find(|&id| test(&boxes[id].style))
    };
    let canvas = first(|style| style.background_color.is_visible() || style.background.has_image());
    if let Some(id) = first(|style| style.overflow != [Overflow::Visible; 2]) {
        boxes[id].may_clip = false;
    }
    Tree {
        boxes,
        root,
        canvas,
    }
}

/// What a container's content breaks down into.
enum Piece<'a> {
    Inline(Inline<'a>),
    Block(usize),
}

/// What a container asks of its content.
#[derive(Clone, Copy, Default)]
struct Flow<'s> {
    /// Whether every child element is a flex or grid item.
    items: bool,
    /// The style of the box whose `line-clamp` applies.
    clamp: Option<&'s Style>,
}

struct Builder<'a> {
    inputs: &'a Inputs<'a>,
    adjustments: &'a Adjustments,
    boxes: Vec<Frame>,
    /// The counters in scope, innermost last.
    counters: Vec<(Box<str>, i32)>,
}

impl<'a> Builder<'a> {
    fn add(
        &mut self,
        node: Node,
        style: Arc<Style>,
        content: Content,
        children: Vec<usize>,
    ) -> usize {
        let id = self.boxes.len();
        children
            .iter()
            .for_each(|&child| self.boxes[child].parent = Some(id));
        let (rect, padding, margin) = Default::default();
        let (is_atomic, may_clip, parent, node) = (false, true, None, node.id);
        self.boxes.push(Frame {
            style,
            content,
            children,
            is_atomic,
            may_clip,
            rect,
            padding,
            margin,
            parent,
            node,
        });
        id
    }

    fn element(&mut self, node: Node<'a>, parent: &Style, flow: Flow, out: &mut Vec<Piece<'a>>) {
        let adjustment = self.adjustments.get(&node.id).copied().unwrap_or_default();
        let style = self.inputs.cascade.element(node, parent, adjustment);
        let content = match node.name() {
            _ if style.display == Display::None => return,
            "br" => return out.push(Piece::Inline(Inline::Break)),
            "wbr" => return out.push(Piece::Inline(Inline::Text("\u{200b}".into()))),
            "img" => {
                let url = node
                    .attribute("src")
                    .map(str::trim)
                    .filter(|url| !url.is_empty());
                Content::Image(
                    url.and_then(|url| self.inputs.images.open(url, None, &node.subject(url))),
                )
            }
            "svg" => {
                node.descendants()
                    .for_each(|part| self.report_undrawn(part));
                Content::Svg {
                    picture: self.inputs.cascade.inline_svg(node, &style),
                    ratio: view_ratio(node),
                }
            }
            name => {
                self.report_unsupported(node, name);
                Content::Boxes
            }
        };
        self.generate(
            node,
            style,
            content,
            flow,
            out,
            |builder, style, flow, out| builder.contents(node, style, flow, out),
        );
    }

    fn report_unsupported(&self, node: Node, name: &str) {
        let help = match name {
            "table" => "use `display: grid`; until then each row is drawn with equal columns",
            "source" | "video" | "audio" | "canvas" | "iframe" | "object" | "embed" | "math" => {
                "use an <img> or an inline <svg>"
            }
            "details" | "font" | "input" | "select" | "textarea" | "progress" | "meter"
            | "ruby" => "use a styled <div> or <span>",
            _ => return,
        };
        self.inputs.notices.add(Notice::new(
            node.subject(format!("<{name}")),
            format!("<{name}> is not supported"),
            help,
        ));
    }

    /// Reports what resvg would leave out of an inline picture without a word.
    fn report_undrawn(&self, node: Node) {
        let (excerpt, what, help) = match (node.name(), node.attribute("href")) {
            ("foreignObject", _) => (
                "<foreignObject",
                "<foreignObject>",
                "position the HTML over the <svg> instead",
            ),
            ("image", Some(url)) if !url.trim_start().starts_with("data:") => (
                "<image",
                "a file in an SVG <image>",
                "use an <img>, or a data: URL",
            ),
            _ if node
                .attribute("vector-effect")
                .is_some_and(|effect| effect != "none") =>
            {
                (
                    "vector-effect",
                    "`vector-effect`",
                    "remove it, and give `stroke-width` in the picture's own units",
                )
            }
            _ => return,
        };
        self.inputs.notices.add(Notice::new(
            node.subject(excerpt),
            format!("{what} is not supported"),
            help,
        ));
    }

    /// Makes what an element or pseudo-element stands for. `fill` gives its content.
    fn generate(
        &mut self,
        node: Node<'a>,
        style: Arc<Style>,
        content: Content,
        flow: Flow,
        out: &mut Vec<Piece<'a>>,
        fill: impl FnOnce(&mut Self, &Arc<Style>, Flow, &mut Vec<Piece<'a>>),
    ) {
        self.count(node, &style);
        let is_container = matches!(content, Content::Boxes);
        let is_span = style.display == Display::Inline && !flow.items && !style.is_out_of_flow();
        if is_container && (is_span || style.display == Display::Contents) {
            out.push(Piece::Inline(Inline::Open(if is_span {
                style.clone()
            } else {
                self.inputs.cascade.anonymous(&style)
            })));
            fill(self, &style, flow, out);
            return out.push(Piece::Inline(Inline::Close));
        }
        let on_a_line = !flow.items
            && matches!(
                style.display,
                Display::Inline | Display::InlineBlock | Display::InlineFlex | Display::InlineGrid
            );
        let mut children = Vec::new();
        if is_container {
            let items = matches!(
                style.display,
                Display::Flex | Display::InlineFlex | Display::Grid | Display::InlineGrid
            );
            let in_flow = !on_a_line && !flow.items && !style.is_out_of_flow();
            let inner = Flow {
                items,
                clamp: style
                    .line_clamp
                    .map(|_| &*style)
                    .or(flow.clamp.filter(|_| in_flow)),
            };
            let mut pieces = Vec::new();
            fill(self, &style, inner, &mut pieces);
            children = self.group(pieces, node, &style, inner);
        }
        let id = self.add(node, style.clone(), content, children);
        self.boxes[id].is_atomic = flow.items || on_a_line;
        out.push(match (flow.items, style.is_out_of_flow(), on_a_line) {
            (false, true, _) => Piece::Inline(Inline::OutOfFlow {
                id,
                is_inline_level: on_a_line,
            }),
            (.., true) => Piece::Inline(Inline::Atomic { id, style }),
            _ => Piece::Block(id),
        });
    }

    fn contents(
        &mut self,
        node: Node<'a>,
        style: &Arc<Style>,
        flow: Flow,
        out: &mut Vec<Piece<'a>>,
    ) {
        let counters_in_scope = self.counters.len();
        if style.display == Display::ListItem {
            self.marker(node, style, out);
        }
        self.pseudo(node, Pseudo::Before, style, flow, out);
        for child in node.children() {
            match child.text() {
                Some(text) => out.push(Piece::Inline(Inline::Text(text.into()))),
                None if child.is_element() => self.element(child, style, flow, out),
                None => {}
            }
        }
        self.pseudo(node, Pseudo::After, style, flow, out);
        self.counters.truncate(counters_in_scope);
    }

    fn pseudo(
        &mut self,
        node: Node<'a>,
        pseudo: Pseudo,
        parent: &Style,
        flow: Flow,
        out: &mut Vec<Piece<'a>>,
    ) {
        let style = self.inputs.cascade.pseudo(node, pseudo, parent);
        if let Some(style) =
            style.filter(|style| style.content.is_some() && style.display != Display::None)
        {
            self.generate(
                node,
                style,
                Content::Boxes,
                flow,
                out,
                |builder, style, flow, out| {
                    for piece in style.content.iter().flat_map(|content| content.iter()) {
                        let Generated::Image(ImageValue::File { url, from, at }) = piece else {
                            out.push(Piece::Inline(Inline::Text(
                                builder.generated_text(node, piece).into(),
                            )));
                            continue;
                        };
                        let image =
                            Content::Image(builder.inputs.images.open(url, from.as_ref(), at));
                        let inner = builder.inputs.cascade.anonymous_inline(style);
                        builder.generate(node, inner, image, flow, out, |_, _, _, _| {});
                    }
                },
            );
        }
    }

    fn generated_text(&self, node: Node, piece: &Generated) -> String {
        match piece {
            Generated::Image(_) => String::new(),
            Generated::Text(text) => text.to_string(),
            Generated::Attribute(name) => node.attribute(name).unwrap_or_default().into(),
            Generated::Counter(name, marker) => numeral(self.counter(name), *marker),
        }
    }

    fn marker(&mut self, node: Node, item: &Style, out: &mut Vec<Piece<'a>>) {
        let cascade = self.inputs.cascade;
        let style = cascade
            .pseudo(node, Pseudo::Marker, item)
            .unwrap_or_else(|| cascade.anonymous(item));
        let content = style.content.as_ref().map(|all| {
            all.iter()
                .map(|it| self.generated_text(node, it))
                .collect::<String>()
        });
        let text = match (content, item.text.marker) {
            (Some(text), _) => Some(text.replace(' ', "\u{a0}")),
            (_, ListMarker::None) => return,
            (_, ListMarker::Disc | ListMarker::Circle | ListMarker::Square) => None,
            (_, marker) => Some(numeral(self.counter("list-item"), marker) + ".\u{a0}"),
        };
        out.push(Piece::Inline(Inline::Marker { style, text }));
    }

    fn counter(&self, name: &str) -> i32 {
        self.counters
            .iter()
            .rfind(|(known, _)| **known == *name)
            .map_or(0, |(_, value)| *value)
    }

    fn count(&mut self, node: Node, style: &Style) {
        let start = node
            .attribute("start")
            .and_then(|start| start.parse::<i32>().ok())
            .map(|it| it.saturating_sub(1));
        self.counters.extend(
            style
                .counter_reset
                .iter()
                .map(|(name, value)| (name.clone(), start.unwrap_or(*value))),
        );
        let item = (style.display == Display::ListItem).then(|| ("list-item".into(), 1));
        for (name, step) in style.counter_increment.iter().chain(&item) {
            match self.counters.iter_mut().rfind(|(known, _)| known == name) {
                Some((_, value)) => *value = value.saturating_add(*step),
                None => self.counters.push((name.clone(), *step)),
            }
        }
    }

    /// A container's children: its blocks, with a paragraph for each run of inline content between them.
    fn group(
        &mut self,
        pieces: Vec<Piece>,
        node: Node,
        style: &Arc<Style>,
        flow: Flow,
    ) -> Vec<usize> {
        let (mut children, mut run, mut open) = (Vec::new(), Vec::new(), Vec::new());
        for piece in pieces {
            match piece {
                Piece::Inline(inline) => {
                    match &inline {
                        Inline::Open(style) => open.push(style.clone()),
                        Inline::Close => drop(open.pop()),
                        _ => {}
                    }
                    run.push(inline);
                }
                // A block splits the spans that it is inside.
                Piece::Block(id) => {
                    run.extend(open.iter().map(|_| Inline::Close));
                    let before = std::mem::replace(
                        &mut run,
                        open.iter().cloned().map(Inline::Open).collect(),
                    );
                    self.paragraph(before, node, style, flow, &mut children);
                    children.push(id);
                }
            }
        }
        self.paragraph(run, node, style, flow, &mut children);
        if flow.items {
            children.sort_by_key(|&id| self.boxes[id].style.order);
        }
        children
    }

    fn paragraph(
        &mut self,
        run: Vec<Inline>,
        node: Node,
        style: &Arc<Style>,
        flow: Flow,
        children: &mut Vec<usize>,
    ) {
        let inside = run.iter().filter_map(Inline::box_id).collect();
        let is_first = children.is_empty();
        let Some(mut paragraph) = Paragraph::new(run, style, flow.clamp, self.inputs) else {
            return children.extend(inside);
        };
        paragraph.is_first_in_block = is_first;
        let id = self.add(
            node,
            self.inputs.cascade.anonymous(style),
            Content::Text(paragraph.into()),
            inside,
        );
        self.boxes[id].is_atomic = flow.items;
        children.push(id);
    }
}

fn view_ratio(svg: Node) -> Option<f32> {
    let mut numbers = svg
        .attribute("viewBox")?
        .split([' ', ','])
        .filter_map(|number| number.parse::<f32>().ok());
    Some(numbers.nth(2)? / numbers.next()?).filter(|ratio| ratio.is_normal() && *ratio > 0.0)
}

fn numeral(value: i32, marker: ListMarker) -> String {
    match (marker, value) {
        (ListMarker::LeadingZero, _) => format!("{value:02}"),
        (ListMarker::LowerAlpha, 1..=26) => char::from(b'a' + value as u8 - 1).into(),
        (ListMarker::UpperAlpha, 1..=26) => char::from(b'A' + value as u8 - 1).into(),
        _ => value.to_string(),
    }
}
