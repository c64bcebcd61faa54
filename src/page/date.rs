//! Dates in the spellings people write, read without guessing.

use std::fmt;

use jiff::Timestamp;
use jiff::civil::{Date, Time};
use jiff::tz::Offset;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];

/// A day, with as much of a time and an offset as its author gave.
#[derive(Clone, Copy, Debug, Hash)]
pub struct PageDate {
    pub day: Date,
    time: Option<Time>,
    offset: Option<Offset>,
}

/// Completes the sentence "the date …".
type Fault = &'static str;
const UNREADABLE: Fault = "is not in a form that ogbuild reads";

impl PageDate {
    pub fn parse(text: &str) -> Result<Self, Fault> {
        let text = text.trim().to_lowercase();
        let Some(colon) = text.find(':') else {
            return Ok(Self {
                day: parse_day(&text)?,
                time: None,
                offset: None,
            });
        };
        let day = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
        let (time, offset) = parse_clock(&text[day.len()..])
            .ok_or("has a time or a time zone that cannot be read")?;
        Ok(Self {
            day: parse_day(day)?,
            time: Some(time),
            offset,
        })
    }

    /// The moment meant, taking UTC and midnight for what was left out.
    pub fn instant(&self) -> Timestamp {
        let moment = self.day.to_datetime(self.time.unwrap_or(Time::midnight()));
        self.offset
            .unwrap_or(Offset::UTC)
            .to_timestamp(moment)
            .unwrap_or(Timestamp::MAX)
    }

    /// The W3C form that sitemaps use, in which a time must have an offset.
    pub fn w3c(&self) -> String {
        if self.offset.is_some() {
            self.to_string()
        } else {
            self.day.to_string()
        }
    }
}

/// ISO 8601.
impl fmt::Display for PageDate {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", self.day)?;
        if let Some(time) = self.time {
            write!(out, "T{time}")?;
        }
        if let Some(minutes) = self.offset.map(|offset| offset.seconds() / 60) {
            let sign = if minutes < 0 { '-' } else { '+' };
            write!(
                out,
                "{sign}{:02}:{:02}",
                minutes.abs() / 60,
                minutes.abs() % 60
            )?;
        }
        Ok(())
    }
}

fn parse_day(text: &str) -> Result<Date, Fault> {
    let mut month = None;
    for word in text
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
    {
        let abbreviates = |name: &&str| word.len() >= 3 && name.starts_with(word);
        let is_filler = matches!(
            word,
            "t" | "at" | "of" | "st" | "nd" | "rd" | "th" | "年" | "月" | "日" | "년" | "월" | "일"
        );
        match MONTHS.iter().position(abbreviates) {
            Some(index) if month.is_none() => month = Some(index as i8 + 1),
            None if is_filler || WEEKDAYS.iter().any(abbreviates) => {}
            _ => return Err(UNREADABLE),
        }
    }
    let numbers: Vec<&str> = text
        .split(|c: char| !c.is_ascii_digit())
        .filter(|part| !part.is_empty())
        .collect();
    let small = |digits: &str| digits.parse::<i8>().map_err(|_| UNREADABLE);
    let (year, month, day) = match (month, &numbers[..]) {
        (Some(month), &[year, day]) if year.len() == 4 => (year, month, small(day)?),
        (Some(month), &[day, year]) if year.len() == 4 => (year, month, small(day)?),
        (None, &[all]) if all.len() == 8 => (&all[..4], small(&all[4..6])?, small(&all[6..])?),
        (None, &[year, month, day]) if year.len() == 4 => (year, small(month)?, small(day)?),
        (None, &[first, second, year]) if year.len() == 4 => {
            match (small(first)?, small(second)?) {
                (day, month) if day > 12 || day == month => (year, month, day),
                (month, day) if day > 12 => (year, month, day),
                _ => return Err("is ambiguous: the day or the month could come first"),
            }
        }
        (None, [_, _, _]) | (Some(_), [_, _]) => {
            return Err("is ambiguous: it has no four-digit year");
        }
        _ => return Err(UNREADABLE),
    };
    Date::new(year.parse().map_err(|_| UNREADABLE)?, month, day).map_err(|_| "is not a real day")
}

