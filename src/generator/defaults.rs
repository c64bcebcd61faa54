//! Frontmatter that a post gets from elsewhere: Hugo's cascades and Jekyll's defaults.

use std::cmp::Reverse;

use globset::GlobMatcher;

use super::exclusions::{glob, wildcard};
use crate::data::Value;

/// Some frontmatter, and the posts that it is for.
#[derive(Clone)]
pub struct Defaults {
    pub values: Value,
    target: Target,
}

/// What a post is matched by.
pub struct Candidate<'a> {
    /// Its path in the content folder.
    pub name: &'a str,
    /// The same without its language, its extension or `index`.
    pub stem: String,
    pub is_section: bool,
    pub lang: &'a str,
}

/// A glob that is not given matches everything. So does one that is invalid, since hiding too much
/// is the lesser harm.
#[derive(Clone)]
enum Target {
    Every,
    Hugo(Box<CascadeTarget>),
    Jekyll {
        /// The content folder's path in the project, since a scope's path starts from there.
        content: String,
        path: Option<GlobMatcher>,
        collection: Option<String>,
    },
}

#[derive(Clone)]
struct CascadeTarget {
    path: Option<GlobMatcher>,
    kind: Option<GlobMatcher>,
    lang: Option<GlobMatcher>,
    environment: Option<GlobMatcher>,
}

impl Defaults {
    pub fn for_every_post(values: Value) -> Self {
        Self {
            values,
            target: Target::Every,
        }
    }

    /// The first that sets a key wins.
    pub fn of_cascade(cascade: &Value) -> impl Iterator<Item = Self> {
        cascade.items().iter().map(|item| {
            let matcher = |key| glob(item.get("target").text_at(&[key])?);
            Self {
                values: item.with_defaults(item.get("params").entries()),
                target: Target::Hugo(Box::new(CascadeTarget {
                    path: matcher("path"),
                    kind: matcher("kind"),
                    lang: matcher("lang"),
                    environment: matcher("environment"),
                })),
            }
        })
    }

    /// In the same order. In Jekyll the longest path wins, and of equals the last.
    pub(super) fn of_scopes(list: &Value, content: &str) -> Vec<Self> {
        let mut defaults = Vec::new();
        let mut items: Vec<&Value> = list.items().iter().rev().collect();
        items.sort_by_key(|item| Reverse(item.get("scope").text_at(&["path"]).map(str::len)));
        for item in items {
            let scope = item.get("scope");
            defaults.push(Self {
                values: item.get("values").clone(),
                target: Target::Jekyll {
                    content: content.to_owned(),
                    path: wildcard(&as_prefix(scope.text_at(&["path"]).unwrap_or_default())),
                    collection: scope.text_at(&["type"]).map(str::to_owned),
                },
            });
        }
        defaults
    }

    pub fn apply_to(&self, post: &Candidate) -> bool {
        match &self.target {
            Target::Every => true,
            Target::Hugo(target) => {
                let own_kind = match (post.stem.as_str(), post.is_section) {
                    ("", _) => "home",
                    (_, true) => "section",
                    (_, false) => "page",
                };
                allows(&target.path, &format!("/{}", post.stem.replace(' ', "-")))
                    && allows(&target.kind, own_kind)
                    && allows(&target.lang, post.lang)
                    && allows(&target.environment, "production")
            }
            Target::Jekyll {
                content,
                path,
                collection,
            } => {
                let file = format!("{content}/{}", post.name);
                let file = file.trim_start_matches('/');
                let own_collection = file.split('/').find_map(|folder| folder.strip_prefix('_'));
                let is_of_type = |name: &str| name == own_collection.unwrap_or("pages");
                allows(path, file) && collection.as_deref().is_none_or(is_of_type)
            }
        }
    }
}

/// Jekyll takes a path for the start of others: `doc` also means `docs/a.md` and `doctor.md`.
pub(super) fn as_prefix(path: &str) -> String {
    let path = path.trim_start_matches("./").trim_start_matches('/');
    format!("{}*", path.trim_end_matches('*'))
}

fn allows(glob: &Option<GlobMatcher>, text: &str) -> bool {
    glob.as_ref().is_none_or(|glob| glob.is_match(text))
}
