//! The panels that show a spectrum.

use super::chart::Chart;
use super::diagram::Diagram;
use super::page::GreyImage;
use pds_analysis::{Ring, Spectrum};

const FREQUENCY: &str = "cycles per mean spacing";
/// The most pixels across a periodogram: as many as a panel has, so that no spike falls between.
const PERIODOGRAM_PIXELS: usize = 260;

impl Diagram {
    /// The periodogram in shades of grey: black for no power, and middle grey for white noise's.
    pub fn periodogram(title: &str, spectrum: &Spectrum) -> Self {
        // A pixel is the mean of a block of frequencies, and pixel 0 is centred on frequency 0.
        let extent =
            spectrum.step().map(|step| if step > 0.0 { spectrum.reach() / step } else { 0.0 });
        let block =
            extent.map(|extent| (2 * extent as usize + 1).div_ceil(PERIODOGRAM_PIXELS) as isize);
        let half = [0, 1].map(|a| (extent[a] as isize - block[a] / 2) / block[a]);
        let pixel = |[x, y]: [isize; 2]| {
            let along =
                |a: usize, at: isize| (0..block[a]).map(move |n| at * block[a] + n - block[a] / 2);
            let frequencies = along(0, x).flat_map(|i| along(1, y).map(move |j| [i, j]));
            let total: f64 = frequencies.filter_map(|index| spectrum.power(index)).sum();
            (255.0 * (1.0 - (-total / (block[0] * block[1]) as f64).exp2())).round() as u8
        };
        let rows = (-half[1]..=half[1]).rev();
        let image = GreyImage {
            width: 2 * half[0] as usize + 1,
            height: 2 * half[1] as usize + 1,
            pixels: rows
                .flat_map(|y| (-half[0]..=half[0]).map(move |x| [x, y]))
                .map(pixel)
                .collect(),
        };
        let edge = [0, 1].map(|a| {
            let frequency = (half[a] as f64 + 0.5) * block[a] as f64 * spectrum.step()[a];
            (frequency * spectrum.mean_spacing()).max(0.5)
        });
        (Self::new(title, edge.map(|edge| -edge), edge).axes(FREQUENCY, FREQUENCY))
            .with_image(image)
    }
}

/// Spectra with their names. One that is missing keeps its colour and its place in the legend.
type Named<'a> = [(&'a str, Option<&'a Spectrum>)];

impl Chart {
    /// The radial power, with a line at that of white noise.
    pub fn radial_power(title: &str, spectrum: &Spectrum) -> Self {
        Self::radial_powers(title, &[("", Some(spectrum))])
    }

    /// The anisotropy, with a line at what chance alone gives.
    pub fn anisotropy(title: &str, spectrum: &Spectrum) -> Self {
        Self::anisotropies(title, &[("", Some(spectrum))])
    }

    pub(super) fn radial_powers(title: &str, spectra: &Named<'_>) -> Self {
        let peaks = spectra.iter().filter_map(|named| Some(named.1?.peak().power * 1.08));
        let chart = ring_chart(title, "power", spectra, |ring| ring.power);
        chart.y_range(0.0, peaks.fold(2.0, f64::max)).level(1.0)
    }

    pub(super) fn anisotropies(title: &str, spectra: &Named<'_>) -> Self {
        let mut chart = ring_chart(title, "dB", spectra, |ring| ring.anisotropy);
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        for spectrum in spectra.iter().filter_map(|named| named.1) {
            let floor = spectrum.anisotropy_floor();
            let values = spectrum.rings().iter().map(|ring| ring.anisotropy + 1.0);
            (low, high) = (low.min(floor - 5.0), values.fold(high.max(floor + 10.0), f64::max));
            chart = chart.level(floor);
        }
        chart.y_range(low, high)
    }
}

fn ring_chart(title: &str, unit: &str, spectra: &Named<'_>, value: fn(&Ring) -> f64) -> Chart {
    let (mut chart, mut end) = (Chart::new(title, FREQUENCY, unit), 0.0);
    for &(name, spectrum) in spectra {
        let curve = spectrum.map_or(Vec::new(), |spectrum| {
            let spacing = spectrum.mean_spacing();
            end = f64::max(end, spectrum.reach() * spacing);
            spectrum.rings().iter().map(|ring| [ring.frequency * spacing, value(ring)]).collect()
        });
        chart = chart.line(name, &curve);
    }
    chart.x_range(0.0, end)
}
