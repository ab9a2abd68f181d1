//! One page that shows a whole analysis, or compares several.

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

/// How to read the curves.
const GOOD_CURVES: &str = "What good looks like, under one distance: the radial power is near 0 at low frequencies, \
    rises to a modest peak, and settles on the dashed line of white noise. The anisotropy stays on its dashed line, \
    which is what chance gives. The pair correlation is 0 up to the distance, and soon settles at 1. \
    Spikes, or bright dots in the periodogram, mean a regular pattern.";
const GOOD_HOLES: &str = "In a maximal set, the largest hole is no larger than the distance.";

/// One page of an analysis: `points`, the periodogram, nearest distances, radial power, anisotropy
/// and g(r), as far as they apply.
pub fn sheet<const D: usize>(
    title: &str,
    analysis: &Analysis,
    points: &[[f64; D]],
    domain: &Domain<D>,
) -> Figure {
    comparison(&[(title, analysis, points)], domain)
}

/// A [`sheet`] of several samplers, whose curves are laid over each other. Each is given by its
/// name, its analysis, and the points to show.
pub fn comparison<const D: usize>(
    samplers: &[(&str, &Analysis, &[[f64; D]])],
    domain: &Domain<D>,
) -> Figure {
    let title = Vec::from_iter(samplers.iter().map(|sampler| sampler.0)).join(", against ");
    let (mut named, mut diagrams) = (Vec::new(), Vec::new());
    for &(name, analysis, points) in samplers {
        // A sampler that is alone needs no legend, and has its name in the title.
        let name = if samplers.len() > 1 { name } else { "" };
        named.push((name, analysis));
        let whose = if name.is_empty() { String::new() } else { format!(": {name}") };
        diagrams.push(view(&whose, points, domain, analysis.nearest_over_own.is_some()));
        if let Some(spectrum) = analysis.spectrum.as_ref().filter(|_| D > 1) {
            let title =
                if spectrum.is_windowed() { "Periodogram, Hann window" } else { "Periodogram" };
            diagrams.push(Diagram::periodogram(&format!("{title}{whose}"), spectrum));
        }
    }
    lay_out(&title, diagrams, &named, D)
}

fn lay_out(
    title: &str,
    diagrams: Vec<Diagram>,
    named: &[(&str, &Analysis)],
    dimension: usize,
) -> Figure {
    let charts = charts(named, dimension);
    let mut figure = Figure::new(title);
    figure = if named.len() > 1 {
        let figure = charts.into_iter().fold(figure.columns(4), Figure::panel);
        diagrams.into_iter().fold(figure, Figure::panel)
    } else {
        let figure = figure.columns(if diagrams.len() > 1 { 3 } else { 2 });
        charts.into_iter().fold(diagrams.into_iter().fold(figure, Figure::panel), Figure::panel)
    };
    for (name, analysis) in named {
        let text = [summary(analysis)].into_iter().chain(analysis.notes.iter().cloned());
        let text = Vec::from_iter(text).join(" ");
        figure = figure.note(&if name.is_empty() { text } else { format!("{name}: {text}") });
    }
    match named.iter().any(|(_, analysis)| analysis.spectrum.is_some()) {
        true => figure.note(&format!("{GOOD_CURVES} {GOOD_HOLES}")),
        false => figure.note(GOOD_HOLES),
    }
}

/// The charts that apply. A sampler that lacks a curve gets an empty one, so that each has the same
/// colour in every chart.
fn charts(named: &[(&str, &Analysis)], dimension: usize) -> Vec<Chart> {
    let mut charts = Vec::from_iter(nearest_neighbors(named));
    let spectra = Vec::from_iter(named.iter().map(|(name, it)| (*name, it.spectrum.as_ref())));
    if spectra.iter().any(|(_, spectrum)| spectrum.is_some()) {
        charts.push(Chart::radial_powers("Radial power", &spectra));
        charts.extend((dimension > 1).then(|| Chart::anisotropies("Anisotropy", &spectra)));
    }
    if named.iter().any(|(_, analysis)| analysis.pair_correlation.is_some()) {
        let (mut chart, mut top) = (Chart::new("Pair correlation", "distance", "g"), 2.0);
        for (name, analysis) in named {
            let curve = analysis.pair_correlation.as_ref().map_or(Vec::new(), |it| it.curve());
            top = curve.iter().fold(top, |top, [_, g]| (g * 1.08).max(top));
            chart = chart.line(name, &curve);
        }
        charts.push(chart.y_range(0.0, top).level(1.0));
    }
    charts
}

/// A histogram for one sampler. For several it is the running total, since their bins differ.
fn nearest_neighbors(named: &[(&str, &Analysis)]) -> Option<Chart> {
    let ends = named.iter().filter_map(|(_, analysis)| analysis.nearest_histogram.last());
    let end = ends.map(|[distance, _]| *distance).reduce(f64::max)?;
    let varies = named.iter().any(|(_, analysis)| analysis.nearest_over_own.is_some());
    let unit = if varies { "distance over the point's own" } else { "distance" };
    let chart = |share| Chart::new("Nearest neighbour", unit, share).x_range(0.0, end * 1.05);
    if let [(_, analysis)] = named {
        return Some(chart("share of the points").bars("", &analysis.nearest_histogram));
    }
    let mut chart = chart("share of the points that are nearer");
    for (name, analysis) in named {
        // Plain distances have no place on an axis of multiples of the own distance.
        let fits_axis = analysis.nearest_over_own.is_some() == varies;
        let bins = if fits_axis { &analysis.nearest_histogram[..] } else { &[] };
        let half = bins.get(1).map_or(0.0, |second| (second[0] - bins[0][0]) / 2.0);
        let (mut curve, mut total) = (Vec::new(), 0.0);
        for [middle, share] in bins {
            curve.extend([[middle - half, total], [middle + half, total + share]]);
            total += share;
        }
        chart = chart.line(name, &curve);
    }
    Some(chart)
}

/// The figures of an analysis, as a sentence.
fn summary(analysis: &Analysis) -> String {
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
    summary + "."
}

/// The points on the first two axes: all of a small set, or the middle of a large one. The title
/// ends with `whose`.
fn view<const D: usize>(
    whose: &str,
    points: &[[f64; D]],
    domain: &Domain<D>,
    varies: bool,
) -> Diagram {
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
    let diagram = Diagram::new(&(title + whose), min, max).axes("x", if D > 1 { "y" } else { "" });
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
