//! The pictures of points that follow weights.

use super::{SIDE, picture};
use crate::Result;
use pds_algos::{Mesh, Place, Request, Spec, Surface, Weights};
use pds_plot::{Color, Diagram};
use std::ops::ControlFlow;

/// The number of cells along each side.
const CELLS: u32 = 25;

/// Each picture, with the name of its file.
pub(super) fn all() -> Result<[(&'static str, Diagram); 2]> {
    Ok([("weights", raster()?), ("rocks", rocks()?)])
}

/// Each cell's column and row, row by row from the bottom.
fn cells() -> impl Iterator<Item = [u32; 2]> {
    (0..CELLS * CELLS).map(|index| [index % CELLS, index / CELLS])
}

fn corners([column, row]: [u32; 2]) -> [[u32; 2]; 4] {
    [[column, row], [column + 1, row], [column + 1, row + 1], [column, row + 1]]
}

fn place(corner: [u32; 2]) -> [f64; 2] {
    corner.map(|step| SIDE * f64::from(step) / f64::from(CELLS))
}

/// A value from 0 to 1, in patches with nothing between them.
fn patches(cell: [u32; 2]) -> f64 {
    let [x, y] = place(cell);
    (0.25 + 0.75 * libm::sin(x / 15.0) * libm::cos(y / 19.0 - 1.0)).max(0.0)
}

fn points<const D: usize>(request: &Request) -> Result<Vec<[f64; D]>> {
    let samples = request.plan::<D>()?.collect(&mut |_| ControlFlow::Continue(()))?;
    Ok(samples.coordinates.as_chunks().0.to_vec())
}

fn raster() -> Result<Diagram> {
    let weights = Weights::cells(vec![CELLS as usize; 2], cells().map(patches).collect());
    let square = Place::from_box(&[0.0; 2], &[SIDE; 2])?;
    let mut request = Request::new(Spec::new(square, weights.into()));
    request.settings.count = Some(1500);
    let drawn = cells().fold(picture(""), |drawn, cell| {
        let shade = |bright: f64| (205.0 + (bright - 205.0) * patches(cell)) as u8;
        drawn.polygon(
            &corners(cell).map(place),
            Color::rgb(shade(255.0), shade(245.0), shade(120.0)),
        )
    });
    Ok(drawn.disks(&points(&request)?, 0.45, Color::BLACK))
}

fn rocks() -> Result<Diagram> {
    let vertex = |corner| {
        let [x, y] = place(corner);
        [x, y, 9.0 * libm::sin(x / 13.0 + 1.0) * libm::sin(y / 24.0)]
    };
    // The view is from the south and above.
    let seen = |[x, y, z]: [f64; 3]| [0.75 * x + 0.25 * y, 15.0 + 0.65 * y + z];
    let vertices = Vec::from_iter(cells().flat_map(corners).map(vertex));
    let uvs = vertices.iter().map(|&[x, y, _]| [x / SIDE, y / SIDE]).collect();
    let faces = (0..CELLS * CELLS)
        .flat_map(|cell| [[0, 1, 2], [0, 2, 3]].map(|face| face.map(|corner| 4 * cell + corner)));
    let terrain = Surface::from(Mesh::new(vertices, faces.collect())?.with_uvs(uvs)?);

    let is_painted = |cell| patches(cell) > 0.45;
    let from_the_top =
        cells().map(|[column, row]| f64::from(is_painted([column, CELLS - 1 - row])));
    let mut paint = Weights::image(CELLS as usize, CELLS as usize, from_the_top.collect());
    paint.min_distance = Some(2.5);
    let rocks = points(&Request::new(Spec::new(terrain, paint.into())))?;

    let drawn = cells().fold(picture(""), |drawn, cell| {
        let quad = corners(cell).map(vertex);
        let light = 0.85 + 0.05 * (quad[1][2] - quad[0][2]);
        let color = if is_painted(cell) { [235.0, 205.0, 160.0] } else { [150.0, 200.0, 130.0] };
        let [red, green, blue] = color.map(|channel| (channel * light) as u8);
        drawn.polygon(&quad.map(seen), Color::rgb(red, green, blue))
    });
    Ok(drawn.disks(&Vec::from_iter(rocks.into_iter().map(seen)), 0.55, Color::BLACK))
}
