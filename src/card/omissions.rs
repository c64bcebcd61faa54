//! Leaves off a card whatever no font can draw, so that it shows no boxes.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use minijinja::Value;
use minijinja::value::ValueKind;
use ogbuild_render::{Notice, NoticeKind};

use super::notices;
use crate::diagnostic::{Diagnostic, Diagnostics, Rule};
use crate::page::Page;

/// What earlier tries at one card have found that it must do without.
#[derive(Clone, Default, Hash)]
pub struct Omissions {
    /// Characters that no font has, in lower case, since CSS may have changed their case.
    missing: BTreeSet<String>,
    /// Whether the theme's own words and the date are in English rather than the page's language.
    pub is_in_english: bool,
}

impl Omissions {
    pub fn affects(&self, text: &str) -> bool {
        if self.missing.is_empty() {
            return false;
        }
        let text = text.to_lowercase();
        self.missing.iter().any(|cluster| text.contains(cluster))
    }

    /// Leaves off more, after a try that had these boxes. Returns false if nothing is left to try.
    fn grow(&mut self, boxes: &[Notice]) -> bool {
        let count = self.missing.len();
        self.missing.extend(
            boxes
                .iter()
                .filter_map(missing_cluster)
                .map(str::to_lowercase),
        );
        self.missing.len() > count || !std::mem::replace(&mut self.is_in_english, true)
    }

    /// A template's variable, with each such text empty or out of its list.
    pub fn apply(&self, value: Value) -> Value {
        if self.missing.is_empty() {
            return value;
        }
        let is_affected = |value: &Value| value.as_str().is_some_and(|text| self.affects(text));
        let items = || value.try_iter().into_iter().flatten();
        match value.kind() {
            ValueKind::Map => {
                let entry = |key: Value| {
                    (
                        key.to_string(),
                        self.apply(value.get_item(&key).unwrap_or_default()),
                    )
                };
                Value::from(items().map(entry).collect::<BTreeMap<_, _>>())
            }
            ValueKind::Seq => items()
                .filter(|item| !is_affected(item))
                .map(|item| self.apply(item))
                .collect(),
            _ if is_affected(&value) => "".into(),
            _ => value,
        }
    }
}

/// What came of one try at a card.
pub enum Attempt<T> {
    Drawn(T),
    /// With the notices for them.
    HadBoxes(Vec<Notice>),
}

/// Tries a card until it has no boxes. It cannot do without its title, unless ogbuild made the page
/// up, as it does for a tag: that card then has `stand_in`.
pub fn without_boxes<T>(
    page: &Page,
    stand_in: &str,
    diagnostics: &Diagnostics,
    mut attempt: impl FnMut(&Page, &Omissions) -> Result<Attempt<T>, Diagnostic>,
) -> Result<T, Diagnostic> {
    let is_made_up = page.source.is_none() && page.is_listing;
    let mut omissions = Omissions::default();
    let mut shown = Cow::Borrowed(page);
    let mut left_off = Vec::new();
    loop {
        let boxes = match attempt(&shown, &omissions)? {
            Attempt::Drawn(card) => {
                let outcome = "the text that has it was left off the card";
                diagnostics.extend(left_off.iter().map(|it| page.locate(finding(it, outcome))));
                return Ok(card);
            }
            Attempt::HadBoxes(boxes) => boxes,
        };
        let title = shown.shared_title().text().to_lowercase();
        let is_in_title = |notice: &&Notice| {
            missing_cluster(notice).is_some_and(|it| title.contains(&it.to_lowercase()))
        };
        match boxes.iter().find(is_in_title) {
            Some(_) if is_made_up && matches!(shown, Cow::Borrowed(_)) => {
                shown = Cow::Owned(page.clone().with_title(stand_in));
            }
            Some(notice) => return Err(page.locate(undrawable(notice))),
            None => {}
        }
        if !omissions.grow(&boxes) {
            return Err(page.locate(undrawable(&boxes[0])));
        }
        left_off.extend(boxes);
    }
}

/// The notices for the characters that were drawn as boxes.
pub fn boxes(notices: &[Notice]) -> Vec<Notice> {
    let notices = notices
        .iter()
        .filter(|notice| missing_cluster(notice).is_some());
    notices.cloned().collect()
}

fn missing_cluster(notice: &Notice) -> Option<&str> {
    match &notice.kind {
        Some(NoticeKind::MissingGlyph(cluster, _)) => Some(cluster),
        _ => None,
    }
}

/// `outcome` says what became of the card.
fn finding(notice: &Notice, outcome: &str) -> Diagnostic {
    let finding = Rule::MissingGlyph.finding(format!("{}, so {outcome}", notice.message));
    finding.help(notices::help(notice).unwrap_or_default())
}

/// For a card that is plain HTML, and so has no fields to leave off.
pub fn refuse_boxes(notices: &[Notice]) -> Result<(), Diagnostic> {
    match boxes(notices).first() {
        Some(notice) => Err(undrawable(notice)),
        None => Ok(()),
    }
}

/// The error for a card that cannot do without the character in `notice`.
fn undrawable(notice: &Notice) -> Diagnostic {
    finding(notice, "the card was not made").into_error()
}
