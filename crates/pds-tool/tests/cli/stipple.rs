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
    for (flags, gamma) in [("", 1), ("--count 30000 --gamma 2", 2)] {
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
        ("ramp.png --gamma -1", "above zero"),
        ("ramp.png -o ramp.png", "is also an input"),
        ("ramp.png --width 1e6 -o out.png", "lower --width"),
    ] {
        let message = sandbox.refused(&format!("stipple {flags}"));
        assert!(message.contains(cause), "{flags}: {message}");
    }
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
