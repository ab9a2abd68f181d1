//! A shaded view of balls in space: parallel rays, one light, and shadow where depth falls away.

use crate::pixels;
use pds_geom::Error;

/// The longer side of a picture of default size, at least and at most.
const DEFAULT_SIDE: [f64; 2] = [1024.0, 2048.0];
/// The default size gives the smallest ball this radius in pixels.
const DEFAULT_RADIUS: f64 = 2.5;
/// The white border, as a share of the longer side.
const BORDER: f64 = 0.03;
/// Up to this many pixels, each is the mean of four samples.
const MOST_PIXELS_SMOOTHED: usize = 1 << 22;
/// A smaller ball could fall between the samples.
const LEAST_RADIUS: f32 = 0.75;

/// Right, up and towards the eye, where z is up: the eye is 30° off -y and 30° above the ground.
const AXES: [[f64; 3]; 3] = [
    [0.866_025_403_784, 0.5, 0.0],
    [-0.25, 0.433_012_701_892, 0.866_025_403_784],
    [0.433_012_701_892, -0.75, 0.5],
];
/// The unit vector to the light, which is above the eye's left shoulder.
const LIGHT: [f32; 3] = [-0.36, 0.48, 0.8];
/// The light that reaches a side turned away from it.
const AMBIENT: f32 = 0.3;
/// The direct light on the skin under a point that has no normal.
const FLAT_LIGHT: f32 = 0.9;
/// The colour of a ball that has none of its own, and of the skin under such balls.
const PLAIN: [u8; 3] = [84, 142, 214];
const SKIN: [u8; 3] = [236, 238, 242];

/// A point as it is drawn.
pub(super) struct Ball {
    pub(super) center: [f64; 3],
    pub(super) radius: f64,
    /// How far around it the set is known to go on. A packing's ball stands for itself alone.
    pub(super) reach: Option<f64>,
    pub(super) normal: Option<[f64; 3]>,
    pub(super) color: Option<[u8; 3]>,
}

/// The map from space to samples: x to the right, y down, and z towards the eye.
pub(super) struct View {
    is_y_up: bool,
    /// The top left corner at the farthest depth, along [`AXES`].
    corner: [f64; 3],
    /// Samples to a unit of length, and to a pixel's side.
    scale: f64,
    samples: usize,
    pixels: [usize; 2],
}

impl View {
    /// The view that just holds the balls.
    pub(super) fn new(
        is_y_up: bool,
        width: Option<usize>,
        balls: impl Iterator<Item = Ball>,
    ) -> Result<Self, Error> {
        let (mut min, mut max, mut smallest) = ([f64::MAX; 3], [f64::MIN; 3], f64::MAX);
        for ball in balls {
            let center = turn(ball.center, is_y_up);
            let radius = ball.radius.max(ball.reach.unwrap_or(0.0));
            for a in 0..3 {
                (min[a], max[a]) = (min[a].min(center[a] - radius), max[a].max(center[a] + radius));
            }
            smallest = smallest.min(ball.radius);
        }
        if min[0] >= max[0] || min[1] >= max[1] {
            (min, max) = (min.map(|low| low.min(0.0)), max.map(|high| high.max(1.0)));
        }
        let border = BORDER * (max[0] - min[0]).max(max[1] - min[1]);
        let size = [0, 1].map(|a| max[a] - min[a] + 2.0 * border);
        let longest = size[0].max(size[1]);
        if !longest.is_finite() {
            return Err(Error::unsupported("the points are too far apart for a picture"));
        }
        let side = (DEFAULT_RADIUS * longest / smallest).clamp(DEFAULT_SIDE[0], DEFAULT_SIDE[1]);
        let scale = width.map_or(side.round() / longest, |width| width as f64 / size[0]);
        let pixels = pixels::checked_size(size.map(|length| length * scale))?;
        let samples = if pixels[0] * pixels[1] <= MOST_PIXELS_SMOOTHED { 2 } else { 1 };
        let corner = [min[0] - border, max[1] + border, min[2]];
        Ok(Self { is_y_up, corner, scale: scale * samples as f64, samples, pixels })
    }

    /// Draws the balls, and returns the PNG.
    pub(super) fn png(&self, balls: impl Iterator<Item = Ball>) -> Result<Vec<u8>, Error> {
        let mut buffer = DepthBuffer::new(self.pixels.map(|length| length * self.samples))?;
        let (mut radii, mut count) = (0.0, 0.0);
        for ball in balls {
            self.draw(&ball, &mut buffer);
            (radii, count) = (radii + ball.radius * self.scale, count + 1.0);
        }
        buffer.darken_hollows((radii / f64::max(count, 1.0)) as f32);
        let rows = buffer.downsample(self.samples).chunks(3 * self.pixels[0]);
        Ok(pixels::png(self.pixels, png::ColorType::Rgb, 3, rows))
    }

