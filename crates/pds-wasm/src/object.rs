//! Plain JavaScript objects, read and written.

use js_sys::{Array, Float64Array, Function, Object, Reflect};
use pds_dynamic::Settings;
use pds_dynamic::pds_geom::{Error, Setting, combinations};
use std::ops::ControlFlow;
use wasm_bindgen::prelude::*;

/// Options whose types the TypeScript side has checked. One that is absent is `undefined`.
pub(crate) struct Options(pub(crate) JsValue);

impl Options {
    pub(crate) fn get(&self, name: &str) -> Option<JsValue> {
        Reflect::get(&self.0, &name.into()).ok().filter(|value| !value.is_undefined())
    }

    pub(crate) fn part(&self, name: &str) -> Option<Self> {
        self.get(name).map(Self)
    }

    /// The objects in an array, or none if it is absent.
    pub(crate) fn parts(&self, name: &str) -> Vec<Self> {
        self.get(name).map(|array| each(&array, |item| Self(item.clone()))).unwrap_or_default()
    }

    pub(crate) fn flag(&self, name: &str) -> bool {
        self.get(name).is_some_and(|value| value.is_truthy())
    }

    pub(crate) fn text(&self, name: &str) -> Option<String> {
        self.get(name)?.as_string()
    }

    pub(crate) fn number(&self, name: &str) -> Option<f64> {
        self.get(name)?.as_f64()
    }

    pub(crate) fn whole(&self, name: &str) -> Option<usize> {
        self.number(name).map(|number| number as usize)
    }

    /// The settings among these.
    pub(crate) fn settings(&self) -> Result<Settings, JsValue> {
        Ok(serde_wasm_bindgen::from_value(self.0.clone())?)
    }

    /// Refuses options that do not combine. `given` lists those that the caller named.
    pub(crate) fn check_together(&self, job: &[Setting]) -> Result<(), Error> {
        let given =
            self.get("given").map(|names| each(&names, JsValue::as_string)).unwrap_or_default();
        combinations::check_named(|setting| {
            job.contains(&setting) || given.contains(&Some(self.name(setting)))
        })
    }

    /// A copy of a `Float64Array`.
    pub(crate) fn numbers(&self, name: &str) -> Option<Vec<f64>> {
        self.get(name).map(|array| numbers(&array))
    }

    /// Runs `work` with the option `onProgress`. An exception in that stops it, and is thrown on.
    pub(crate) fn watched<T>(
        &self,
        work: impl FnOnce(&mut pds_dynamic::pds_algos::Watcher<'_>) -> Result<T, Error>,
    ) -> Result<T, JsValue> {
        let (callback, mut thrown) = (self.get("onProgress").map(Function::from), None);
        let result = work(&mut |done| {
            if let (Some(callback), None) = (&callback, &thrown) {
                thrown = callback.call1(&JsValue::NULL, &done.into()).err();
            }
            if thrown.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        thrown.map_or_else(|| result.map_err(|cause| self.error(cause)), Err)
    }

    /// The option that gives a setting.
    pub(crate) fn name(&self, setting: Setting) -> String {
        let grid = || if self.get("weights").is_some() { "weights" } else { "density" };
        match setting {
            Setting::DensityOrigin => format!("{}.origin", grid()),
            Setting::DensitySize => format!("{}.size", grid()),
            Setting::DensityRepeat => format!("{}.repeat", grid()),
            Setting::Points => "thinning".into(),
            Setting::Center => "origin".into(),
            _ => {
                let mut words = setting.name().split('_');
                let first = words.next().unwrap_or_default().to_owned();
                words.fold(first, |name, word| name + &word[..1].to_uppercase() + &word[1..])
            }
        }
    }

    /// An `Error` that calls the settings what JavaScript calls them.
    pub(crate) fn error(&self, cause: Error) -> JsValue {
        js_sys::Error::new(&cause.spelled(&|setting| self.name(setting))).into()
    }
}

pub(crate) fn numbers(array: &JsValue) -> Vec<f64> {
    array.unchecked_ref::<Float64Array>().to_vec()
}

/// Each item of an array, converted.
pub(crate) fn each<T>(array: &JsValue, convert: impl Fn(&JsValue) -> T) -> Vec<T> {
    array.unchecked_ref::<Array>().iter().map(|item| convert(&item)).collect()
}

/// Flat numbers as rows.
pub(crate) fn rows<T: Copy, const N: usize>(flat: &[T]) -> Vec<[T; N]> {
    flat.as_chunks().0.to_vec()
}

pub(crate) fn object<'a>(fields: impl IntoIterator<Item = (&'a str, JsValue)>) -> JsValue {
    let object = Object::new();
    for (name, value) in fields {
        // A fresh object takes any property.
        let _ = Reflect::set(&object, &name.into(), &value);
    }
    object.into()
}

pub(crate) fn array(numbers: &[f64]) -> JsValue {
    Float64Array::from(numbers).into()
}
