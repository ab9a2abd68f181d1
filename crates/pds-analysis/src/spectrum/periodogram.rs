//! The periodogram, and its radial power and anisotropy.

use crate::Error;
use crate::spectrum::fourier::{Transform, WeightedPoint};
use crate::spectrum::taper::{Taper, window_transform};
use crate::statistics::sets::{gather, spacing_in_box};
use pds_geom::{Domain, Setting};
use std::array::from_fn;

/// The highest frequency, in cycles per mean spacing. Poisson-disk sets peak at about 1, 2 and 3.
const REACH: f64 = 4.0;
/// A large set gives up frequencies down to this before it is cut into parts.
const LEAST_REACH: f64 = 2.5;
/// The most frequencies in half the plane. Each takes 28 bytes while it is computed.
const MAX_FREQUENCIES: f64 = 14e6;
/// The most frequencies along one axis, which keeps a line of the grid small.
const MAX_EXTENT: f64 = 2e5;
/// Rings are one step of frequency wide, unless that makes fewer or more of them than this.
const RINGS: [f64; 2] = [16.0, 400.0];
/// Less power than this is the transform's own error, and has no anisotropy.
const NO_POWER: f64 = 1e-10;
/// The mean power of the band that Heck, Schlömer and Deussen count as free of noise.
const QUIET: f64 = 0.1;

/// The frequencies of about the same magnitude in a [`Spectrum`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ring {
    /// Their mean magnitude, in cycles per unit length.
    pub frequency: f64,
    /// Their mean power. White noise has 1.
    pub power: f64,
    /// The variance of their power over its squared mean, in decibels. NaN in one dimension, and in
    /// a ring with one frequency or no power.
    pub anisotropy: f64,
    /// How many there are, counting a frequency and its opposite as one.
    pub frequencies: usize,
}

/// The periodogram P(f) = |Σ exp(−2πi f·x)|² / N, averaged over sets.
///
/// It is evaluated at whole numbers of cycles across the box, by a non-uniform FFT that agrees with
/// the direct sum to 1e-6. The spike that the mean density makes at zero is left out.
///
/// - An axis that does not wrap is tapered by a Hann window, and N becomes the sum of the squared
///   weights. In a shape, the window lies on a large box found inside it. The window is
///   sin²(πx/L), and its own transform is subtracted. Spikes spread over three frequency steps.
/// - Above two dimensions this is the plane of frequencies along the first two axes. For an
///   isotropic set its radial power is that of the whole spectrum.
/// - Rings are one frequency step wide, but there are at most 400.
/// - It reaches 4 cycles per mean spacing, falling to 2.5 at a million points in 2D. Still larger
///   sets are cut into equal windowed parts, whose periodograms are averaged. That starts at
///   1.1 million points, or 80,000 in 1D, and lowers the anisotropy floor.
#[derive(Clone, Debug)]
pub struct Spectrum {
    /// Half the plane, in the order of [`Transform::run`].
    power: Vec<f64>,
    extent: [usize; 2],
    step: [f64; 2],
    reach: f64,
    spacing: f64,
    dimension: usize,
    periodograms: usize,
    windowed: bool,
    rings: Vec<Ring>,
}

impl Spectrum {
    /// The mean periodogram of one or more sets in the same domain. Points outside it are left out.
    ///
    /// # Errors
    /// If a coordinate is not finite, a set has under two points in the domain, or the domain has no
    /// room for a box as wide as the points' spacing, or that spacing is below about 1e-308.
    pub fn of_sets<const D: usize>(
        sets: &[impl AsRef<[[f64; D]]>],
        domain: &Domain<D>,
    ) -> Result<Self, Error> {
        let sets = gather(sets, domain, 2)?;
        let sets = Vec::from_iter(sets.iter().map(|set| &set[..]));
        Self::within_budget(&sets, domain, MAX_FREQUENCIES)
    }

