//! A page as SVG.

use super::color::Color;
use super::font;
use super::page::{Anchor, DASH, GreyImage, Mark, Page, Rect, Style, Text};
use crate::{pixels, xml};
use base64::prelude::{BASE64_STANDARD, Engine};
use std::fmt::{self, Display, Formatter};

/// Displays a page as an SVG document.
pub(super) struct Svg<'a>(pub(super) &'a Page);

impl Display for Svg<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Page { width, height, .. } = self.0;
        writeln!(
            f,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
             width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"{}\" stroke-linejoin=\"round\" fill-rule=\"evenodd\">",
            font::FAMILY
        )?;
        writeln!(f, r##"<rect width="100%" height="100%" fill="#fff"/>"##)?;
        for (index, mark) in self.0.marks.iter().enumerate() {
            write_mark(f, mark, index)?;
        }
        writeln!(f, "</svg>")
    }
}

/// `id` names the mark's clip path, if it has one. Clips do not nest.
fn write_mark(f: &mut Formatter<'_>, mark: &Mark, id: usize) -> fmt::Result {
    match mark {
        Mark::Path { points, closed, style } => {
            let tag = if *closed { "polygon" } else { "polyline" };
            write!(f, "<{tag} {style} points=\"")?;
            for [x, y] in points {
                write!(f, "{x:.2},{y:.2} ")?;
            }
            writeln!(f, "\"/>")
        }
        Mark::Circles { centers, radius, style } => {
            writeln!(f, "<g {style}>")?;
            for [x, y] in centers {
                writeln!(f, r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius:.2}"/>"#)?;
            }
            writeln!(f, "</g>")
        }
        Mark::Text(text) => write_text(f, text),
        Mark::Image(rect, image) => write_image(f, rect, image),
        Mark::Clipped(rect, marks) => {
            writeln!(f, r#"<clipPath id="clip{id}"><rect {rect}/></clipPath>"#)?;
            writeln!(f, r#"<g clip-path="url(#clip{id})">"#)?;
            marks.iter().try_for_each(|mark| write_mark(f, mark, id))?;
            writeln!(f, "</g>")
        }
    }
}

fn write_text(f: &mut Formatter<'_>, text: &Text) -> fmt::Result {
    let [x, y] = text.at;
    let anchor = match text.anchor {
        Anchor::Start => "start",
        Anchor::Middle | Anchor::Upward => "middle",
        Anchor::End => "end",
    };
    write!(f, r#"<text x="{x:.2}" y="{y:.2}" text-anchor="{anchor}" "#)?;
    if text.anchor == Anchor::Upward {
        write!(f, r#"transform="rotate(-90 {x:.2} {y:.2})" "#)?;
    }
    let escaped = xml::escaped(&text.text);
    let style = Style::Fill(text.color);
    writeln!(f, r#"font-size="{:.1}" {style}>{escaped}</text>"#, text.size)
}

fn write_image(f: &mut Formatter<'_>, rect: &Rect, image: &GreyImage) -> fmt::Result {
    let size = [image.width, image.height];
    let png = pixels::png(size, png::ColorType::Grayscale, 6, image.pixels.chunks(image.width));
    writeln!(
        f,
        r#"<image {rect} preserveAspectRatio="none" xlink:href="data:image/png;base64,{}"/>"#,
        BASE64_STANDARD.encode(png)
    )
}

/// As SVG attributes.
impl Display for Rect {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(
            f,
            r#"x="{:.2}" y="{:.2}" width="{:.2}" height="{:.2}""#,
            self.left, self.top, self.width, self.height
        )
    }
}

/// As SVG attributes.
impl Display for Style {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Style::Fill(color) => write_paint(f, "fill", color),
            Style::Stroke(color, width) | Style::Dashed(color, width) => {
                write!(f, r#"fill="none" stroke-width="{width}" "#)?;
                if matches!(self, Style::Dashed(..)) {
                    write!(f, r#"stroke-dasharray="{} {}" "#, DASH[0], DASH[1])?;
                }
                write_paint(f, "stroke", color)
            }
        }
    }
}

fn write_paint(f: &mut Formatter<'_>, attribute: &str, color: Color) -> fmt::Result {
    let [red, green, blue, alpha] = color.0;
    write!(f, "{attribute}=\"#{red:02x}{green:02x}{blue:02x}\"")?;
    if alpha < 255 {
        write!(f, " {attribute}-opacity=\"{:.2}\"", f64::from(alpha) / 255.0)?;
    }
    Ok(())
}
