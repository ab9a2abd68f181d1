//! What panels draw and what the SVG and PNG writers read: marks in page units, with y down.

use super::color::Color;
use crate::xml;

pub(super) const TITLE_SIZE: f64 = 13.0;
pub(super) const LABEL_SIZE: f64 = 11.5;
pub(super) const TICK_SIZE: f64 = 10.5;

/// Page coordinates are clamped to this, so that a wild value cannot ask for endless dashes.
pub(super) const FAR: f64 = 1e5;

/// The lengths of a dash and of the gap after it.
pub(super) const DASH: [f32; 2] = [5.0, 4.0];

#[derive(Clone, Copy, Debug)]
pub(super) struct Rect {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) width: f64,
    pub(super) height: f64,
}

impl Rect {
    pub(super) fn right(&self) -> f64 {
        self.left + self.width
    }

    pub(super) fn bottom(&self) -> f64 {
        self.top + self.height
    }

    pub(super) fn center(&self) -> [f64; 2] {
        [self.left + self.width / 2.0, self.top + self.height / 2.0]
    }

    /// What is left inside the margins `[left, top, right, bottom]`.
    pub(super) fn inset(&self, [left, top, right, bottom]: [f64; 4]) -> Self {
        Self {
            left: self.left + left,
            top: self.top + top,
            width: self.width - left - right,
            height: self.height - top - bottom,
        }
    }

    /// The place at these shares of the width from the left and of the height from the bottom.
    pub(super) fn at(&self, [x, y]: [f64; 2]) -> Option<[f64; 2]> {
        let place = [self.left + x * self.width, self.bottom() - y * self.height];
        (x.is_finite() && y.is_finite()).then(|| place.map(|value| value.clamp(-FAR, FAR)))
    }

    pub(super) fn outline(&self, style: Style) -> Mark {
        let (left, top, right, bottom) = (self.left, self.top, self.right(), self.bottom());
        Mark::Path {
            points: vec![[left, top], [right, top], [right, bottom], [left, bottom]],
            closed: true,
            style,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Style {
    Fill(Color),
    /// A colour and a width.
    Stroke(Color, f64),
    Dashed(Color, f64),
}

/// Which part of a text lies at its position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of a text that reads from the bottom up.
    Upward,
}

#[derive(Clone, Debug)]
pub(super) struct Text {
    pub(super) text: String,
    /// A place on the baseline.
    pub(super) at: [f64; 2],
    pub(super) size: f64,
    pub(super) anchor: Anchor,
    pub(super) color: Color,
}

/// Grey pixels, row by row from the top.
#[derive(Clone, Debug)]
pub(super) struct GreyImage {
    pub(super) width: usize,
    pub(super) height: usize,
    pub(super) pixels: Vec<u8>,
}

#[derive(Clone, Debug)]
pub(super) enum Mark {
    Path { points: Vec<[f64; 2]>, closed: bool, style: Style },
    Circles { centers: Vec<[f64; 2]>, radius: f64, style: Style },
    Text(Text),
    Image(Rect, GreyImage),
    Clipped(Rect, Vec<Mark>),
}

impl Mark {
    pub(super) fn line(points: impl Into<Vec<[f64; 2]>>, style: Style) -> Self {
        Self::Path { points: points.into(), closed: false, style }
    }

    pub(super) fn text(text: &str, at: [f64; 2], size: f64, anchor: Anchor) -> Self {
        Self::Text(Text {
            text: xml::printable(text),
            at,
            size,
            anchor,
            color: if size < TITLE_SIZE { Color::LABEL } else { Color::BLACK },
        })
    }
}

/// A whole page.
pub(super) struct Page {
    pub(super) width: f64,
    pub(super) height: f64,
    pub(super) marks: Vec<Mark>,
}
