//! What the renderer has to tell the user about a card that it still drew.

use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use crate::lock::locked;

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct Notice {
    pub message: String,
    pub help: Option<String>,
    pub about: Subject,
    pub flaw: Option<Flaw>,
}

/// A fault in how a card reads, which the user may choose to live with.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub enum Flaw {
    TextCut,
    MissingGlyph,
    LowContrast,
    SmallTitle,
    BlockedRequest,
    /// The message starts with the image's name.
    UnusableImage,
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub enum Subject {
    /// This card's own content, such as a character in its title.
    Page,
    /// A place in the document (`file` is `None`) or in a file that it uses. Filling a template can move
    /// lines, so `excerpt` holds the text to look for.
    Source {
        file: Option<Arc<str>>,
        line: u32,
        excerpt: String,
    },
}

impl Notice {
    pub fn new(about: Subject, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            help: Some(help.into()),
            about,
            flaw: None,
        }
    }

    pub fn flaw(flaw: Flaw, message: String) -> Self {
        Self {
            message,
            help: None,
            about: Subject::Page,
            flaw: Some(flaw),
        }
    }
}

/// Gathers one card's notices, each once.
#[derive(Default)]
pub struct Notices(Mutex<Vec<Notice>>);

impl Notices {
    pub fn add(&self, notice: Notice) {
        let mut all = locked(&self.0);
        if !all.contains(&notice) {
            all.push(notice);
        }
    }

    pub fn extend(&self, notices: &[Notice]) {
        notices.iter().for_each(|notice| self.add(notice.clone()));
    }

    pub fn take(&self) -> Vec<Notice> {
        std::mem::take(&mut locked(&self.0))
    }
}
