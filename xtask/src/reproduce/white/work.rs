//! Figures 4 and 6 and section 4.5: time, and the work that explains it.

use super::methods::{
    ACCUMULATOR, LOW_MEMORY, Method, NARROW_WAVEFRONT, WAVEFRONT, WIDE_WAVEFRONT, plain,
};
use crate::Result;
use crate::reproduce::output::Output;
use crate::reproduce::statistics::counter;
use crate::support::table::{Table, figure, thousands};
use crate::support::timing;
use pds_algos::{Algorithm, Samples};
use pds_plot::{Chart, Figure};
use pds_spatial::{ActiveLists, PlaneGrid, Quadtree, RadiusGrid};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

fn sizes(out: &Output) -> &'static [usize] {
    const SIZES: [usize; 9] =
        [1_000, 3_000, 10_000, 30_000, 100_000, 300_000, 1_000_000, 3_000_000, 10_000_000];
    &SIZES[..if out.full() { 9 } else { 7 }]
}

/// Figure 4: points a second against the size of the set.
pub(crate) fn rates(out: &Output) -> Result {
    let methods = [
        (ACCUMULATOR, "211,000"),
        (LOW_MEMORY, "less than that"),
        (plain("boundary", Algorithm::Boundary), "on a par with it"),
        (plain("Voronoi", Algorithm::VoronoiMps), "4,050"),
        (plain("scalloped sectors", Algorithm::Scalloped), "778"),
        (WAVEFRONT, "not given"),
    ];
    let mut table =
        Table::new("Points a second at 100,000 points", ["method", "published", "ours"]);
    let mut chart = Chart::new("", "points", "points a second").log_x().log_y();
    let (mut curves, mut rates) = (Vec::new(), Vec::new());
    for (method, published) in methods {
        let most_seconds = if out.full() { 600.0 } else { 4.0 };
        let curve =
            timing::rate_curve(sizes(out), most_seconds, |size, seed| method.count(size, seed))?;
        let rate = match curve.iter().find(|[points, _]| (9e4..1.5e5).contains(points)) {
            Some(&[_, rate]) => rate,
            None => timing::time(|seed| method.count(100_000, seed))?.rate(),
        };
        table.compare(method.label, published, figure(rate));
        rates.push(rate);
        chart = chart.marked_line(method.label, &curve);
        curves.push((method.label, curve));
    }
    let [accumulator, hierarchical, boundary, voronoi, scalloped] =
        [0, 1, 2, 3, 4].map(|row| rates[row]);
    let lead = hierarchical / voronoi.max(scalloped);
    out.findings.claim("by 5 to 30 times", (5.0..30.0).contains(&lead));
    out.findings.claim("Boundary sampling is faster", boundary > 1.5 * hierarchical);
    out.findings.claim("the accumulator is the slower grid", accumulator < hierarchical);
    table.note("Published on a 2.13 GHz Core 2 Duo.");
    out.table("white-4", &table)?;

    let seconds =
        |method: Method| Result::Ok(1.0 / timing::time(|seed| method.count(100_000, seed))?.rate());
    let slowdown = seconds(WIDE_WAVEFRONT)? / seconds(NARROW_WAVEFRONT)?;
    let mut cells = Table::comparison("The wavefront's cell width");
    cells.compare(
        "time with cells of 20 r, over that with cells of r",
        "2.5",
        format!("{slowdown:.1}"),
    );
    out.table("white-4-cells", &cells)?;
    out.curves("white-4", ["points", "points_per_second"], &curves)?;
    out.figure(
        "white-4",
        &Figure::new("Speed against size (White, Cline and Egbert, figure 4)").panel(chart),
    )
}