    fn draw(&self, ball: &Ball, buffer: &mut DepthBuffer) {
        let seen = turn(ball.center, self.is_y_up);
        let [x, y, z] = [0, 1, 2].map(|a| ((seen[a] - self.corner[a]) * self.scale) as f32);
        let (center, radius) = ([x, -y, z], (ball.radius * self.scale) as f32);
        let color = ball.color.unwrap_or(PLAIN);
        let light = ball.normal.and_then(|normal| self.light_on(normal));
        let (own, light) = light.map_or((1.0, FLAT_LIGHT), |light| (0.3, light));
        if let Some(reach) = ball.reach {
            // Wider balls just behind the points join into a skin, which hides the set's far side.
            let reach = (reach * self.scale) as f32;
            let skin = ball.color.map_or(SKIN, |color| color.map(|part| part - part / 4));
            buffer.ball([x, -y, z - 1.25 * reach], reach, skin, 0.0, light);
        }
        buffer.ball(center, radius, color, own, light);
    }

    /// The light on the side of a surface that faces the eye. `None` if the normal has no length.
    fn light_on(&self, normal: [f64; 3]) -> Option<f32> {
        let seen = turn(normal, self.is_y_up);
        let length = seen.iter().map(|part| part * part).sum::<f64>().sqrt().copysign(seen[2]);
        length.is_normal().then(|| lit(seen.map(|part| (part / length) as f32)))
    }
}

/// A vector's parts along [`AXES`].
fn turn([x, y, z]: [f64; 3], is_y_up: bool) -> [f64; 3] {
    let (y, z) = if is_y_up { (-z, y) } else { (y, z) };
    AXES.map(|axis| axis[0] * x + axis[1] * y + axis[2] * z)
}

/// How much of the direct light falls on a side with this unit normal.
fn lit(normal: [f32; 3]) -> f32 {
    (0..3).map(|a| normal[a] * LIGHT[a]).sum::<f32>().max(0.0)
}

/// The nearest thing at each sample.
struct DepthBuffer {
    size: [usize; 2],
    /// Larger is nearer, and nothing is at minus infinity.
    depths: Vec<f32>,
    colors: Vec<[u8; 3]>,
}

impl DepthBuffer {
    fn new(size: [usize; 2]) -> Result<Self, Error> {
        let depths = pixels::filled(size, f32::NEG_INFINITY)?;
        Ok(Self { size, depths, colors: pixels::filled(size, [u8::MAX; 3])? })
    }

    /// Draws a ball. The share `own` of its light follows its own curve, and the rest is `light`.
    fn ball(&mut self, center: [f32; 3], radius: f32, color: [u8; 3], own: f32, light: f32) {
        let radius = radius.max(LEAST_RADIUS);
        let [columns, rows] = [0, 1].map(|a| {
            (center[a] - radius) as usize..((center[a] + radius + 1.0) as usize).min(self.size[a])
        });
        for row in rows {
            let up = (center[1] - row as f32 - 0.5) / radius;
            for column in columns.clone() {
                let right = (column as f32 + 0.5 - center[0]) / radius;
                // Outside the ball this is NaN, which is nearer than nothing.
                let near = (1.0 - right * right - up * up).sqrt();
                let (depth, sample) = (center[2] + near * radius, row * self.size[0] + column);
                if depth > self.depths[sample] {
                    let direct = own * lit([right, up, near]) + (1.0 - own) * light;
                    self.depths[sample] = depth;
                    self.colors[sample] = dimmed(color, AMBIENT + (1.0 - AMBIENT) * direct);
                }
            }
        }
    }

    /// Dims each sample by how far it lies behind those around it, which shows a shape that has no
    /// normals. `radius` is that of a typical ball.
    fn darken_hollows(&mut self, radius: f32) {
        /// The share of light that the deepest hollow loses.
        const DARKEST: f32 = 0.6;
        let [width, height] = self.size;
        let step = (1.5 * radius).clamp(3.0, 24.0) as usize;
        for (row, column) in (0..height).flat_map(|row| (0..width).map(move |c| (row, c))) {
            let depth = self.depths[row * width + column];
            if depth == f32::NEG_INFINITY {
                continue;
            }
            let around = [
                (row.saturating_sub(step), column),
                ((row + step).min(height - 1), column),
                (row, column.saturating_sub(step)),
                (row, (column + step).min(width - 1)),
            ];
            let rise = |(row, column): (usize, usize)| {
                (self.depths[row * width + column] - depth).max(0.0)
            };
            let slope = around.into_iter().map(rise).sum::<f32>() / step as f32;
            let color = &mut self.colors[row * width + column];
            *color = dimmed(*color, 1.0 - DARKEST * slope / (slope + 16.0));
        }
    }

    /// The bytes of the pixels, each the mean of `samples` by `samples`.
    fn downsample(&mut self, samples: usize) -> &[u8] {
        let [width, height] = self.size.map(|length| length / samples);
        // A pixel is stored no later than its first sample, so none is overwritten unread.
        for pixel in 0..width * height {
            let first = (pixel / width * self.size[0] + pixel % width) * samples;
            let mut sum = [0; 3];
            for n in 0..samples * samples {
                let color = self.colors[first + n / samples * self.size[0] + n % samples];
                sum = [0, 1, 2].map(|part| sum[part] + usize::from(color[part]));
            }
            self.colors[pixel] = sum.map(|total| (total / (samples * samples)) as u8);
        }
        self.colors[..width * height].as_flattened()
    }
}

fn dimmed(color: [u8; 3], light: f32) -> [u8; 3] {
    color.map(|part| (f32::from(part) * light + 0.5) as u8)
}
