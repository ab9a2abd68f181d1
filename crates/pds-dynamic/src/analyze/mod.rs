//! Measuring sets of points in a region.

#[cfg(feature = "json")]
mod json;
mod text;

use crate::{Distance, Place, Result};
use pds_analysis::{Analysis, Analyzer};
use pds_geom::Setting;
use pds_geom::dimension::rows;
use pds_geom::with_dimension;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// Sets of points to measure. Set its fields, and then [run](Study::run) it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Study<'a> {
    /// The region that the sets lie in.
    pub place: Place,
    /// The distance that they were made with, if it is known.
    pub distance: Distance,
    /// Each set's points, and their own distances if they have any.
    pub sets: Vec<(&'a [f64], Option<&'a [f64]>)>,
    /// Points that every set kept clear of.
    pub existing: &'a [f64],
    /// Once any thread sets this, the work ends as [`Analyzer::stop_on`] says.
    pub stop: Arc<AtomicBool>,
}

/// What a [`Study`] found. It displays as a line for each figure that applies.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measured {
    /// The figures and curves.
    pub analysis: Analysis,
    /// The region that was studied.
    pub place: Place,
}

impl Study<'_> {
    /// A study with no set yet.
    pub fn new(place: Place, distance: Distance) -> Self {
        Self { place, distance, sets: Vec::new(), existing: &[], stop: Arc::default() }
    }

    /// Takes every measure that applies.
    pub fn run(&self) -> Result<Measured> {
        let analysis = with_dimension!(self.place.dimension(), D => self.run_in::<D>())?;
        Ok(Measured { analysis, place: self.place.clone() })
    }

    fn run_in<const D: usize>(&self) -> Result<Analysis> {
        let domain = self.place.domain::<D>()?;
        let mut analyzer = Analyzer::new(domain).existing(rows(Setting::Existing, self.existing)?);
        if self.distance.is_known() {
            analyzer = analyzer.spacing(self.distance.spacing(domain)?);
        }
        for &(points, own) in &self.sets {
            analyzer = match own {
                Some(own) => {
                    analyzer.set_with_distances(rows(Setting::Argument("points"), points)?, own)
                }
                None => analyzer.set(rows(Setting::Argument("points"), points)?),
            };
        }
        analyzer.stop_on(self.stop.clone()).analyze()
    }
}

impl Measured {
    /// One page that shows `points` and the curves.
    #[cfg(feature = "plot")]
    pub fn sheet(&self, title: &str, points: &[f64]) -> Result<pds_plot::Figure> {
        self.sheet_versus(title, points, &[])
    }

    /// That page with the curves of other samplers laid over these. Each of the `others` is a name,
    /// what was measured in the same region, and the points to show.
    #[cfg(feature = "plot")]
    pub fn sheet_versus(
        &self,
        name: &str,
        points: &[f64],
        others: &[(&str, &Self, &[f64])],
    ) -> Result<pds_plot::Figure> {
        let all = [&[(name, self, points)], others].concat();
        with_dimension!(self.place.dimension(), D => {
            let samplers = all.iter().map(|&(name, measured, points)| {
                Ok((name, &measured.analysis, rows(Setting::Argument("points"), points)?))
            });
            Ok(pds_plot::comparison(&samplers.collect::<Result<Vec<_>>>()?, self.place.domain::<D>()?))
        })
    }

    /// The figures as a table, with a column for each name, and one that says what is good.
    pub fn table(named: &[(&str, &Self)]) -> String {
        text::table(named)
    }

    /// Every figure and curve as an object. What does not apply is `null`.
    #[cfg(feature = "json")]
    pub fn to_json(&self) -> serde_json::Value {
        json::json(&self.analysis, self.place.dimension())
    }
}

impl fmt::Display for Measured {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Self::table(&[("measured", self)]))
    }
}