fn parse_clock(text: &str) -> Option<(Time, Option<Offset>)> {
    let end = text
        .find(|c: char| !c.is_ascii_digit() && c != ':' && c != '.')
        .unwrap_or(text.len());
    let mut fields = text[..end]
        .split('.')
        .next()?
        .split(':')
        .map(|digits| digits.parse::<i8>().ok());
    let (mut hour, minute, second) = (
        fields.next()??,
        fields.next()??,
        fields.next().unwrap_or(Some(0))?,
    );
    // JavaScript and RFC 9557 put the zone's name after the offset.
    let zone = text[end..].split(['(', '[']).next()?.replace('.', "");
    let mut zone = zone.trim();
    for (mark, hours) in [("am", 0), ("pm", 12)] {
        if let Some(rest) = zone.strip_prefix(mark).filter(|_| hour <= 12) {
            (hour, zone) = (hour % 12 + hours, rest.trim());
        }
    }
    let offset = if zone.is_empty() {
        None
    } else {
        Some(parse_offset(zone)?)
    };
    Some((Time::new(hour, minute, second, 0).ok()?, offset))
}

fn parse_offset(zone: &str) -> Option<Offset> {
    // Of RFC 2822's names, CST and CDT are left out: China and Cuba use them too.
    let minutes = match zone
        .trim_start_matches("utc")
        .trim_start_matches("gmt")
        .trim()
    {
        "" | "z" => 0,
        "edt" => -4 * 60,
        "est" => -5 * 60,
        "mdt" => -6 * 60,
        "mst" | "pdt" => -7 * 60,
        "pst" => -8 * 60,
        numeric => {
            // Go prints "+0100 CET".
            let digits = numeric
                .strip_prefix(['+', '-'])?
                .split(' ')
                .next()?
                .replace(':', "");
            let number = i32::from(digits.parse::<u16>().ok()?);
            let (hours, minutes) = if digits.len() <= 2 {
                (number, 0)
            } else {
                (number / 100, number % 100)
            };
            if hours > 14 || minutes > 59 {
                return None;
            }
            (hours * 60 + minutes) * if numeric.starts_with('-') { -1 } else { 1 }
        }
    };
    Offset::from_seconds(minutes * 60).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn common_spellings_are_read() {
        for (written, meant) in [
            ("2025-3-9", "2025-03-09"),
            ("2025.03.09", "2025-03-09"),
            ("20250309", "2025-03-09"),
            ("2025年3月9日", "2025-03-09"),
            ("Sunday, March 9th, 2025", "2025-03-09"),
            ("9 Sept. 2025", "2025-09-09"),
            ("25/03/2025", "2025-03-25"),
            ("03/25/2025 1:05 PM", "2025-03-25T13:05:00"),
            ("2025-03-09T10:00:00.250Z", "2025-03-09T10:00:00+00:00"),
            ("2025-03-09 10:00 -0330", "2025-03-09T10:00:00-03:30"),
            ("Sun, 09 Mar 2025 10:00:00 GMT", "2025-03-09T10:00:00+00:00"),
            (
                "Sun Mar 09 2025 10:00:00 GMT+0100 (CET)",
                "2025-03-09T10:00:00+01:00",
            ),
        ] {
            assert_eq!(
                PageDate::parse(written)
                    .map(|date| date.to_string())
                    .as_deref(),
                Ok(meant),
                "{written}"
            );
        }
    }

    #[test]
    fn unclear_dates_are_refused_with_the_reason() {
        for (written, reason) in [
            ("01/02/2025", "ambiguous"),
            ("01/02/03", "ambiguous"),
            ("2025-02-31", "not a real day"),
            ("2025-03-09 25:00", "time"),
            ("March 2025", "not in a form"),
            ("last week", "not in a form"),
        ] {
            assert!(
                PageDate::parse(written).unwrap_err().contains(reason),
                "{written}"
            );
        }
    }
}
