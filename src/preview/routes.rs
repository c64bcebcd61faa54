//! The preview's routes: its own page and data under `/_og/`, `/card.png`, and the site itself.

use include_dir::{Dir, include_dir};
use serde_json::json;

use super::http::{Query, Reply};
use super::view::{Images, View};
use super::{gallery, playground};
use crate::diagnostic::Diagnostic;
use crate::site::PageId;
use crate::url::decode_path;

static INTERFACE: Dir = include_dir!("$CARGO_MANIFEST_DIR/src/preview/interface");

/// The site, or the errors that keep it from being shown.
pub type Served<'a> = Result<&'a View<'a>, &'a [Diagnostic]>;

pub fn version_reply(version: i64) -> Reply {
    Reply::json(&json!({ "version": version }))
}

pub fn route(query: &Query, site: Served, version: i64) -> Reply {
    if let Some(reply) = interface_file(&query.path) {
        return reply;
    }
    match (query.path.as_str(), site) {
        ("/_og/wait", _) => version_reply(version),
        ("/_og/site", Ok(view)) => Reply::json(&gallery::site(view, version)),
        ("/_og/site", Err(errors)) => {
            Reply::json(&json!({ "version": version, "ready": false, "messages": errors }))
        }
        (_, Ok(view)) => route_in_site(query, view).unwrap_or_else(|refusal| refusal),
        (_, Err(errors)) => {
            let texts: Vec<String> = errors.iter().map(Diagnostic::to_string).collect();
            Reply::text(503, &texts.join("\n\n"))
        }
    }
}

fn interface_file(path: &str) -> Option<Reply> {
    let name = if path == "/" {
        "index.html"
    } else {
        path.strip_prefix("/_og/")?
    };
    Some(Reply::file(name, INTERFACE.get_file(name)?.contents()))
}

fn route_in_site(query: &Query, view: &View) -> Result<Reply, Reply> {
    match query.path.as_str() {
        "/_og/pages" => Ok(Reply::json(&gallery::pages(view, query))),
        "/_og/page" => {
            let route = query.get("page").unwrap_or_default();
            let id = view.find(route).ok_or_else(Reply::not_found)?;
            Ok(Reply::json(&gallery::detail(view, id)))
        }
        "/_og/inspect" => playground::inspect(view, query),
        "/card.png" => playground::card(view, query),
        path => published(view, path),
    }
}

/// What the built site would serve at `path`.
fn published(view: &View, path: &str) -> Result<Reply, Reply> {
    let base = decode_path(&view.site.deployment.url.rooted(""));
    let path = path.strip_prefix(&base).ok_or_else(Reply::not_found)?;
    if let Some(id) = view.find(path) {
        return Ok(Reply::file("page.html", view.outcome(id).html));
    }
    if let Some(id) = owner_of_image(view, path) {
        let Images { shared, sink, .. } = view.images(&view.site.pages[id], Some(id));
        shared.map_err(Reply::failure)?;
        if let Some(bytes) = sink.take(path) {
            return Ok(Reply::file(path, bytes));
        }
    }
    let bytes = view.file(path).ok_or_else(Reply::not_found)?;
    Ok(Reply::file(path, bytes))
}

/// The page whose images have paths like `og/posts/a.png` and `og/posts/a~x.jpg`.
fn owner_of_image(view: &View, path: &str) -> Option<PageId> {
    if !path.starts_with("og/") {
        return None;
    }
    let (stem, _extension) = path.rsplit_once('.')?;
    let without_label = stem.rsplit_once('~').map_or(stem, |(start, _)| start);
    view.site
        .pages
        .find(|page| [stem, without_label].contains(&page.route.card_stem().as_str()))
}
