//! The rules about pages that say too little, or the same as another.

use std::collections::HashMap;

use super::{Rule, Site};
use crate::Diagnostic;
use crate::built::{Document, SKETCH_SIZE};
use crate::config::CheckSettings;

/// Pages are compared only if this many neighbouring values of their sketches agree, so the work is linear.
const BAND: usize = 8;
/// The share of a sketch that near-duplicates have in common.
const ALIKE: f32 = 0.8;

pub(super) fn findings(site: &Site, settings: &CheckSettings) -> Vec<Diagnostic> {
    let (mut findings, mut texts, mut bands) = (Vec::new(), HashMap::new(), HashMap::new());
    for built in site
        .built
        .pages
        .iter()
        .filter(|built| site.is_indexable(built))
    {
        let mut find = |rule: Rule, message: String| {
            findings.push(rule.finding(message).in_file(&built.source.path))
        };
        for (key, rule) in [
            ("title", Rule::TitleDuplicate),
            ("description", Rule::DescriptionDuplicate),
        ] {
            let Some(value) = built.scan.head.first(&[key]) else {
                continue;
            };
            let first: &Document = texts.entry((key, value, &built.scan.lang)).or_insert(built);
            if !std::ptr::eq(first, built) {
                find(rule, format!("{} has the same {key}", first.source.name));
            }
        }
        // A list of other pages is short by nature, and much like its neighbours.
        let is_listing =
            built.route.is_home() || built.scan.head.first(&["og:type"]) == Some("website");
        if is_listing {
            continue;
        } else if built.words < settings.min_words {
            find(
                Rule::ThinPage,
                format!(
                    "the page has {} words, fewer than {}",
                    built.words, settings.min_words
                ),
            );
            continue;
        }
        let candidates: Vec<&Document> = built
            .sketch
            .chunks(BAND)
            .enumerate()
            .map(|band| *bands.entry(band).or_insert(built))
            .collect();
        let shared = |other: &Document| {
            built
                .sketch
                .iter()
                .zip(&other.sketch)
                .filter(|(a, b)| a == b)
                .count() as f32
        };
        if let Some(twin) = candidates.into_iter().find(|other| {
            !std::ptr::eq(*other, built) && shared(other) >= ALIKE * SKETCH_SIZE as f32
        }) {
            find(
                Rule::NearDuplicate,
                format!("{} has nearly the same text", twin.source.name),
            );
        }
    }
    findings
}
