//! GeoTIFF as a mask and as a density.

use crate::Sandbox;
use crate::sample::rows;
use std::io::Cursor;
use tiff::encoder::{TiffEncoder, colortype::Gray32Float};
use tiff::tags::Tag;

/// Four cells of 100 m in UTM zone 32, from (500000, 6000000) on. The top row comes first.
fn geotiff(cells: [f32; 4]) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut bytes).unwrap();
    let mut image = encoder.new_image::<Gray32Float>(2, 2).unwrap();
    let tags = image.encoder();
    tags.write_tag(Tag::GeoKeyDirectoryTag, &[1_u16, 1, 0, 1, 3072, 0, 1, 25832][..]).unwrap();
    tags.write_tag(Tag::ModelPixelScaleTag, &[100.0, 100.0, 0.0][..]).unwrap();
    tags.write_tag(Tag::ModelTiepointTag, &[0.0, 2.0, 0.0, 5e5, 6e6, 0.0][..]).unwrap();
    tags.write_tag(Tag::GdalNodata, "-9999").unwrap();
    image.write_data(&cells).unwrap();
    bytes.into_inner()
}

/// The number of points in each of those cells.
fn counts(csv: &str) -> [usize; 4] {
    let mut counts = [0; 4];
    for point in rows(csv) {
        assert!((5e5..=500_200.0).contains(&point[0]) && (6e6..=6_000_200.0).contains(&point[1]));
        counts[usize::from(point[0] > 500_100.0) + 2 * usize::from(point[1] < 6_000_100.0)] += 1;
    }
    counts
}

#[test]
fn a_mask_lies_where_it_says_and_gives_its_system() {
    let sandbox = Sandbox::new();
    sandbox.write("land.tif", geotiff([7.0, 0.0, -9999.0, 0.0]));
    let found = counts(&sandbox.ok("sample -r 10 --mask land.tif").stdout);
    assert!(found[0] > 60 && found[1..] == [0; 3], "{found:?}");
    assert!(sandbox.ok("sample -r 50 --mask land.tif --format geojson").stdout.contains("25832"));
    assert!(
        sandbox.refused("sample -r 1 --mask land.tif --size 9x9").contains("lies where it says")
    );
}

#[test]
fn a_density_lies_where_it_says() {
    let sandbox = Sandbox::new();
    sandbox.write("wet.tif", geotiff([1.0, -9999.0, 1.0, 0.0]));
    let request = "sample -r 4 --max-distance 20 --density wet.tif";
    let found = counts(&sandbox.ok(request).stdout);
    assert!(found[..3].iter().all(|&count| count > 0 && 3 * count < found[3]), "{found:?}");
    // In a part of the raster, it is not stretched to fit.
    let part =
        counts(&sandbox.ok(&format!("{request} --origin 500160,6000000 --size 40x40")).stdout);
    assert!(part[3] > 60, "{part:?}");
    assert!(sandbox.refused(&format!("{request} --size 90x90")).contains("wholly outside"));
}
