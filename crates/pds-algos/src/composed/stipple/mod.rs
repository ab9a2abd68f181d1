//! An image as equal dots, whose ink follows its tone.

mod coverage;
mod paper;
mod tone;
mod tour;

pub use paper::{DotSize, Paper};

use crate::finish::lloyd::Fixed;
use crate::finish::weighted_lloyd::Weighted;
use crate::numbers::rounding::{Precision, Rounding};
use crate::request::check::at_least_one;
use crate::request::region::sampler::Sampler;
use crate::runtime::progress::{Watcher, unless_stopped, unwatched, watch};
use coverage::Coverage;
use pds_geom::{Domain, Error, Remedy, Rule, Setting, Spacing, message};
use std::ops::ControlFlow;
use tone::Tone;

/// By default this many dots would fit side by side across a square image.
const DOTS_ACROSS: f64 = 400.0;

/// The dots are held in memory, at 16 bytes each.
const MOST_DOTS: f64 = 1e8;

/// A count may enlarge the dots by this factor. A handful of dots spread out to the corners, which
/// says nothing of the tone.
const MOST_STRETCH: f64 = 1.25;

/// A request to draw an image in equal black dots, so that the share of the paper under ink is the
/// image's darkness.
///
/// The image is averaged over cells about as wide as a dot's radius, so that grain draws no extra
/// dots. Each cell gets the distance at which a maximal set of such dots covers its darkness. Up to
/// 0.547, where dots touch, that follows from their area; darker tones need overlap, and use a
/// measured table. The default sampler then fills the cells that are not white, under the rule
/// `Smaller`, which keeps the edges of dark areas sharp. Dots that will be [relaxed](Self::lloyd) are
/// made under `Mean`, which is truer to the tone where there is detail.
///
/// ```
/// use pds_algos::Stippler;
///
/// // A black pixel above a white one.
/// let drawing = Stippler::new(1, 2, &[0.0, 1.0])?.count(100).stipple()?;
/// assert_eq!(drawing.points.len(), 100);
/// assert!(drawing.points.iter().all(|&[_, y]| y >= 1.0));
/// # Ok::<(), pds_algos::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Stippler<'a> {
    tone: Tone<'a>,
    count: Option<usize>,
    dot_size: Option<DotSize>,
    lloyd: u32,
    paper: Option<Paper>,
    seed: u64,
    threads: Option<usize>,
}

/// The dots of a drawing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stippling {
    /// Their centres, in pixels from the image's bottom left corner. A white image has none. On a
    /// [paper](Stippler::paper) they are in millimetres from its bottom left corner, in a pen's order.
    pub points: Vec<[f64; 2]>,
    /// Their diameter, in the same unit.
    pub dot_size: f64,
    /// The width and height of the image or the paper, in the same unit.
    pub size: [f64; 2],
    /// Whether the caller stopped the run, which leaves part of the image bare.
    pub stopped: bool,
}

impl<'a> Stippler<'a> {
    /// Dots for an image whose `grey` runs from 0 for black to 1 for white, row by row from the top.
    ///
    /// # Errors
    /// If there is not one grey in that range for each pixel, or there is no pixel.
    pub fn new(width: usize, height: usize, grey: &'a [f32]) -> Result<Self, Error> {
        at_least_one(Setting::Argument("width"), Some(width))?;
        at_least_one(Setting::Argument("height"), Some(height))?;
        if width.checked_mul(height) != Some(grey.len()) {
            let rule = format!("must have {width} by {height} values, not {}", grey.len());
            return Err(Error::invalid(Setting::Argument("grey"), rule));
        }
        if let Some(index) = grey.iter().position(|value| !(0.0..=1.0).contains(value)) {
            let rule = format!("must be from 0 to 1, but is {} at index {index}", grey[index]);
            return Err(Error::invalid(Setting::Argument("grey"), rule));
        }
        let coverage = Coverage::after(0);
        let tone = Tone { width, height, grey, invert: false, gamma: 1.0, white: 0.98, coverage };
        Ok(Self {
            tone,
            count: None,
            dot_size: None,
            lloyd: 0,
            paper: None,
            seed: 0,
            threads: None,
        })
    }

    /// Places exactly `count` dots, of the size that keeps the tone. If a size is set too, the tone
    /// gives way.
    pub fn count(self, count: usize) -> Self {
        Self { count: Some(count), ..self }
    }

    /// Sets a dot's diameter: a number of pixels, or on a paper [`DotSize::Millimetres`]. The default
    /// is 1/400 of the image's √(width × height).
    pub fn dot_size(self, size: impl Into<DotSize>) -> Self {
        Self { dot_size: Some(size.into()), ..self }
    }

    /// Evens the dots out by this many rounds of [relaxation](Sampler::lloyd), and keeps the tone.
    /// Four rounds take away most of the grain.
    pub fn lloyd(self, rounds: u32) -> Self {
        Self {
            lloyd: rounds,
            tone: Tone { coverage: Coverage::after(rounds), ..self.tone },
            ..self
        }
    }

