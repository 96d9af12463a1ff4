//! The date that a disc carries, which never comes from the clock.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{self, Deserializer, MapAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};

use super::error::{MediaError, Result};

const FIRST_YEAR: u16 = 1970;
/// A directory record holds the year as one byte counted from 1900 (ECMA-119 §9.1.5).
const LAST_YEAR: u16 = 2155;

/// A moment in UTC, written `2024-05-01` or `2024-05-01T12:30:00Z`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DiscDate {
    year: u16,
    month: u8,
    day: u8,
    time: [u8; 3],
}

impl DiscDate {
    const FALLBACK: Self = Self {
        year: 2000,
        month: 1,
        day: 1,
        time: [0; 3],
    };

    /// Year, month and day.
    pub(crate) fn year_month_day(self) -> (u16, u8, u8) {
        (self.year, self.month, self.day)
    }

    /// Hour, minute and second.
    pub(crate) fn time(self) -> [u8; 3] {
        self.time
    }

    /// `SOURCE_DATE_EPOCH` if it is set, else a constant.
    pub(crate) fn from_environment() -> Result<Self> {
        let key = "SOURCE_DATE_EPOCH";
        let Some(value) = std::env::var_os(key).filter(|value| !value.is_empty()) else {
            return Ok(Self::FALLBACK);
        };
        let text = value.to_string_lossy();
        let date = text.parse().ok().and_then(Self::from_unix_seconds);
        date.ok_or_else(|| MediaError::Setting {
            key,
            reason: format!("`{text}` is not a count of seconds from {FIRST_YEAR} to {LAST_YEAR}"),
        })
    }

    fn from_unix_seconds(seconds: u64) -> Option<Self> {
        let time = [seconds / 3600 % 24, seconds / 60 % 60, seconds % 60].map(|part| part as u8);
        let mut days = seconds / 86_400;
        for year in FIRST_YEAR..=LAST_YEAR {
            for month in 1..=12 {
                match days.checked_sub(days_in_month(year, month).into()) {
                    Some(rest) => days = rest,
                    None => {
                        let day = days as u8 + 1;
                        return Some(Self {
                            year,
                            month,
                            day,
                            time,
                        });
                    }
                }
            }
        }
        None
    }

    fn parse(text: &str) -> Option<Self> {
        let (date, time) = text.split_once(['T', ' ']).unwrap_or((text, "00:00:00"));
        let (year, month_day) = date.split_once('-')?;
        let [month, day] = numbers(month_day, '-')?;
        let year = year.parse().ok()?;
        let time = numbers(time.strip_suffix('Z').unwrap_or(time), ':')?;
        let valid = (FIRST_YEAR..=LAST_YEAR).contains(&year)
            && (1..=12).contains(&month)
            && (1..=days_in_month(year, month)).contains(&day)
            && matches!(time, [0..24, 0..60, 0..60]);
        valid.then_some(Self {
            year,
            month,
            day,
            time,
        })
    }
}

fn numbers<const N: usize>(text: &str, separator: char) -> Option<[u8; N]> {
    let parts = text.split(separator).map(|part| part.parse().ok());
    parts.collect::<Option<Vec<u8>>>()?.try_into().ok()
}

fn days_in_month(year: u16, month: u8) -> u8 {
    let leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    match month {
        2 => 28 + u8::from(leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

impl FromStr for DiscDate {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        Self::parse(text).ok_or_else(|| {
            format!(
                "`{text}` is not a UTC date from {FIRST_YEAR} to {LAST_YEAR}, such as 2024-05-01 \
                 or 2024-05-01T12:30:00Z"
            )
        })
    }
}

impl fmt::Display for DiscDate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (year, month, day) = self.year_month_day();
        let [hour, minute, second] = self.time;
        write!(
            f,
            "{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}Z"
        )
    }
}

impl Serialize for DiscDate {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for DiscDate {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(DateVisitor)
    }
}

struct DateVisitor;

impl<'de> Visitor<'de> for DateVisitor {
    type Value = DiscDate;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a date such as 2024-05-01")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<DiscDate, E> {
        text.parse().map_err(E::custom)
    }

    /// TOML hands over an unquoted date as a map of one entry.
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<DiscDate, A::Error> {
        match map.next_entry::<de::IgnoredAny, String>()? {
            Some((_, text)) => self.visit_str(&text),
            None => Err(de::Error::invalid_type(de::Unexpected::Map, &self)),
        }
    }
}

impl JsonSchema for DiscDate {
    fn schema_name() -> Cow<'static, str> {
        "DiscDate".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"type": "string", "pattern": r"^\d{4}-\d\d-\d\d([T ]\d\d:\d\d:\d\dZ?)?$"})
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unix_seconds_give_the_dates_that_gnu_date_prints() {
        for (seconds, text) in [
            (0, "1970-01-01T00:00:00Z"),
            (951_868_799, "2000-02-29T23:59:59Z"),
            (1_700_000_000, "2023-11-14T22:13:20Z"),
            (4_107_542_400, "2100-03-01T00:00:00Z"),
        ] {
            assert_eq!(
                DiscDate::from_unix_seconds(seconds).unwrap().to_string(),
                text
            );
        }
        assert_eq!(DiscDate::from_unix_seconds(u64::MAX), None);
    }

    #[test]
    fn dates_that_do_not_exist_or_fit_are_refused() {
        for text in [
            "2023-02-29",
            "2156-01-01",
            "2024-13-01",
            "2024-05-01T24:00:00Z",
            "May",
        ] {
            assert!(text.parse::<DiscDate>().is_err(), "{text}");
        }
        assert!("2024-02-29".parse::<DiscDate>().is_ok());
    }
}
