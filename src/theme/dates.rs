//! The `date` filter: a day, written as the page's language writes it.

use icu_datetime::FixedCalendarDateTimeFormatter as Formatter;
use icu_datetime::fieldsets::enums::DateFieldSet;
use icu_datetime::fieldsets::{E, YMD};
use icu_datetime::input::Date;
use icu_locale_core::Locale;
use minijinja::{Error, ErrorKind, Value};

use crate::diagnostic::quoted;
use crate::page::PageDate;

/// `format` is `long`, `medium`, `short` or a strftime pattern. No date gives no text.
pub fn format(value: &Value, format: Option<&str>, lang: &str) -> Result<String, Error> {
    if !value.is_true() {
        return Ok(String::new());
    }
    let refuse = |message: String| Error::new(ErrorKind::InvalidOperation, message);
    let text = value.to_string();
    let day = PageDate::parse(&text)
        .map_err(|fault| refuse(format!("the date {} {fault}", quoted(&text))))?
        .day;
    let date = Date::try_new_gregorian(day.year().into(), day.month() as u8, day.day() as u8);
    let date = date.map_err(|fault| refuse(fault.to_string()))?;
    let locale = lang.parse::<Locale>().unwrap_or(Locale::UNKNOWN);
    let write = |fields: DateFieldSet| {
        let formatter = Formatter::try_new((&locale).into(), fields)
            .map_err(|fault| refuse(fault.to_string()))?;
        Ok(formatter.format(&date).to_string())
    };
    let month = |length| {
        let formatter = Formatter::try_new((&locale).into(), length)
            .map_err(|fault| refuse(fault.to_string()))?;
        Ok::<_, Error>(formatter.format(&date).to_string())
    };
    let pattern = match format.unwrap_or("long") {
        "long" => return write(DateFieldSet::YMD(YMD::long())),
        "medium" => return write(DateFieldSet::YMD(YMD::medium())),
        "short" => return write(DateFieldSet::YMD(YMD::short())),
        pattern if pattern.contains('%') => pattern,
        other => {
            return Err(refuse(format!(
                "{} is not long, medium, short or a strftime pattern",
                quoted(other)
            )));
        }
    };
    // strftime knows only English names.
    let mut local = String::new();
    let mut letters = pattern.chars();
    while let Some(letter) = letters.next() {
        match (letter, if letter == '%' { letters.next() } else { None }) {
            (_, Some('B')) => local += &month(icu_datetime::fieldsets::M::long())?,
            (_, Some('b')) => local += &month(icu_datetime::fieldsets::M::medium())?,
            (_, Some('A')) => local += &write(DateFieldSet::E(E::long()))?,
            (_, Some('a')) => local += &write(DateFieldSet::E(E::medium()))?,
            (_, next) => local.extend([letter].into_iter().chain(next)),
        }
    }
    jiff::fmt::strtime::format(&local, day).map_err(|fault| refuse(fault.to_string()))
}
