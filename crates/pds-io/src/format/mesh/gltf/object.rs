//! An object of a glTF document, which can name itself in an error.

use crate::error::{Error, Result};
use serde_json::Value;
use std::fmt::Display;

#[derive(Clone, Copy)]
pub(super) struct Object<'a> {
    root: &'a Value,
    pub(super) value: &'a Value,
    /// The list of the document that it is in or under, and its index there.
    place: Option<(&'static str, usize)>,
}

impl<'a> Object<'a> {
    pub(super) fn root(root: &'a Value) -> Self {
        Self { root, value: root, place: None }
    }

    pub(super) fn fault(self, cause: impl Display) -> Error {
        match self.place {
            Some((list, index)) => Error::new(cause).at(format!("{list}[{index}]")),
            None => Error::new(cause),
        }
    }

    /// Its index in the document's list.
    pub(super) fn index(self) -> usize {
        self.place.map_or(0, |(_, index)| index)
    }

    pub(super) fn get(self, key: &str) -> Option<Self> {
        self.value.get(key).map(|value| Self { value, ..self })
    }

    pub(super) fn text(self, key: &str) -> Option<&'a str> {
        self.value.get(key)?.as_str()
    }

    /// The items of the list under `key`, or none.
    pub(super) fn items(self, key: &str) -> impl DoubleEndedIterator<Item = Self> + use<'a> {
        let items = self.value.get(key).and_then(Value::as_array).into_iter().flatten();
        items.map(move |value| Self { value, ..self })
    }

    /// This value as a count or an index.
    pub(super) fn size(self) -> Option<usize> {
        let number = self.value.as_f64()?;
        (number >= 0.0 && number.fract() == 0.0).then_some(number as usize)
    }

    pub(super) fn required(self, key: &str) -> Result<usize> {
        let size = self.get(key).and_then(Self::size);
        size.ok_or_else(|| self.fault(format!("{key} is missing or is not a whole number")))
    }

    pub(super) fn optional(self, key: &str, default: usize) -> Result<usize> {
        self.get(key).map_or(Ok(default), |_| self.required(key))
    }

    pub(super) fn numbers<const N: usize>(self, key: &str, default: [f64; N]) -> Result<[f64; N]> {
        if self.get(key).is_none() {
            return Ok(default);
        }
        let numbers: Option<Vec<f64>> = self.items(key).map(|item| item.value.as_f64()).collect();
        (numbers.and_then(|numbers| numbers.try_into().ok()))
            .ok_or_else(|| self.fault(format!("{key} must be {N} numbers")))
    }

    /// An entry of one of the document's lists.
    pub(super) fn entry(self, list: &'static str, index: usize) -> Result<Self> {
        match self.root[list].get(index) {
            Some(value) => Ok(Self { value, place: Some((list, index)), ..self }),
            None => Err(self.fault(format!("refers to {list}[{index}], which does not exist"))),
        }
    }

    /// The entry of one of the document's lists whose index this value is.
    pub(super) fn follow(self, list: &'static str) -> Result<Self> {
        let fault = || self.fault(format!("an index into {list} is not a whole number"));
        self.entry(list, self.size().ok_or_else(fault)?)
    }
}
