//! The preview's routes: its own page and data under `/_og/`, `/card.png`, and the site itself.

use std::collections::BTreeSet;

use include_dir::{Dir, include_dir};
use serde_json::{Value as Json, json};

use super::http::{Query, Reply};
use super::view::View;
use crate::Diagnostic;
use crate::card::Delivery;
use crate::page::options::Mode;
use crate::page::{
    Entry, MAX_TEXT_CHARS, Page, Value, bare_path, decode_path, encode_path, language_tag,
};
use crate::render::Resource;

static INTERFACE: Dir = include_dir!("$CARGO_MANIFEST_DIR/src/preview/interface");
/// The most pages in one reply.
const BATCH: usize = 48;
const MOST_MESSAGES: usize = 50;

pub fn version(version: i64) -> Reply {
    Reply::json(&json!({ "version": version }))
}

pub fn route(query: &Query, view: &Result<View, Vec<Diagnostic>>, current: i64) -> Reply {
    let name = if query.path == "/" {
        Some("index.html")
    } else {
        query.path.strip_prefix("/_og/")
    };
    if let Some(file) = name.and_then(|name| INTERFACE.get_file(name)) {
        return Reply::file(name.unwrap_or_default(), file.contents());
    }
    let reply = match (query.path.as_str(), view) {
        ("/_og/wait", _) => Ok(version(current)),
        ("/_og/site", Ok(view)) => Ok(Reply::json(&site(view, current))),
        ("/_og/site", Err(errors)) => Ok(Reply::json(
            &json!({ "version": current, "ready": false, "messages": errors }),
        )),
        (_, Err(errors)) => Err(Reply::text(
            503,
            &errors
                .iter()
                .map(Diagnostic::to_string)
                .collect::<Vec<_>>()
                .join("\n\n"),
        )),
        ("/_og/pages", Ok(view)) => Ok(Reply::json(&pages(view, query))),
        ("/_og/page", Ok(view)) => find(view, query.get("page").unwrap_or_default())
            .map(|index| Reply::json(&detail(view, index))),
        ("/_og/inspect", Ok(view)) => {
            trial(view, query).map(|page| Reply::json(&inspect(view, &page)))
        }
        ("/card.png", Ok(view)) => trial(view, query).and_then(|page| card(view, &page)),
        (path, Ok(view)) => published(view, path),
    };
    reply.unwrap_or_else(|refusal| refusal)
}

fn not_found() -> Reply {
    Reply::text(404, "There is no such page or file in the site.")
}

fn find(view: &View, route: &str) -> Result<usize, Reply> {
    let exact = view
        .pages()
        .iter()
        .position(|page| page.route.as_str() == route);
    exact
        .or_else(|| {
            view.pages()
                .iter()
                .position(|page| bare_path(page.route.as_str()) == bare_path(route))
        })
        .ok_or_else(not_found)
}

fn checked(view: &View) -> usize {
    view.problems
        .iter()
        .filter(|known| known.get().is_some())
        .count()
}

fn site(view: &View, version: i64) -> Json {
    let (config, site) = (&view.state.config, &view.state.loaded.site);
    let distinct = |field: fn(&Page) -> &str| {
        view.pages()
            .iter()
            .map(field)
            .filter(|it| !it.is_empty())
            .take(100_000)
            .collect::<BTreeSet<_>>()
    };
    // A template's faults show only when it is filled.
    let first = view
        .outcome(0)
        .findings
        .into_iter()
        .filter(|it| it.is_error() && it.rule.is_none());
    let errors = view
        .state
        .diagnostics
        .iter()
        .filter(|it| it.is_error() || it.file.is_none())
        .cloned();
    let messages: BTreeSet<Diagnostic> = errors
        .chain(first)
        .chain(view.warnings.iter().cloned())
        .chain(view.cards.theme_warnings())
        .collect();
    json!({
        "version": version, "ready": true, "name": site.name, "url": site.url.absolute(""), "width": site.card.width, "height": site.card.height,
        "theme": config.theme, "themes": view.themes, "sections": distinct(|page| &page.section), "languages": distinct(|page| &page.lang),
        "total": view.pages().len(), "messages": messages.iter().rev().take(MOST_MESSAGES).collect::<Vec<_>>(),
    })
}

