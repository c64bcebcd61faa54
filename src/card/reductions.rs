//! Tells the user which images gave something up to fit `card.max_kb`.

use std::collections::BTreeSet;
use std::sync::Mutex;

use ogbuild_render::lock::locked;

use crate::compress::{Compression, Reduction};
use crate::diagnostic::short_list;

/// Each image that gave something up to fit its budget, and what.
#[derive(Default)]
pub struct Reductions(Mutex<BTreeSet<String>>);

impl Reductions {
    const MAX_NAMED: usize = 5;

    pub fn add(&self, name: &str, reduction: Option<Reduction>) {
        if let Some(reduction) = reduction {
            locked(&self.0).insert(format!("{name} to {reduction}"));
        }
    }

    pub fn note(&self, encoding: Compression) -> Option<String> {
        let all = locked(&self.0);
        let list = short_list(all.iter().map(String::as_str), Self::MAX_NAMED);
        let kilobytes = encoding.max_bytes / 1000;
        (!all.is_empty()).then(|| format!("To fit {kilobytes} KB (`card.max_kb`), reduced {list}"))
    }
}
