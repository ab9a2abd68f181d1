use crate::Picture;

/// A PNG's width, and its pixels of `N` bytes.
fn pixels<const N: usize>(picture: Picture<'_>) -> (usize, Vec<[u8; N]>) {
    let bytes = picture.width(Some(120)).to_png().unwrap();
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut data = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut data).unwrap();
    assert_eq!(frame.color_type.samples(), N);
    (frame.width as usize, data.as_chunks().0.to_vec())
}

fn count(pixels: &[[u8; 3]], channel: usize) -> f64 {
    let is_pure = |pixel: &&[u8; 3]| (0..3).all(|c| (pixel[c] > 0) == (c == channel));
    pixels.iter().filter(is_pure).count() as f64
}

#[test]
fn a_packing_is_drawn_at_true_sizes() {
    let disks = Picture::new(2, &[2.0, 2.0, 5.0, 2.0], 1.0).distances(&[3.0, 1.0]);
    let picture = disks.true_sizes().bounds(&[0.0, 0.0], &[6.0, 4.0]);
    let ink: f64 =
        pixels(picture.clone()).1.iter().map(|&[grey]| 1.0 - f64::from(grey) / 255.0).sum();
    let area = std::f64::consts::PI * (30.0 * 30.0 + 10.0 * 10.0);
    assert!((ink / area - 1.0).abs() < 0.01, "{ink} for {area}");
    let svg = picture.width(Some(120)).to_svg().unwrap();
    assert!(svg.contains("r=\"30.0\"") && svg.contains("r=\"10.0\"") && svg.ends_with("</svg>\n"));

    let balls = Picture::new(3, &[0.0, 0.0, 0.0, 4.0, 0.0, 0.0], 2.0).distances(&[4.0, 2.0]);
    let picture = balls.true_sizes().colors(vec![[255, 0, 0], [0, 255, 0]]);
    let (_, pixels) = pixels(picture);
    let ratio = count(&pixels, 0) / count(&pixels, 1);
    assert!((ratio - 4.0).abs() < 0.3, "{ratio}");
}

#[test]
fn the_nearer_ball_hides_the_farther_in_any_order() {
    let (near, far) = ([4.33, -7.5, 5.0], [0.0; 3]);
    let (red, green) = ([255, 0, 0], [0, 255, 0]);
    for (centers, colors) in [([near, far], [red, green]), ([far, near], [green, red])] {
        let (_, pixels) =
            pixels(Picture::new(3, centers.as_flattened(), 1.0).colors(colors.into()));
        assert!(count(&pixels, 0) > 5000.0 && count(&pixels, 1) < 10.0);
    }
}

#[test]
fn a_normal_gives_the_light() {
    let middle = |normal: [f64; 3]| {
        let picture = Picture::new(3, &[1.0, 2.0, 3.0], 1.0).colors(vec![[0, 0, 255]]);
        let (width, pixels) = pixels::<3>(picture.normals(vec![normal]));
        pixels[(pixels.len() / width / 2) * width + width / 2]
    };
    let (top, side) = (middle([0.0, 0.0, 2.0]), middle([1.0, 0.0, 0.0]));
    assert!(top[..2] == [0, 0] && top[2] > side[2] + 50, "{top:?} and {side:?}");
    assert_eq!(middle([0.0, 0.0, -1.0]), top);
}

#[test]
fn any_values_give_a_picture_or_an_error() {
    let draw = |dimension, coordinates: &[f64], distance| {
        Picture::new(dimension, coordinates, distance).width(Some(40)).to_png()
    };
    for dimension in 1..=3 {
        assert!(draw(dimension, &[], 1.0).is_ok() && draw(dimension, &[5e6; 6], 0.01).is_ok());
        assert!(
            draw(dimension, &[f64::NAN; 6], 1.0).is_err() && draw(dimension, &[], 0.0).is_err()
        );
        let extremes = [[f64::MAX; 3], [f64::MIN; 3]].concat();
        assert!(draw(dimension, &extremes, 1.0).is_err());
    }
    assert!(draw(0, &[], 1.0).is_err() && draw(4, &[0.0; 4], 1.0).is_err());
}
