//! One page that shows a whole analysis.

use super::Figure;
use super::chart::Chart;
use super::color::Color;
use super::diagram::Diagram;
use pds_analysis::Analysis;
use pds_analysis::mean_spacing;
use pds_geom::{Domain, DomainKind};
use std::f64::consts::TAU;

/// The most mean spacings across a diagram of points. More would blur into grey.
const VIEW: f64 = 56.0;
/// The most dots where the spacing does not bound them: a varying distance, or a projection.
const MAX_DOTS: usize = 20_000;

/// One page of an analysis: `points`, the periodogram, nearest distances, radial power, anisotropy
/// and g(r), as far as they apply.
pub fn sheet<const D: usize>(
    title: &str,
    analysis: &Analysis,
    points: &[[f64; D]],
    domain: &Domain<D>,
) -> Figure {
    let varies = analysis.nearest_over_own.is_some();
    add_measures(Figure::new(title).panel(view(points, domain, varies)), analysis, D)
}

fn add_measures(mut figure: Figure, analysis: &Analysis, dimension: usize) -> Figure {
    let spectrum = analysis.spectrum.as_ref();
    if dimension == 1 || spectrum.is_none() {
        figure = figure.columns(2);
    }
    if let Some(spectrum) = spectrum.filter(|_| dimension > 1) {
        let title = if spectrum.is_windowed() { "Periodogram, Hann window" } else { "Periodogram" };
        figure = figure.panel(Diagram::periodogram(title, spectrum));
    }
    if let Some([last, _]) = analysis.nearest_histogram.last() {
        let unit =
            analysis.nearest_over_own.map_or("distance", |_| "distance over the point's own");
        let chart =
            Chart::new("Nearest neighbour", unit, "share of the points").x_range(0.0, last * 1.05);
        figure = figure.panel(chart.bars("", &analysis.nearest_histogram));
    }
    if let Some(spectrum) = spectrum {
        figure = figure.panel(Chart::radial_power("Radial power", spectrum));
        if dimension > 1 {
            figure = figure.panel(Chart::anisotropy("Anisotropy", spectrum));
        }
    }
    if let Some(pairs) = &analysis.pair_correlation {
        let curve = pairs.curve();
        let top = curve.iter().fold(2.0, |top, [_, g]| (g * 1.08).max(top));
        let chart = Chart::new("Pair correlation", "distance", "g").y_range(0.0, top);
        figure = figure.panel(chart.level(1.0).line("", &curve));
    }
    let mean = &analysis.mean;
    let figures = [
        ("closest pair", mean.closest_pair),
        ("largest hole", mean.largest_hole),
        ("covered fraction", mean.covered_fraction),
        ("relative radius", mean.relative_radius),
        ("bond order", mean.bond_order),
        ("effective Nyquist frequency", analysis.effective_nyquist),
        ("oscillation", analysis.oscillation),
        ("L2-star discrepancy", mean.l2_star_discrepancy),
    ];
    let mut summary = match analysis.sets.len() {
        1 if mean.count == 1.0 => "1 point".to_owned(),
        1 => format!("{} points", mean.count),
        sets => format!("Means of {sets} sets: {:.1} points", mean.count),
    };
    for (name, value) in figures {
        summary += &match value {
            Some(value) if (0.01..1e4).contains(&value) => format!(", {name} {value:.4}"),
            Some(value) => format!(", {name} {value:.3e}"),
            None => String::new(),
        };
    }
    let figure = figure.note(&(summary + "."));
    analysis.notes.iter().fold(figure, |figure, note| figure.note(note))
}

/// The points on the first two axes: all of a small set, or the middle of a large one.
fn view<const D: usize>(points: &[[f64; D]], domain: &Domain<D>, varies: bool) -> Diagram {
    let (low, high) = (domain.bounds().min(), domain.bounds().max());
    let spacing = mean_spacing(domain, points.len() as f64);
    let middle: [f64; D] = std::array::from_fn(|a| (low[a] + high[a]) / 2.0);
    // A ring or an archipelago may have nothing at its middle.
    let offset = |p: &&[f64; D]| (0..D).map(|a| (p[a] - middle[a]).abs()).fold(0.0, f64::max);
    let center = points.iter().min_by(|p, q| offset(p).total_cmp(&offset(q))).unwrap_or(&middle);
    let across = if varies { (MAX_DOTS as f64).sqrt() } else { VIEW } * spacing;
    let mut min = [0.0, -across.min(high[0] - low[0]) / 20.0];
    let mut max = [0.0, -min[1]];
    let mut whole = true;
    for a in 0..D.min(2) {
        (min[a], max[a]) = (low[a], high[a]);
        if high[a] - low[a] > 1.2 * across {
            min[a] = (center[a] - across / 2.0).min(high[a] - across).max(low[a]);
            max[a] = min[a] + across;
            whole = false;
        }
    }
    let flat = |p: &[f64; D]| [p[0], p.get(1).copied().unwrap_or(0.0)];
    let shown = |p: &&[f64; D]| {
        (0..D.min(2)).all(|a| (min[a]..=max[a]).contains(&p[a]))
            && (D != 3 || (p[D - 1] - center[D - 1]).abs() <= spacing / 2.0)
    };
    let dots: Vec<_> = points.iter().filter(shown).map(flat).collect();
    let stride = dots.len() / (3 * MAX_DOTS) + 1;
    let title = match D {
        _ if stride > 1 => format!("One point in {stride}"),
        3 => "Points in a slice one spacing thick".to_owned(),
        4.. => "Points, on the first two axes".to_owned(),
        _ if whole => "Points".to_owned(),
        _ => "Points near the middle".to_owned(),
    };
    let diagram = Diagram::new(&title, min, max).axes("x", if D > 1 { "y" } else { "" });
    let rings = if const { D == 2 } { outlines(domain) } else { Vec::new() };
    let diagram = rings.iter().fold(diagram, |p, ring| p.path(ring, Color::GREY));
    diagram.dots(&Vec::from_iter(dots.into_iter().step_by(stride)), Color::BLACK)
}

/// The boundary of a disk or a polygon, as closed lines.
fn outlines<const D: usize>(domain: &Domain<D>) -> Vec<Vec<[f64; 2]>> {
    match (domain.kind(), &domain.bounds().min()[..]) {
        (DomainKind::Polygon(polygon), _) => (polygon.rings())
            .map(|ring| ring.iter().chain(ring.first()).copied().collect())
            .collect(),
        (DomainKind::Ball(ball), &[left, bottom]) => {
            let point = |step: u32| {
                let (sin, cos) = (TAU * f64::from(step) / 720.0).sin_cos();
                [left + ball.radius() * (1.0 + cos), bottom + ball.radius() * (1.0 + sin)]
            };
            vec![(0..=720).map(point).collect()]
        }
        _ => Vec::new(),
    }
}
