//! Reads the JSON-LD items that a post's frontmatter describes.

use serde_json::{Value as Json, json};

use super::fields::{FieldReader, text_within};
use crate::data::{Entry, Value};
use crate::page::{Field, StructuredItems};

/// `title` names the items that have no name of their own.
pub fn read(fields: &FieldReader, title: &str) -> StructuredItems {
    let mut structured = read_schema(fields);
    let shorthands = [faq(fields), how_to(fields, title), product(fields, title)];
    structured.items.extend(shorthands.into_iter().flatten());
    structured
}

/// Each item of the `schema` field is a switch, the name of the article's type, or JSON-LD.
fn read_schema(fields: &FieldReader) -> StructuredItems {
    let mut structured = StructuredItems::default();
    for entry in fields.entries(Field::Schema) {
        for item in entry.value.items() {
            if let Some(is_on) = item.as_bool() {
                structured.is_off = !is_on;
            } else if let Some(name) = type_name(item) {
                structured.article_type = Some(name.to_owned());
            } else if let Some(item) = typed_item(item) {
                structured.items.push(item);
            } else {
                let message = format!("an item of `{}` has no type, so it was left out", entry.key);
                fields.warn(entry, message, "give it one, like `type: Event`");
            }
        }
    }
    structured
}

fn type_name(item: &Value) -> Option<&str> {
    item.as_text()
        .filter(|text| text.bytes().all(|byte| byte.is_ascii_alphanumeric()))
}

fn typed_item(item: &Value) -> Option<Json> {
    let json = match item.as_text() {
        // Some generators take the text of the script element.
        Some(text) => serde_json::from_str(text).ok()?,
        None => to_json_ld(item),
    };
    let has_type = json.get("@type").is_some() || json.get("@graph").is_some();
    has_type.then_some(json)
}

fn to_json_ld(value: &Value) -> Json {
    match value {
        Value::List(items) => items.iter().map(to_json_ld).collect(),
        Value::Map(_) => value
            .literal_entries()
            .map(|entry| (json_ld_key(&entry.key), to_json_ld(&entry.value)))
            .collect(),
        scalar => json!(scalar),
    }
}

/// YAML does not allow a bare `@type`, so `type` stands for it.
fn json_ld_key(key: &str) -> &str {
    if key == "type" { "@type" } else { key }
}

/// The field's first list or map. As text, its keys mean something else to the post's generator.
fn nested_entry<'a>(fields: &FieldReader<'a>, field: Field) -> Option<&'a Entry> {
    let mut entries = fields.entries(field).into_iter();
    entries.find(|entry| entry.value.as_text().is_none())
}

fn faq(fields: &FieldReader) -> Option<Json> {
    let entry = nested_entry(fields, Field::Faq)?;
    let help = "give each a `question` and an `answer`";
    let questions = complete_items(fields, entry, entry.value.items(), question, help)?;
    Some(json!({ "@type": "FAQPage", "mainEntity": questions }))
}

fn question(item: &Value) -> Option<Json> {
    let question = item.text_at(&["question", "q"])?;
    let answer = item.text_at(&["answer", "a"])?;
    Some(json!({
        "@type": "Question",
        "name": question,
        "acceptedAnswer": { "@type": "Answer", "text": answer },
    }))
}

/// The field is a map that has the steps, or else the list of steps itself.
fn how_to(fields: &FieldReader, title: &str) -> Option<Json> {
    const STEP_KEYS: &[&str] = &["steps", "step"];
    let entry = nested_entry(fields, Field::Howto)?;
    let list = STEP_KEYS
        .iter()
        .find_map(|key| entry.value.find(key).next())
        .unwrap_or(entry);
    let help = "list the `steps`, each as text or with `text`";
    let steps = complete_items(fields, entry, list.value.items(), step, help)?;
    let defaults = json!({ "name": title, "step": steps });
    Some(item_of_type("HowTo", defaults, &entry.value, STEP_KEYS))
}

fn step(item: &Value) -> Option<Json> {
    let text = text_within(item, &["text"])?;
    let defaults = json!({ "text": text });
    Some(item_of_type("HowToStep", defaults, item, &[]))
}

fn product(fields: &FieldReader, title: &str) -> Option<Json> {
    let stated = &nested_entry(fields, Field::Product)?.value;
    if !matches!(stated, Value::Map(_)) {
        return None;
    }
    let defaults = json!({ "name": title });
    let mut item = item_of_type("Product", defaults, stated, &["price", "currency"]);
    if let Some(price) = stated.text_at(&["price"]) {
        item["offers"] = json!({ "@type": "Offer", "price": price });
        if let Some(currency) = stated.text_at(&["currency"]) {
            item["offers"]["priceCurrency"] = currency.into();
        }
    }
    if let Some(brand) = stated.text_at(&["brand"]) {
        item["brand"] = json!({ "@type": "Brand", "name": brand });
    }
    Some(item)
}

/// `defaults`, overlaid with the entries of `stated` other than those under `skipped_keys`.
fn item_of_type(name: &str, defaults: Json, stated: &Value, skipped_keys: &[&str]) -> Json {
    let mut item = defaults;
    for entry in stated.entries() {
        let is_skipped = skipped_keys
            .iter()
            .any(|key| entry.key.eq_ignore_ascii_case(key));
        if !is_skipped {
            item[&*entry.key] = to_json_ld(&entry.value);
        }
    }
    item["@type"] = name.into();
    item
}

/// The items that `read` accepts, if there are any, with a warning on `entry` for the rest.
fn complete_items(
    fields: &FieldReader,
    entry: &Entry,
    items: &[Value],
    read: fn(&Value) -> Option<Json>,
    help: &str,
) -> Option<Vec<Json>> {
    let complete: Vec<Json> = items.iter().filter_map(read).collect();
    if complete.len() < items.len() {
        let key = &entry.key;
        let message = format!("an item of `{key}` is incomplete, so it was left out");
        fields.warn(entry, message, help);
    }
    if complete.is_empty() {
        return None;
    }
    Some(complete)
}