/// Figure 6: squares for each point and list checks for each choice, against the size of the set.
pub(crate) fn work(out: &Output) -> Result {
    let measures = [
        ("squares a point", "squares_per_point", "9 to 10"),
        ("list checks a choice", "list_checks_per_choice", "under 3"),
    ];
    let runs: Vec<_> =
        sizes(out).iter().map(|&size| LOW_MEMORY.fill(size, 0)).collect::<Result<_>>()?;
    let (least, most) = (runs[0].points.len() as f64, runs[runs.len() - 1].points.len() as f64);
    let mut table =
        Table::comparison(format!("Work, from {} to {} points", thousands(least), thousands(most)));
    let mut chart = Chart::new("", "points", "mean").log_x().y_range(0.0, 12.0);
    let mut curves = Vec::new();
    for (label, name, published) in measures {
        let point = |run: &Samples<2>| Ok([run.points.len() as f64, counter(run, name)?]);
        let curve: Vec<_> = runs.iter().map(point).collect::<Result<_>>()?;
        let [low, high] = curve
            .iter()
            .fold([f64::MAX, 0.0f64], |[low, high], [_, y]| [low.min(*y), high.max(*y)]);
        table.compare(label, published, format!("{low:.2} to {high:.2}"));
        chart = chart.marked_line(label, &curve);
        curves.push((label, curve));
    }
    out.quoted_table("white-6", &table)?;
    out.curves("white-6", ["points", "mean"], &curves)?;
    out.figure(
        "white-6",
        &Figure::new("Work for each point (White, Cline and Egbert, figure 6)").panel(chart),
    )
}

/// Section 4.5: the squares of each level, which the paper says fall off exponentially.
pub(crate) fn levels(out: &Output) -> Result {
    /// A level with fewer squares is too noisy for a ratio.
    const ENOUGH: u64 = 1000;
    const SHOWN: [usize; 8] = [0, 1, 2, 3, 4, 6, 8, 10];
    let (points, squares) = squares_by_level(if out.full() { 3800.0 } else { 1200.0 })?;
    let each = |level: usize| squares[level] as f64 / points;
    let title = format!("Squares at each level, for each of {} points", thousands(points));
    let header = SHOWN.map(|level| level.to_string());
    let mut table = Table::new(title, ["level".to_owned()].into_iter().chain(header));
    table.row(["squares a point".to_owned()].into_iter().chain(SHOWN.map(each).map(figure)));

    let last = squares.iter().rposition(|&count| count >= ENOUGH).unwrap_or(0);
    let factor = (each(last) / each(4)).powf(1.0 / (last as f64 - 4.0));
    let decay =
        format!("From level 4 on, each has {factor:.2} times the squares of the one before");
    out.findings.quoted(&[&decay]);
    table.note(decay + ". Published: they decrease exponentially.");
    out.quoted_table("white-levels", &table)?;

    let used = (0..squares.len()).filter(|&level| squares[level] > 0);
    let curve: Vec<_> = used.map(|level| [level as f64, each(level)]).collect();
    out.data("white-levels", &["level", "squares_per_point"], &curve)?;
    let chart = Chart::new("", "level", "squares a point").log_y().marked_line("", &curve);
    let title = "Squares by level (White, Cline and Egbert, section 4.5)";
    out.figure("white-levels", &Figure::new(title).panel(chart))
}

/// Fills a torus by the paper's figure 2, and counts its points and the squares of each level.
fn squares_by_level(side: f64) -> Result<(f64, Vec<u64>)> {
    let tree = Quadtree::new([side; 2], 1.0)?;
    let mut grid = RadiusGrid::new([side; 2], [true; 2], 1.0)?;
    let mut active = ActiveLists::new(&tree);
    tree.base_squares().for_each(|square| active.push(square));
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let (mut points, mut squares) = (0.0, vec![0; tree.levels()]);
    while let Some(square) = active.choose(|| random.random(), |_| ()) {
        squares[square.level] += 1;
        let dart = square.point(random.random());
        if grid.is_clear(dart) {
            grid.insert(dart);
            points += 1.0;
        } else if !grid.covers(square.center, square.half) {
            tree.uncovered_children(square, &grid).for_each(|child| active.push(child));
        }
    }
    Ok((points, squares))
}