    fn within_budget<const D: usize>(
        sets: &[&[[f64; D]]],
        domain: &Domain<D>,
        budget: f64,
    ) -> Result<Self, Error> {
        let too_thin = || {
            let rule = "must have room for a box as wide as the points' spacing";
            Error::invalid(Setting::Argument("domain"), rule)
        };
        let taper = Taper::new(domain, sets[0]).ok_or_else(too_thin)?;
        let seen = sets.iter().copied().flatten().filter(|p| taper.contains(p));
        let size = taper.size();
        let spacing = spacing_in_box(size, 1.0, seen.count() as f64 / sets.len() as f64);
        if size.iter().any(|side| *side < spacing) {
            return Err(too_thin());
        }
        if (REACH / spacing).is_infinite() {
            return Err(Error::invalid(
                Setting::Argument("domain"),
                "is so small that its frequencies overflow",
            ));
        }
        let spacings = from_fn(|a| size.get(a).map_or(0.0, |side| side / spacing));
        let (reach, counts) = plan(spacings, budget);
        let extent = from_fn(|a| (reach * spacings[a] / counts[a] as f64).ceil() as usize);
        let parts = taper.split(counts);
        let mut spectrum = Self {
            power: vec![0.0; (extent[0] + 1) * (2 * extent[1] + 1)],
            extent,
            step: from_fn(|a| size.get(a).map_or(0.0, |side| counts[a] as f64 / side)),
            reach: reach / spacing,
            spacing,
            dimension: D,
            periodograms: 0,
            windowed: parts[0].hann.contains(&true),
            rings: Vec::new(),
        };
        let transform = Transform::new(extent);
        for set in sets {
            for part in &parts {
                spectrum.add(&transform, &part.sources(set), part.hann);
            }
        }
        if spectrum.periodograms == 0 {
            return Err(Error::invalid(
                Setting::Argument("points"),
                "must not all lie on the walls",
            ));
        }
        let share = 1.0 / spectrum.periodograms as f64;
        spectrum.power.iter_mut().for_each(|power| *power *= share);
        spectrum.rings = spectrum.measure_rings();
        Ok(spectrum)
    }

    fn add(&mut self, transform: &Transform, sources: &[WeightedPoint], hann: [bool; 2]) {
        let total: f64 = sources.iter().map(|source| source.weight).sum();
        let squares: f64 = sources.iter().map(|source| source.weight.powi(2)).sum();
        if squares > 0.0 {
            self.periodograms += 1;
            transform.run(sources, &mut self.power, |frequency, value, power| {
                *power += (value - total * window_transform(hann, frequency)).norm_sqr() / squares;
            });
        }
    }

    fn measure_rings(&self) -> Vec<Ring> {
        let step = self.step[0].max(self.step[1]);
        let width = step.clamp(self.reach / RINGS[1], self.reach / RINGS[0]);
        // The count, and the sums of the frequency, the power and its square.
        let mut sums = vec![[0.0; 4]; (self.reach / width + 0.5) as usize];
        for (i, column) in self.power.chunks(2 * self.extent[1] + 1).enumerate() {
            for (j, &power) in (-(self.extent[1] as isize)..).zip(column) {
                let [x, y] = [i as f64 * (self.step[0] / width), j as f64 * (self.step[1] / width)];
                let radius = (x * x + y * y).sqrt();
                if let Some(sum) = sums.get_mut((radius + 0.5) as usize)
                    && (i > 0 || j > 0)
                {
                    let terms = [1.0, radius, power, power * power];
                    *sum = from_fn(|n| sum[n] + terms[n]);
                }
            }
        }
        let ring = |&[count, radii, total, squares]: &[f64; 4]| {
            let power = total / count;
            let variance = ((squares - total * power) / (count - 1.0)).max(f64::MIN_POSITIVE);
            let defined = self.dimension > 1 && count > 1.0 && power > NO_POWER;
            Ring {
                frequency: width * radii / count,
                power,
                anisotropy: if defined { decibels(variance / (power * power)) } else { f64::NAN },
                frequencies: count as usize,
            }
        };
        sums.iter().filter(|sum| sum[0] > 0.0).map(ring).collect()
    }

    /// The power at `index[a]` times [`step`](Self::step)`[a]` cycles per unit length along each
    /// axis, or `None` beyond the frequencies computed.
    pub fn power(&self, index: [isize; 2]) -> Option<f64> {
        let [i, j] = index.map(isize::unsigned_abs);
        let [width, height] = self.extent;
        (i <= width && j <= height).then(|| {
            let row = if (index[0] < 0) == (index[1] < 0) { height + j } else { height - j };
            self.power[i * (2 * height + 1) + row]
        })
    }

    /// The distance between frequencies along the first two axes. The second is 0 in one dimension.
    pub fn step(&self) -> [f64; 2] {
        self.step
    }

    /// The highest frequency that is covered in all directions.
    pub fn reach(&self) -> f64 {
        self.reach
    }

    /// The side of a cube that holds one point on average. Frequency times this has no unit.
    pub fn mean_spacing(&self) -> f64 {
        self.spacing
    }

    /// Whether a Hann window was applied.
    pub fn is_windowed(&self) -> bool {
        self.windowed
    }

    /// The radial power and anisotropy, in rising order of frequency. Never empty.
    pub fn rings(&self) -> &[Ring] {
        &self.rings
    }

    /// The ring with the most power.
    pub fn peak(&self) -> Ring {
        let stronger = |best: Ring, ring: &Ring| if ring.power > best.power { *ring } else { best };
        self.rings.iter().fold(self.rings[0], stronger)
    }

