//! The diameters of a request: listed, or drawn from a range.

use super::container::Container;
use super::place::Stream;
use crate::request::check::at_least_one;
use pds_geom::{Error, Setting};
use std::ops::RangeInclusive;

/// The cubes of these diameters neither underflow nor overflow.
const DIAMETERS: RangeInclusive<f64> = 1e-100..=1e100;
/// The most balls of one request. Their numbers and their buckets' must fit in 32 bits.
const MOST_BALLS: f64 = 5e8;
/// About what a ball takes, with its share of the grid and of the result.
const BYTES_A_BALL: f64 = 200.0;

/// The diameters to pack.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sizes {
    /// These.
    Listed(Vec<f64>),
    /// So many, drawn evenly from the least to the greatest.
    Count([f64; 2], usize),
    /// As many from that range as fill this share of the place.
    Fraction([f64; 2], f64),
    /// As many as fill this share of the place, with their mass spread as a sieve curve says. Its
    /// points are rising diameters, each with the percentage of the mass that is finer, from 0 to
    /// 100. Between them it is straight on a logarithmic scale of diameters.
    Sieve(Vec<[f64; 2]>, f64),
}

impl Sizes {
    pub(super) fn check(&self) -> Result<(), Error> {
        match *self {
            Self::Listed(ref diameters) => {
                check_list(Setting::Sizes, diameters, *DIAMETERS.start())?
            }
            Self::Count(range, count) => {
                check_range(range)?;
                at_least_one(Setting::Count, Some(count))?;
            }
            Self::Fraction(range, fraction) => {
                check_range(range)?;
                check_fraction(fraction)?;
            }
            Self::Sieve(ref curve, fraction) => {
                curve.iter().try_for_each(|&[sieve, _]| check_range([sieve; 2]))?;
                let rises = curve.is_sorted_by(|a, b| a[0] <= b[0] && a[1] <= b[1]);
                if !(rises && matches!(curve[..], [[_, 0.0], .., [_, 100.0]])) {
                    let rule = "as a sieve curve must rise from 0 to 100 percent passing, with the finest sieve first";
                    return Err(Error::invalid(Setting::Sizes, rule));
                }
                check_fraction(fraction)?;
            }
        }
        Ok(())
    }

    /// The diameters, each passed through `round`.
    pub(super) fn diameters(
        &self,
        container: &Container,
        seed: u64,
        round: &dyn Fn(f64) -> f64,
    ) -> Result<Vec<f64>, Error> {
        let mut stream = Stream::new(seed, 2);
        let mut draw = |[min, max]: [f64; 2]| round((min + (max - min) * stream.draw()).min(max));
        match *self {
            Self::Listed(ref diameters) => {
                check_room(diameters.len() as f64)?;
                Ok(diameters.iter().map(|&diameter| round(diameter)).collect())
            }
            Self::Count(range, count) => {
                check_room(count as f64)?;
                Ok((0..count).map(|_| draw(range)).collect())
            }
            Self::Fraction(range @ [min, max], fraction) => {
                // Simpson's rule gives the mean of a square or a cube exactly.
                let share = |diameter: f64| container.share_of(round(diameter));
                let mean = (share(min) + 4.0 * share((min + max) / 2.0) + share(max)) / 6.0;
                check_room(fraction / mean)?;
                let (mut diameters, mut filled) = (Vec::new(), 0.0);
                while filled < fraction {
                    diameters.push(draw(range));
                    filled += container.share_of(diameters[diameters.len() - 1]);
                }
                Ok(diameters)
            }
            Self::Sieve(ref curve, fraction) => {
                const SLICES: u32 = 4096;
                let at = |filled: f64| round(passing(curve, 100.0 * (1.0 - filled / fraction)));
                let slice = fraction / f64::from(SLICES);
                check_room(
                    (0..SLICES)
                        .map(|n| slice / container.share_of(at((f64::from(n) + 0.5) * slice)))
                        .sum(),
                )?;
                // From the coarsest down, each grain has the diameter at the middle of its own mass.
                let (mut diameters, mut filled) = (Vec::new(), 0.0);
                while filled < fraction {
                    diameters.push(at(filled + container.share_of(at(filled)) / 2.0));
                    filled += container.share_of(diameters[diameters.len() - 1]);
                }
                Ok(diameters)
            }
        }
    }
}

/// The diameter than which `percent` of a sieve curve's mass is finer.
fn passing(curve: &[[f64; 2]], percent: f64) -> f64 {
    let percent = percent.max(f64::MIN_POSITIVE);
    let next = curve.partition_point(|point| point[1] < percent);
    let ([fine, low], [coarse, high]) = (curve[next - 1], curve[next]);
    fine * libm::pow(coarse / fine, (percent - low) / (high - low))
}

fn check_fraction(fraction: f64) -> Result<(), Error> {
    let fault = || {
        Error::invalid(Setting::Fraction, format!("must be above 0 and below 1, not {fraction:?}"))
    };
    (fraction > 0.0 && fraction < 1.0).then_some(()).ok_or_else(fault)
}

fn check_range([min, max]: [f64; 2]) -> Result<(), Error> {
    if DIAMETERS.contains(&min) && DIAMETERS.contains(&max) && min <= max {
        return Ok(());
    }
    let (least, most) = DIAMETERS.into_inner();
    let rule =
        format!("must be a rising range within {least:e} to {most:e}, not {min:?} to {max:?}");
    Err(Error::invalid(Setting::Sizes, rule))
}

/// Refuses a diameter that is below `least` or too large.
pub(super) fn check_list(name: Setting, diameters: &[f64], least: f64) -> Result<(), Error> {
    let most = *DIAMETERS.end();
    diameters.iter().position(|diameter| !(least..=most).contains(diameter)).map_or(Ok(()), |row| {
        let (number, diameter) = (row + 1, diameters[row]);
        let rule = format!(
            "must be from {least:?} to {most:?}, but number {number} (counting from 1) is {diameter:?}"
        );
        Err(Error::invalid(name, rule))
    })
}

fn check_room(balls: f64) -> Result<(), Error> {
    let remedy = "ask for fewer or larger ones";
    if balls > MOST_BALLS {
        return Err(Error::too_large(
            balls,
            format!("the {MOST_BALLS:e} that can be packed"),
            remedy,
        ));
    }
    crate::runtime::memory::check_advising(balls, balls * BYTES_A_BALL, remedy)
}
