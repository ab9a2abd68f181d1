use crate::format::image::parse;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::metadata::Orientation;
use image::{DynamicImage, ExtendedColorType, GrayImage, ImageEncoder};

fn png(samples: &[u8], width: u32, color: ExtendedColorType) -> Vec<u8> {
    let mut bytes = Vec::new();
    (PngEncoder::new(&mut bytes).write_image(samples, width, 1, color)).unwrap();
    bytes
}

/// EXIF data with an orientation and nothing else.
fn exif(orientation: u8) -> Vec<u8> {
    let entry = [0x12, 0x01, 3, 0, 1, 0, 0, 0, orientation, 0, 0, 0];
    [&b"II*\0\x08\0\0\0\x01\0"[..], &entry, &[0; 4]].concat()
}

#[test]
fn colour_depth_and_transparency_become_grey() {
    let grey = |bytes: Vec<u8>| parse(&bytes).unwrap().grey;
    assert_eq!(grey(png(&[0, 51, 255], 3, ExtendedColorType::L8)), [0.0, 0.2, 1.0]);
    let colours = [255, 0, 0, 0, 255, 0, 255, 255, 255];
    assert_eq!(grey(png(&colours, 3, ExtendedColorType::Rgb8)), [0.299, 0.587, 1.0]);
    let fading = [0, 255, 0, 51, 0, 0];
    assert_eq!(grey(png(&fading, 3, ExtendedColorType::La8)), [0.0, 0.8, 1.0]);
    let deep = [1_u16, 65_535].map(u16::to_ne_bytes);
    let deep = png(deep.as_flattened(), 2, ExtendedColorType::L16);
    assert_eq!(grey(deep), [1.0 / 65_535.0, 1.0]);
}

#[test]
fn all_eight_orientations_agree_with_the_image_crate() {
    let stored = GrayImage::from_fn(24, 16, |x, y| [(x / 8 * 40 + y / 8 * 120) as u8].into());
    for code in 1..=8 {
        let mut bytes = Vec::new();
        let mut encoder = JpegEncoder::new_with_quality(&mut bytes, 100);
        encoder.set_exif_metadata(exif(code)).unwrap();
        encoder.encode_image(&stored).unwrap();
        let mut seen = DynamicImage::from(stored.clone());
        seen.apply_orientation(Orientation::from_exif(code).unwrap());

        let image = parse(&bytes).unwrap();
        assert_eq!([image.width, image.height], [seen.width() as usize, seen.height() as usize]);
        for (grey, &level) in image.grey.iter().zip(seen.as_bytes()) {
            assert!((grey * 255.0 - f32::from(level)).abs() < 2.0, "orientation {code}");
        }
    }
}

#[test]
fn a_damaged_or_huge_image_is_refused() {
    let message = |bytes: &[u8]| parse(bytes).unwrap_err().to_string();
    let noise = GrayImage::from_fn(64, 64, |x, y| [(x * x * 7 + y * y * 13) as u8].into());
    let mut jpeg = Vec::new();
    JpegEncoder::new(&mut jpeg).encode_image(&noise).unwrap();
    assert!(message(&jpeg[..jpeg.len() * 3 / 4]).contains("cut short"));
    let whole = png(noise.as_raw(), 4096, ExtendedColorType::L8);
    assert!(message(&whole[..whole.len() / 2]).contains("cut short"));
    assert!(message(b"GIF89a......").contains("GIF"));
    assert!(message(b"x,y\n1,2\n").contains("not a PNG or JPEG"));

    let frame = jpeg.windows(2).position(|pair| pair == [0xff, 0xc0]).unwrap();
    jpeg[frame + 5..frame + 9].fill(0xf0);
    assert!(message(&jpeg).contains("61680 x 61680 pixels"), "{}", message(&jpeg));
}