    /// The anisotropy over all rings, in decibels. NaN if no ring has one.
    pub fn mean_anisotropy(&self) -> f64 {
        let (mut sum, mut count) = (0.0, 0.0);
        for ring in self.rings.iter().filter(|ring| !ring.anisotropy.is_nan()) {
            sum += ring.frequencies as f64 * 10f64.powf(ring.anisotropy / 10.0);
            count += ring.frequencies as f64;
        }
        decibels(sum / count)
    }

    /// The anisotropy that chance alone gives: 0 dB for one periodogram, −10 dB for the mean of ten.
    pub fn anisotropy_floor(&self) -> f64 {
        decibels(1.0 / self.periodograms as f64)
    }

    /// The effective Nyquist frequency of Heck, Schlömer and Deussen (2013): half the radius of the
    /// largest disk of frequencies whose mean power is under 0.1.
    ///
    /// It is given as a share of the Nyquist frequency of a hexagonal lattice of the same density,
    /// so that lattice has about 1 and white noise has 0. NaN unless the points are in 2D.
    pub fn effective_nyquist(&self) -> f64 {
        if self.dimension != 2 {
            return f64::NAN;
        }
        // The disk is tracked by the count of frequencies in it, which is its area.
        let (mut count, mut total, mut quiet) = (0.0, 0.0, 0.0);
        for ring in &self.rings {
            let (added, slack) = (ring.frequencies as f64, QUIET * count - total);
            if slack >= added * (ring.power - QUIET) {
                quiet = count + added;
            } else if slack > 0.0 {
                quiet = count + slack / (ring.power - QUIET);
            }
            count += added;
            total += added * ring.power;
        }
        let cell = self.step.iter().map(|step| step * self.spacing).product::<f64>();
        let radius = (2.0 * quiet * cell / std::f64::consts::PI).sqrt();
        let hexagonal_peak = (2.0 / 3f64.sqrt()).sqrt();
        radius / hexagonal_peak
    }
}

fn decibels(ratio: f64) -> f64 {
    10.0 * ratio.log10()
}

