//! Columns to sort or group points by, which an `f64` may not hold.

use crate::error::{Error, Result, quoted};
use crate::notes::Notes;
use crate::read::cloud::Cloud;
use crate::read::number;
use crate::value::Value;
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
    /// The keys in some `rows` of a column, given what came of reading it as `numbers`.
    pub(crate) fn new(
        cloud: &dyn Cloud,
        column: usize,
        rows: impl Fn() -> Vec<usize>,
        numbers: Result<Vec<f64>>,
    ) -> Result<Self> {
        let error = match numbers {
            Ok(numbers) if !numbers.iter().any(|number| number.abs() >= LEAST_INEXACT) => {
                return Ok(Self { numbers, ..Self::default() });
            }
            Ok(numbers) => {
                let whole = |cell: &Value| cell.as_text().trim().parse().ok();
                let exact = cells(cloud, column, &rows())?.iter().map(whole).collect();
                return Ok(Self { numbers, exact, are_dates: false });
            }
            Err(error) => error,
        };
        let cells = cells(cloud, column, &rows()).unwrap_or_default();
        let exact = Vec::from_iter(cells.iter().map(|cell| date(cell.as_text().trim())));
        if exact.iter().all(Option::is_none) {
            return Err(error);
        }
        let is_stray = |(cell, date): &(&Value, &Option<_>)| {
            date.is_none() && !number::is_missing(cell.as_text().trim())
        };
        if let Some((cell, _)) = cells.iter().zip(&exact).find(is_stray) {
            let (name, cell) = (quoted(&cloud.schema().names[column]), quoted(cell.as_text()));
            return Err(Error::new(format!(
                "{name} has dates, but also {cell}; write each as 2024-05-31 or 2024-05-31T14:30:00Z"
            )));
        }
        let numbers = exact.iter().map(|date| date.map_or(f64::NAN, |date| date as f64)).collect();
        Ok(Self { numbers, exact, are_dates: true })
    }
}

/// Some `rows` of a column, in its own type.
pub(crate) fn cells(cloud: &dyn Cloud, column: usize, rows: &[usize]) -> Result<Vec<Value>> {
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    match &cloud.columns(&[column], rows, &mut Notes::default())?[..] {
        [column] => Ok((0..rows.len()).map(|row| column.value(row)).collect()),
        _ => Err(Error::new(format!("column {} holds neither numbers nor text", column + 1))),
    }
}

/// A date of ISO 8601, with or without a time, in nanoseconds. A time without a zone is taken as UTC.
fn date(text: &str) -> Option<i128> {
    // The parser would take the 31 of 31-05-24 for a year.
    let text = text.find('-').filter(|&digits| digits == 4).map(|_| text.replacen(' ', "T", 1))?;
    let with_time = |format: &str| {
        let zoned = DateTime::parse_from_str(&text, &format!("{format}%#z"));
        zoned
            .map(|time| time.naive_utc())
            .or_else(|_| NaiveDateTime::parse_from_str(&text, format))
            .ok()
    };
    let day = text.parse().ok().map(|day: NaiveDate| day.and_time(NaiveTime::MIN));
    let time = day.or_else(|| ["%FT%T%.f", "%FT%R"].into_iter().find_map(with_time))?.and_utc();
    Some(i128::from(time.timestamp()) * 1_000_000_000 + i128::from(time.timestamp_subsec_nanos()))
}
