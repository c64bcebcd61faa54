//! Turns the renderer's notices into warnings: a page's with that page, and a theme's once for the build.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex};

use crate::Diagnostic;
use crate::diagnostic::Rule;
use crate::lock::locked;
use crate::page::Page;
use crate::render::{Notice, NoticeKind, Subject};
use crate::theme::Theme;

/// A warning, the stylesheet it is about unless that is the template, and an excerpt to find it by.
type ThemeNotice = (Diagnostic, Option<Arc<str>>, String);

/// With the line of each.
#[derive(Default)]
pub struct ThemeNotices(Mutex<BTreeMap<ThemeNotice, u32>>);

impl ThemeNotices {
    /// A notice about the page as a warning. One about the theme is kept for later.
    pub fn sort(&self, notice: &Notice, page: &Page) -> Option<Diagnostic> {
        let Subject::Source {
            file,
            line,
            excerpt,
        } = &notice.about
        else {
            return Some(page.blame(notice.help.iter().fold(warning(notice), Diagnostic::topic)));
        };
        let mut notices = locked(&self.0);
        // Lines differ from card to card, and the least does not depend on the threads.
        let least = notices
            .entry((warning(notice), file.clone(), excerpt.clone()))
            .or_insert(*line);
        *least = (*least).min(*line);
        None
    }

    pub fn warnings(&self, theme: &Theme) -> Vec<Diagnostic> {
        let place = |((warning, file, excerpt), line): (&ThemeNotice, &u32)| {
            let (file, true_line) = file.as_ref().map_or_else(
                || theme.locate_in_card(excerpt),
                |file| (file.to_string(), None),
            );
            let line = true_line.unwrap_or(*line as usize);
            warning
                .clone()
                .topic(format!("{file}:{line}"))
                .in_file(file)
                .at_line(line)
        };
        locked(&self.0).iter().map(place).collect()
    }
}

/// A notice about an HTML file that was drawn as it is.
pub fn in_document(notice: &Notice, path: &Path) -> Diagnostic {
    match &notice.about {
        Subject::Page => warning(notice).in_file(path),
        Subject::Source { file, line, .. } => warning(notice)
            .in_file(file.as_deref().map_or(path, Path::new))
            .at_line(*line as usize),
    }
}

fn warning(notice: &Notice) -> Diagnostic {
    let rule = notice.kind.and_then(|kind| match kind {
        NoticeKind::TextCut => Some(Rule::TextCut),
        NoticeKind::MissingGlyph => Some(Rule::MissingGlyph),
        NoticeKind::LowContrast => Some(Rule::LowContrast),
        NoticeKind::SmallTitle => Some(Rule::SmallTitle),
        NoticeKind::BlockedRequest => Some(Rule::BlockedRequest),
        NoticeKind::UnusableImage(_) => None,
    });
    let mut warning = rule.map_or_else(
        || Diagnostic::warning(&notice.message),
        |rule| rule.finding(&notice.message),
    );
    warning.help = notice.help.clone().or(warning.help);
    warning
}
