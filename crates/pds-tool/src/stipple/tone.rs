//! From an image's greys to where dots may go, and how far apart.

use super::coverage;
use crate::{Error, Result};
use pds_algos::{Bounds, Domain, Mask, Rule, Spacing};
use pds_io::GreyImage;

/// Less ink than this is left out. It is below the lightest grey of 8 bits, and keeps the
/// greatest distance within 50 times the least.
const LEAST_INK: f32 = 1.0 / 1024.0;
/// However large the dots, a square image keeps this many cells across, so small marks stay.
const LEAST_CELLS: f64 = 256.0;

/// The share of each pixel that should be under ink.
pub(super) struct Tone {
    width: usize,
    height: usize,
    ink: Vec<f32>,
    /// Paper with no more ink than this stays bare.
    bare: f32,
}

impl Tone {
    pub(super) fn new(image: GreyImage, invert: bool, gamma: f64, white: f32) -> Self {
        let ink_for = |grey: f32| match gamma {
            1.0 => 1.0 - grey,
            _ => 1.0 - libm::powf(grey, gamma as f32),
        };
        let mut ink = image.grey;
        for value in &mut ink {
            *value = ink_for(if invert { 1.0 - *value } else { *value });
        }
        Self { width: image.width, height: image.height, ink, bare: ink_for(white).max(LEAST_INK) }
    }

    /// About how many dots the image takes if their radius is one pixel.
    pub(super) fn unit_count(&self) -> f64 {
        let inked = self.ink.iter().filter(|&&ink| ink > self.bare);
        inked.map(|&ink| coverage::density(f64::from(ink))).sum()
    }

    /// Where dots of `radius` pixels go, with y up. `None` if the paper stays bare.
    pub(super) fn layout(self, radius: f64) -> Result<Option<(Domain<2>, Spacing<2>)>> {
        let size = [self.width as f64, self.height as f64];
        let bounds = Bounds::sized(size)?;
        // Dots cannot show what is finer than they are, and grain would only draw more of them.
        let cells = self.averaged(radius.min((size[0] * size[1]).sqrt() / LEAST_CELLS))?;
        let mut inside = reserved(cells.ink.len())?;
        inside.extend(cells.ink.iter().map(|&ink| ink > cells.bare));
        let inked = cells.ink.iter().copied().filter(|&ink| ink > cells.bare);
        let Some(lightest) = inked.reduce(f32::min) else {
            return Ok(None);
        };
        let mut distances = reserved(cells.ink.len())?;
        let distance = |&ink: &f32| radius * coverage::distance(f64::from(ink.max(lightest)));
        distances.extend(cells.ink.iter().map(distance));

        let mask = Mask::new(bounds, cells.width, cells.height, inside)?;
        let spacing = Spacing::from_pixels(bounds, cells.width, cells.height, distances)?;
        // Under the other rules, a dot in a light area would bite into a dark one beside it.
        Ok(Some((Domain::from(mask), spacing.with_rule(Rule::Smaller))))
    }

    /// The mean tone of cells about `cell` pixels wide. A pixel counts in the cell of its centre.
    fn averaged(self, cell: f64) -> Result<Self> {
        if cell <= 1.0 {
            return Ok(self);
        }
        let [width, height] = [self.width, self.height].map(|n| (n as f64 / cell).ceil() as usize);
        let span = |index: usize, cells: usize, pixels: usize| {
            let edge = |index: usize| (index * pixels + cells / 2) / cells;
            edge(index)..edge(index + 1)
        };
        let mut ink = reserved(width * height)?;
        for row in 0..height {
            let rows = span(row, height, self.height);
            for column in 0..width {
                let columns = span(column, width, self.width);
                let pixels =
                    (rows.clone()).flat_map(|y| &self.ink[y * self.width..][columns.clone()]);
                let sum: f64 = pixels.map(|&ink| f64::from(ink)).sum();
                ink.push((sum / (rows.len() * columns.len()) as f64) as f32);
            }
        }
        Ok(Self { width, height, ink, bare: self.bare })
    }
}

fn reserved<T>(count: usize) -> Result<Vec<T>> {
    let mut list = Vec::new();
    list.try_reserve_exact(count).map_err(|_| {
        Error::new(
            "there is not enough memory for dots this small; lower --count or raise --dot-size",
        )
    })?;
    Ok(list)
}
