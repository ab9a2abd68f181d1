//! From an image's greys to where dots may go, and how far apart.

use super::coverage::Coverage;
use pds_geom::{Bounds, Domain, Error, Mask, Remedy, Spacing};

/// Less ink than this is left out. It is below the lightest grey of 8 bits, and keeps the
/// greatest distance within 50 times the least.
const LEAST_INK: f32 = 1.0 / 1024.0;
/// However large the dots, a square image keeps this many cells across, so small marks stay.
const LEAST_CELLS: f64 = 256.0;

/// An image, and how its greys become ink.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tone<'a> {
    pub(super) width: usize,
    pub(super) height: usize,
    pub(super) grey: &'a [f32],
    pub(super) invert: bool,
    pub(super) gamma: f64,
    pub(super) white: f32,
    pub(super) coverage: Coverage,
}

impl Tone<'_> {
    pub(super) fn size(&self) -> [f64; 2] {
        [self.width as f64, self.height as f64]
    }

    /// About how many dots the image takes if their radius is one pixel.
    pub(super) fn unit_count(&self) -> f64 {
        let bare = self.bare();
        let inked = self.grey.iter().map(|&grey| self.ink(grey)).filter(|&ink| ink > bare);
        inked.map(|ink| self.coverage.density(f64::from(ink))).sum()
    }

    /// Where dots of `radius` pixels go, with y up. `None` if the paper stays bare.
    pub(super) fn layout(&self, radius: f64) -> Result<Option<(Domain<2>, Spacing<2>)>, Error> {
        let (size, bare) = (self.size(), self.bare());
        // Dots cannot show what is finer than they are, and grain would only draw more of them.
        let cell = radius.min((size[0] * size[1]).sqrt() / LEAST_CELLS).max(1.0);
        let [columns, rows] = size.map(|pixels| (pixels / cell).ceil() as usize);
        let cells = self.averaged(columns, rows)?;
        let Some(lightest) = cells.iter().copied().filter(|&ink| ink > bare).reduce(f32::min)
        else {
            return Ok(None);
        };
        let (mut inside, mut distances) = (Vec::new(), Vec::new());
        reserve(&mut inside, cells.len())?;
        reserve(&mut distances, cells.len())?;
        inside.extend(cells.iter().map(|&ink| ink > bare));
        let distance = |&ink: &f32| radius * self.coverage.distance(f64::from(ink.max(lightest)));
        distances.extend(cells.iter().map(distance));

        let bounds = Bounds::sized(size)?;
        let mask = Mask::new(bounds, columns, rows, inside)?;
        let spacing = Spacing::from_pixels(bounds, columns, rows, distances)?;
        Ok(Some((Domain::from(mask), spacing)))
    }

    /// The mean ink of each cell of a grid over the image. A pixel counts in the cell of its centre.
    fn averaged(&self, width: usize, height: usize) -> Result<Vec<f32>, Error> {
        let span = |index: usize, cells: usize, pixels: usize| {
            let edge =
                |index: usize| (index as u64 * pixels as u64 + cells as u64 / 2) / cells as u64;
            edge(index) as usize..edge(index + 1) as usize
        };
        let mut cells = Vec::new();
        reserve(&mut cells, width * height)?;
        for row in 0..height {
            let rows = span(row, height, self.height);
            for column in 0..width {
                let columns = span(column, width, self.width);
                let pixels =
                    (rows.clone()).flat_map(|y| &self.grey[y * self.width..][columns.clone()]);
                let sum: f64 = pixels.map(|&grey| f64::from(self.ink(grey))).sum();
                cells.push((sum / (rows.len() * columns.len()) as f64) as f32);
            }
        }
        Ok(cells)
    }

    /// The share of a pixel that should be under ink.
    fn ink(&self, grey: f32) -> f32 {
        self.darkness(if self.invert { 1.0 - grey } else { grey })
    }

    /// Paper with no more ink than this stays bare.
    fn bare(&self) -> f32 {
        self.darkness(self.white).max(LEAST_INK)
    }

    fn darkness(&self, grey: f32) -> f32 {
        match self.gamma {
            1.0 => 1.0 - grey,
            gamma => 1.0 - libm::powf(grey, gamma as f32),
        }
    }
}

/// Makes room in `list` for `more` items, or says that the dots are too many.
pub(super) fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<(), Error> {
    let count = (list.len() + more) as f64;
    list.try_reserve(more)
        .map_err(|_| Error::too_large(count, "fit in memory", Remedy::RAISE_DISTANCE))
}
