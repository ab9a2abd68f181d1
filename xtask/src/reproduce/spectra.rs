//! The figure that the papers use to compare samplers' spectra.

use crate::Result;
use crate::reproduce::output::Output;
use pds_analysis::Spectrum;
use pds_geom::Domain;
use pds_plot::{Chart, Color, Diagram, Figure};

/// A sampler's name, a domain, and the sets that it made there.
pub(crate) type Sets<'a> = (&'a str, &'a Domain<2>, Vec<Vec<[f64; 2]>>);

/// Draws a row for each sampler: its first set, and the mean periodogram, radial power and
/// anisotropy. Writes the curves too, and returns the spectra.
pub(crate) fn compare(
    out: &Output,
    name: &str,
    title: &str,
    samplers: &[Sets<'_>],
) -> Result<Vec<Spectrum>> {
    let mut figure = Figure::new(title).columns(4);
    let (mut spectra, mut power, mut anisotropy) = (Vec::new(), Vec::new(), Vec::new());
    for (label, domain, sets) in samplers {
        let spectrum = Spectrum::of_sets(sets, domain)?;
        let (min, max) = (domain.bounds().min(), domain.bounds().max());
        let points = Diagram::new(label, min, max).axes("x", "y");
        let mean_of = format!("Periodogram, mean of {}", sets.len());
        figure = figure
            .panel(points.dots(&sets[0], Color::BLACK))
            .panel(Diagram::periodogram(&mean_of, &spectrum))
            .panel(Chart::radial_power("Radial power", &spectrum))
            .panel(Chart::anisotropy("Anisotropy", &spectrum));
        let rings = || spectrum.rings().iter();
        power.push((label, rings().map(|r| [r.frequency, r.power]).collect()));
        anisotropy.push((label, rings().map(|r| [r.frequency, r.anisotropy]).collect()));
        spectra.push(spectrum);
    }
    out.figure(name, &figure)?;
    out.curves(&format!("{name}-power"), ["frequency", "power"], &power)?;
    out.curves(&format!("{name}-anisotropy"), ["frequency", "decibels"], &anisotropy)?;
    Ok(spectra)
}
