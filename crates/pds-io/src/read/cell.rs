//! A value in a row of a table or of JSON, before anyone has asked what it is.

use crate::error::Result;
use crate::format::json::scan::Json;
use crate::read::number::{self, Marks};
use crate::value::Value;
use std::borrow::Cow;

#[derive(Clone, Copy)]
pub(crate) enum Cell<'a> {
    /// Without its outer quotes.
    Text(&'a str),
    Json(Json<'a>),
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text)
    }
}

impl<'a> From<Json<'a>> for Cell<'a> {
    fn from(json: Json<'a>) -> Self {
        Self::Json(json)
    }
}

impl<'a> Cell<'a> {
    /// The cell as a table would have it.
    pub(crate) fn text(self) -> Cow<'a, str> {
        match self {
            Self::Text(text) => text.into(),
            Self::Json(json) if json.is_null() => "".into(),
            Self::Json(json) => json.as_text(),
        }
    }

    /// The number that the cell must hold.
    #[inline]
    pub(crate) fn number(self, marks: &mut Marks, line: usize) -> Result<f64> {
        match self {
            Self::Text(text) => marks.parse(text, line),
            Self::Json(json) => json.as_number().ok_or_else(|| number::fault(&self.text())),
        }
    }

    /// A further number, which is NaN if the cell has no value. Text is an error only if the
    /// column is required.
    pub(crate) fn further_number(
        self,
        is_required: bool,
        marks: &mut Marks,
        line: usize,
    ) -> Result<f64> {
        let text = self.text();
        match is_required && !text.is_empty() && !number::is_missing(&text) {
            true => self.number(marks, line),
            false => Ok(number::parse(&text).unwrap_or(f64::NAN)),
        }
    }

    /// What is carried along. In a table, only what JSON spells the same way is a number, so that
    /// `007` stays as it is.
    pub(crate) fn value(self) -> Value {
        match self {
            Self::Text("") => Value::NULL,
            Self::Text(text) if text.parse::<serde_json::Number>().is_ok() => {
                Value::of_json(text.into())
            }
            Self::Text(text) => Value::from(&*text.replace("\"\"", "\"")),
            Self::Json(json) if json.is_null() => Value::NULL,
            Self::Json(json) if json.raw().starts_with('"') => Value::from(&*json.as_text()),
            Self::Json(json) => Value::of_json(json.compact()),
        }
    }
}