    /// Draws for a pen plotter. The image is centred on the paper, as large as fits within a margin
    /// of 5% of the shorter side. The dots come in millimetres, and in the order of a tour from the
    /// top left corner that always goes to the nearest dot that is left.
    pub fn paper(self, paper: Paper) -> Self {
        Self { paper: Some(paper), ..self }
    }

    /// Makes the ink 1 − grey to this power. Above 1, the default, it darkens the middle tones.
    pub fn gamma(self, gamma: f64) -> Self {
        Self { tone: Tone { gamma, ..self.tone }, ..self }
    }

    /// Leaves the paper bare from this grey up. The default is 0.98.
    pub fn white(self, white: f32) -> Self {
        Self { tone: Tone { white, ..self.tone }, ..self }
    }

    /// Puts the dots where the image is light.
    pub fn invert(self, invert: bool) -> Self {
        Self { tone: Tone { invert, ..self.tone }, ..self }
    }

    /// Chooses one of the possible drawings. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// As [`Sampler::threads`].
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Places the dots.
    ///
    /// # Errors
    /// If a setting is out of its range, there would be over 10⁸ dots, or a count is asked of a
    /// white image.
    pub fn stipple(&self) -> Result<Stippling, Error> {
        self.run(&mut unwatched)
    }

    /// Places the dots and tells `progress` what share of the work is done, until it breaks.
    ///
    /// # Errors
    /// As [`Stippler::stipple`].
    pub fn run(&self, progress: &mut Watcher<'_>) -> Result<Stippling, Error> {
        self.check()?;
        let image = self.tone.size();
        let (scale, corner) = self.paper.map_or((1.0, [0.0; 2]), |paper| paper.fit(image));
        let radius = self.planned_radius(self.dot_size.map(|size| size.value() / scale))?;
        let size = self.paper.map_or(image, Paper::size);
        let mut drawing =
            Stippling { points: Vec::new(), dot_size: 2.0 * radius, size, stopped: false };
        let place = |layout: Option<_>| {
            layout.map_or(Ok(()), |layout| self.place(layout, &mut drawing, progress))
        };
        self.tone.layout(radius).and_then(place).map_err(|error| self.advise(error))?;
        if self.paper.is_some() && !drawing.stopped {
            let tour = tour::nearest_first(&drawing.points, [0.0, image[1]], radius);
            let on_paper = |dot: [f64; 2]| [0, 1].map(|a| corner[a] + scale * dot[a]);
            drawing.points = tour.into_iter().map(on_paper).collect();
        }
        let dot_size = self.dot_size.map_or(scale * drawing.dot_size, DotSize::value);
        Ok(Stippling { dot_size, ..drawing })
    }

    fn check(&self) -> Result<(), Error> {
        at_least_one(Setting::Count, self.count)?;
        at_least_one(Setting::Threads, self.threads)?;
        let Tone { gamma, white, .. } = self.tone;
        for (name, value) in
            [(Setting::DotSize, self.dot_size.map_or(1.0, DotSize::value)), (Setting::Gamma, gamma)]
        {
            if !(value > 0.0 && value.is_finite()) {
                let rule = format!("must be a number above zero, not {value}");
                return Err(Error::invalid(name, rule));
            }
        }
        if !(white > 0.0 && white <= 1.0) {
            let rule = format!("must be above 0 and at most 1, not {white}");
            return Err(Error::invalid(Setting::White, rule));
        }
        let rule = match (self.dot_size, self.paper) {
            (Some(DotSize::Millimetres(_)), None) => {
                message!("has a unit, so it needs ", Setting::Paper)
            }
            (Some(DotSize::Pixels(size)), Some(_)) => message!(
                "could mean pixels or millimetres with ",
                Setting::Paper,
                format!("; give the pen's width with its unit, as {size}mm")
            ),
            _ => return Ok(()),
        };
        Err(Error::invalid(Setting::DotSize, rule))
    }

    /// The radius, in pixels, of the dots that the spacing is worked out for.
    fn planned_radius(&self, dot_size: Option<f64>) -> Result<f64, Error> {
        let [width, height] = self.tone.size();
        // The count falls with the square of the radius.
        let (radius, count) = match (self.count, dot_size) {
            (None, None) => return Ok((width * height).sqrt() / DOTS_ACROSS / 2.0),
            (Some(count), _) => ((self.tone.unit_count() / count as f64).sqrt(), count as f64),
            (None, Some(size)) => (size / 2.0, 4.0 * self.tone.unit_count() / size / size),
        };
        if self.count.is_some() && radius == 0.0 {
            let rule = "has nowhere to put dots, since the image is white all over";
            return Err(Error::invalid(Setting::Count, rule));
        }
        if count > MOST_DOTS {
            let limit = format!("the {MOST_DOTS:e} that a drawing may have");
            return Err(Error::too_large(count, limit, self.fewer_dots()));
        }
        Ok(radius.min(width + height))
    }

