//! What only the playground's module exports.

use crate::object::{Options, array, each, numbers, object, rows};
use js_sys::{Array, Float32Array};
use pds_dynamic::pds_algos::{Algorithm, Stippler};
use pds_dynamic::pds_analysis::Spectrum;
use pds_dynamic::pds_geom::Domain;
use pds_io::{Notes, Source};
use wasm_bindgen::prelude::*;

/// Each sampler's name and description.
#[wasm_bindgen]
pub fn algorithms() -> Array {
    let describe = |algorithm: &Algorithm| {
        let info = algorithm.info();
        let texts = [("name", info.name), ("summary", info.summary), ("source", info.source)];
        object(texts.map(|(name, text)| (name, text.into())))
    };
    Algorithm::ALL.iter().map(describe).collect()
}

/// The mean power of `sets` in a square, at the frequencies up to `reach` along each axis. It is a
/// square image, row by row from the top, with zero in the middle.
#[wasm_bindgen]
pub fn spectrum(sets: JsValue, side: f64, reach: f64) -> Result<JsValue, JsValue> {
    let sets: Vec<Vec<[f64; 2]>> = each(&sets, |set| rows(&numbers(set)));
    let square = Domain::sized([side; 2]).map_err(JsError::from)?;
    let spectrum = Spectrum::of_sets(&sets, &square).map_err(JsError::from)?;
    let half = (reach.min(spectrum.reach()) / spectrum.step()[0]) as isize;
    let frequencies = (-half..=half).flat_map(|y| (-half..=half).map(move |x| [x, -y]));
    Ok(array(&Vec::from_iter(frequencies.map(|index| spectrum.power(index).unwrap_or(0.0)))))
}

/// A PNG or JPEG file as the command sees it. A browser's own decoder gives other greys.
#[wasm_bindgen(js_name = readImage)]
pub fn read_image(name: &str, bytes: Vec<u8>) -> Result<JsValue, JsValue> {
    let source = Source::from_bytes(name, bytes).map_err(JsError::from)?;
    let image = source.image(&mut Notes::default()).map_err(JsError::from)?;
    Ok(object([
        ("width", image.width.into()),
        ("height", image.height.into()),
        ("grey", Float32Array::from(&image.grey[..]).into()),
    ]))
}

/// The dots for an image, in its pixels from the bottom left.
#[wasm_bindgen]
pub fn stipple(grey: &[f32], options: JsValue) -> Result<JsValue, JsValue> {
    let options = Options(options);
    let [width, height, count] =
        ["width", "height", "count"].map(|name| options.whole(name).unwrap_or(0));
    let settings = options.settings()?;
    let stippler = Stippler::new(width, height, grey)
        .map_err(|cause| options.error(cause))?
        .count(count)
        .gamma(options.number("gamma").unwrap_or(1.0))
        .lloyd(settings.lloyd)
        .seed(settings.seed);
    let dots = options.watched(|progress| stippler.run(progress))?;
    Ok(object([("points", array(dots.points.as_flattened())), ("dotSize", dots.dot_size.into())]))
}

/// The mesh in a file of any format that the command reads.
#[wasm_bindgen(js_name = readMesh)]
pub fn read_mesh(name: &str, bytes: Vec<u8>) -> Result<JsValue, JsValue> {
    let source = Source::from_bytes(name, bytes).map_err(JsError::from)?;
    let file = source.mesh(&mut Notes::default()).map_err(JsError::from)?;
    let faces = file.mesh.triangles().as_flattened().iter().map(|&index| f64::from(index));
    Ok(object([
        ("vertices", array(file.mesh.vertices().as_flattened())),
        ("faces", array(&Vec::from_iter(faces))),
        ("isYUp", file.is_y_up.into()),
    ]))
}
