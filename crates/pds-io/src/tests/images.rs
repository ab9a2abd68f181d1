use super::source;
use crate::{GreyImage, Notes};
use png::{BitDepth, ColorType};

/// Blocks of 8 pixels, 3 across and 2 down, of the greys 0, 40, ... 200.
const BLOCKS: &[u8] = include_bytes!("images/blocks.jpg");

fn png_with(
    samples: &[u8],
    width: u32,
    color: ColorType,
    depth: BitDepth,
    more: fn(&mut png::Info<'_>),
) -> Vec<u8> {
    let mut info = png::Info::with_size(width, 1);
    (info.color_type, info.bit_depth) = (color, depth);
    more(&mut info);
    let mut bytes = Vec::new();
    let mut writer = png::Encoder::with_info(&mut bytes, info).unwrap().write_header().unwrap();
    writer.write_image_data(samples).unwrap();
    writer.finish().unwrap();
    bytes
}

fn png(samples: &[u8], color: ColorType) -> Vec<u8> {
    png_with(samples, (samples.len() / color.samples()) as u32, color, BitDepth::Eight, |_| {})
}

/// EXIF data with an orientation and nothing else.
fn exif(code: u8, big_endian: bool) -> Vec<u8> {
    let start: &[u8] = match big_endian {
        true => b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0",
        false => b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0",
    };
    [start, &[code], &[0; 7]].concat()
}

#[test]
fn colour_depth_and_transparency_become_grey() {
    let grey = |bytes: Vec<u8>| GreyImage::decode(&bytes).unwrap().grey;
    assert_eq!(grey(png(&[0, 51, 255], ColorType::Grayscale)), [0.0, 0.2, 1.0]);
    let colours = [255, 0, 0, 0, 255, 0, 255, 255, 255];
    assert_eq!(grey(png(&colours, ColorType::Rgb)), [0.299, 0.587, 1.0]);
    assert_eq!(grey(png(&[0, 255, 0, 51, 0, 0], ColorType::GrayscaleAlpha)), [0.0, 0.8, 1.0]);
    let deep = png_with(&[0, 1, 255, 255], 2, ColorType::Grayscale, BitDepth::Sixteen, |_| {});
    assert_eq!(grey(deep), [1.0 / 65_535.0, 1.0]);
    let turned = png_with(&[0b0100_0000], 2, ColorType::Indexed, BitDepth::One, |info| {
        info.palette = Some(vec![0, 0, 0, 255, 0, 0].into());
        info.trns = Some(vec![51].into());
        info.exif_metadata = Some(exif(3, true).into());
    });
    assert_eq!(grey(turned), [0.299, 0.8]);
}

#[test]
fn all_eight_orientations_are_turned_upright() {
    let seen = ["012345", "210543", "543210", "345012", "031425", "304152", "524130", "251403"];
    for (code, blocks) in (1..=8).zip(seen) {
        let data = [&b"Exif\0\0"[..], &exif(code, code % 3 == 0)].concat();
        let marker = [0xff, 0xe1, 0, data.len() as u8 + 2];
        let image =
            GreyImage::decode(&[&BLOCKS[..2], &marker, &data, &BLOCKS[2..]].concat()).unwrap();
        assert_eq!([image.width, image.height], if code < 5 { [24, 16] } else { [16, 24] });
        for (index, grey) in image.grey.iter().enumerate() {
            let block = index / image.width / 8 * (image.width / 8) + index % image.width / 8;
            let level = 40 * (blocks.as_bytes()[block] - b'0');
            assert_eq!((grey * 255.0).round(), f32::from(level), "orientation {code}");
        }
    }
}

/// The greys shape the points, so another decoder, or another version of it, has to give these.
#[test]
fn the_greys_of_jpeg_are_pinned() {
    let digest = |bytes: &[u8]| {
        let bits = GreyImage::decode(bytes).unwrap().grey.into_iter().map(f32::to_bits);
        bits.fold(0_u64, |sum, bits| sum.wrapping_mul(1_000_003).wrapping_add(bits.into()))
    };
    assert_eq!(digest(include_bytes!("images/subsampled.jpg")), 0x69488539c60370bf);
    assert_eq!(digest(include_bytes!("images/progressive.jpg")), 0x8e2db2114e02c50f);
    assert_eq!(digest(include_bytes!("images/cmyk.jpg")), 0xec58715a9698be83);
}

#[test]
fn an_image_of_labels_gets_a_note() {
    let notes = |bytes: Vec<u8>| {
        let mut notes = Notes::default();
        source(bytes).unwrap().image(&mut notes).unwrap();
        notes.0.concat()
    };
    assert!(notes(png(&[0, 1, 1], ColorType::Grayscale)).contains("nearly black"));
    let deep = png_with(&[0, 0, 0, 255], 2, ColorType::Grayscale, BitDepth::Sixteen, |_| {});
    assert!(notes(deep).contains("nearly black"));
    assert_eq!(notes(png(&[0, 1, 90], ColorType::Grayscale)), "");
}

#[test]
fn an_array_has_the_greys_of_its_file() {
    let samples = Vec::from_iter((0..240_u32).map(|n| (n * n / 3) as u8));
    for color in [ColorType::Grayscale, ColorType::GrayscaleAlpha, ColorType::Rgb, ColorType::Rgba]
    {
        let (channels, file) = (color.samples(), GreyImage::decode(&png(&samples, color)).unwrap());
        assert_eq!(
            GreyImage::from_pixels([240 / channels, 1], channels, &samples, 255.0).unwrap(),
            file
        );
    }
    assert!(GreyImage::from_pixels([2, 1], 1, &[0.5, 1.5], 1.0).is_err());
    assert!(GreyImage::from_pixels([2, 2], 1, &[0.5, 0.5], 1.0).is_err());
}

#[test]
fn a_mask_is_dark_inside_and_labels_have_two_readings() {
    let mask = |samples: [u16; 2], white: f64| {
        GreyImage::from_pixels([2, 1], 1, &samples, white)
            .unwrap()
            .mask()
            .map_err(|e| e.to_string())
    };
    assert_eq!(mask([127, 128], 255.0), Ok(vec![true, false]));
    assert_eq!(mask([0, 0], 255.0), Ok(vec![true, true]));
    assert!(mask([255, 200], 255.0).unwrap_err().contains("nothing is inside"));
    assert!(mask([0, 1], 255.0).unwrap_err().contains("is the lowest value inside"));
    assert!(mask([0, 4095], 65535.0).unwrap_err().contains("is the lowest value inside"));
}

#[test]
fn a_damaged_or_huge_image_is_refused() {
    let message = |bytes: &[u8]| GreyImage::decode(bytes).unwrap_err().to_string();
    assert!(message(&BLOCKS[..BLOCKS.len() - 4]).contains("cut short"));
    let whole =
        png(&Vec::from_iter((0..4096_u32).map(|x| (x * x / 7) as u8)), ColorType::Grayscale);
    assert!(message(&whole[..whole.len() / 2]).contains("cut short"));
    assert!(message(b"GIF89a......").contains("GIF"));
    assert!(message(b"x,y\n1,2\n").contains("not a PNG or JPEG"));

    let mut jpeg = BLOCKS.to_vec();
    let frame = jpeg.windows(2).position(|pair| pair == [0xff, 0xc0]).unwrap();
    jpeg[frame + 5..frame + 9].fill(0xf0);
    assert!(message(&jpeg).contains("61680 x 61680 pixels"), "{}", message(&jpeg));
    let mut header = Vec::new();
    drop(png::Encoder::new(&mut header, 20_000, 20_000).write_header().unwrap());
    assert!(source(header).err().unwrap().to_string().contains("20000 x 20000 pixels"));
}
