//! A feature's property, or a cell of a column that is carried along.

use crate::format::raw_json as raw;

/// Nothing, text, or any other JSON value. Numbers keep the digits that they were typed with.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Value(Content);

#[derive(Debug, Clone, Default, PartialEq)]
enum Content {
    #[default]
    Null,
    Text(Box<str>),
    /// A number, a truth value, a list or an object, as valid JSON.
    Json(Box<str>),
}

impl Value {
    /// No value.
    pub const NULL: Self = Self(Content::Null);

    /// The value that some valid JSON spells.
    pub(crate) fn of_json(json: &str) -> Self {
        match json {
            "null" => Self::NULL,
            _ if json.starts_with('"') => Self(Content::Text(raw::text(json).into())),
            _ => Self(Content::Json(raw::compact(json).into())),
        }
    }

    /// Whether there is no value.
    pub fn is_null(&self) -> bool {
        self.0 == Content::Null
    }

    /// The value if it is a number, and not text that spells one.
    pub fn as_number(&self) -> Option<f64> {
        match &self.0 {
            Content::Json(json) => json.parse().ok(),
            _ => None,
        }
    }

    /// The value as a table shows it: text without quotes, and null as no text.
    pub fn as_text(&self) -> &str {
        match &self.0 {
            Content::Null => "",
            Content::Text(text) | Content::Json(text) => text,
        }
    }

    /// The value as JSON.
    pub fn to_json(&self) -> String {
        match &self.0 {
            Content::Null => "null".into(),
            Content::Text(text) => serde_json::Value::from(&**text).to_string(),
            Content::Json(json) => json.to_string(),
        }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self(Content::Text(text.into()))
    }
}

/// NaN and the infinities become null.
impl From<f64> for Value {
    fn from(number: f64) -> Self {
        match number.is_finite() {
            true => Self(Content::Json(zmij::Buffer::new().format_finite(number).into())),
            false => Self::NULL,
        }
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self(Content::Json(number.to_string().into()))
    }
}
