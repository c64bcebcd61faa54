//! Reads the JSON-LD items that a post's frontmatter describes.

use serde_json::{Value as Json, json};

use super::fields::{Fields, text_within};
use crate::page::{Entry, StructuredItems, Value};

pub fn read(fields: &mut Fields, title: &str) -> StructuredItems {
    let mut found = StructuredItems::default();
    for entry in fields.entries("schema") {
        for item in entry.value.items() {
            match (item.as_bool(), item.as_text()) {
                (Some(is_on), _) => found.is_off = !is_on,
                (_, Some(name)) if name.bytes().all(|byte| byte.is_ascii_alphanumeric()) => {
                    found.article_type = Some(name.into())
                }
                // Some generators take the script's text.
                (_, text) => {
                    match text.map_or_else(
                        || typed(item),
                        |text| serde_json::from_str(text).unwrap_or_default(),
                    ) {
                        item if item.get("@type").or(item.get("@graph")).is_some() => {
                            found.items.push(item)
                        }
                        _ => fields.warn(
                            entry,
                            format!("an item of `{}` has no type, so it was left out", entry.key),
                            "give it one, like `type: Event`",
                        ),
                    }
                }
            }
        }
    }
    // As plain text, these keys mean something else to the post's own generator.
    let mut nested = |field| {
        fields
            .entries(field)
            .into_iter()
            .find(|entry| entry.value.as_text().is_none())
    };
    let (questions, steps, product) = (nested("faq"), nested("howto"), nested("product"));
    found
        .items
        .extend(questions.and_then(|entry| faq(entry, fields)));
    found
        .items
        .extend(steps.and_then(|entry| how_to(entry, title, fields)));
    found.items.extend(
        product
            .filter(|entry| matches!(entry.value, Value::Map(_)))
            .map(|entry| offer(&entry.value, title)),
    );
    found
}

/// YAML does not allow a bare `@type`, so `type` stands for it.
fn typed(value: &Value) -> Json {
    match value {
        Value::List(items) => items.iter().map(typed).collect(),
        Value::Map(entries) => entries
            .iter()
            .map(|it| {
                (
                    if &*it.key == "type" {
                        "@type"
                    } else {
                        &*it.key
                    },
                    typed(&it.value),
                )
            })
            .collect(),
        scalar => json!(scalar),
    }
}

fn faq(entry: &Entry, fields: &mut Fields) -> Option<Json> {
    let question = |item: &Value| {
        let (name, text) = (
            item.text_at(&["question", "q"])?,
            item.text_at(&["answer", "a"])?,
        );
        Some(
            json!({ "@type": "Question", "name": name, "acceptedAnswer": { "@type": "Answer", "text": text } }),
        )
    };
    let questions = parts(
        entry,
        entry.value.items(),
        question,
        "give each a `question` and an `answer`",
        fields,
    )?;
    Some(json!({ "@type": "FAQPage", "mainEntity": questions }))
}

fn how_to(entry: &Entry, title: &str, fields: &mut Fields) -> Option<Json> {
    let steps = entry
        .value
        .find("steps")
        .chain(entry.value.find("step"))
        .next();
    let step = |item: &Value| {
        let text = text_within(item, &["text"])?;
        Some(described(item, "HowToStep", json!({ "text": text }), &[]))
    };
    let steps = parts(
        entry,
        steps.unwrap_or(entry).value.items(),
        step,
        "list the `steps`, each as text or with `text`",
        fields,
    )?;
    Some(described(
        &entry.value,
        "HowTo",
        json!({ "name": title, "step": steps }),
        &["steps", "step"],
    ))
}

fn offer(product: &Value, title: &str) -> Json {
    let mut item = described(
        product,
        "Product",
        json!({ "name": title }),
        &["price", "currency"],
    );
    if let Some(price) = product.text_at(&["price"]) {
        item["offers"] = json!({ "@type": "Offer", "price": price });
        if let Some(currency) = product.text_at(&["currency"]) {
            item["offers"]["priceCurrency"] = currency.into();
        }
    }
    if let Some(brand) = product.text_at(&["brand"]) {
        item["brand"] = json!({ "@type": "Brand", "name": brand });
    }
    item
}

/// An item of this kind: `base`, under the keys of `value` other than those that were `used` for it.
fn described(value: &Value, kind: &str, mut base: Json, used: &[&str]) -> Json {
    for entry in value
        .entries()
        .iter()
        .filter(|entry| !used.iter().any(|key| entry.key.eq_ignore_ascii_case(key)))
    {
        base[&*entry.key] = typed(&entry.value);
    }
    base["@type"] = kind.into();
    base
}

/// The items that `read` accepts, if there are any, with a warning for the rest.
fn parts(
    entry: &Entry,
    items: &[Value],
    read: impl Fn(&Value) -> Option<Json>,
    help: &str,
    fields: &mut Fields,
) -> Option<Vec<Json>> {
    let parts: Vec<Json> = items.iter().filter_map(read).collect();
    if parts.len() < items.len() {
        fields.warn(
            entry,
            format!(
                "an item of `{}` is incomplete, so it was left out",
                entry.key
            ),
            help,
        );
    }
    (!parts.is_empty()).then_some(parts)
}
