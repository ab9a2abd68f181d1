//! A panel of curves.

use super::axis::{self, Axis, Scale};
use super::color::Color;
use super::font;
use super::frame::{AREA_MARGINS, draw_title};
use super::page::{Anchor, Mark, Rect, Style, TICK_SIZE};

const LINE_WIDTH: f64 = 1.5;
const LEGEND_ROW: f64 = 15.0;
/// The width of a legend's sample of a series, with the gap after it.
const LEGEND_KEY: f64 = 24.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Line,
    MarkedLine,
    Dashed,
    Scatter,
    Bars,
}

#[derive(Clone, Debug)]
struct Series {
    label: String,
    kind: Kind,
    points: Vec<[f64; 2]>,
}

/// Curves on labelled axes.
///
/// Series number `i` has the colour [`Color::nth(i)`](Color::nth). Those with a label that is not
/// empty are listed in a legend below the axes.
#[derive(Clone, Debug)]
#[must_use]
pub struct Chart {
    title: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
    levels: Vec<f64>,
}

impl Chart {
    /// An empty chart with linear axes that fit the data.
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        Self {
            title: title.to_owned(),
            x: Axis::new(x_label),
            y: Axis::new(y_label),
            series: Vec::new(),
            levels: Vec::new(),
        }
    }

    /// Makes the horizontal axis logarithmic.
    pub fn log_x(mut self) -> Self {
        self.x.log = true;
        self
    }

    /// Makes the vertical axis logarithmic.
    pub fn log_y(mut self) -> Self {
        self.y.log = true;
        self
    }

    /// Fixes the horizontal range. An empty or infinite range is ignored.
    pub fn x_range(mut self, low: f64, high: f64) -> Self {
        self.x.range = Some([low, high]);
        self
    }

    /// Fixes the vertical range. An empty or infinite range is ignored.
    pub fn y_range(mut self, low: f64, high: f64) -> Self {
        self.y.range = Some([low, high]);
        self
    }

    /// Adds a solid line. It breaks at a value that is not finite.
    pub fn line(self, label: &str, points: &[[f64; 2]]) -> Self {
        self.with(Kind::Line, label, points)
    }

    /// Adds a solid line with a dot at each point.
    pub fn marked_line(self, label: &str, points: &[[f64; 2]]) -> Self {
        self.with(Kind::MarkedLine, label, points)
    }

    /// Adds a dashed line.
    pub fn dashed(self, label: &str, points: &[[f64; 2]]) -> Self {
        self.with(Kind::Dashed, label, points)
    }

    /// Adds dots.
    pub fn scatter(self, label: &str, points: &[[f64; 2]]) -> Self {
        self.with(Kind::Scatter, label, points)
    }

    /// Adds a histogram: a bar for each `[middle, height]`, in order of position.
    pub(super) fn bars(self, label: &str, bars: &[[f64; 2]]) -> Self {
        self.with(Kind::Bars, label, bars)
    }

    /// Adds a grey reference line across the chart at the height `y`.
    pub fn level(mut self, y: f64) -> Self {
        self.levels.push(y);
        self
    }

    fn with(mut self, kind: Kind, label: &str, points: &[[f64; 2]]) -> Self {
        self.series.push(Series {
            label: label.to_owned(),
            kind,
            points: if kind == Kind::Bars { bar_corners(points) } else { points.to_vec() },
        });
        self
    }

    /// The height that the legend adds to a panel of this width.
    pub(super) fn legend_height(&self, width: f64) -> f64 {
        let last = self.legend(width).pop();
        last.map_or(0.0, |(_, [_, top])| top + LEGEND_ROW + 4.0)
    }

    /// Each labelled series and where its entry starts, from the legend's top left corner.
    fn legend(&self, width: f64) -> Vec<(usize, [f64; 2])> {
        let labelled = || (self.series.iter().enumerate()).filter(|(_, s)| !s.label.is_empty());
        let entry = |series: &Series| LEGEND_KEY + font::width(&series.label, TICK_SIZE) + 12.0;
        let widest = labelled().map(|(_, s)| entry(s)).fold(1.0, f64::max);
        let room = width - AREA_MARGINS[0];
        let columns = ((room / widest) as usize).max(1);
        let indent = (width - widest).clamp(0.0, AREA_MARGINS[0]);
        labelled()
            .enumerate()
            .map(|(place, (index, _))| {
                let (row, column) = ((place / columns) as f64, (place % columns) as f64);
                (index, [indent + column * widest, row * LEGEND_ROW])
            })
            .collect()
    }

    /// Draws the chart in `cell`, and its legend below that.
    pub(super) fn draw(&self, cell: Rect, marks: &mut Vec<Mark>) {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let x = self.x.fit(points().map(|point| point[0]));
        let shown = points().filter(|point| (0.0..=1.0).contains(&x.share(point[0])));
        let y = (self.y).fit(shown.map(|point| point[1]).chain(self.levels.clone()));
        let mut margins = AREA_MARGINS;
        margins[0] = margins[0].max(axis::margin(&y));
        let area = cell.inset(margins);

        axis::draw([&x, &y], area, true, marks);
        let mut inside = Vec::new();
        for &level in &self.levels {
            let ends = [0.0, 1.0].map(|end| area.at([end, y.share(level)]));
            let ends = Vec::from_iter(ends.into_iter().flatten());
            inside.push(Mark::line(ends, Style::Dashed(Color::GREY, 1.0)));
        }
        for (index, series) in self.series.iter().enumerate() {
            let places = series.places([&x, &y], area);
            for run in places.split(Option::is_none) {
                let run: Vec<_> = run.iter().flatten().copied().collect();
                draw_series(series.kind, &run, &run, Color::nth(index), &mut inside);
            }
        }
        marks.push(Mark::Clipped(area, inside));
        marks.push(area.outline(Style::Stroke(Color::GREY, 0.8)));
        draw_title(&self.title, cell, area, marks);
        self.draw_legend(cell, marks);
    }

    fn draw_legend(&self, cell: Rect, marks: &mut Vec<Mark>) {
        for (index, [left, top]) in self.legend(cell.width) {
            let Series { label, kind, .. } = &self.series[index];
            let (x, y) = (cell.left + left, cell.bottom() + top + 4.0);
            let key = match kind {
                Kind::Bars => {
                    vec![[x, y - 4.0], [x + 18.0, y - 4.0], [x + 18.0, y + 4.0], [x, y + 4.0]]
                }
                _ => vec![[x, y], [x + 18.0, y]],
            };
            draw_series(*kind, &key, &[[x + 9.0, y]], Color::nth(index), marks);
            let at = [x + LEGEND_KEY, y + 3.7];
            marks.push(Mark::text(label, at, TICK_SIZE, Anchor::Start));
        }
    }
}

