//! The built-in font: the widths of texts, for layout, and their outlines, for PNG.

use std::sync::LazyLock;
use tiny_skia::{Path, PathBuilder};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

/// What an SVG asks for. The fallbacks are no wider than the font that the layout assumes.
pub(super) const FAMILY: &str = "DejaVu Sans, Verdana, Helvetica, Arial, sans-serif";

static FACE: LazyLock<Face<'static>> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the built-in font is valid"));

/// A character's glyph, and its width at size 1. Glyph 0 is the box for a missing character.
fn glyph(character: char) -> (GlyphId, f64) {
    let id = FACE.glyph_index(character).unwrap_or(GlyphId(0));
    let advance = FACE.glyph_hor_advance(id).unwrap_or(0);
    (id, f64::from(advance) / f64::from(FACE.units_per_em()))
}

pub(super) fn width(text: &str, size: f64) -> f64 {
    text.chars().fold(0.0, |sum, c| sum + glyph(c).1) * size
}

/// `text` broken at spaces into lines of at most `room`. A longer word is broken anywhere.
pub(super) fn wrap(text: &str, size: f64, room: f64) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    for word in text.split(' ') {
        if !line.is_empty() {
            line.push(' ');
            if width(&line, size) + width(word, size) > room {
                lines.push(line.trim_end().to_owned());
                line.clear();
            }
        }
        for character in word.chars() {
            if width(&line, size) + glyph(character).1 * size > room {
                lines.push(std::mem::take(&mut line));
            }
            line.push(character);
        }
    }
    lines.extend((!line.is_empty()).then_some(line));
    lines
}

/// The outline of `text`, starting at the origin, with y down. `None` if it has no ink.
pub(super) fn outline(text: &str, size: f64) -> Option<Path> {
    let mut pen = Pen {
        path: PathBuilder::new(),
        left: 0.0,
        scale: size as f32 / f32::from(FACE.units_per_em()),
    };
    for (id, advance) in text.chars().map(glyph) {
        FACE.outline_glyph(id, &mut pen);
        pen.left += (advance * size) as f32;
    }
    pen.path.finish()
}

struct Pen {
    path: PathBuilder,
    left: f32,
    scale: f32,
}

impl Pen {
    fn place(&self, x: f32, y: f32) -> (f32, f32) {
        (self.left + x * self.scale, -y * self.scale)
    }
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.place(x, y);
        self.path.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.place(x, y);
        self.path.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let ((x1, y1), (x, y)) = (self.place(x1, y1), self.place(x, y));
        self.path.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let ((x1, y1), (x2, y2)) = (self.place(x1, y1), self.place(x2, y2));
        let (x, y) = self.place(x, y);
        self.path.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapped_lines_fit_and_lose_nothing() {
        let text = "a few words and /one/very/long/path/without/any/space.csv after them";
        let lines = wrap(text, 12.0, 100.0);
        assert!(lines.iter().all(|line| width(line, 12.0) <= 100.0));
        assert_eq!(lines.concat().replace(' ', ""), text.replace(' ', ""));
        assert_eq!(lines[0], "a few words and");
    }
}