/// Where the interface gets a page's image. `None` for one on another host, which it does not load.
fn image(view: &View, index: usize) -> Option<String> {
    let page = &view.pages()[index];
    let (Some(own), Some(tagger)) = (
        view.own_image(index),
        view.state.loaded.tagger(&view.state.config),
    ) else {
        return Some(format!(
            "/card.png?page={}",
            encode_path(page.route.as_str())
        ));
    };
    tagger
        .local_file(&tagger.built.pages[index], own)
        .map(|asset| tagger.site.url.rooted(&encode_path(&asset.output)))
}

fn pages(view: &View, query: &Query) -> Json {
    let words: Vec<String> = query
        .get("q")
        .unwrap_or_default()
        .split_whitespace()
        .take(16)
        .map(str::to_lowercase)
        .collect();
    let asks = |name: &str| query.get(name).filter(|value| !value.is_empty());
    let is_shown = |&index: &usize| {
        let page = &view.pages()[index];
        let text = || {
            format!(
                "{} {} {} {}",
                page.title.text(),
                page.route.as_str(),
                page.description,
                page.tags.join(" ")
            )
            .to_lowercase()
        };
        asks("section").is_none_or(|section| section == page.section)
            && asks("lang").is_none_or(|lang| lang == page.lang)
            && (asks("draft").is_none() || page.is_draft)
            && (asks("problems").is_none()
                || view.problems[index].get().is_some_and(|count| *count > 0))
            && (words.is_empty()
                || Some(text()).is_some_and(|text| words.iter().all(|word| text.contains(word))))
    };
    let (checked, shown) = (
        checked(view),
        (0..view.pages().len()).filter(is_shown).collect::<Vec<_>>(),
    );
    let summary = |&index: &usize| {
        let page = &view.pages()[index];
        json!({
            "page": page.route.as_str(), "title": page.title.text(), "section": page.section, "lang": page.lang, "draft": page.is_draft,
            "problems": view.problems[index].get(), "image": image(view, index),
        })
    };
    let batch = shown
        .iter()
        .skip(
            query
                .get("offset")
                .and_then(|offset| offset.parse().ok())
                .unwrap_or(0),
        )
        .take(BATCH);
    json!({ "matches": shown.len(), "checked": checked, "pages": batch.map(summary).collect::<Vec<_>>() })
}

fn detail(view: &View, index: usize) -> Json {
    let (page, outcome, site) = (
        &view.pages()[index],
        view.outcome(index),
        &view.state.loaded.site,
    );
    let is_shown = |key: &str| {
        ["og:", "twitter:", "article:"]
            .iter()
            .any(|start| key.starts_with(start))
            || [
                "title",
                "description",
                "canonical",
                "author",
                "robots",
                "theme-color",
            ]
            .contains(&key)
    };
    let tags = outcome
        .scan
        .head
        .tags
        .iter()
        .filter(|tag| is_shown(&tag.key))
        .map(|tag| json!({ "key": tag.key, "value": tag.value }));
    let bytes = outcome.image.as_ref().map(|file| file.bytes().len());
    json!({
        "page": page.route.as_str(), "title": page.shared_title().text(), "description": page.shared_description(), "draft": page.is_draft,
        "source": page.source.as_ref().map(|source| &source.path), "url": page.url(&site.url), "link": site.url.rooted(&encode_path(&page.route.html_file())),
        "image": image(view, index), "bytes": bytes, "boxes": outcome.boxes, "tags": tags.collect::<Vec<_>>(), "findings": outcome.findings,
    })
}

