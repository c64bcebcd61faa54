//! The `date` filter: a day, written as the page's language writes it.

use icu_datetime::FixedCalendarDateTimeFormatter as Formatter;
use icu_datetime::fieldsets::enums::DateFieldSet;
use icu_datetime::fieldsets::{E, M, YMD};
use icu_datetime::input::Date;
use icu_locale_core::Locale;
use jiff::civil;
use minijinja::{Error, ErrorKind, Value};

use crate::diagnostic::quoted;
use crate::text::PageDate;

/// Which parts of a day to write. To ICU a month alone is no date, and has a type of its own.
enum DateParts {
    Date(DateFieldSet),
    Month(M),
}

/// `format` is `long`, `medium`, `short` or a strftime pattern. No date gives no text.
pub fn format(value: &Value, format: Option<&str>, lang: &str) -> Result<String, Error> {
    if !value.is_true() {
        return Ok(String::new());
    }
    let text = value.to_string();
    let date = PageDate::parse(&text)
        .map_err(|error| filter_error(format!("the date {} {error}", quoted(&text))))?;
    let locale = lang.parse().unwrap_or(Locale::UNKNOWN);
    let length = match format.unwrap_or("long") {
        "long" => YMD::long(),
        "medium" => YMD::medium(),
        "short" => YMD::short(),
        pattern if pattern.contains('%') => return strftime(date.day, pattern, &locale),
        other => {
            let other = quoted(other);
            let message = format!("{other} is not long, medium, short or a strftime pattern");
            return Err(filter_error(message));
        }
    };
    localize(
        date.day,
        DateParts::Date(DateFieldSet::YMD(length)),
        &locale,
    )
}

/// Writes a day as `fields` asks.
fn localize(day: civil::Date, fields: DateParts, locale: &Locale) -> Result<String, Error> {
    let date = Date::try_new_gregorian(day.year().into(), day.month() as u8, day.day() as u8)
        .map_err(filter_error)?;
    let text = match fields {
        DateParts::Date(fields) => {
            let formatter = Formatter::try_new(locale.into(), fields).map_err(filter_error)?;
            formatter.format(&date).to_string()
        }
        DateParts::Month(length) => {
            let formatter = Formatter::try_new(locale.into(), length).map_err(filter_error)?;
            formatter.format(&date).to_string()
        }
    };
    Ok(text)
}

/// strftime knows only English, so the names of months and weekdays are filled in before it runs.
fn strftime(day: civil::Date, pattern: &str, locale: &Locale) -> Result<String, Error> {
    let mut localized = String::new();
    let mut chars = pattern.chars();
    while let Some(c) = chars.next() {
        if c == '%'
            && let Some(specifier) = chars.next()
        {
            match name_fields(specifier) {
                Some(fields) => localized += &localize(day, fields, locale)?,
                None => localized.extend(['%', specifier]),
            }
        } else {
            localized.push(c);
        }
    }
    jiff::fmt::strtime::format(&localized, day).map_err(filter_error)
}

/// The fields for a strftime specifier that stands for a name.
fn name_fields(specifier: char) -> Option<DateParts> {
    match specifier {
        'B' => Some(DateParts::Month(M::long())),
        'b' => Some(DateParts::Month(M::medium())),
        'A' => Some(DateParts::Date(DateFieldSet::E(E::long()))),
        'a' => Some(DateParts::Date(DateFieldSet::E(E::medium()))),
        _ => None,
    }
}

fn filter_error(message: impl ToString) -> Error {
    Error::new(ErrorKind::InvalidOperation, message.to_string())
}
