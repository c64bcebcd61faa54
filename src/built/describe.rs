//! Makes a `Page` of a built file, from the best that it says about itself.

use super::scan::SetBy;
use super::survey::{DESCRIPTIONS, TITLES, halves};
use super::{Built, Survey, Tagger};
use crate::diagnostic::{Diagnostic, quoted};
use crate::html::Structured;
use crate::page::{
    Cover, EXCERPT_CHARS, MAX_TEXT_CHARS, Page, PageDate, Title, bare_path, clean, language_tag,
    says_noindex, sentence_case, shorten,
};

/// `post` is the Markdown that the page was made from. The order of trust is: `data-og-*` attributes, the
/// config's selectors, the post's frontmatter, the page's tags, its JSON-LD, and last its text.
pub fn describe(
    built: &Built,
    post: Option<Page>,
    tagger: &Tagger,
    warnings: &mut Vec<Diagnostic>,
) -> Page {
    let (scan, survey, site) = (&built.scan, tagger.survey, tagger.site);
    let structured = Structured::parse(scan.head.values("ld+json"));
    let set = |field: &str| {
        let ranked = [SetBy::Attribute, SetBy::Selector].map(|set_by| {
            let all = scan.overrides.iter();
            all.filter(|it| it.field == field && it.set_by == set_by)
                .map(|it| &it.value)
                .collect()
        });
        ranked
            .into_iter()
            .find(|values: &Vec<&Title>| !values.is_empty())
            .unwrap_or_default()
    };
    let set_text = |field: &str| set(field).first().map(|value| value.text().to_owned());
    let has_post = post.is_some();
    let mut post = post.unwrap_or_default();
    let states = |keys: &[&str]| keys.iter().any(|key| post.extra.find(key).next().is_some());

    let own_title = own_title(built, &structured, survey, &site.name);
    let title = set("title").first().map(|title| (*title).clone());
    let title = title
        .or((has_post && (states(&["title"]) || own_title.is_none())).then(|| post.title.clone()))
        .or(own_title);
    let title = title.unwrap_or_else(|| Title::plain(&sentence_case(built.route.name())));

    let stated = || {
        DESCRIPTIONS
            .iter()
            .flat_map(|key| scan.head.values(key))
            .chain(structured.about_page("description"))
    };
    let posted = Some(post.description).filter(|text| !text.is_empty());
    let description = set_text("description")
        .or(posted
            .clone()
            .filter(|_| states(&["description", "summary", "excerpt"])))
        .or_else(|| {
            stated()
                .find(|text| built.route.is_home() || !survey.is_default(text))
                .map(clean)
        })
        .or(posted)
        .or_else(|| {
            scan.paragraph
                .as_ref()
                .map(|text| shorten(text.text(), EXCERPT_CHARS))
        })
        .or_else(|| stated().next().map(clean));

    // A list of posts has many times, and none is its own.
    let lone_time = scan.times.first().filter(|_| {
        !built.route.is_home()
            && (scan.articles == 1 || scan.times.len() <= 2 && scan.articles == 0)
    });
    let mut date = |field: &str,
                    posted: Option<PageDate>,
                    keys: &[&'static str],
                    property: &str,
                    last: Option<&String>| {
        let chosen = set_text(field).and_then(|text| {
            let unreadable = |fault| {
                Diagnostic::warning(format!(
                    "the date {} {fault}, so it was left out",
                    quoted(&text)
                ))
            };
            let help = "write year-month-day, or point the selector at a <time datetime>";
            PageDate::parse(&text)
                .map_err(|fault| {
                    warnings.push(
                        unreadable(fault)
                            .in_file(&built.source.path)
                            .help(help)
                            .topic(help),
                    )
                })
                .ok()
        });
        let found = scan
            .head
            .first(keys)
            .into_iter()
            .chain(structured.about_page(property))
            .chain(last.map(String::as_str));
        // Hugo dates an undated page in the year 1.
        chosen.or(posted).or_else(|| {
            found
                .filter_map(|text| PageDate::parse(text).ok())
                .find(|date| date.day.year() > 1)
        })
    };
    let published = date(
        "date",
        post.date,
        &["article:published_time", "datepublished", "date"],
        "datePublished",
        lone_time,
    );
    let updated = date(
        "updated",
        post.updated,
        &["article:modified_time", "og:updated_time", "datemodified"],
        "dateModified",
        None,
    );

    let names = |field: &str, posted: Vec<String>, found: [Vec<&str>; 2], separator: &[char]| {
        let split = |texts: Vec<&str>| -> Vec<String> {
            texts
                .into_iter()
                .flat_map(|text| text.split(separator))
                .map(clean)
                .filter(|it| !it.is_empty() && !it.contains("://"))
                .collect()
        };
        let chosen = split(set(field).into_iter().map(Title::text).collect());
        [chosen, posted]
            .into_iter()
            .chain(found.map(split))
            .find(|names| !names.is_empty())
            .unwrap_or_default()
    };
    let bylines = scan.head.values("author").chain(
        scan.head
            .values("article:author")
            .filter(|_| scan.head.first(&["author"]).is_none()),
    );
    let mut authors = names(
        "author",
        post.authors,
        [structured.about_page("author"), bylines.collect()],
        &[],
    );
    authors.extend(site.author.clone().filter(|_| authors.is_empty()));

    let cover = set_text("cover").and_then(|reference| {
        let cover = tagger
            .local_file(built, &reference)
            .map(Cover::File)
            .or(reference
                .contains("://")
                .then(|| Cover::Remote(reference.clone())));
        let missing = || {
            Diagnostic::warning(format!(
                "the cover image {} was not found",
                quoted(&reference)
            ))
            .in_file(&built.source.path)
        };
        warnings.extend(cover.is_none().then(|| {
            missing()
                .help("give a path to a file in the built site")
                .topic("cover")
        }));
        cover
    });
    for (key, text) in ["mode", "focus"]
        .into_iter()
        .filter_map(|key| Some((key, set_text(key)?)))
    {
        if let Err(why) = post
            .pictures
            .get_or_insert_default()
            .options
            .set(key, text.into())
        {
            let warning = Diagnostic::warning(format!("this page's `{key}` was left out: {why}"))
                .in_file(&built.source.path);
            warnings.push(
                warning
                    .help("write it as under [image] in the config")
                    .topic(key),
            );
        }
    }
    if title.text().contains(char::REPLACEMENT_CHARACTER) {
        let warning = Diagnostic::warning(
            "the title has bytes that are not in the page's encoding, and shows \u{fffd} for them",
        );
        warnings.push(
            warning
                .in_file(&built.source.path)
                .help("save the page's source as UTF-8")
                .topic("encoding"),
        );
    }
    let is_article = published.is_some() || scan.head.first(&["og:type"]) == Some("article");
    let folder = built
        .route
        .as_str()
        .trim_end_matches("/index.html")
        .split_once('/')
        .map(|(folder, _)| folder.to_owned());
    let path = bare_path(built.route.as_str());
    let (first, rest) = path.split_once('/').unwrap_or((path, ""));
    let language = site.language(first);
    let (prefix, stem) = if language.is_some() {
        (first, rest)
    } else {
        ("", path)
    };
    Page {
        route: tagger.route(built),
        stem: stem.to_owned(),
        prefix: prefix.to_owned(),
        source: Some(built.source.clone()),
        is_listing: stem.is_empty() || !is_article,
        title: if title.text().chars().nth(MAX_TEXT_CHARS).is_some() {
            Title::plain(&shorten(title.text(), MAX_TEXT_CHARS))
        } else {
            title
        },
        description: shorten(&description.unwrap_or_default(), MAX_TEXT_CHARS),
        social_title: post.social_title.filter(|_| set("title").is_empty()),
        social_description: post
            .social_description
            .filter(|_| set("description").is_empty()),
        date: published,
        updated,
        authors,
        tags: names(
            "tags",
            post.tags,
            [
                scan.head.values("article:tag").collect(),
                structured.about_page("keywords"),
            ],
            &[','],
        ),
        section: set_text("section")
            .or(scan.head.first(&["article:section"]).map(clean))
            .or(language.map_or(folder, |_| rest.split_once('/').map(|it| it.0.to_owned())))
            .unwrap_or_default(),
        lang: scan
            .lang
            .as_deref()
            .or(scan.head.first(&["og:locale"]))
            .and_then(language_tag)
            .or(language.map(|it| it.tag.clone()))
            .or(has_post.then_some(post.lang))
            .unwrap_or_else(|| site.lang.clone()),
        canonical: scan
            .head
            .first(&["canonical"])
            .map(|url| tagger.absolute(built, url, &site.url))
            .or(post.canonical),
        noindex: post.noindex
            || ["robots", "googlebot"]
                .iter()
                .flat_map(|key| scan.head.values(key))
                .any(says_noindex),
        cover: cover.or(post.cover),
        reading_time: if has_post {
            post.reading_time
        } else {
            built.reading_time
        },
        theme: set_text("theme")
            .filter(|name| crate::page::is_theme_name(name))
            .or(post.theme),
        ..post
    }
}

/// What the page calls itself, less the site's name. The heading wins a tie, because it knows what is code.
pub fn own_title(
    built: &Built,
    structured: &Structured,
    survey: &Survey,
    site_name: &str,
) -> Option<Title> {
    let (scan, is_home) = (&built.scan, built.route.is_home());
    let stated = || {
        scan.head
            .values(TITLES[0])
            .chain(structured.about_page("headline"))
            .chain(TITLES[1..].iter().flat_map(|key| scan.head.values(key)))
    };
    let Some(own) = stated()
        .find(|title| is_home || !survey.is_default(title))
        .map(clean)
    else {
        return scan
            .heading
            .clone()
            .or_else(|| stated().next().map(Title::plain));
    };
    let part = match survey.own_part(&own, site_name) {
        _ if is_home && own.starts_with(site_name) => &own,
        "Home" if is_home => site_name,
        part => part,
    };
    let heading = scan.heading.as_ref().filter(|heading| {
        heading.text() == part
            || part == own
                && heading.text() != site_name
                && halves(part).any(|(start, _)| start == heading.text())
    });
    Some(heading.cloned().unwrap_or_else(|| Title::plain(part)))
}
