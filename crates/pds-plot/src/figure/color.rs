//! Colours.

/// An sRGB colour with an opacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Color(pub(super) [u8; 4]);

/// Okabe and Ito's colours, which colour-blind readers can tell apart, and then three dark ones.
const PALETTE: [Color; 9] = [
    Color::rgb(0, 114, 178),
    Color::rgb(213, 94, 0),
    Color::rgb(0, 158, 115),
    Color::rgb(204, 121, 167),
    Color::rgb(230, 159, 0),
    Color::rgb(86, 180, 233),
    Color::rgb(60, 60, 60),
    Color::rgb(110, 60, 170),
    Color::rgb(130, 90, 40),
];

impl Color {
    /// The near black of text.
    pub const BLACK: Self = Self::rgb(28, 28, 28);
    /// A middle grey.
    pub const GREY: Self = Self::rgb(140, 140, 140);
    pub(super) const GRID: Self = Self::rgb(232, 232, 232);
    pub(super) const LABEL: Self = Self::rgb(84, 84, 84);

    /// An opaque colour.
    pub const fn rgb(red: u8, green: u8, blue: u8) -> Self {
        Self([red, green, blue, 255])
    }

    /// The colour that a chart gives to its series number `index`. The palette repeats after nine.
    pub const fn nth(index: usize) -> Self {
        PALETTE[index % PALETTE.len()]
    }

    /// The same colour with an opacity from 0 to 1.
    #[must_use]
    pub fn alpha(mut self, opacity: f64) -> Self {
        self.0[3] = (opacity * 255.0).round() as u8;
        self
    }
}
