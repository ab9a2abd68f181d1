//! What colours the faces of a mesh, besides the colours of its vertices.

use std::array::from_fn;
use std::sync::Arc;

/// A colour, and perhaps an image that is multiplied with it.
#[derive(Debug, Clone, PartialEq)]
pub struct Material {
    /// Red, green and blue from 0 to 1, linear in light.
    pub color: [f64; 3],
    /// The image, which is looked up at the mesh's texture coordinates.
    pub texture: Option<Texture>,
}

/// An image over the unit square of texture coordinates.
#[derive(Debug, Clone, PartialEq)]
pub struct Texture {
    /// The pixels in a row.
    pub width: usize,
    /// In sRGB, row by row from v = 0. Any that are missing are white.
    pub pixels: Arc<[[u8; 3]]>,
    /// For u and for v, a factor and then an offset that are applied before the lookup.
    pub transform: [[f64; 2]; 2],
    /// For u and for v, what lies beyond the square.
    pub wrap: [Wrap; 2],
    /// Whether neighbouring pixels are blended. If not, the nearest holds.
    pub is_smooth: bool,
}

/// How a texture goes on past its edge.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wrap {
    /// It starts again.
    Repeat,
    /// It runs backwards, and then starts again.
    Mirror,
    /// The pixel at the edge holds.
    Clamp,
}

impl Material {
    /// A channel in sRGB as a share of full light. Both run from 0 to 1.
    pub fn to_linear(srgb: f64) -> f64 {
        if srgb <= 0.040_45 { srgb / 12.92 } else { libm::pow((srgb + 0.055) / 1.055, 2.4) }
    }

    /// The inverse of [`Material::to_linear`].
    pub fn to_srgb(linear: f64) -> f64 {
        if linear <= 0.003_130_8 {
            12.92 * linear
        } else {
            1.055 * libm::pow(linear, 1.0 / 2.4) - 0.055
        }
    }

    /// The colour in sRGB at `uv`, where the vertices give the linear colour `tint`.
    pub(super) fn color_at(&self, uv: [f64; 2], tint: [f64; 3]) -> [u8; 3] {
        let texel = self.texture.as_ref().map_or([1.0; 3], |texture| texture.at(uv));
        from_fn(|c| (255.0 * Self::to_srgb(self.color[c] * texel[c] * tint[c])).round() as u8)
    }
}

/// A colour in sRGB as shares of full light.
pub(super) fn linear(color: [u8; 3]) -> [f64; 3] {
    color.map(|channel| Material::to_linear(f64::from(channel) / 255.0))
}

impl Texture {
    /// The linear colour at a place, blended from the four pixels around it as a graphics card does.
    fn at(&self, uv: [f64; 2]) -> [f64; 3] {
        let size = [self.width, self.pixels.len() / self.width.max(1)].map(|n| n.max(1) as f64);
        let [columns, rows] = [0, 1].map(|axis| {
            let [factor, offset] = self.transform[axis];
            let place = (uv[axis] * factor + offset) * size[axis];
            let place = if self.is_smooth { place - 0.5 } else { place.floor() };
            let (low, share) = (place.floor(), place - place.floor());
            [(low, 1.0 - share), (low + 1.0, share)]
                .map(|(n, weight)| (self.wrap[axis].index(n, size[axis]), weight))
        });
        let mut sum = [0.0; 3];
        for (row, row_weight) in rows {
            for (column, weight) in columns {
                let pixel =
                    linear(*self.pixels.get(row * self.width + column).unwrap_or(&[255; 3]));
                sum = from_fn(|c| sum[c] + row_weight * weight * pixel[c]);
            }
        }
        sum
    }
}

impl Wrap {
    /// The pixel that stands at a whole `place` along an axis of so many pixels.
    fn index(self, place: f64, length: f64) -> usize {
        let within = match self {
            Self::Repeat => place.rem_euclid(length),
            Self::Mirror => length - 0.5 - (place.rem_euclid(2.0 * length) + 0.5 - length).abs(),
            Self::Clamp => place.clamp(0.0, length - 1.0),
        };
        within as usize
    }
}
