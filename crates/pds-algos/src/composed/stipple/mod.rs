//! An image as equal dots, whose ink follows its tone.

mod coverage;
mod tone;

use crate::request::check::at_least_one;
use crate::request::region::sampler::Sampler;
use crate::runtime::progress::{Watcher, unwatched};
use pds_geom::{Domain, Error, Remedy, Setting, Spacing};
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
/// `Smaller`, which keeps the edges of dark areas sharp.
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
    dot_size: Option<f64>,
    seed: u64,
    threads: Option<usize>,
}

/// The dots of a drawing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stippling {
    /// Their centres, in pixels from the image's bottom left corner. A white image has none.
    pub points: Vec<[f64; 2]>,
    /// Their diameter, in pixels.
    pub dot_size: f64,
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
        let tone = Tone { width, height, grey, invert: false, gamma: 1.0, white: 0.98 };
        Ok(Self { tone, count: None, dot_size: None, seed: 0, threads: None })
    }

    /// Places exactly `count` dots, of the size that keeps the tone. If a size is set too, the tone
    /// gives way.
    pub fn count(self, count: usize) -> Self {
        Self { count: Some(count), ..self }
    }

    /// Sets a dot's diameter in pixels. The default is 1/400 of √(width × height).
    pub fn dot_size(self, pixels: f64) -> Self {
        Self { dot_size: Some(pixels), ..self }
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
        let radius = self.planned_radius()?;
        let mut drawing = Stippling { points: Vec::new(), dot_size: 2.0 * radius, stopped: false };
        let place = |layout: Option<_>| {
            layout.map_or(Ok(()), |layout| self.place(layout, &mut drawing, progress))
        };
        self.tone.layout(radius).and_then(place).map_err(|error| self.advise(error))?;
        Ok(Stippling { dot_size: self.dot_size.unwrap_or(drawing.dot_size), ..drawing })
    }

    fn check(&self) -> Result<(), Error> {
        at_least_one(Setting::Count, self.count)?;
        at_least_one(Setting::Threads, self.threads)?;
        let Tone { gamma, white, .. } = self.tone;
        for (name, value) in
            [(Setting::DotSize, self.dot_size.unwrap_or(1.0)), (Setting::Gamma, gamma)]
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
        Ok(())
    }

    /// The radius, in pixels, of the dots that the spacing is worked out for.
    fn planned_radius(&self) -> Result<f64, Error> {
        let [width, height] = self.tone.size();
        // The count falls with the square of the radius.
        let (radius, count) = match (self.count, self.dot_size) {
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
        let planned = spacing.min();
        let mut sampler = Sampler::with_spacing(&domain, spacing).seed(self.seed);
        if let Some(count) = self.count {
            sampler = sampler.count(count);
        }
        if let Some(threads) = self.threads {
            sampler = sampler.threads(threads);
        }
        let mut stored = Ok(());
        let report = sampler.stream(|batch| {
            stored = tone::reserve(&mut drawing.points, batch.points.len());
            if stored.is_err() {
                return ControlFlow::Break(());
            }
            drawing.points.extend_from_slice(batch.points);
            progress(batch.progress)
        })?;
        drawing.stopped = report.stopped;
        if self.count.is_some() {
            drawing.dot_size *= (report.min_distance / planned).min(MOST_STRETCH);
        }
        stored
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
            (Ok(grey().gamma(0.0)), "gamma must"),
            (Ok(grey().white(1.5)), "white must"),
            (Ok(grey().dot_size(1e-9)), "about"),
        ] {
            let error = request.and_then(|request| request.stipple()).unwrap_err().to_string();
            assert!(error.starts_with(start), "{error}");
        }
    }

    #[test]
    fn a_drawing_can_be_stopped() {
        let request = Stippler::new(1, 1, &[0.5]).unwrap().count(50);
        let drawing = request.run(&mut |_| ControlFlow::Break(())).unwrap();
        assert!(drawing.stopped && drawing.points.is_empty());
        assert!(!request.stipple().unwrap().stopped);
    }
}
