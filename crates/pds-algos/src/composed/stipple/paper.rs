//! Sheets of paper and sizes of dots, as people write them.

use std::str::FromStr;

/// The sheets that have names, upright, in millimetres.
const NAMED: [(&str, [f64; 2]); 9] = [
    ("a0", [841.0, 1189.0]),
    ("a1", [594.0, 841.0]),
    ("a2", [420.0, 594.0]),
    ("a3", [297.0, 420.0]),
    ("a4", [210.0, 297.0]),
    ("a5", [148.0, 210.0]),
    ("a6", [105.0, 148.0]),
    ("letter", [215.9, 279.4]),
    ("legal", [215.9, 355.6]),
];

/// This share of a sheet's shorter side stays bare along each edge, where a plotter holds it.
const MARGIN: f64 = 0.05;

/// A sheet of paper. It parses from a name such as `A4` or `letter`, or from `297x210mm`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paper([f64; 2]);

impl Paper {
    /// The width and the height, in millimetres.
    pub fn size(self) -> [f64; 2] {
        self.0
    }

    /// The millimetres to a pixel, and the low corner, of an image that is centred as large as it fits.
    pub(super) fn fit(self, image: [f64; 2]) -> (f64, [f64; 2]) {
        let margin = MARGIN * self.0[0].min(self.0[1]);
        let [across, up] = [0, 1].map(|a| (self.0[a] - 2.0 * margin) / image[a]);
        let scale = across.min(up);
        (scale, [0, 1].map(|a| (self.0[a] - scale * image[a]) / 2.0))
    }
}

impl FromStr for Paper {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let lower = text.trim().to_ascii_lowercase();
        let named = NAMED.iter().find(|(name, _)| *name == lower).map(|&(_, size)| size);
        let measured = || {
            let (sides, unit) = with_unit(&lower)?;
            let (width, height) = sides.split_once('x')?;
            let width = width.trim().trim_end_matches(&lower[sides.len()..]);
            Some([positive(width)? * unit, positive(height)? * unit])
        };
        named.or_else(measured).map(Self).ok_or_else(|| {
            format!(
                "{text:?} is not a paper; write A0 to A6, letter, legal, or a size as 297x210mm"
            )
        })
    }
}

/// The diameter of a dot. It parses from `4`, in pixels, or from `0.5mm`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum DotSize {
    /// In pixels of the image.
    Pixels(f64),
    /// On a [`Paper`]: the width of the pen.
    Millimetres(f64),
}

impl DotSize {
    pub(super) fn value(self) -> f64 {
        let (Self::Pixels(value) | Self::Millimetres(value)) = self;
        value
    }
}

impl From<f64> for DotSize {
    fn from(pixels: f64) -> Self {
        Self::Pixels(pixels)
    }
}

impl FromStr for DotSize {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let size = match with_unit(&text.trim().to_ascii_lowercase()) {
            Some((number, unit)) => positive(number).map(|size| Self::Millimetres(size * unit)),
            None => positive(text).map(Self::Pixels),
        };
        size.ok_or_else(|| format!("{text:?} is not a size; write a number above zero, as 4 in pixels or 0.5mm on paper"))
    }
}

/// The text before a unit of length, and that unit in millimetres.
fn with_unit(text: &str) -> Option<(&str, f64)> {
    let units = [("mm", 1.0), ("cm", 10.0), ("in", 25.4)];
    units.into_iter().find_map(|(unit, length)| Some((text.strip_suffix(unit)?, length)))
}

fn positive(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|&value: &f64| value > 0.0 && value < f64::from(f32::MAX))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn papers_and_dots_are_read_with_their_units() {
        for text in ["A4", "210x297mm", "21 x 29.7 CM", "210mmx297mm"] {
            assert_eq!(text.parse().map(Paper::size), Ok([210.0, 297.0]), "{text}");
        }
        for text in ["", "A9", "210x297", "0x297mm", "infx1mm", "21cmx297mm"] {
            assert!(text.parse::<Paper>().is_err(), "{text}");
        }
        assert_eq!("0.5mm".parse(), Ok(DotSize::Millimetres(0.5)));
        assert_eq!("4".parse(), Ok(DotSize::Pixels(4.0)));
        assert!("0mm".parse::<DotSize>().is_err() && "1pt".parse::<DotSize>().is_err());
    }
}
