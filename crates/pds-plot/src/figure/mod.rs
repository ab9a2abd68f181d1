//! A page of panels, each a chart or a diagram. Values that are not finite are left out.

mod axis;
pub(crate) mod chart;
pub(crate) mod color;
pub(crate) mod diagram;
mod font;
mod frame;
mod page;
mod raster;
pub(crate) mod sheet;
mod spectrum;
mod svg;

use chart::Chart;
use diagram::Diagram;
use page::{Anchor, LABEL_SIZE, Mark, Page, Rect};
use pds_geom::{Error, Setting};
use svg::Svg;

/// The size of a panel without its legend. Inside its margins it leaves a square.
const CELL: [f64; 2] = [330.0, 332.0];
const PAGE_MARGIN: f64 = 10.0;
const HEADING_SIZE: f64 = 16.0;
/// A chart that is alone in its figure is this much wider.
const LONE_CHART_STRETCH: f64 = 1.8;

/// One cell of a [`Figure`], made from a [`Chart`] or a [`Diagram`].
#[derive(Clone, Debug)]
pub struct Panel(Content);

#[derive(Clone, Debug)]
enum Content {
    Chart(Chart),
    Diagram(Diagram),
}

impl From<Chart> for Panel {
    fn from(chart: Chart) -> Self {
        Self(Content::Chart(chart))
    }
}

impl From<Diagram> for Panel {
    fn from(diagram: Diagram) -> Self {
        Self(Content::Diagram(diagram))
    }
}

/// A titled grid of panels, with notes below it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Figure {
    title: String,
    columns: usize,
    panels: Vec<Panel>,
    notes: Vec<String>,
}

impl Figure {
    /// An empty figure of up to three columns.
    pub fn new(title: &str) -> Self {
        Self { title: title.to_owned(), columns: 3, panels: Vec::new(), notes: Vec::new() }
    }

    /// Sets how many panels stand side by side.
    pub fn columns(mut self, columns: usize) -> Self {
        self.columns = columns;
        self
    }

    /// Adds a panel. Panels fill the rows from left to right.
    pub fn panel(mut self, panel: impl Into<Panel>) -> Self {
        self.panels.push(panel.into());
        self
    }

    /// Adds a paragraph below the panels.
    pub fn note(mut self, text: &str) -> Self {
        self.notes.push(text.to_owned());
        self
    }

    /// The figure as an SVG document, in which all text stays text.
    pub fn to_svg(&self) -> String {
        Svg(&self.page()).to_string()
    }

    /// The figure as a PNG file. At `scale` 1 a panel is 330 pixels wide.
    ///
    /// # Errors
    /// If the image would have no pixels, or more than 50 million.
    pub fn to_png(&self, scale: f64) -> Result<Vec<u8>, Error> {
        raster::render(&self.page(), scale).ok_or_else(|| {
            let most = raster::MAX_PIXELS;
            Error::invalid(
                Setting::Argument("scale"),
                format!("must give from 1 to {most} pixels, which {scale} does not"),
            )
        })
    }

    fn page(&self) -> Page {
        let columns = self.columns.min(self.panels.len()).max(1);
        let [width, height] = match self.panels[..] {
            [Panel(Content::Chart(_))] => [CELL[0] * LONE_CHART_STRETCH, CELL[1] * 1.1],
            [Panel(Content::Diagram(_))] => CELL.map(|side| side * LONE_CHART_STRETCH),
            _ => CELL,
        }
        .map(f64::round);
        let mut page = Page {
            width: width * columns as f64 + 2.0 * PAGE_MARGIN,
            height: PAGE_MARGIN,
            marks: Vec::new(),
        };
        write_paragraph(&self.title, HEADING_SIZE, &mut page);
        for row in self.panels.chunks(columns) {
            let mut legend: f64 = 0.0;
            for (column, Panel(content)) in row.iter().enumerate() {
                let cell = Rect {
                    left: PAGE_MARGIN + width * column as f64,
                    top: page.height,
                    width,
                    height,
                };
                match content {
                    Content::Chart(chart) => {
                        chart.draw(cell, &mut page.marks);
                        legend = legend.max(chart.legend_height(width));
                    }
                    Content::Diagram(diagram) => diagram.draw(cell, &mut page.marks),
                }
            }
            page.height += height + legend;
        }
        for note in &self.notes {
            write_paragraph(note, LABEL_SIZE, &mut page);
        }
        page.height += PAGE_MARGIN;
        page
    }
}

/// Adds wrapped text at the foot of the page, which grows to hold it.
fn write_paragraph(text: &str, size: f64, page: &mut Page) {
    let left = 2.0 * PAGE_MARGIN;
    for line in font::wrap(text, size, page.width - 2.0 * left) {
        let baseline = [left, page.height + size];
        page.marks.push(Mark::text(&line, baseline, size, Anchor::Start));
        page.height += (1.5 * size).round();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Color;

    #[test]
    fn titles_stay_text() {
        let svg = Figure::new("<b>&\u{1}.csv").to_svg();
        assert!(svg.contains(">&lt;b&gt;&amp; .csv</text>"), "{svg}");
    }

    #[test]
    fn a_picture_has_y_up() {
        let red = Color::rgb(255, 0, 0);
        let diagram = Diagram::new("", [0.0; 2], [1.0; 2]).disks(&[[0.2, 0.8]], 0.1, red);
        let bytes = Figure::new("").panel(diagram).to_png(0.5).unwrap();
        let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut pixels).unwrap();
        let (width, height) = (info.width as usize, info.height as usize);
        let reds: Vec<usize> =
            (0..width * height).filter(|&i| pixels[3 * i..][..3] == [255, 0, 0]).collect();
        assert!(reds.len() > 1000);
        assert!(reds.iter().all(|i| i % width < width / 2 && i / width < height / 2));
    }

    #[test]
    fn wild_values_are_left_out() {
        let wild = [0.0, -1.0, 1e-320, 1e300, f64::MAX, f64::INFINITY, f64::NAN];
        for (a, b) in wild.into_iter().flat_map(|a| wild.map(|b| (a, b))) {
            let points = [[a, b], [b, a], [1.0, 1.0]];
            let chart = Chart::new("", "", "").dashed("a", &points).bars("b", &points);
            let diagram = Diagram::new("", [a, 0.0], [b, 1.0]).axes("x", "y");
            let figure = Figure::new("")
                .panel(chart.clone().level(a).y_range(a, b))
                .panel(chart.log_x().log_y())
                .panel(diagram.dots(&points, Color::BLACK).disks(&points, a, Color::GREY));
            let svg = figure.to_svg();
            let bad = |line: &&str| line.contains("NaN") || line.contains("inf");
            assert_eq!(svg.lines().find(bad), None, "{a} {b}");
            assert!(figure.to_png(0.1).is_ok());
        }
        assert!(wild.iter().all(|&scale| Figure::new("").to_png(scale).is_err()));
    }
}
