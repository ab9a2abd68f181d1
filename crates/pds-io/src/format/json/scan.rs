//! Walks through valid JSON in place.
//!
//! A tree of a million points would take gigabytes, and would forget where each was typed. So
//! serde_json checks the text once, and a value is then just its part of that text.

use crate::error::{Error, Result, quoted};
use crate::read::text;
use serde::de::IgnoredAny;
use std::borrow::Cow;

/// The text of one valid value.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Json<'a>(&'a str);

/// An object's keys and values, in the file's order.
pub(crate) type Members<'a> = Vec<(Cow<'a, str>, Json<'a>)>;

/// Valid values, one after another.
#[derive(Clone)]
pub(crate) struct Values<'a> {
    rest: &'a str,
    /// The length of the next, where that is known. The first of a file is often all of it.
    next_length: Option<usize>,
}

impl<'a> Values<'a> {
    /// Checks a file of one value, or of several as in JSON Lines and JSON text sequences.
    pub(crate) fn of(text: &'a str) -> Result<Self> {
        let mut rest = text.trim_start_matches(is_gap);
        let mut values = Self { rest, next_length: None };
        while !rest.is_empty() {
            let mut stream = serde_json::Deserializer::from_str(rest).into_iter::<IgnoredAny>();
            if let Some(Err(error)) = stream.next() {
                return Err(explain(&error, text, rest));
            }
            values.next_length.get_or_insert(stream.byte_offset());
            rest = rest[stream.byte_offset()..].trim_start_matches(is_gap);
        }
        Ok(values)
    }
}

fn is_gap(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r' | '\x1e' | '\u{feff}')
}

impl<'a> Iterator for Values<'a> {
    type Item = Json<'a>;

    fn next(&mut self) -> Option<Json<'a>> {
        let text = self.rest.trim_start_matches(|c| is_gap(c) || c == ',' || c == ':');
        let length = self.next_length.take().or_else(|| value_length(text.as_bytes()))?;
        let (value, rest) = text.split_at(length);
        self.rest = rest;
        Some(Json(value))
    }
}

fn value_length(bytes: &[u8]) -> Option<usize> {
    if !matches!(bytes.first()?, b'[' | b'{' | b'"') {
        let ends = |byte: &u8| !byte.is_ascii_alphanumeric() && !matches!(byte, b'-' | b'+' | b'.');
        return Some(bytes.iter().position(ends).unwrap_or(bytes.len()))
            .filter(|&length| length > 0);
    }
    let (mut depth, mut index) = (0_usize, 0);
    loop {
        match bytes.get(index)? {
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth -= 1,
            b'"' => {
                index += 1;
                while *bytes.get(index)? != b'"' {
                    index += 1 + usize::from(bytes[index] == b'\\');
                }
            }
            _ => {}
        }
        index += 1;
        if depth == 0 {
            return Some(index);
        }
    }
}

impl<'a> Json<'a> {
    pub(crate) const NULL: Self = Self("null");

    /// The value as it was typed.
    pub(crate) fn raw(self) -> &'a str {
        self.0
    }

    pub(crate) fn is_null(self) -> bool {
        self.0 == "null"
    }

    pub(crate) fn is_object(self) -> bool {
        self.0.starts_with('{')
    }

    pub(crate) fn is_list(self) -> bool {
        self.0.starts_with('[')
    }

    pub(crate) fn items(self) -> Option<Values<'a>> {
        self.is_list().then(|| self.inside())
    }

    pub(crate) fn members(self) -> Option<Members<'a>> {
        let mut values = self.is_object().then(|| self.inside())?;
        Some(std::iter::from_fn(|| Some((values.next()?.as_text(), values.next()?))).collect())
    }

    /// A string without its quotes and escapes, and any other value as it was typed.
    pub(crate) fn as_text(self) -> Cow<'a, str> {
        match self.0.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(inside) if inside.contains('\\') => {
                serde_json::from_str::<String>(self.0).map_or(inside.into(), Cow::from)
            }
            Some(inside) => inside.into(),
            None => self.0.into(),
        }
    }

    /// A number, in quotes or not.
    pub(crate) fn as_number(self) -> Option<f64> {
        self.0.trim_matches(['"', ' ']).parse().ok()
    }

    /// The value without the blanks between its parts.
    pub(crate) fn compact(self) -> String {
        let (mut in_string, mut is_escaped) = (false, false);
        let keep = |&character: &char| {
            in_string ^= character == '"' && !is_escaped;
            is_escaped = character == '\\' && !is_escaped;
            in_string || !is_gap(character)
        };
        self.0.chars().filter(keep).collect()
    }

    /// Puts the value's place in the file's `text` on an error that has no place yet.
    pub(crate) fn blame(self, text: &str, error: Error) -> Error {
        match text::offset(text, self.0).filter(|_| !error.has_line()) {
            Some(offset) => at_offset(error, text, offset),
            None => error,
        }
    }

    fn inside(self) -> Values<'a> {
        Values { rest: &self.0[1..self.0.len() - 1], next_length: None }
    }
}

/// The value of a key, in any letter case if none has it exactly.
pub(crate) fn member<'a>(members: &Members<'a>, key: &str) -> Option<Json<'a>> {
    let exact = members.iter().find(|member| member.0 == key);
    exact.or_else(|| members.iter().find(|member| member.0.eq_ignore_ascii_case(key))).map(|m| m.1)
}

fn at_offset(error: Error, text: &str, offset: usize) -> Error {
    let (line, column) = text::place(text, offset);
    error.at(format!("column {column}")).at_line(line)
}

/// Puts the place first, and shows the text at a syntax error in the value that starts `rest`.
fn explain(error: &serde_json::Error, text: &str, rest: &str) -> Error {
    let lines = rest.split_inclusive('\n').take(error.line().saturating_sub(1));
    let offset = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let offset = text.floor_char_boundary(text.len() - rest.len() + offset);
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&message[..], |(cause, _)| cause);
    let near = text[offset..].lines().next().unwrap_or_default();
    let cause = match error.is_eof() {
        true => "the JSON is cut short".into(),
        false => format!("is not valid JSON: {cause}, at {}", quoted(near)),
    };
    at_offset(Error::new(cause), text, offset)
}
