//! Turns the renderer's notices into warnings: a page's with that page, and a theme's once a build.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::{Arc, Mutex};

use crate::diagnostic::{Diagnostic, Diagnostics, Rule, short_list};
use crate::lock::locked;
use crate::page::Page;
use crate::render::{Notice, NoticeKind, Subject};
use crate::theme::Theme;

/// The notices about one theme, each with its line.
#[derive(Default)]
pub struct ThemeNotices {
    about_theme: Mutex<BTreeMap<ThemeNotice, u32>>,
    /// The installed families that its cards have used.
    pub installed_fonts: Mutex<BTreeSet<String>>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ThemeNotice {
    warning: Diagnostic,
    /// The stylesheet that it is about, or `None` for the template.
    file: Option<Arc<str>>,
    /// The text to find it by.
    excerpt: String,
}

impl ThemeNotices {
    /// Reports the notices that are about `page`, and keeps those about the theme for later.
    pub fn report(&self, notices: &[Notice], page: &Page, diagnostics: &Diagnostics) {
        for notice in notices {
            if notice.kind == Some(NoticeKind::InstalledFont) {
                locked(&self.installed_fonts).insert(notice.message.clone());
                continue;
            }
            let mut warning = warning(notice);
            let Subject::Source {
                file,
                line,
                excerpt,
            } = &notice.about
            else {
                if let Some(help) = &notice.help {
                    warning = warning.topic(help);
                }
                diagnostics.push(page.locate(warning));
                continue;
            };
            // Lines differ from card to card, and the lowest does not depend on the threads.
            locked(&self.about_theme)
                .entry(ThemeNotice {
                    warning,
                    file: file.clone(),
                    excerpt: excerpt.clone(),
                })
                .and_modify(|lowest| *lowest = (*lowest).min(*line))
                .or_insert(*line);
        }
    }

    pub fn warnings(&self, theme: &Theme) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for (notice, &line_in_card) in locked(&self.about_theme).iter() {
            let (file, line_in_template) = match &notice.file {
                Some(stylesheet) => (stylesheet.to_string(), None),
                None => theme.locate_in_card(&notice.excerpt),
            };
            let line = line_in_template.unwrap_or(line_in_card as usize);
            let warning = notice.warning.clone().topic(format!("{file}:{line}"));
            warnings.push(warning.in_file(file).at_line(line));
        }
        warnings
    }
}

/// The warning for a notice about an HTML file that was drawn as it is.
pub fn in_document(notice: &Notice, document: &Path) -> Option<Diagnostic> {
    match &notice.about {
        _ if notice.kind == Some(NoticeKind::InstalledFont) => None,
        Subject::Page => Some(warning(notice).in_file(document)),
        Subject::Source { file, line, .. } => {
            let file = file.as_deref().map_or(document, Path::new);
            Some(warning(notice).in_file(file).at_line(*line as usize))
        }
    }
}

/// The line for a build that has used these installed families, if there are any.
pub fn installed_fonts_note(families: &BTreeSet<String>) -> Option<String> {
    let list = short_list(families.iter().map(String::as_str), 3);
    (!families.is_empty()).then(|| {
        format!(
            "Used fonts installed on this machine ({list}), which a build machine may lack; \
             `ogbuild fonts add` saves fonts into the site"
        )
    })
}

fn warning(notice: &Notice) -> Diagnostic {
    let warning = match notice.kind.as_ref().and_then(rule_for) {
        Some(rule) => rule.finding(&notice.message),
        None => Diagnostic::warning(&notice.message),
    };
    match &notice.help {
        Some(help) => warning.help(help),
        None => warning,
    }
}

fn rule_for(kind: &NoticeKind) -> Option<Rule> {
    match kind {
        NoticeKind::TextCut => Some(Rule::TextCut),
        NoticeKind::LowContrast => Some(Rule::LowContrast),
        NoticeKind::SmallTitle => Some(Rule::SmallTitle),
        NoticeKind::BlockedRequest => Some(Rule::BlockedRequest),
        NoticeKind::MissingGlyph(_) | NoticeKind::InstalledFont | NoticeKind::UnusableImage(_) => {
            None
        }
    }
}