    /// Adds the dots to `drawing`. A count moves the spacing a little from the plan, and the dots'
    /// size follows it.
    fn place(
        &self,
        (domain, spacing): (Domain<2>, Spacing<2>),
        drawing: &mut Stippling,
        progress: &mut Watcher<'_>,
    ) -> Result<(), Error> {
        // Under `Mean`, a dot in a light area bites into a dark one beside it. Relaxation heals most
        // of that, and so can do without `Smaller`, which adds dots wherever the tone changes.
        let spacing = spacing.with_rule(if self.lloyd > 0 { Rule::Mean } else { Rule::Smaller });
        let planned = spacing.min();
        let mut sampler = Sampler::with_spacing(&domain, spacing.clone()).seed(self.seed);
        if let Some(count) = self.count {
            sampler = sampler.count(count);
        }
        if let Some(threads) = self.threads {
            sampler = sampler.threads(threads);
        }
        // Sampling takes about as long as one round of relaxation.
        let (mut stored, sampling) = (Ok(()), 1.0 / (1.0 + f64::from(self.lloyd)));
        let report = sampler.stream(|batch| {
            stored = tone::reserve(&mut drawing.points, batch.points.len());
            if stored.is_err() {
                return ControlFlow::Break(());
            }
            drawing.points.extend_from_slice(batch.points);
            progress(sampling * batch.progress)
        })?;
        drawing.stopped = report.stopped;
        if self.count.is_some() {
            drawing.dot_size *= (report.min_distance / planned).min(MOST_STRETCH);
        }
        stored?;
        if self.lloyd > 0 && !drawing.stopped {
            let spacing = &spacing.scaled(report.min_distance / planned)?;
            let fixed = Fixed { first: 0, existing: &[] };
            let weighted = Weighted { domain: &domain, spacing, fixed, mean_gap: None };
            let rounding = Rounding::new(&domain, spacing.min(), Precision::F64)?;
            let progress = &mut watch(|done: f64| progress(sampling + (1.0 - sampling) * done));
            let outcome =
                weighted.relax(&mut drawing.points, &rounding, self.lloyd, self.threads, progress);
            drawing.stopped = unless_stopped(outcome)?.is_none();
        }
        Ok(())
    }

    /// The sampler's ways out of too large a request are settings that a drawing does not have.
    fn advise(&self, mut error: Error) -> Error {
        if let Some(remedies) = error.remedies_mut() {
            *remedies = vec![self.fewer_dots()];
        }
        error
    }

    fn fewer_dots(&self) -> Remedy {
        if self.count.is_some() {
            Remedy::Lower(Setting::Count)
        } else {
            Remedy::Raise(Setting::DotSize)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bad_pixels_and_settings_are_refused_by_name() {
        let grey = || Stippler::new(2, 1, &[0.5, 0.5]).unwrap();
        for (request, start) in [
            (Stippler::new(0, 0, &[]), "width must"),
            (Stippler::new(usize::MAX, 2, &[0.5]), "grey must have"),
            (Stippler::new(2, 1, &[0.5, f32::NAN]), "grey must be from 0 to 1"),
            (Stippler::new(1, 1, &[255.0]), "grey must be from 0 to 1"),
            (Stippler::new(1, 1, &[1.0]).map(|white| white.count(5)), "count has nowhere"),
            (Ok(grey().count(0)), "count must"),
            (Ok(grey().dot_size(f64::NAN)), "dot_size must"),
            (Ok(grey().dot_size(DotSize::Millimetres(0.5))), "dot_size has a unit"),
            (Ok(grey().dot_size(0.5).paper("A4".parse().unwrap())), "dot_size could mean"),
            (Ok(grey().gamma(0.0)), "gamma must"),
            (Ok(grey().white(1.5)), "white must"),
            (Ok(grey().dot_size(1e-9)), "about"),
        ] {
            let error = request.and_then(|request| request.stipple()).unwrap_err().to_string();
            assert!(error.starts_with(start), "{error}");
        }
    }

    #[test]
    fn on_paper_each_dot_is_the_nearest_that_is_left() {
        let request = Stippler::new(2, 2, &[0.2, 1.0, 0.9, 0.6]).unwrap().count(700).lloyd(1);
        let plain = request.stipple().unwrap();
        let drawing = request.paper("100x200mm".parse().unwrap()).stipple().unwrap();
        assert_eq!((drawing.size, drawing.dot_size), ([100.0, 200.0], 45.0 * plain.dot_size));
        let mut left =
            Vec::from_iter(plain.points.iter().map(|[x, y]| [5.0 + 45.0 * x, 55.0 + 45.0 * y]));
        let mut at = [5.0, 145.0];
        for dot in drawing.points {
            let way = |to: &[f64; 2]| (to[0] - at[0]).hypot(to[1] - at[1]);
            left.sort_by(|a, b| way(b).total_cmp(&way(a)));
            assert_eq!(left.pop(), Some(dot));
            at = dot;
        }
        assert!(left.is_empty());
    }

    #[test]
    fn a_drawing_can_be_stopped() {
        let request = Stippler::new(1, 1, &[0.5]).unwrap().count(50);
        let drawing = request.run(&mut |_| ControlFlow::Break(())).unwrap();
        assert!(drawing.stopped && drawing.points.is_empty());
        assert!(!request.stipple().unwrap().stopped);
    }
}
