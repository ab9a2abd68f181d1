//! A variable-density mask for undersampled MRI, made by thinning the cells of k-space.
//!
//! The samples are cells to begin with, so no two share one and the acceleration is exact.
//!
//! `cargo run --release --example mri_mask > mask.pbm`

use pds_algos::{Error, Thinner};

const SIDE: usize = 256;
/// The side of the square in the middle that is sampled in full, for calibration.
const CENTRE: usize = 24;
/// All cells over the sampled ones.
const ACCELERATION: usize = 4;
/// The distance at the edge of k-space, over that in its middle.
const FALLOFF: f64 = 3.0;

fn main() -> Result<(), Error> {
    println!("P1 {SIDE} {SIDE}");
    for row in mask(ACCELERATION, 7)?.chunks(SIDE / 4) {
        println!(
            "{}",
            row.iter().map(|&sampled| if sampled { '1' } else { '0' }).collect::<String>()
        );
    }
    Ok(())
}

/// Whether each cell is sampled, row by row.
fn mask(acceleration: usize, seed: u64) -> Result<Vec<bool>, Error> {
    let cells: Vec<[f64; 2]> = (0..SIDE * SIDE).map(place).collect();
    // The centre's cells arrive first, and are too small to conflict with each other.
    let priority: Vec<f64> = cells.iter().map(|&cell| f64::from(is_central(cell))).collect();
    let distance = |&[x, y]: &[f64; 2]| match is_central([x, y]) {
        true => 1e-3,
        false => 1.0 + (FALLOFF - 1.0) * (x * x + y * y).sqrt() / (SIDE / 2) as f64,
    };
    let distances: Vec<f64> = cells.iter().map(distance).collect();

    let thinner = Thinner::with_distances(cells.as_flattened(), 2, &distances)?;
    let thinned =
        thinner.priority(&priority).count(cells.len() / acceleration).seed(seed).thin()?;
    let mut mask = vec![false; cells.len()];
    thinned.indices.into_iter().for_each(|cell| mask[cell] = true);
    Ok(mask)
}

/// A cell's centre, from the middle of k-space.
fn place(cell: usize) -> [f64; 2] {
    [cell % SIDE, cell / SIDE].map(|index| index as f64 + 0.5 - (SIDE / 2) as f64)
}

fn is_central(place: [f64; 2]) -> bool {
    place.iter().all(|x| x.abs() < (CENTRE / 2) as f64)
}

#[test]
fn the_acceleration_is_exact_the_centre_full_and_the_density_falls() {
    for acceleration in [2, 8] {
        let mask = mask(acceleration, 1).unwrap();
        let share = |test: &dyn Fn([f64; 2]) -> bool| {
            let cells = || (0..mask.len()).filter(|&cell| test(place(cell)));
            cells().filter(|&cell| mask[cell]).count() as f64 / cells().count() as f64
        };
        // Two samples in one cell would leave fewer cells than this.
        assert_eq!(share(&|_| true), 1.0 / acceleration as f64);
        assert_eq!(share(&is_central), 1.0);
        let ring = |from: f64| share(&|[x, y]| (from..from + 20.0).contains(&x.hypot(y)));
        assert!(ring(20.0) > ring(100.0) * 2.0 && ring(100.0) > ring(150.0));
    }
}
