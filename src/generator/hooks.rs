//! What can be told of an Eleventy function without running it.

use crate::data::Value;

/// What a function may read of a post and still hide only drafts, which are held back anyway.
const HARMLESS_DATA: [&str; 6] = [
    "draft",
    "title",
    "slug",
    "permalink",
    "date",
    "page.fileSlug",
];

/// Whether a function or a template may come to `false` for a post that is not a draft.
pub fn may_give_false(value: &Value) -> bool {
    let code = match value {
        Value::Computed(code) | Value::Text(code) | Value::Bare(code) => code,
        Value::Map(entries) => return entries.iter().any(|entry| may_give_false(&entry.value)),
        Value::Null | Value::List(_) => return false,
    };
    let is_here = ["=>", "return", "`"].iter().any(|sign| code.contains(sign));
    if value.computed().is_some() && !is_here {
        return true;
    }
    code.contains("false") && !hides_only_drafts(code)
}

fn hides_only_drafts(code: &str) -> bool {
    let code = code.replace("?.", ".");
    let names = code.split(|c: char| !c.is_alphanumeric() && !"._".contains(c));
    let mut reads: Vec<&str> = (names.clone())
        .filter_map(|name| name.strip_prefix("data."))
        .collect();
    // As in `({ draft, permalink }) => …`.
    let taken_apart = code.strip_prefix("({").and_then(|it| it.split_once('}'));
    reads.extend(
        taken_apart
            .iter()
            .flat_map(|(keys, _)| keys.split(',').map(str::trim)),
    );
    let is_harmless = |read: &&str| {
        let mut ends = HARMLESS_DATA.iter().filter_map(|it| read.strip_prefix(it));
        ends.any(|end| end.is_empty() || end.starts_with('.'))
    };
    // Other than as the parameter, the whole of it is handed to code that may read any key.
    let is_handed_on = names.filter(|name| *name == "data").count() > 1;
    reads.contains(&"draft") && reads.iter().all(is_harmless) && !is_handed_on
}
