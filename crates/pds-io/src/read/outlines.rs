//! Shapes from a plain list of points, which may be the vertices of several lines or rings.

use super::columns::names;
use super::{Column, Points, Position, Shape};
use crate::error::{Result, quoted};
use crate::{Listed, Notes};
use pds_geom::{Polygon, Shape as _};
use std::collections::HashSet;
use std::ops::Range;

/// The shapes of a list, each with the index of its first point. `labels` are the other columns.
///
/// The evidence for several outlines is, in this order: a column that labels them, a ring's return
/// to its start, and gaps in the list.
pub(crate) fn shapes(
    points: &Points,
    labels: &[Column],
    listed: Listed,
    notes: &mut Notes,
) -> Result<Vec<(usize, Shape)>> {
    let (count, dimension) = (points.len, points.dimension);
    let position = |at: &[f64]| [0, 1, 2].map(|axis| at.get(axis).copied().unwrap_or(f64::NAN));
    let all: Vec<Position> = points.coordinates.chunks(dimension).map(position).collect();
    let (least, noun) = match listed {
        Listed::Line => (2, "line"),
        Listed::Ring => (3, "ring"),
    };
    if count < least || !(2..=3).contains(&dimension) {
        bail!(
            "a {noun} needs {least} vertices of 2 or 3 coordinates, and it has {count} of {dimension}"
        );
    }
    let (mut runs, evidence) = labelled_runs(labels, count, least, noun)?;
    let gaps = runs_between(&[&points.gaps[..], &points.skipped].concat(), count);
    if runs.len() > 1 {
        notes.add(format!("{evidence} parts the vertices into {} {noun}s", runs.len()));
    } else if let Some(rings) = closed_rings(&all).filter(|_| listed == Listed::Ring) {
        if let count @ 2.. = rings.len() {
            notes.add(format!("the vertices close {count} rings; one inside another is a hole"));
        }
        return Ok(vec![(0, Shape::Polygon(rings))]);
    } else if gaps.len() > 1 && gaps.iter().all(|run| run.len() >= least) {
        notes.add(format!("gaps in the list part the vertices into {} {noun}s", gaps.len()));
        runs = gaps;
    } else if gaps.len() > 1 && gaps.iter().any(|run| run.len() >= least) {
        notes.add(format!(
            "the gaps in the list leave too few vertices between them, so it is one {noun}"
        ));
    }
    let paths = runs.into_iter().map(|run| (run.start, all[run].to_vec()));
    Ok(match listed {
        Listed::Line => paths.map(|(first, path)| (first, Shape::Line(path))).collect(),
        _ => nested(paths.collect()),
    })
}

/// The runs over which the labelling columns keep their values, and the names of those columns.
///
/// A column labels if every run of it is long enough, or, given a name such as `id`, should be.
fn labelled_runs(
    labels: &[Column],
    count: usize,
    least: usize,
    noun: &str,
) -> Result<(Vec<Range<usize>>, String)> {
    const LABELS: &str =
        "id fid ring part piece group poly polygon shape feature line path track name";
    let (mut starts, mut used) = (Vec::new(), Vec::new());
    for column in labels {
        let name = &column.extra.name;
        let values = column.all_values();
        let texts = || values.iter().map(|value| value.as_text());
        // A label may be typed on the first row of its run only.
        let mut last = values[0].as_text();
        let changes = texts()
            .enumerate()
            .filter(|&(_, text)| !text.is_empty() && std::mem::replace(&mut last, text) != text);
        let joint: Vec<usize> = changes.map(|change| change.0).chain(starts.clone()).collect();
        let is_measure = names::height_rank(name).is_some() || name.eq_ignore_ascii_case("r");
        if joint.len() == starts.len() || is_measure {
            continue;
        }
        let is_label = names::words(name).iter().any(|word| names::is_among(word, LABELS));
        // Two rows in a row agree by chance too often.
        let needed = if is_label { least } else { 3 };
        if runs_between(&joint, count).iter().all(|run| run.len() >= needed) {
            starts = joint;
            used.push(quoted(name));
        } else if is_label && used.is_empty() && texts().collect::<HashSet<_>>().len() * 3 <= count
        {
            bail!(
                "the column {} seems to tell the {noun}s apart, but one has under {least} vertices \
                 in a row; sort the rows by it, or remove it",
                quoted(name)
            );
        }
    }
    Ok((runs_between(&starts, count), used.join(" with ")))
}

/// The runs into which `starts`, in any order, cut `count` points.
fn runs_between(starts: &[usize], count: usize) -> Vec<Range<usize>> {
    let mut ends = [&[0, count], starts].concat();
    ends.sort_unstable();
    ends.dedup();
    ends.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// The rings of a list in which each returns to its start.
fn closed_rings(mut vertices: &[Position]) -> Option<Vec<Vec<Position>>> {
    let mut rings = Vec::new();
    while let Some(first) = vertices.first() {
        let is_first = |vertex: &Position| vertex[..2] == first[..2];
        let away = vertices.iter().position(|vertex| !is_first(vertex))?;
        let back = away + vertices[away..].iter().position(is_first)?;
        let length = back + vertices[back..].iter().take_while(|vertex| is_first(vertex)).count();
        rings.push(vertices.split_off(..length)?.to_vec());
    }
    Some(rings)
}

/// A polygon for each ring, except that a ring wholly inside another joins that one as a hole.
/// Each ring comes with a number, by which the polygons are sorted.
pub(crate) fn nested(rings: Vec<(usize, Vec<Position>)>) -> Vec<(usize, Shape)> {
    let is_alone = rings.len() == 1;
    let with_shape = |(first, ring): (usize, Vec<Position>)| {
        let flat = ring.iter().filter(|_| !is_alone).map(|&[x, y, _]| [x, y]).collect();
        let shape = Polygon::new(flat, Vec::new()).ok();
        let key = shape.as_ref().map_or([0.0; 2], |shape| [shape.bounds().0[0], -shape.area()]);
        (key, first, shape, ring)
    };
    // From left to right, and the larger first, so that a ring comes after any that holds it.
    let mut rings: Vec<_> = rings.into_iter().map(with_shape).collect();
    rings.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]).then(a.0[1].total_cmp(&b.0[1])));
    let mut polygons: Vec<(usize, Vec<Vec<Position>>)> = Vec::new();
    // The outlines that reach as far right as the sweep has come, each with its polygon.
    let mut open: Vec<(Polygon, usize)> = Vec::new();
    for ([left, minus_area], first, shape, ring) in rings {
        open.retain(|(outline, _)| outline.bounds().1[0] >= left);
        let holds = |outline: &Polygon| {
            outline.area() > -minus_area && ring.iter().all(|&[x, y, _]| outline.contains([x, y]))
        };
        match open.iter().find(|(outline, _)| holds(outline)) {
            Some(&(_, polygon)) => polygons[polygon].1.push(ring),
            None => {
                open.extend(shape.map(|shape| (shape, polygons.len())));
                polygons.push((first, vec![ring]));
            }
        }
    }
    polygons.sort_by_key(|polygon| polygon.0);
    polygons.into_iter().map(|(first, rings)| (first, Shape::Polygon(rings))).collect()
}