/// The reach, and the parts along each axis, for a box this many mean spacings wide.
fn plan(spacings: [f64; 2], budget: f64) -> (f64, [usize; 2]) {
    let mut counts = [1, 1];
    loop {
        let [x, y] = [0, 1].map(|a| spacings[a] / counts[a] as f64);
        let affordable = (budget / (2.0 * x * y)).sqrt().min(MAX_EXTENT / x.max(y));
        if affordable >= LEAST_REACH {
            return (affordable.min(REACH), counts);
        }
        counts[usize::from(y > x)] += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_sets::*;
    use num_complex::Complex64;
    use std::f64::consts::{PI, TAU};

    fn mean_power(spectrum: &Spectrum) -> f64 {
        let weighted =
            |ring: &Ring| (ring.power * ring.frequencies as f64, ring.frequencies as f64);
        let (total, count) = (spectrum.rings().iter().map(weighted))
            .fold((0.0, 0.0), |sum, term| (sum.0 + term.0, sum.1 + term.1));
        total / count
    }

    #[test]
    fn agrees_with_the_direct_sum_in_any_box() {
        let domain = Domain::between([-7.0, 2.0], [-4.0, 4.0]).unwrap();
        let points = Vec::from_iter(
            (white_noise(150, 3).iter()).map(|[x, y]| [3.0 * x - 7.0, 2.0 * y + 2.0]),
        );
        let spectrum = Spectrum::of_sets(&[&points], &domain.periodic([true; 2]).unwrap()).unwrap();
        assert_eq!(spectrum.step(), [1.0 / 3.0, 0.5]);
        for (i, j) in (-60..=60).flat_map(|i| (-40..=40).map(move |j| (i, j))) {
            let phase = |p: &[f64; 2]| TAU * (i as f64 * p[0] / 3.0 + j as f64 * p[1] / 2.0);
            let sum: Complex64 = points.iter().map(|p| Complex64::cis(phase(p))).sum();
            let direct = if (i, j) == (0, 0) { 0.0 } else { sum.norm_sqr() / 150.0 };
            assert!((spectrum.power([i, j]).unwrap() - direct).abs() < 1e-6);
        }
        assert_eq!(spectrum.power([isize::MIN, 0]), None);
    }

    #[test]
    fn ten_sets_of_white_noise_have_power_one_and_minus_ten_decibels() {
        let sets = Vec::from_iter((0..10).map(|seed| white_noise::<2>(1000, seed)));
        let disk = Domain::ball([0.5; 2], 0.5).unwrap();
        for (domain, windowed) in [(torus(), false), (unit_box(), true), (disk, true)] {
            let spectrum = Spectrum::of_sets(&sets, &domain).unwrap();
            assert_eq!(spectrum.is_windowed(), windowed);
            assert!((mean_power(&spectrum) - 1.0).abs() < 0.02);
            assert!(spectrum.peak().power < 1.6);
            assert!((spectrum.mean_anisotropy() + 10.0).abs() < 0.3);
            assert!((spectrum.anisotropy_floor() + 10.0).abs() < 1e-12);
            assert!(spectrum.effective_nyquist() < 0.03);
        }
    }

    #[test]
    fn white_noise_has_power_one_in_other_dimensions() {
        let line = Spectrum::of_sets(&[white_noise::<1>(5000, 1)], &unit_box()).unwrap();
        assert!((mean_power(&line) - 1.0).abs() < 0.05 && line.mean_anisotropy().is_nan());
        let cube = Spectrum::of_sets(&[white_noise::<3>(8000, 1)], &torus()).unwrap();
        assert!((mean_power(&cube) - 1.0).abs() < 0.05 && cube.mean_anisotropy().abs() < 0.5);
    }

    #[test]
    fn lattices_have_spikes_and_nothing_else() {
        let square = Spectrum::of_sets(&[square_lattice(32)], &torus()).unwrap();
        assert!((square.power([32, -64]).unwrap() - 1024.0).abs() < 1e-4);
        assert!(square.power([31, 5]).unwrap() < 1e-12);
        assert!(square.mean_anisotropy() > 15.0);
        // Its first spike is at (√3/2)^½ of the hexagonal lattice's.
        assert!((square.effective_nyquist() - 0.9306).abs() < 0.02);

        let (points, domain) = hexagonal_lattice(32);
        let hexagonal = Spectrum::of_sets(&[points], &domain).unwrap();
        assert!((hexagonal.power([32, 16]).unwrap() - 1024.0).abs() < 1e-4);
        assert!((hexagonal.peak().frequency / (2.0 / 3f64.sqrt()) - 1.0).abs() < 0.02);
        assert!((hexagonal.effective_nyquist() - 1.0).abs() < 0.02);
    }

    /// Its expected power is 1 − sinc²(πx) sinc²(πy), at x and y cycles per cell.
    #[test]
    fn a_jittered_grid_follows_its_formula_with_and_without_a_window() {
        let sets = Vec::from_iter((0..40).map(|seed| jittered_grid(24, seed)));
        let sets = Vec::from_iter(sets.iter().map(Vec::as_slice));
        let sinc_squared = |x: f64| ((PI * x).sin() / (PI * x)).powi(2);
        for (domain, budget, parts) in [(torus(), 1e6, 1), (unit_box(), 1e6, 1), (torus(), 2e3, 4)]
        {
            let spectrum = Spectrum::within_budget(&sets, &domain, budget).unwrap();
            assert_eq!(spectrum.periodograms, 40 * parts);
            for ring in spectrum.rings().iter().filter(|ring| ring.frequency > 7.0) {
                let radius = ring.frequency / 24.0;
                let angles = (0..16).map(|n| (f64::from(n) + 0.5) * PI / 32.0);
                let lost =
                    angles.map(|t| sinc_squared(radius * t.cos()) * sinc_squared(radius * t.sin()));
                let expected = 1.0 - lost.sum::<f64>() / 16.0;
                let noise = (4.0 / (spectrum.periodograms * ring.frequencies) as f64).sqrt();
                assert!((ring.power / expected - 1.0).abs() < 4.0 * noise, "{ring:?}");
            }
            // The formula's mean over a disk reaches 0.1 at 0.256 cycles per cell. It starts as a
            // parabola, which a Hann window over n cells lifts by 2π² / 9n².
            let windowed = f64::from(spectrum.is_windowed());
            let lift = windowed * 2.0 * PI * PI / 9.0 * (spectrum.step()[0] / 24.0).powi(2);
            let expected = 0.256 * (1.0 - lift / 0.1).sqrt() / 1.0746;
            let nyquist = spectrum.effective_nyquist();
            assert!((nyquist - expected).abs() < 0.02, "{nyquist} {expected}");
        }
    }

    #[test]
    fn what_has_no_spectrum_is_refused() {
        let refusal = |points: &[[f64; 2]], domain: Domain<2>| {
            Spectrum::of_sets(&[points], &domain).unwrap_err().to_string()
        };
        assert!(refusal(&[[0.5; 2]], unit_box()).contains("at least 2"));
        assert!(refusal(&[[0.5; 2], [f64::NAN; 2]], unit_box()).contains("finite"));
        assert!(refusal(&[[0.0; 2], [0.0, 1.0]], unit_box()).contains("walls"));
        let sliver = Domain::sized([1.0, 1e-100]).unwrap();
        assert!(refusal(&[[0.2, 0.0], [0.7, 0.0]], sliver).contains("room"));
    }

    #[test]
    fn frequencies_that_overflow_are_refused() {
        let domain = Domain::sized([4e-310]).unwrap().periodic([true]).unwrap();
        assert!(Spectrum::of_sets(&[[[1e-310], [3e-310]]], &domain).is_err());
    }
}