/// The page that a query describes: one of the site's or a blank one, with the query's changes.
fn trial(view: &View, query: &Query) -> Result<Page, Reply> {
    let blank = || Page::blank(&view.state.loaded.site.lang);
    let mut page = query
        .get("page")
        .map(|route| find(view, route))
        .transpose()?
        .map_or_else(blank, |index| view.pages()[index].clone());
    let mut tokens = page.tokens.entries().to_vec();
    for (name, value) in &query.parameters {
        let refuse = |why: &str| Reply::text(400, &format!("`{name:.40}` {why}."));
        match name.as_str() {
            _ if value.chars().count() > MAX_TEXT_CHARS => {
                return Err(refuse(&format!(
                    "is longer than the limit of {MAX_TEXT_CHARS} characters"
                )));
            }
            "title" => page.share_as(value),
            "description" => page.describe_as(value),
            "lang" => {
                page.lang = language_tag(value).ok_or_else(|| refuse("is not a language tag"))?
            }
            "theme" if value.is_empty() => {}
            "theme" if view.themes.contains(value) || *value == view.state.config.theme => {
                page.theme = Some(value.clone())
            }
            "theme" => {
                return Err(refuse(&format!(
                    "is not one of: {}",
                    view.themes.join(", ")
                )));
            }
            "page" | "v" => {}
            _ => {
                let key = name.strip_prefix("token.").ok_or_else(|| {
                    refuse("is not page, title, description, lang, theme or token.NAME")
                })?;
                tokens.retain(|token| &*token.key != key);
                tokens.push(Entry {
                    key: key.into(),
                    line: 0,
                    value: Value::Bare(value.as_str().into()),
                });
            }
        }
    }
    page.tokens = Value::Map(tokens.into());
    // Changes to the text or the theme show only in the theme's card.
    if query
        .parameters
        .iter()
        .any(|(name, _)| name != "page" && name != "v")
    {
        let pictures = page.pictures.get_or_insert_default();
        (pictures.options.mode, pictures.own) = (Some(Mode::Card), None);
    }
    Ok(page)
}

fn shared(
    view: &View,
    page: &Page,
    delivery: &mut Delivery,
) -> Result<Option<Resource>, Diagnostic> {
    let index = view
        .pages()
        .iter()
        .position(|known| known.route == page.route && known.source_name() == page.source_name());
    view.share(page, index, delivery)
        .map(|image| delivery.take(&image))
}

fn card(view: &View, page: &Page) -> Result<Reply, Reply> {
    let image = shared(view, page, &mut Delivery::default())
        .map_err(|error| Reply::text(500, &error.to_string()))?;
    image
        .map(|file| Reply::file(file.name(), file.bytes()))
        .ok_or_else(|| Reply::text(404, "The image is on another host."))
}

fn inspect(view: &View, page: &Page) -> Json {
    let mut delivery = Delivery::default();
    let image = shared(view, page, &mut delivery)
        .map_err(|error| delivery.warnings.push(error))
        .ok()
        .flatten();
    view.state.config.check.apply_levels(&mut delivery.warnings);
    let (theme, tokens) = view.cards.look(page);
    json!({ "theme": theme, "tokens": tokens, "bytes": image.map(|file| file.bytes().len()), "boxes": delivery.boxes, "findings": delivery.warnings })
}

/// What the built site would serve at `path`.
fn published(view: &View, path: &str) -> Result<Reply, Reply> {
    let base = decode_path(&view.state.loaded.site.url.rooted(""));
    let path = path.strip_prefix(&base).ok_or_else(not_found)?;
    if let Ok(index) = find(view, path) {
        return Ok(Reply::file("page.html", view.outcome(index).html));
    }
    let stem = path
        .strip_prefix("og/")
        .and(path.rsplit_once('.'))
        .map(|(stem, _)| stem);
    let owns = |page: &Page, stem: &str| {
        [stem, stem.rsplit_once('~').map_or(stem, |it| it.0)].contains(&&*page.route.card_stem())
    };
    if let Some(page) = stem.and_then(|stem| view.pages().iter().find(|page| owns(page, stem))) {
        let mut delivery = Delivery::default();
        let first = shared(view, page, &mut delivery)
            .map_err(|error| Reply::text(500, &error.to_string()))?;
        let others = delivery
            .files
            .into_iter()
            .map(|(name, bytes)| Resource::new(name, bytes));
        if let Some(file) = first
            .into_iter()
            .chain(others)
            .find(|file| file.name() == path)
        {
            return Ok(Reply::file(path, file.bytes()));
        }
    }
    view.file(path)
        .map(|file| Reply::file(path, file.bytes()))
        .ok_or_else(not_found)
}
