//! Dates whose month is written out in a language other than English.

use std::sync::{Arc, LazyLock};

use icu_datetime::FixedCalendarDateTimeFormatter as Formatter;
use icu_datetime::fieldsets::YMD;
use icu_datetime::input::Date;
use icu_locale_core::Locale;
use ogbuild_render::memo::{Memo, hash_of};

use super::date::{DateError, MONTHS, PageDate};

/// Romance languages write the first of a month as "1er" or "1º".
const ORDINAL_ENDINGS: [&str; 3] = ["er", "º", "°"];

/// The words that one language writes in its dates, in lower case.
#[derive(Default)]
pub struct MonthNames {
    /// Each name and abbreviation, with the month's index.
    months: Vec<(String, usize)>,
    /// What stands in every date, as the Spanish "de" does.
    fillers: Vec<String>,
}

impl MonthNames {
    pub fn of(lang: &str) -> Arc<Self> {
        static KNOWN: LazyLock<Memo<MonthNames>> = LazyLock::new(|| Memo::counted(64));
        KNOWN.get(hash_of(lang), || {
            let mut names = Self::default();
            // English needs no translation.
            if lang != "en"
                && let Ok(locale) = lang.parse()
            {
                names.learn(&locale, YMD::long());
                names.learn(&locale, YMD::medium());
            }
            names
        })
    }

    /// Names are taken from whole dates, because many languages decline them there.
    fn learn(&mut self, locale: &Locale, length: YMD) {
        let Ok(formatter) = Formatter::try_new(locale.into(), length) else {
            return;
        };
        let dates = (1..=12).filter_map(|month| Date::try_new_gregorian(2021, month, 15).ok());
        let written: Vec<String> = dates
            .map(|date| formatter.format(&date).to_string().to_lowercase())
            .collect();
        for (index, date) in written.iter().enumerate() {
            for word in words(date) {
                let has_word = |other: &&String| words(other).any(|other| other == word);
                match written.iter().filter(has_word).count() {
                    1 => self.months.push((word.to_owned(), index)),
                    _ if self.fillers.iter().any(|known| known == word) => {}
                    _ => self.fillers.push(word.to_owned()),
                }
            }
        }
    }

    /// A date whose month is a number, or is named in this language or in English. The language's
    /// own names come first, since the Finnish `marraskuuta` is not March.
    pub fn parse_date(&self, text: &str) -> Result<PageDate, DateError> {
        let translated = self
            .in_english(text)
            .map(|english| PageDate::parse(&english));
        match translated {
            Some(Ok(date)) => Ok(date),
            _ => PageDate::parse(text),
        }
    }

    /// The same for a text that is known to be a date, so that a word before the day's number can
    /// only be the day of the week.
    pub fn parse_stated_date(&self, text: &str) -> Result<PageDate, DateError> {
        let from_number = text.trim_start_matches(|c: char| !c.is_ascii_digit());
        self.parse_date(text)
            .or_else(|error| match self.in_english(from_number) {
                Some(english) => PageDate::parse(&english).or(Err(error)),
                None => Err(error),
            })
    }

    /// `text` with its month in English, if it names one.
    fn in_english(&self, text: &str) -> Option<String> {
        if self.months.is_empty() {
            return None;
        }
        let text = text.to_lowercase();
        let mut english = String::new();
        let mut has_month = false;
        for piece in text.split_inclusive(is_between_words) {
            let word = piece.trim_end_matches(is_between_words);
            if let Some(&(_, index)) = self.months.iter().find(|(name, _)| name == word) {
                has_month = true;
                english += MONTHS[index];
            } else if !self.is_filler(word) {
                english += word;
            }
            english += &piece[word.len()..];
        }
        has_month.then_some(english)
    }

    fn is_filler(&self, word: &str) -> bool {
        ORDINAL_ENDINGS.contains(&word) || self.fillers.iter().any(|filler| filler == word)
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_between_words).filter(|word| !word.is_empty())
}

/// Letters are not the only parts of a word: Indic scripts have marks among them.
fn is_between_words(c: char) -> bool {
    c.is_whitespace() || c.is_ascii_digit() || c.is_ascii_punctuation() || c == '،'
}
