//! A panel of things in the plane.

use super::axis::{self, Axis};
use super::color::Color;
use super::frame::{AREA_MARGINS, draw_title};
use super::page::{FAR, GreyImage, Mark, Rect, Style};

const OUTLINE_WIDTH: f64 = 0.8;

#[derive(Clone, Debug)]
enum Layer {
    Dots(Vec<[f64; 2]>, Color),
    Circles(Vec<[f64; 2]>, f64, Style),
    Path(Vec<[f64; 2]>, Style),
}

/// Points and shapes in a rectangle of the plane, at equal scale on both axes and with y up.
///
/// Later layers cover earlier ones, and all are clipped to the rectangle.
#[derive(Clone, Debug)]
#[must_use]
pub struct Diagram {
    title: String,
    axes: [Axis; 2],
    image: Option<GreyImage>,
    layers: Vec<Layer>,
}

impl Diagram {
    /// An empty diagram of the rectangle from `min` to `max`.
    pub fn new(title: &str, min: [f64; 2], max: [f64; 2]) -> Self {
        Self {
            title: title.to_owned(),
            axes: [0, 1].map(|a| Axis { range: Some([min[a], max[a]]), ..Axis::default() }),
            image: None,
            layers: Vec::new(),
        }
    }

    /// Gives the diagram ticks and these labels.
    pub fn axes(mut self, x_label: &str, y_label: &str) -> Self {
        self.axes[0].label = x_label.to_owned();
        self.axes[1].label = y_label.to_owned();
        self
    }

    /// Adds points, as dots of a size that suits their number.
    pub fn dots(self, points: &[[f64; 2]], color: Color) -> Self {
        self.with(Layer::Dots(points.to_vec(), color))
    }

    /// Adds filled disks.
    pub fn disks(self, centers: &[[f64; 2]], radius: f64, color: Color) -> Self {
        self.with(Layer::Circles(centers.to_vec(), radius, Style::Fill(color)))
    }

    /// Adds the outlines of disks.
    pub fn circles(self, centers: &[[f64; 2]], radius: f64, color: Color) -> Self {
        let style = Style::Stroke(color, OUTLINE_WIDTH);
        self.with(Layer::Circles(centers.to_vec(), radius, style))
    }

    /// Adds a filled polygon.
    pub fn polygon(self, ring: &[[f64; 2]], fill: Color) -> Self {
        self.with(Layer::Path(ring.to_vec(), Style::Fill(fill)))
    }

    /// Adds an open line through `points`.
    pub fn path(self, points: &[[f64; 2]], color: Color) -> Self {
        let style = Style::Stroke(color, OUTLINE_WIDTH);
        self.with(Layer::Path(points.to_vec(), style))
    }

    /// Stretches `image` over the whole rectangle, under the layers.
    pub(super) fn with_image(mut self, image: GreyImage) -> Self {
        self.image = Some(image);
        self
    }

    fn with(mut self, layer: Layer) -> Self {
        self.layers.push(layer);
        self
    }

    pub(super) fn draw(&self, cell: Rect, marks: &mut Vec<Mark>) {
        let [x, y] = [0, 1].map(|a| self.axes[a].fit(std::iter::empty()));
        let labelled = self.axes.iter().any(|axis| !axis.label.is_empty());
        let mut margins = AREA_MARGINS;
        if labelled {
            margins[0] = margins[0].max(axis::margin(&y));
        } else {
            margins = [10.0, margins[1], 10.0, 10.0];
        }
        let room = cell.inset(margins);
        let scale = (room.width / x.length()).min(room.height / y.length());
        let spare = (room.width - scale * x.length()) / 2.0;
        let area = room.inset([spare, 0.0, spare, room.height - scale * y.length()]);

        let place = |points: &[[f64; 2]]| -> Vec<[f64; 2]> {
            let shares = points.iter().map(|p| [x.share(p[0]), y.share(p[1])]);
            shares.filter_map(|share| area.at(share)).collect()
        };
        let dot_radius = self.dot_radius(area, |p| [x.share(p[0]), y.share(p[1])]);
        let circles = |centers: &[[f64; 2]], radius: f64, style: Style| {
            let reach = area.inset([-radius; 4]);
            let mut centers = place(centers);
            centers.retain(|[x, y]| {
                (reach.left..=reach.right()).contains(x) && (reach.top..=reach.bottom()).contains(y)
            });
            (radius > 0.0 && radius < FAR).then_some(Mark::Circles { centers, radius, style })
        };
        let layers = self.layers.iter().filter_map(|layer| match layer {
            Layer::Dots(points, color) => circles(points, dot_radius, Style::Fill(*color)),
            Layer::Circles(centers, radius, style) => circles(centers, radius * scale, *style),
            Layer::Path(points, style) => Some(Mark::line(place(points), *style)),
        });
        marks.extend(self.image.clone().map(|image| Mark::Image(area, image)));
        marks.push(Mark::Clipped(area, layers.collect()));
        marks.push(area.outline(Style::Stroke(Color::GREY, 0.8)));
        if labelled {
            axis::draw([&x, &y], area, false, marks);
        }
        draw_title(&self.title, cell, area, marks);
    }

    /// One radius for all dots: a fifth of the mean spacing of those in view, within limits.
    fn dot_radius(&self, area: Rect, share: impl Fn(&[f64; 2]) -> [f64; 2]) -> f64 {
        let dots = self.layers.iter().flat_map(|layer| match layer {
            Layer::Dots(points, _) => points.as_slice(),
            _ => &[],
        });
        let in_view = dots.filter(|p| share(p).iter().all(|s| (0.0..=1.0).contains(s)));
        let spacing = (area.width * area.height / (in_view.count() + 1) as f64).sqrt();
        (0.2 * spacing).clamp(0.5, 2.2)
    }
}