impl Series {
    /// The points on the page; `None` for those that the axes cannot show.
    fn places(&self, [x, y]: [&Scale<'_>; 2], area: Rect) -> Vec<Option<[f64; 2]>> {
        // On a logarithmic axis the foot of a bar is infinitely far down.
        let height = |value: f64| match self.kind {
            Kind::Bars => y.share(value).max(-1.0),
            _ => y.share(value),
        };
        (self.points.iter()).map(|point| area.at([x.share(point[0]), height(point[1])])).collect()
    }
}

fn draw_series(
    kind: Kind,
    line: &[[f64; 2]],
    dots: &[[f64; 2]],
    color: Color,
    marks: &mut Vec<Mark>,
) {
    let style = match kind {
        Kind::Line | Kind::MarkedLine => Some(Style::Stroke(color, LINE_WIDTH)),
        Kind::Dashed => Some(Style::Dashed(color, LINE_WIDTH)),
        Kind::Bars => Some(Style::Fill(color.alpha(0.6))),
        Kind::Scatter => None,
    };
    marks.extend(style.map(|style| Mark::line(line, style)));
    if matches!(kind, Kind::MarkedLine | Kind::Scatter) {
        marks.push(Mark::Circles {
            centers: dots.to_vec(),
            radius: if dots.len() > 300 { 1.2 } else { 2.4 },
            style: Style::Fill(color),
        });
    }
}

/// The outline of a row of bars, each nine tenths as wide as the closest two are apart.
fn bar_corners(bars: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let gaps = bars.windows(2).map(|pair| (pair[1][0] - pair[0][0]).abs());
    let half = 0.45 * gaps.reduce(f64::min).unwrap_or(1.0);
    bars.iter()
        .flat_map(|&[x, y]| [[x - half, 0.0], [x - half, y], [x + half, y], [x + half, 0.0]])
        .collect()
}
