//! Text that names settings, for each front end to spell in its own way.

use super::setting::Setting;
use std::fmt;

/// Gives a setting's name as the caller's users know it.
pub type Spelling<'a> = &'a dyn Fn(Setting) -> String;

/// Text with [`Setting`]s in it. Make one with [`message!`](crate::message).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Message(Vec<Part>);

#[derive(Clone, Debug, PartialEq)]
enum Part {
    Text(String),
    Setting(Setting),
}

/// Joins texts, [`Setting`]s and other messages into a [`Message`].
///
/// ```
/// use pds_geom::{Setting, message};
///
/// let advice = message!("raise ", Setting::MinDistance, format!(" to {}", 2));
/// assert_eq!(advice.to_string(), "raise min_distance to 2");
/// assert_eq!(advice.spelled(&|_| "-r".into()), "raise -r to 2");
/// ```
#[macro_export]
macro_rules! message {
    ($($part:expr),* $(,)?) => {
        $crate::Message::from_iter([$($crate::Message::from($part)),*])
    };
}

impl Message {
    /// The text, with each setting as `spell` writes it. Nothing else in the text is changed.
    pub fn spelled(&self, spell: Spelling<'_>) -> String {
        let text = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Setting(setting) => spell(*setting),
        };
        self.0.iter().map(text).collect()
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Part::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Self(vec![Part::Setting(setting)])
    }
}

impl FromIterator<Message> for Message {
    fn from_iter<I: IntoIterator<Item = Self>>(messages: I) -> Self {
        Self(messages.into_iter().flat_map(|message| message.0).collect())
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(&|setting| setting.to_string()))
    }
}
