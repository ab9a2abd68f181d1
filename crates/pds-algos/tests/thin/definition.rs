//! The sampler against `docs/spec/thin-v1.md`, written out with no thought for speed.

use crate::case::{Case, PATTERNS};
use pds_algos::{Order, VectorLevel};
use std::cmp::Ordering;

fn word(key: u64, n: u64) -> u64 {
    let z = key.wrapping_add(n.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

fn wrapped(case: &Case) -> Case {
    let mut case = case.clone();
    for (axis, period) in case.periods.iter().enumerate() {
        let all = case.points.iter_mut().chain(&mut case.existing);
        let mut along: Vec<&mut f64> = all.skip(axis).step_by(case.dimension).collect();
        along.sort_by(|a, b| a.total_cmp(b));
        if let Some(period) = period.filter(|&period| *along[along.len() - 1] - *along[0] > period)
        {
            along.into_iter().for_each(|x| *x = x.rem_euclid(period));
        }
    }
    case
}

fn distance(case: &Case, a: &[f64], b: &[f64]) -> f64 {
    squared(case, a, b).sqrt()
}

fn squared(case: &Case, a: &[f64], b: &[f64]) -> f64 {
    let mut sum = 0.0;
    for axis in 0..case.dimension {
        let direct = (a[axis] - b[axis]).abs();
        let gap = case.periods[axis].map_or(direct, |period| direct.min(period - direct));
        sum += gap * gap;
    }
    sum
}

fn time(case: &Case, row: usize) -> u64 {
    let bits = case.point(row).iter().map(|&x| if x == 0.0 { 0 } else { x.to_bits() });
    bits.fold(word(case.seed, u64::MAX - 2), word) >> 32
}

fn own(case: &Case, row: usize) -> f64 {
    case.distances.get(row).copied().unwrap_or(case.distance)
}

/// Every row of a wrapped case, in the order of arrival.
fn arrivals(case: &Case) -> Vec<usize> {
    let own = |row: usize| own(case, row);
    let key = |row: usize| {
        let priority = case.priority.get(row).copied().unwrap_or(0.0);
        let rank = if priority.is_nan() { (1, 0.0) } else { (0, -priority) };
        (rank, time(case, row), case.point(row), own(row), row)
    };
    let mut keys: Vec<_> = (0..case.len()).map(key).collect();
    keys.sort_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
    keys.into_iter().map(|(.., row)| row).collect()
}

/// The first `count` rows in farthest-point order, and their gaps.
fn farthest_slowly(case: &Case, count: usize) -> (Vec<usize>, Vec<f64>) {
    let case = &wrapped(case);
    let varies = !case.distances.is_empty() || !case.existing_distances.is_empty();
    let narrow = |left: &mut Vec<(usize, f64)>, from: &[f64], its: Option<f64>| {
        for (row, key) in left {
            let (squared, mine) = (squared(case, case.point(*row), from), own(case, *row));
            let required = its.map_or(mine, |its| case.rule.between(mine, its));
            *key = key.min(if varies { squared.sqrt() / required } else { squared });
        }
    };
    let mut left = Vec::from_iter(arrivals(case).into_iter().map(|row| (row, f64::INFINITY)));
    for (n, point) in case.existing.chunks(case.dimension).enumerate() {
        narrow(&mut left, point, case.existing_distances.get(n).copied());
    }
    let next = |_| {
        let widest = left.iter().map(|&(_, key)| key).fold(0.0, f64::max);
        let (row, key) = left.remove(left.iter().position(|&(_, key)| key == widest).unwrap());
        narrow(&mut left, case.point(row), Some(own(case, row)));
        (row, if varies { key } else { key.sqrt() })
    };
    (0..count).map(next).unzip()
}

/// The kept rows, in the order of their arrival.
fn slowly(case: &Case) -> Vec<usize> {
    let case = &wrapped(case);
    let own = |row: usize| own(case, row);
    let mut kept: Vec<usize> = Vec::new();
    for row in arrivals(case) {
        let (point, mine) = (case.point(row), own(row));
        let clear_of = |other: &[f64], required: f64| distance(case, point, other) >= required;
        let mut existing = case.existing.chunks(case.dimension).enumerate();
        let required = |n| case.existing_distances.get(n).map(|&its| case.rule.between(mine, its));
        if existing.all(|(n, other)| clear_of(other, required(n).unwrap_or(mine)))
            && kept.iter().all(|&k| clear_of(case.point(k), case.rule.between(mine, own(k))))
        {
            kept.push(row);
        }
    }
    kept
}

fn first_factor(case: &Case, count: usize) -> f64 {
    let case = &wrapped(case);
    let latest = ((count.max(32) as u64) << 32) / case.len() as u64;
    let key = |row: usize| (time(case, row), case.point(row), own(case, row), row);
    let mut part: Vec<_> = (0..case.len()).map(key).filter(|key| key.0 < latest).collect();
    part.sort_by(|a, b| a.partial_cmp(b).unwrap());
    let gap = |point| {
        let distances = part.iter().map(|other| distance(case, point, other.1));
        distances.filter(|&distance| distance > 0.0).fold(f64::INFINITY, f64::min)
    };
    let mut gaps: Vec<f64> = part.iter().take(32).map(|key| gap(key.1) / key.2).collect();
    gaps.sort_by(f64::total_cmp);
    gaps.get(gaps.len() / 2).filter(|gap| gap.is_finite()).map_or(1.0, |gap| 1.6 * gap)
}

/// The factor for a count, or 0 if there is none.
fn factor(case: &Case, count: usize) -> f64 {
    let owns = || (0..case.len()).map(|row| own(case, row));
    let floor = 1e-150 / owns().fold(f64::INFINITY, f64::min);
    let ceiling = 1e150 / owns().fold(0.0, f64::max);
    let (mut f, spare, mut last) = (first_factor(case, count), count / 100, [0.0; 2]);
    let (mut low, mut high, mut stride) = (0.0, f64::INFINITY, 1.0f64);
    for trial in 1.. {
        f = f.clamp(floor, ceiling);
        let k = slowly(&case.scaled(f)).len();
        *if k < count { &mut high } else { &mut low } = f;
        let at_clamp = f == if k < count { floor } else { ceiling };
        if (count..=count + spare).contains(&k) || high < low * 1.001 || at_clamp {
            break;
        }
        let [x, y] = [f, (k as f64).max(0.5)].map(libm::log);
        let excess = y - libm::log(count as f64 + spare as f64 / 2.0);
        let power =
            if trial > 1 { (last[1] - y) / (x - last[0]) } else { case.dimension.min(2) as f64 };
        let step = if power > 0.0 { excess / power } else { stride.copysign(excess) };
        let next = f * libm::exp(step.clamp(-stride, stride));
        (last, stride) = ([x, y], 2.0 * stride);
        f = if trial < 6 && low < next && next < high {
            next
        } else if 0.0 < low && high < f64::INFINITY {
            low.sqrt() * high.sqrt()
        } else {
            f * libm::exp(stride.copysign(excess) / 32.0)
        };
    }
    low
}

fn first(mut rows: Vec<usize>, count: usize) -> Vec<usize> {
    rows.truncate(count);
    rows.sort_unstable();
    rows
}

#[test]
fn every_mix_of_settings_follows_it() {
    for seed in 0..210 {
        let case = Case::varied(seed, [1, 2, 33, 250, 700][seed as usize / 42]);
        let (thinned, expected) = (case.thinner().thin().unwrap(), slowly(&case));
        assert_eq!(thinned.indices, first(expected.clone(), usize::MAX), "seed {seed}");
        assert_eq!(case.thinner().order(Order::Arrival).thin().unwrap().indices, expected);
        assert_eq!(case.thinner().limit(9).thin().unwrap().indices, first(expected, 9));
        case.verify(&thinned);
    }
}

/// These have enough points for curves, and for several tasks.
#[test]
#[cfg(feature = "rayon")]
fn larger_clouds_follow_it_on_any_number_of_threads() {
    use crate::case::Pattern;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
    for (pattern, dimension) in PATTERNS.into_iter().zip([2, 3, 12, 1, 3]) {
        let mut case = Case::new(pattern, 40_000, dimension, [12.0, 5.0, 20.0][dimension % 3]);
        case.distance = if dimension == 3 { 2.0 } else { 1.5 };
        case.distance *= if let Pattern::Powers = pattern { 1000.0 } else { 1.0 };
        let expected = first(slowly(&case), usize::MAX);
        for threads in [1, 4] {
            let thinned = pool.install(|| case.thinner().threads(threads).thin()).unwrap();
            assert_eq!(thinned.indices, expected, "{pattern:?} on {threads} threads");
        }
    }
}

/// Here leaves are screened by rough copies. On the lattice, many pairs are at just the distance.
#[test]
fn many_dimensions_follow_it() {
    for (pattern, dimension, side) in
        [(PATTERNS[0], 7, 5.0), (PATTERNS[0], 12, 3.0), (PATTERNS[1], 9, 3.0)]
    {
        let mut case = Case::new(pattern, 1500, dimension, side);
        case.distance = 2.0;
        // Some of these lie outside the cloud.
        case.existing = Vec::from_iter(case.points[..30 * dimension].iter().map(|x| 1.5 * x - 0.7));
        let expected = first(slowly(&case), usize::MAX);
        assert!((100..1400).contains(&expected.len()), "{} are kept", expected.len());
        assert_eq!(case.thinner().thin().unwrap().indices, expected, "in {dimension} dimensions");
    }
}

#[test]
fn counts_follow_it() {
    let mut reached = 0;
    for seed in 0..42 {
        let (case, count) = (Case::varied(seed, 150), [1, 7, 30, 110][seed as usize % 4]);
        let (result, expected) = (case.thinner().count(count).thin(), factor(&case, count));
        assert_eq!(result.as_ref().map_or(0.0, |thinned| thinned.scale), expected, "seed {seed}");
        if let Ok(thinned) = result {
            assert_eq!(thinned.indices.len(), count);
            assert_eq!(thinned.indices, first(slowly(&case.scaled(thinned.scale)), count));
            case.verify(&thinned);
            reached += 1;
        }
    }
    assert!((35..42).contains(&reached), "{reached} is no test of both outcomes");
}

#[test]
fn farthest_point_order_follows_it_in_every_mix_of_settings() {
    for seed in 0..210 {
        let case = Case::varied(seed, [1, 2, 33, 130, 400][seed as usize / 42]);
        let (rows, gaps) = farthest_slowly(&case, case.len());
        let thinner = case.thinner().order(Order::Farthest);
        let all = thinner.clone().count(case.len()).thin().unwrap();
        assert_eq!((&all.indices, &all.gaps), (&rows, &gaps), "seed {seed}");

        let apart = thinner.clone().thin().unwrap();
        assert_eq!(apart.indices, rows[..gaps.partition_point(|&gap| gap >= 1.0)], "seed {seed}");
        let few = thinner.count(case.len().min(9)).thin().unwrap();
        assert_eq!(few.indices, rows[..case.len().min(9)]);
        for mut thinned in [apart, few].into_iter().filter(|thinned| thinned.scale > 1e-100) {
            thinned.indices.sort_unstable();
            case.verify(&thinned);
        }
    }
}

/// These have a deep tree, and clumps that get curves of their own.
#[test]
fn larger_clouds_follow_farthest_point_order_at_every_vector_level() {
    for (pattern, dimension) in PATTERNS.into_iter().zip([3, 3, 2, 3, 4]) {
        let case = Case::new(pattern, 20_000, dimension, 5.0);
        let expected = farthest_slowly(&case, 200);
        for level in [VectorLevel::Portable, VectorLevel::Avx2, VectorLevel::Avx512] {
            let thinner = case.thinner().order(Order::Farthest).count(200).vector_level(level);
            let thinned = thinner.thin().unwrap();
            assert_eq!((thinned.indices, thinned.gaps), expected, "{pattern:?}, {level:?}");
        }
    }
}
