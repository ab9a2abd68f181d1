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
        let place = self.place.map(|(list, index)| format!("{list}[{index}]: "));
        fault!("{}{cause}", place.unwrap_or_default())
    }

    /// Its index in the document's list.
    pub(super) fn index(self) -> usize {
        self.place.map_or(0, |(_, index)| index)
    }

    pub(super) fn get(self, key: &str) -> Option<Self> {
        self.value.get(key).map(|value| Self { value, ..self })
    }

    /// What lies at a JSON pointer. If nothing does it is null, which has no members.
    pub(super) fn at(self, pointer: &str) -> Self {
        Self { value: self.value.pointer(pointer).unwrap_or(&Value::Null), ..self }
    }

    pub(super) fn text(self, key: &str) -> Option<&'a str> {
        self.value.get(key)?.as_str()
    }

    /// The items of the list under `key`, or none.
    pub(super) fn items(self, key: &str) -> impl Iterator<Item = Self> + use<'a> {
        self.value[key].as_array().into_iter().flatten().map(move |value| Self { value, ..self })
    }

    fn whole(self, name: &str) -> Result<usize> {
        let number = self.value.as_f64().filter(|&number| number >= 0.0 && number.fract() == 0.0);
        let fault = || self.fault(format!("{name} is missing or is not a whole number"));
        number.map(|number| number as usize).ok_or_else(fault)
    }

    /// A count or an index.
    pub(super) fn size(self, key: &str) -> Result<usize> {
        Self { value: &self.value[key], ..self }.whole(key)
    }

    pub(super) fn size_or(self, key: &str, default: usize) -> Result<usize> {
        self.get(key).map_or(Ok(default), |size| size.whole(key))
    }

    pub(super) fn numbers<const N: usize>(self, key: &str, default: [f64; N]) -> Result<[f64; N]> {
        let numbers = Vec::from_iter(self.items(key).filter_map(|item| item.value.as_f64()));
        let fault = |_| self.fault(format!("{key} must be {N} numbers"));
        self.get(key).map_or(Ok(default), |_| numbers.try_into().map_err(fault))
    }

    /// An entry of one of the document's lists.
    pub(super) fn entry(self, list: &'static str, index: usize) -> Result<Self> {
        match self.root[list].get(index) {
            Some(value) => Ok(Self { value, place: Some((list, index)), ..self }),
            None => Err(self.fault(format!("refers to {list}[{index}], which does not exist"))),
        }
    }

    /// The entry of one of the document's lists whose index stands under `key`, if one does.
    pub(super) fn link(self, key: &str, list: &'static str) -> Result<Option<Self>> {
        self.get(key).map(|index| self.entry(list, index.whole(key)?)).transpose()
    }

    /// The nodes whose indices stand under `key`.
    pub(super) fn nodes(self, key: &str) -> Result<Vec<Self>> {
        self.items(key).map(|index| self.entry("nodes", index.whole("a node's index")?)).collect()
    }
}
