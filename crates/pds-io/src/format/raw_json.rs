//! JSON values as slices of their text, which `serde_json` parses. Unlike its own `Value`, a slice
//! keeps the order of keys, the digits of numbers, and its place for a copy or a message.

use crate::error::Result;
use serde::de::{Deserializer as _, MapAccess, Visitor};
use serde_json::Deserializer;
use serde_json::value::RawValue;

/// An object's key and value, each as JSON.
pub(crate) type Member<'a> = (&'a str, &'a str);

/// The values of a text: one, or several with line ends or record separators between them.
pub(crate) fn roots(text: &str) -> Result<Vec<&str>> {
    if text.trim_start().starts_with(['#', '/', '`']) {
        bail!("starts with a comment or a code fence, which JSON does not allow");
    }
    let parts = text.split('\x1e').flat_map(|part| Deserializer::from_str(part).into_iter());
    match parts.map(|root| root.map(RawValue::get)).collect::<serde_json::Result<_>>() {
        Ok(roots) => Ok(roots),
        Err(error) if error.is_eof() => bail!("the JSON is cut short"),
        Err(error) => bail!("is not valid JSON: {error}"),
    }
}

/// The items of a value if it is a list.
pub(crate) fn items(json: &str) -> Option<Vec<&str>> {
    let items: Vec<&RawValue> = json.starts_with('[').then(|| serde_json::from_str(json))?.ok()?;
    Some(items.into_iter().map(RawValue::get).collect())
}

/// The members of a value if it is an object.
pub(crate) fn members(json: &str) -> Option<Vec<Member<'_>>> {
    struct InOrder;
    impl<'a> Visitor<'a> for InOrder {
        type Value = Vec<Member<'a>>;

        fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("an object")
        }

        fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<Self::Value, M::Error> {
            let entries =
                std::iter::from_fn(|| map.next_entry::<&RawValue, &RawValue>().transpose());
            entries.map(|entry| entry.map(|(key, value)| (key.get(), value.get()))).collect()
        }
    }
    json.starts_with('{').then(|| Deserializer::from_str(json).deserialize_map(InOrder))?.ok()
}

/// The value under a key.
pub(crate) fn member<'a>(members: &[Member<'a>], key: &str) -> Option<&'a str> {
    members.iter().find(|member| member.0.trim_matches('"') == key).map(|member| member.1)
}

/// The text of a string, or any other value as it is.
pub(crate) fn text(json: &str) -> String {
    let string = json.starts_with('"').then(|| serde_json::from_str(json).ok());
    string.flatten().unwrap_or_else(|| json.to_owned())
}

/// Valid JSON without the blanks between its tokens.
pub(crate) fn compact(json: &str) -> String {
    let (mut is_inside, mut is_escaped) = (false, false);
    let stays = |&c: &char| {
        is_inside ^= c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        is_inside || !c.is_ascii_whitespace()
    };
    json.chars().filter(stays).collect()
}
