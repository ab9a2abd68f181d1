//! `pds stipple`, judged by the ink in its pictures.

use crate::Sandbox;

/// Eleven bands of 40 pixels, from black at the top to white.
fn ramp(sandbox: &Sandbox) {
    let grey = |y: u32| (f64::from(y / 40) * 25.5).round() as u8;
    sandbox.write_grey(
        "ramp.png",
        200,
        440,
        &Vec::from_iter((0..440).flat_map(|y| [grey(y); 200])),
    );
}

/// The share under ink of the middle of each band.
fn inks(sandbox: &Sandbox, name: &str) -> Vec<f64> {
    let (.., picture) = sandbox.read_grey(name);
    let band = picture.len() / 11;
    let ink = |pixels: &[u8]| {
        let middle = &pixels[band / 8..band * 7 / 8];
        1.0 - middle.iter().map(|&v| f64::from(v)).sum::<f64>() / 255.0 / middle.len() as f64
    };
    picture.chunks_exact(band).map(ink).collect()
}

#[test]
fn ink_follows_tone_from_solid_black_to_bare_white() {
    let sandbox = Sandbox::new();
    ramp(&sandbox);
    for (flags, gamma) in
        [("", 1), ("--count 30000 --gamma 2", 2), ("--lloyd 4", 1), ("--lloyd 30 --count 30000", 1)]
    {
        sandbox.ok(&format!("stipple ramp.png -o out.png {flags}"));
        let inks = inks(&sandbox, "out.png");
        for (band, ink) in inks.iter().enumerate() {
            let wanted = 1.0 - (band as f64 / 10.0).powi(gamma);
            assert!((ink - wanted).abs() < 0.02, "{flags}: {inks:?}");
        }
        assert!(inks[0] > 0.995 && inks[10] == 0.0, "{flags}: {inks:?}");
    }
}

#[test]
fn relaxed_dots_keep_the_tone_of_fine_detail() {
    let sandbox = Sandbox::new();
    let grey = |pixel: u32| [70, 130, 190][(pixel % 200 / 4 + pixel / 200 / 5) as usize % 3];
    sandbox.write_grey("cloth.png", 200, 440, &Vec::from_iter((0..200 * 440).map(grey)));
    sandbox.ok("stipple cloth.png --dot-size 3 --lloyd 4 -o out.png");
    let inks = inks(&sandbox, "out.png");
    let mean = inks.iter().sum::<f64>() / inks.len() as f64;
    assert!((mean - (1.0 - 130.0 / 255.0)).abs() < 0.02, "{inks:?}");
}

#[test]
fn flags_choose_the_count_the_seed_and_the_bare_paper() {
    let sandbox = Sandbox::new();
    ramp(&sandbox);
    let text = |flags: &str| {
        sandbox.ok(&format!("stipple ramp.png {flags}"));
        String::from_utf8(sandbox.read(flags.rsplit(' ').next().unwrap())).unwrap()
    };
    for count in [1, 500] {
        let svg = text(&format!("--count {count} -o out.svg"));
        assert_eq!(svg.matches("<circle").count(), count);
    }
    let dots = text("--dot-size 5 --threads 1 -o out.csv");
    assert_eq!(dots, text("--dot-size 5 --threads 2 -o out.csv"));
    assert_ne!(dots, text("--dot-size 5 --seed 1 -o out.csv"));

    // Inverted, only the two lowest bands are darker than 0.15.
    let dots = text("--dot-size 5 --invert --white 0.15 -o out.csv");
    let heights = dots.lines().skip(1).map(|row| row.split_once(',').unwrap().1);
    let top = heights.map(|y| y.parse().unwrap()).fold(0.0, f64::max);
    assert!((78.0..82.0).contains(&top), "{top}");
}

