//! The rules about a JSON-LD script.

use serde_json::Value;

use crate::diagnostic::{Diagnostic, Rule};
use crate::html::{Structured, has_headline, is_blank, texts};

/// What is wrong with one script. The findings name no file or line.
pub fn findings(script: &str) -> Vec<Diagnostic> {
    if let Err(error) = serde_json::from_str::<Value>(script) {
        let message = format!("the JSON-LD does not parse: {error}");
        return vec![Rule::JsonLdInvalid.finding(message)];
    }

    let mut findings = Vec::new();
    if !script.contains("\"@context\"") {
        findings.push(Rule::JsonLdFields.finding("the JSON-LD has no @context"));
    }
    for node in Structured::parse(std::iter::once(script)).nodes() {
        // A graph only holds items, which are among the nodes themselves.
        if node.get("@graph").is_some() {
            continue;
        }
        let kind = texts(&node["@type"]).first().copied();
        for &field in required_fields(kind) {
            if is_blank(&node[field]) {
                let message = format!("the JSON-LD {} has no {field}", kind.unwrap_or("item"));
                findings.push(Rule::JsonLdFields.finding(message));
            }
        }
    }
    findings
}

/// The fields without which an item of this schema.org type tells a search engine nothing.
fn required_fields(kind: Option<&str>) -> &'static [&'static str] {
    let Some(kind) = kind else {
        return &["@type"];
    };
    match kind {
        _ if has_headline(kind) => &["headline"],
        "BreadcrumbList" | "ItemList" => &["itemListElement"],
        "FAQPage" => &["mainEntity"],
        "HowTo" => &["name", "step"],
        "WebSite" => &["name", "url"],
        "Event" => &["name", "startDate", "location"],
        "Recipe" => &["name", "image"],
        "Product" | "Organization" | "Person" => &["name"],
        _ => &[],
    }
}
