//! A page as PNG.

use super::font;
use super::page::{Anchor, DASH, GreyImage, Mark, Page, Rect, Style, Text};
use crate::pixels;
use tiny_skia::{
    FillRule, LineJoin, Mask, Paint, Path, PathBuilder, Pixmap, PremultipliedColorU8, Stroke,
    StrokeDash, Transform,
};

/// The most pixels in one figure. Each takes eight bytes on the way.
pub(super) const MAX_PIXELS: f64 = 5e7;

/// The page at `scale` pixels to the unit, or `None` if that gives no pixels or too many.
pub(super) fn render(page: &Page, scale: f64) -> Option<Vec<u8>> {
    let size = [page.width, page.height].map(|side| (side * scale).round() as u32);
    if f64::from(size[0]) * f64::from(size[1]) > MAX_PIXELS {
        return None;
    }
    let mut painter = Painter {
        pixmap: Pixmap::new(size[0], size[1])?,
        transform: Transform::from_scale(scale as f32, scale as f32),
        clip: None,
    };
    painter.pixmap.fill(tiny_skia::Color::WHITE);
    page.marks.iter().for_each(|mark| painter.draw(mark));
    let rgb = |pixel: &PremultipliedColorU8| [pixel.red(), pixel.green(), pixel.blue()];
    let size = size.map(|side| side as usize);
    let rows =
        painter.pixmap.pixels().chunks(size[0]).map(|row| Vec::from_iter(row.iter().flat_map(rgb)));
    Some(pixels::png(size, png::ColorType::Rgb, 6, rows))
}

struct Painter {
    pixmap: Pixmap,
    transform: Transform,
    clip: Option<Mask>,
}

impl Painter {
    fn draw(&mut self, mark: &Mark) {
        match mark {
            Mark::Path { points, closed, style } => {
                self.paint(polyline(points, *closed), *style, self.transform)
            }
            Mark::Circles { centers, radius, style } => {
                for &[x, y] in centers {
                    let circle = PathBuilder::from_circle(x as f32, y as f32, *radius as f32);
                    self.paint(circle, *style, self.transform);
                }
            }
            Mark::Text(text) => self.text(text),
            Mark::Image(rect, image) => self.image(rect, image),
            Mark::Clipped(rect, marks) => {
                self.clip = self.mask(rect);
                if self.clip.is_some() {
                    marks.iter().for_each(|mark| self.draw(mark));
                }
                self.clip = None;
            }
        }
    }

    fn mask(&self, rect: &Rect) -> Option<Mask> {
        let [x, y, width, height] =
            [rect.left, rect.top, rect.width, rect.height].map(|value| value as f32);
        let path = PathBuilder::from_rect(tiny_skia::Rect::from_xywh(x, y, width, height)?);
        let mut mask = Mask::new(self.pixmap.width(), self.pixmap.height())?;
        mask.fill_path(&path, FillRule::Winding, false, self.transform);
        Some(mask)
    }

    fn paint(&mut self, path: Option<Path>, style: Style, transform: Transform) {
        let Some(path) = path else { return };
        let (Style::Fill(color) | Style::Stroke(color, _) | Style::Dashed(color, _)) = style;
        let mut paint = Paint::default();
        paint.set_color_rgba8(color.0[0], color.0[1], color.0[2], color.0[3]);
        let (pixmap, clip) = (&mut self.pixmap, self.clip.as_ref());
        match style {
            Style::Fill(_) => pixmap.fill_path(&path, &paint, FillRule::EvenOdd, transform, clip),
            Style::Stroke(_, width) | Style::Dashed(_, width) => {
                let dashed = matches!(style, Style::Dashed(..));
                let stroke = Stroke {
                    width: width as f32,
                    line_join: LineJoin::Round,
                    dash: dashed.then(|| StrokeDash::new(DASH.into(), 0.0)).flatten(),
                    ..Stroke::default()
                };
                pixmap.stroke_path(&path, &paint, &stroke, transform, clip);
            }
        }
    }

    fn text(&mut self, text: &Text) {
        let (share, turn) = match text.anchor {
            Anchor::Start => (0.0, 0.0),
            Anchor::Middle => (0.5, 0.0),
            Anchor::End => (1.0, 0.0),
            Anchor::Upward => (0.5, -90.0),
        };
        let transform = (self.transform)
            .pre_translate(text.at[0] as f32, text.at[1] as f32)
            .pre_rotate(turn)
            .pre_translate((-share * font::width(&text.text, text.size)) as f32, 0.0);
        let outline = font::outline(&text.text, text.size);
        self.paint(outline, Style::Fill(text.color), transform);
    }

    /// Gives each pixel in `rect` the nearest pixel of `image`.
    fn image(&mut self, rect: &Rect, image: &GreyImage) {
        let scale = f64::from(self.transform.sx);
        let [left, top, right, bottom] = [rect.left, rect.top, rect.right(), rect.bottom()]
            .map(|edge| (edge * scale).round() as usize);
        let stride = self.pixmap.width() as usize;
        let rows = self.pixmap.pixels_mut().chunks_mut(stride).enumerate();
        for (y, row) in rows.take(bottom).skip(top) {
            let source_y = (2 * (y - top) + 1) * image.height / (2 * (bottom - top));
            for (x, pixel) in row.iter_mut().enumerate().take(right).skip(left) {
                let source_x = (2 * (x - left) + 1) * image.width / (2 * (right - left));
                let grey = image.pixels[source_y * image.width + source_x];
                *pixel = PremultipliedColorU8::from_rgba(grey, grey, grey, 255).unwrap_or(*pixel);
            }
        }
    }
}

fn polyline(points: &[[f64; 2]], closed: bool) -> Option<Path> {
    let (&[x, y], rest) = points.split_first()?;
    let mut path = PathBuilder::new();
    path.move_to(x as f32, y as f32);
    for &[x, y] in rest {
        path.line_to(x as f32, y as f32);
    }
    if closed {
        path.close();
    }
    path.finish()
}
