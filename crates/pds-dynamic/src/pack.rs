//! Placing disks or balls of given sizes.

use crate::dimension::rows;
use crate::{Error, Place, Progress, Result};
use pds_algos::{Packer, Precision, Report};
use pds_geom::Setting;

/// The diameters to place.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sizes {
    /// These.
    Listed(Vec<f64>),
    /// So many, drawn evenly from the least to the greatest.
    Count([f64; 2], usize),
    /// As many from that range as fill this share of the place.
    Fraction([f64; 2], f64),
}

/// A request to pack. Set its fields, which are the settings of [`Packer`], and then [run](Packing::run) it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Packing {
    /// A box, periodic box, ball or polygon, in the plane or in space.
    pub place: Place,
    /// The diameters.
    pub sizes: Sizes,
    /// Chooses one of the possible packings.
    pub seed: u64,
    /// Whether to return those that fit, when not all do.
    pub partial: bool,
    /// The centres of disks or balls that are there already.
    pub existing: Vec<f64>,
    /// Their diameters.
    pub existing_diameters: Vec<f64>,
    /// The numbers in which the promises hold.
    pub precision: Precision,
    /// Whether each gets an id.
    pub ids: bool,
}

/// The disks or balls that were placed, in the order of their sizes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Packed {
    /// Their centres, row by row.
    pub centers: Vec<f64>,
    /// Their diameters.
    pub diameters: Vec<f64>,
    /// Which of the sizes each is.
    pub indices: Vec<usize>,
    /// Their ids, or none.
    pub ids: Vec<u64>,
    /// How many sizes there were.
    pub wanted: usize,
    /// The share of the place that they fill.
    pub fraction: f64,
    /// What holds for them.
    pub report: Report,
}

impl Packing {
    /// A request with every other setting at its default.
    pub fn new(place: Place, sizes: Sizes) -> Self {
        let (existing, existing_diameters, precision) = Default::default();
        Self {
            place,
            sizes,
            seed: 0,
            partial: false,
            existing,
            existing_diameters,
            precision,
            ids: false,
        }
    }

    /// Places the disks or balls.
    pub fn run(&self, progress: &mut Progress<'_>) -> Result<Packed> {
        match self.place.dimension() {
            2 => self.run_in::<2>(progress),
            3 => self.run_in::<3>(progress),
            other => Err(not_packable(other)),
        }
    }

    fn run_in<const D: usize>(&self, progress: &mut Progress<'_>) -> Result<Packed> {
        let domain = self.place.domain::<D>("packing")?;
        let packer = match self.sizes {
            Sizes::Listed(ref diameters) => Packer::new(domain, diameters),
            Sizes::Count([min, max], count) => Packer::with_count(domain, min..=max, count),
            Sizes::Fraction([min, max], share) => Packer::with_fraction(domain, min..=max, share),
        };
        let existing = rows(Setting::Existing, &self.existing)?.to_vec();
        let packing = (packer?.seed(self.seed).partial(self.partial))
            .existing(existing, self.existing_diameters.clone())
            .precision(self.precision)
            .ids(self.ids)
            .pack_with_progress(progress)?;
        Ok(Packed {
            centers: packing.centers.into_flattened(),
            diameters: packing.diameters,
            indices: packing.indices,
            ids: packing.ids,
            wanted: packing.wanted,
            fraction: packing.fraction,
            report: packing.report,
        })
    }
}

pub(crate) fn not_packable(dimension: usize) -> Error {
    Error::unsupported(format!("packing works in 2 or 3 dimensions, not {dimension}"))
}
