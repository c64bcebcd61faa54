//! The dates that a built page gives for itself.

use super::Document;
use super::reading::real_date;
use crate::page::PageDate;

/// Open Graph, microdata, Dublin Core and Google Scholar, in lower case.
const PUBLISHED_KEYS: [&str; 10] = [
    "article:published_time",
    "datepublished",
    "date",
    "dcterms.issued",
    "dcterms.created",
    "dcterms.date",
    "dc.date.issued",
    "dc.date",
    "citation_publication_date",
    "citation_date",
];
const UPDATED_KEYS: [&str; 4] = [
    "article:modified_time",
    "og:updated_time",
    "datemodified",
    "dcterms.modified",
];

/// When the page says that it was published, the surest source first.
pub fn published_candidates(document: &Document) -> Vec<PageDate> {
    let mut dates = stated(document, &PUBLISHED_KEYS, "datePublished");
    dates.extend(document.reading.published);
    dates
}

pub fn updated(document: &Document) -> Option<PageDate> {
    stated(document, &UPDATED_KEYS, "dateModified")
        .first()
        .copied()
}

fn stated(document: &Document, keys: &[&'static str], property: &str) -> Vec<PageDate> {
    let head = &document.scan.head;
    let structured = head.structured();
    let in_tags = keys.iter().filter_map(|key| head.values(key).next());
    let texts = in_tags.chain(structured.about_page(property));
    texts.filter_map(real_date).collect()
}