#[test]
fn a_white_image_gives_an_empty_drawing_and_slips_are_refused() {
    let sandbox = Sandbox::new();
    ramp(&sandbox);
    sandbox.write_grey("white.png", 9, 9, &[255; 81]);
    sandbox.ok("stipple white.png -o out.png");
    assert_eq!(inks(&sandbox, "out.png"), [0.0; 11]);
    for (flags, cause) in [
        ("white.png --count 5", "white all over"),
        ("ramp.png --dot-size 1e-9", "raise --dot-size"),
        ("ramp.png --count 1e12", "lower --count"),
        ("ramp.png --count 0", "at least 1"),
        ("ramp.png --dot-size 0.5mm", "needs --paper"),
        ("ramp.png --paper A4 --dot-size 0.5", "as 0.5mm"),
        ("ramp.png --paper 210x297", "297x210mm"),
        ("ramp.png --gamma -1", "above zero"),
        ("ramp.png -o ramp.png", "is also an input"),
        ("ramp.png --width 1e6 -o out.png", "lower --width"),
    ] {
        let message = sandbox.refused(&format!("stipple {flags}"));
        assert!(message.contains(cause), "{flags}: {message}");
    }
}

#[test]
fn on_paper_each_dot_is_one_tap_in_millimetres() {
    let sandbox = Sandbox::new();
    ramp(&sandbox);
    let stipple = "stipple ramp.png --paper A6 --dot-size 2mm --lloyd 2";
    sandbox.ok(&format!("{stipple} -o pen.svg"));
    sandbox.ok(&format!("{stipple} -o both.svg -o both.csv"));
    let [svg, both, csv] = ["pen.svg", "both.svg", "both.csv"]
        .map(|name| String::from_utf8(sandbox.read(name)).unwrap());
    assert!(svg == both);
    assert!(svg.contains(r#"width="105mm" height="148mm" viewBox="0 0 105 148""#));
    assert!(svg.contains(r#"stroke-width="2""#) && !svg.contains("<rect"));
    let rows = csv.lines().skip(1).map(|row| row.split_once(',').unwrap());
    let dots = Vec::from_iter(rows.map(|(x, y)| [x, y].map(|text| text.parse::<f64>().unwrap())));
    assert_eq!(svg.matches("<path").count(), dots.len());

    // The image is 62.5 by 137.5 mm, in the middle of the sheet. The pen starts at its top left.
    let (left, bottom, [x, y]) = (21.25, 5.25, dots[0]);
    assert!(x < left + 2.0 && y > bottom + 135.5, "{x} {y}");
    assert!(svg.contains(&format!("M{x:.3} {:.3}h", 148.0 - y)));
    // The ramp's mean grey is a half, so the taps cover half of a grid of probes over it.
    let is_inked = |probe: &u32| {
        let [x, y] = [probe % 50, probe / 50].map(|index| 1.25 * (f64::from(index) + 0.5));
        dots.iter().any(|dot| (dot[0] - left - x).hypot(dot[1] - bottom - y) < 1.0)
    };
    let ink = (0..50 * 110).filter(is_inked).count() as f64 / 5500.0;
    assert!((ink - 0.5).abs() < 0.02, "{ink}");
}

#[test]
fn one_dot_is_singular() {
    let sandbox = Sandbox::new();
    crate::sample::save_dark_top(&sandbox, "top.png");
    assert!(sandbox.ok("stipple top.png --count 1 -o a.csv").stderr.starts_with("1 dot, "));
}

#[test]
fn several_outputs_get_what_each_would_alone() {
    let sandbox = Sandbox::new();
    ramp(&sandbox);
    let stipple = "stipple ramp.png --dot-size 20 --width 50";
    sandbox.ok(&format!("{stipple} -o all.svg -o all.png -o all.dots --format csv"));
    for (together, alone) in [("all.svg", "a.svg"), ("all.png", "a.png"), ("all.dots", "a.csv")] {
        sandbox.ok(&format!("{stipple} -o {alone}"));
        assert!(sandbox.read(together) == sandbox.read(alone), "{together}");
    }
    assert!(sandbox.refused(&format!("{stipple} -o b.svg -o ./b.svg")).contains("twice"));
}
