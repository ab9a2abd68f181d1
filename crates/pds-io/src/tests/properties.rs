use super::binary::npy;
use super::{read, try_read};
use proptest::collection::vec;
use proptest::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

fn config() -> Config {
    Config { rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Config::with_cases(400) }
}

fn points() -> impl Strategy<Value = Vec<[f64; 2]>> {
    let number = || {
        prop_oneof![
            POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO,
            -1e3..1e3,
            (-9..9).prop_map(f64::from),
        ]
    };
    vec([number(), number()], 1..12)
}

fn bits(values: &[f64]) -> Vec<u64> {
    values.iter().map(|value| value.to_bits()).collect()
}

/// The same points in each format.
fn files(points: &[[f64; 2]]) -> [Vec<u8>; 9] {
    let count = points.len();
    let rows = |separator: &str| -> String {
        (points.iter().map(|[x, y]| format!("{x:?}{separator}{y:?}\n"))).collect()
    };
    let binary: Vec<u8> = (points.as_flattened().iter().flat_map(|v| v.to_le_bytes())).collect();
    let ply = |format: &str| {
        let properties = "property double x\nproperty double y";
        format!("ply\nformat {format} 1.0\nelement vertex {count}\n{properties}\nend_header\n")
    };
    [
        format!("x,y\n{}", rows(",")).into(),
        format!("{count}\n{}", rows(" ")).into(),
        format!("{points:?}").into(),
        format!("MULTIPOINT ({})", rows(" ").trim().replace('\n', ",")).into(),
        format!("wkt,n\nPOINT ({}),1", rows(" ").trim().replace('\n', "),1\nPOINT (")).into(),
        format!(r#"{{"type": "MultiPoint", "coordinates": {points:?}}}"#).into(),
        npy("'<f8'", false, &format!("({count}, 2)"), &binary),
        (ply("ascii") + &rows(" ")).into(),
        [ply("binary_little_endian").as_bytes(), &binary].concat(),
    ]
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn no_format_loses_a_bit(points in points()) {
        for bytes in files(&points) {
            prop_assert_eq!(bits(&read(bytes, None).0.coordinates), bits(points.as_flattened()));
        }
    }

    #[test]
    fn no_dialect_changes_a_table(
        points in points(),
        separator in select(&[",", ", ", ";", " ; ", "\t", " ", "   "][..]),
        line_end in select(&["\n", "\r\n", "\r", "\n\n"][..]),
        title in select(&["", "Field survey of plot 7", "# 12 points", "\u{feff}"][..]),
        name in select(&["", "oak", "\"Old oak, no. 5\""][..]),
        [header, quotes, comma, wide] in any::<[bool; 4]>(),
    ) {
        // After a blank, a quote is plain text to the parser, and protects no separator.
        let comma = comma && ((quotes && separator == ",") || !separator.contains(','));
        let cell = |value: &f64| {
            let text = format!("{value:.17e}").replace('.', if comma { "," } else { "." });
            if quotes { format!("\"{text}\"") } else { text }
        };
        let row = |label: &str, [x, y]: [String; 2]| match name {
            "" => [x, y].join(separator),
            _ => [label.into(), x, y].join(separator),
        };
        let mut lines = vec![title.to_string()];
        lines.extend(header.then(|| row("Name", ["X".into(), "Y".into()])));
        lines.extend(points.iter().map(|point| row(name, point.each_ref().map(cell))));
        let text = lines.join(line_end);
        let bytes = match wide {
            true => format!("\u{feff}{}", text.trim_start_matches('\u{feff}')).encode_utf16().flat_map(u16::to_le_bytes).collect(),
            false => text.into_bytes(),
        };
        prop_assert_eq!(bits(&read(bytes, Some(2)).0.coordinates), bits(points.as_flattened()));
    }

    /// A spoilt row is never left out without a word.
    #[test]
    fn a_spoilt_cell_is_reported(
        points in points(),
        place in any::<Index>(),
        junk in select(&["?", "#VALUE!", "1.5m", "1..5", "1 5", "-", "1,5"][..]),
        header in select(&["", "x,y\n"][..]),
    ) {
        let mut cells: Vec<String> = points.as_flattened().iter().map(|v| format!("{v:?}")).collect();
        cells.extend(["0.5"; 4].map(String::from));
        *place.get_mut(&mut cells) = junk.into();
        let rows: String = cells.chunks(2).map(|row| row.join(",") + "\n").collect();
        let error = try_read(format!("{header}{rows}"), None).unwrap_err().to_string();
        let line = place.index(cells.len()) / 2 + 1 + header.lines().count();
        prop_assert!(error.starts_with(&format!("file: line {line}:")), "{}", error);
    }

    #[test]
    fn a_damaged_file_gives_an_error_or_sound_points(
        points in points(),
        edits in vec((any::<Index>(), select(&b"\0\xff\n\r\"#,;.-9e[]{} "[..])), 0..4),
        cut in any::<Option<Index>>(),
    ) {
        for mut bytes in files(&points) {
            for (place, byte) in &edits {
                *place.get_mut(&mut bytes) = *byte;
            }
            bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
            let options = crate::ReadOptions { verbatim: true, ..Default::default() };
            if let Ok((file, _)) = super::read_with(&bytes, &options) {
                let some = Vec::from_iter((0..file.len()).step_by(2));
                prop_assert_eq!(file.subset(&some, &mut Default::default()).unwrap().rows().len(), some.len());
                prop_assert!(file.formats().iter().all(|format| file.copy(format, &some).is_ok()));
                prop_assert_eq!(file.len() * file.dimension, file.coordinates.len());
                prop_assert!(file.coordinates.iter().all(|value| value.is_finite()));
            }
            if let Ok((file, _)) = super::try_polygon(bytes) {
                prop_assert!(file.area() >= 0.0);
            }
        }
    }
}
