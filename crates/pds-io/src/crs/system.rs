//! What an input says or implies of its coordinates.

use super::Crs;
use std::fmt;

/// What, short of a stated system, suggests longitude and latitude.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Hint {
    /// Nothing does.
    #[default]
    None,
    /// The columns are named so.
    Names,
    /// It is GeoJSON, which should hold degrees but often holds a drawing.
    GeoJson,
}

/// What an input says or implies of its coordinates. A [`Hint`] counts only if they fit on the globe.
#[derive(Debug, Clone, PartialEq)]
pub struct System {
    pub(super) crs: Option<Crs>,
    pub(super) hint: Hint,
    /// The low and the high corner of the box around the coordinates, if there are any.
    pub(super) extent: Option<[[f64; 2]; 2]>,
}

impl System {
    /// That of an input with these `places`, of which the corners of their box will do.
    pub fn new(crs: Option<Crs>, hint: Hint, places: impl Iterator<Item = [f64; 2]>) -> Self {
        let extent = places.map(|place| [place; 2]).reduce(|[low, high], [[x, y], _]| {
            [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
        });
        let system = Self { crs, hint, extent };
        let counts = system.crs.is_none() && extent.is_some() && !system.leaves_globe();
        Self { hint: if counts { hint } else { Hint::None }, ..system }
    }

    /// The system that the input states.
    pub fn crs(&self) -> Option<&Crs> {
        self.crs.as_ref()
    }

    /// Whether the input has no coordinates.
    pub fn is_empty(&self) -> bool {
        self.extent.is_none()
    }

    /// The same in the system `crs`, unless it states another.
    pub fn stated_as(&self, crs: &Crs) -> Option<Self> {
        let agrees = self.crs.as_ref().is_none_or(|own| own.same_system(crs));
        agrees.then(|| Self { crs: Some(crs.clone()), hint: Hint::None, extent: self.extent })
    }

    /// Whether it is in longitude and latitude beyond doubt. GeoJSON that states no system is, if it is
    /// small beside its distance from (0, 0), where a drawing would start, or spans the whole globe.
    pub fn is_lon_lat(&self) -> bool {
        match (self.hint, self.extent) {
            (Hint::Names, _) => true,
            (Hint::GeoJson, Some([low, high])) => {
                let [x, y] = [0, 1].map(|axis| low[axis].midpoint(high[axis]));
                self.diagonal() < x.hypot(y) / 2.0 || [low[0], high[0]] == [-180.0, 180.0]
            }
            _ => self.crs.as_ref().is_some_and(Crs::is_lon_lat),
        }
    }

    pub(super) fn diagonal(&self) -> f64 {
        self.extent.map_or(0.0, |[low, high]| (high[0] - low[0]).hypot(high[1] - low[1]))
    }

    fn leaves_globe(&self) -> bool {
        let is_off = |&[x, y]: &[f64; 2]| !(-180.0..=360.0).contains(&x) || y.abs() > 90.0;
        self.extent.iter().flatten().any(is_off)
    }

    /// Whether the two cannot be in one system: they state different ones, or one looks like degrees
    /// and the other is off the globe.
    pub fn conflicts_with(&self, other: &Self) -> bool {
        let is_apart = self.extent.zip(other.extent).is_some_and(|(ours, theirs)| {
            // Apart by more than the larger is wide, as a site in metres is from its place in degrees.
            let gap = self.diagonal().max(other.diagonal());
            (0..2).any(|a| ours[1][a] + gap < theirs[0][a] || theirs[1][a] + gap < ours[0][a])
        });
        let defies = |one: &Self, degrees: &Self| match one.crs {
            Some(_) => one.leaves_globe() && degrees.hint != Hint::None,
            None => one.leaves_globe() && degrees.is_lon_lat() && is_apart,
        };
        match (&self.crs, &other.crs) {
            (Some(ours), Some(theirs)) => !ours.same_system(theirs),
            _ => defies(self, other) || defies(other, self),
        }
    }
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.crs, self.hint) {
            (Some(crs), _) => crs.fmt(f),
            (None, Hint::None) if self.leaves_globe() => {
                f.write_str("no declared system, and off the globe")
            }
            (None, Hint::None) => f.write_str("no declared system"),
            _ => {
                f.write_str("longitude and latitude (EPSG:4326 or CRS84, as it declares no other)")
            }
        }
    }
}
