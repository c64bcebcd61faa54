//! The families that would have to be supplied for cards to look the same on any machine.

use url::Url;

/// The words of Noto's names that are written in capitals.
const REGION_CODES: [&str; 5] = ["hk", "jp", "kr", "sc", "tc"];

/// A family, in lower case, that a card took from the system or did not find.
#[derive(Clone, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub enum WantedFont {
    /// A stylesheet asks for it.
    Named(String),
    /// It has characters that the card's own families lack.
    Fallback(String),
}

impl WantedFont {
    /// The family's name with its capitals back.
    pub fn name(&self) -> String {
        let (Self::Named(name) | Self::Fallback(name)) = self;
        let words: Vec<String> = name.split(' ').map(capitalized).collect();
        words.join(" ")
    }
}

fn capitalized(word: &str) -> String {
    if REGION_CODES.contains(&word) {
        return word.to_uppercase();
    }
    let mut letters = word.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

/// The families, in lower case, that a Google Fonts stylesheet declares. Any other URL has none.
pub fn google_fonts_families(url: &str) -> Vec<String> {
    // A base gives a scheme to a URL that starts with two slashes.
    let parsed = Url::parse("https://localhost").and_then(|base| base.join(url));
    let Some(url) = parsed
        .ok()
        .filter(|url| url.host_str() == Some("fonts.googleapis.com"))
    else {
        return Vec::new();
    };
    let mut families = Vec::new();
    for (_, value) in url.query_pairs().filter(|(key, _)| key == "family") {
        // The first version of the API joins families with bars, and both put weights after a
        // colon.
        let names = value
            .split('|')
            .filter_map(|family| family.split(':').next());
        families.extend(names.filter(|name| !name.is_empty()).map(str::to_lowercase));
    }
    families
}
