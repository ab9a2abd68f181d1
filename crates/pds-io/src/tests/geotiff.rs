use super::source;
use crate::Raster;
use crate::error::Result;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};
use std::io::Cursor;
use tiff::encoder::colortype::{ColorType, Gray8, Gray32Float, RGB8};
use tiff::encoder::{TiffEncoder, TiffValue};
use tiff::tags::Tag;

/// Cells of 10 by 5 metres, whose upper left corner is at 500,000 east and 6,000,000 north.
const NORTH_UP: &[(Tag, &[f64])] = &[
    (Tag::ModelPixelScaleTag, &[10.0, 5.0, 0.0]),
    (Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, 5e5, 6e6, 0.0]),
];

/// Three cells across and two down, in UTM zone 32. A `raster_type` of 2 places the cells' centres.
fn geotiff<C: ColorType>(
    cells: &[C::Inner],
    place: &[(Tag, &[f64])],
    raster_type: u16,
    no_data: &str,
) -> Vec<u8>
where
    [C::Inner]: TiffValue,
{
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut bytes).unwrap();
    let mut image = encoder.new_image::<C>(3, 2).unwrap();
    let keys = [1, 1, 0, 3, 1024, 0, 1, 1, 1025, 0, 1, raster_type, 3072, 0, 1, 25832];
    image.encoder().write_tag::<&[u16]>(Tag::GeoKeyDirectoryTag, &keys).unwrap();
    image.encoder().write_tag(Tag::GdalNodata, no_data).unwrap();
    for &(tag, numbers) in place {
        image.encoder().write_tag::<&[f64]>(tag, numbers).unwrap();
    }
    image.write_data(cells).unwrap();
    bytes.into_inner()
}

fn labels(place: &[(Tag, &[f64])], raster_type: u16) -> Vec<u8> {
    geotiff::<Gray8>(&[0, 1, 2, 3, 4, 255], place, raster_type, "255")
}

fn raster(bytes: Vec<u8>) -> Result<Raster> {
    source(bytes)?.raster()
}

fn values(raster: &Raster) -> String {
    format!("{:?}", raster.values)
}

#[test]
fn a_raster_has_its_values_its_place_and_its_system() {
    let file = raster(labels(NORTH_UP, 1)).unwrap();
    assert_eq!(
        (file.width, file.height, values(&file)),
        (3, 2, "[3.0, 4.0, NaN, 0.0, 1.0, 2.0]".into())
    );
    assert_eq!((file.origin, file.size), ([5e5, 6e6 - 10.0], [30.0, 10.0]));
    assert_eq!(file.mask().unwrap(), [false, true, true, true, true, false]);
    assert_eq!(file.crs.unwrap().to_string(), "EPSG:25832");
    assert_eq!(raster(labels(NORTH_UP, 2)).unwrap().origin, [5e5 - 5.0, 6e6 - 7.5]);

    let floats = [0.5, f32::MIN, f32::NAN, -1.0, 0.0, 1e9];
    let file = raster(geotiff::<Gray32Float>(&floats, NORTH_UP, 1, "-3.4028235e+38")).unwrap();
    assert_eq!(values(&file), "[-1.0, 0.0, 1000000000.0, 0.5, NaN, NaN]");
}

#[test]
fn rows_and_columns_may_run_either_way() {
    let placed = |dx: f64, turn: f64, dy: f64| {
        let matrix = [dx, turn, 0., 100., turn, dy, 0., 200., 0., 0., 0., 0., 0., 0., 0., 1.];
        raster(labels(&[(Tag::ModelTransformationTag, &matrix)], 1)).map(|r| (r.origin, values(&r)))
    };
    assert_eq!(
        placed(1.0, 0.0, 2.0).unwrap(),
        ([100.0, 200.0], "[0.0, 1.0, 2.0, 3.0, 4.0, NaN]".into())
    );
    assert_eq!(
        placed(-1.0, 0.0, -2.0).unwrap(),
        ([97.0, 196.0], "[NaN, 4.0, 3.0, 2.0, 1.0, 0.0]".into())
    );
    assert!(placed(1.0, 0.1, 2.0).unwrap_err().to_string().contains("gdalwarp"));
}

#[test]
fn a_palette_or_a_white_zero_changes_no_value() {
    let plain = labels(NORTH_UP, 1);
    let entry = plain.windows(9).position(|entry| entry == [6, 1, 3, 0, 1, 0, 0, 0, 1]).unwrap();
    for meaning in [0, 3] {
        let mut shown = plain.clone();
        shown[entry + 8] = meaning;
        assert_eq!(values(&raster(shown).unwrap()), "[3.0, 4.0, NaN, 0.0, 1.0, 2.0]");
    }
}

#[test]
fn what_is_no_band_on_a_map_is_refused() {
    let message = |bytes| raster(bytes).and_then(|file| file.mask()).unwrap_err().to_string();
    let mut sparse = labels(NORTH_UP, 1);
    let lengths =
        sparse.windows(9).position(|entry| entry == [23, 1, 4, 0, 1, 0, 0, 0, 6]).unwrap();
    sparse[lengths + 8] = 0;
    assert!(message(sparse).contains("is sparse"));
    assert!(message(labels(&[], 1)).contains("does not say where it lies"));
    assert!(message(geotiff::<RGB8>(&[1; 18], NORTH_UP, 1, "0")).contains("one band"));
    assert!(
        message(geotiff::<Gray8>(&[0, 0, 0, 9, 9, 9], NORTH_UP, 1, "9"))
            .contains("nothing is inside")
    );
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        ..Config::with_cases(1000)
    })]

    #[test]
    fn a_damaged_raster_gives_an_error_or_a_value_for_each_cell(
        edits in vec((any::<Index>(), prop_oneof![any::<u8>(), 0..13_u8]), 1..4),
    ) {
        let mut bytes = labels(NORTH_UP, 1);
        edits.iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = *byte);
        if let Ok(file) = raster(bytes) {
            prop_assert_eq!(file.values.len(), file.width * file.height);
        }
    }
}
