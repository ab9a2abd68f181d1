//! Columns to sort or group points by, which an `f64` may not hold.

use super::{Cloud, Points, number};
use crate::Value;
use crate::error::{Result, quoted};
use crate::write::columns::LEAST_INEXACT;
use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime};

/// A column of numbers, or one of dates.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Keys {
    /// Each point's number, rounded to an `f64`. It is NaN where there is none.
    pub numbers: Vec<f64>,
    /// Each point's number with all its digits, if it is whole. This is empty if none was rounded.
    pub exact: Vec<Option<i128>>,
    /// Whether the numbers are dates, as nanoseconds since 1970 in UTC.
    pub are_dates: bool,
}

impl Keys {
    /// The keys of some `points`, which are the `numbers` that were read from a column.
    pub(crate) fn of_numbers(
        cloud: &Cloud,
        column: usize,
        points: &Points,
        numbers: Vec<f64>,
    ) -> Result<Self> {
        let is_rounded = numbers.iter().any(|number| number.abs() >= LEAST_INEXACT);
        let cells = if is_rounded { cloud.values(column, &points.rows())? } else { Vec::new() };
        let exact = cells.iter().map(|cell| cell.as_text().trim().parse().ok()).collect();
        Ok(Self { numbers, exact, are_dates: false })
    }

    /// The keys of some `points`, if any of their cells in a column is a date.
    pub(crate) fn of_dates(cloud: &Cloud, column: usize, points: &Points) -> Result<Option<Self>> {
        let cells = cloud.values(column, &points.rows()).unwrap_or_default();
        let texts = || cells.iter().map(Value::as_text).map(str::trim);
        let exact = Vec::from_iter(texts().map(date));
        if exact.iter().all(Option::is_none) {
            return Ok(None);
        }
        for (cell, _) in texts().zip(&exact).filter(|(_, date)| date.is_none()) {
            let forms = "2024-05-31 or 2024-05-31T14:30:00Z";
            if !number::is_missing(cell) {
                let (name, cell) = (quoted(&cloud.names[column]), quoted(cell));
                bail!("{name} has dates, but also {cell}; write each as {forms}");
            }
        }
        let numbers = exact.iter().map(|date| date.map_or(f64::NAN, |date| date as f64)).collect();
        Ok(Some(Self { numbers, exact, are_dates: true }))
    }
}

/// A date of ISO 8601, with or without a time, in nanoseconds. A time without a zone is taken as UTC.
fn date(text: &str) -> Option<i128> {
    // The parser would take the 31 of 31-05-24 for a year.
    let text = text.find('-').filter(|&digits| digits == 4).map(|_| text.replacen(' ', "T", 1))?;
    let with_time = |format: &str| {
        let zoned = DateTime::parse_from_str(&text, &format!("{format}%#z"));
        let time = zoned.map(|time| time.naive_utc());
        time.or_else(|_| NaiveDateTime::parse_from_str(&text, format)).ok()
    };
    let day = text.parse().ok().map(|day: NaiveDate| day.and_time(NaiveTime::MIN));
    let time = day.or_else(|| ["%FT%T%.f", "%FT%R"].into_iter().find_map(with_time))?.and_utc();
    Some(i128::from(time.timestamp()) * 1_000_000_000 + i128::from(time.timestamp_subsec_nanos()))
}
