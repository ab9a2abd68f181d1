//! What the command writes, it reads back unchanged.

use crate::Sandbox;

#[test]
fn every_data_format_gets_the_same_verdict_to_the_last_digit() {
    let sandbox = Sandbox::new();
    sandbox.write_grey("ramp.png", 8, 8, &Vec::from_iter((0..64).map(|pixel| pixel % 8 * 32)));
    for (place, extras, formats) in [
        ("--size 9x7 -r 1", "", "npy json geojson ply psa"),
        ("--size 40 --origin -1e3 -r 1", "--ids", "npy json ply"),
        ("--size 3x3x3 -r 1", "--ids", "npy json geojson ply"),
        ("--size 1x1x1x1 -r 0.9", "", "npy json"),
        ("--density ramp.png -r 0.1 --max-distance 0.3", "", "npy json geojson ply"),
        ("--density ramp.png -r 0.1 --max-distance 0.3", "--ids", "npy geojson ply"),
    ] {
        let verdict = |format: &str| {
            let file = format!("points.{format}");
            sandbox.ok(&format!("sample {place} {extras} -o {file}"));
            let run = sandbox.run_with_input(&format!("verify - {place}"), &sandbox.read(&file));
            assert_eq!(run.code, 0, "{place} {extras} {file}: {}", run.stderr);
            run.stdout
        };
        let clean = verdict("csv");
        for format in formats.split(' ') {
            assert_eq!(verdict(format), clean, "{place} {extras} {format}");
        }
    }
}

#[test]
fn notes_and_faults_go_to_standard_error_with_the_files_name() {
    let sandbox = Sandbox::new();
    sandbox.write("trees.csv", "Survey\nName;X;Y\nOak;0,5;0,5\n");
    let run = sandbox.ok("sample -r 0.8 --existing trees.csv");
    assert_eq!(run.stdout, "x,y\n");
    assert!(run.stderr.starts_with("note: trees.csv: line 1: skipped as a title"));

    sandbox.write("park.txt", "0 0\n1 0\n1 ?\n");
    let message = sandbox.refused("sample -r 5 --polygon park.txt");
    assert!(message.starts_with("error: park.txt: line 3:"), "{message}");
}

#[test]
fn a_file_of_no_points_gets_a_note() {
    let sandbox = Sandbox::new();
    sandbox.write("none.csv", "x,y\n#1,1\n");
    for job in ["verify none.csv -r 1 --allow-holes", "sample -r 1 --existing none.csv"] {
        let notes = sandbox.ok(job).stderr;
        assert!(notes.contains("none.csv: line 2: skipped as a comment"), "{notes}");
        assert!(notes.contains("none.csv: 0 points were read"), "{notes}");
    }
}

#[test]
fn a_row_without_a_place_keeps_its_number_and_fails_a_check() {
    let sandbox = Sandbox::new();
    sandbox.write("finds.csv", "kind,x,y\nfir,NA,NA\nyew,0.1,0.1\nbox,,\nbay,0.9,0.9\n");
    let run = sandbox.ok("thin finds.csv -r 0.5 --indices");
    assert_eq!(run.stdout, "index\n1\n3\n");
    assert!(run.stderr.contains("dropped 2 rows without a place"), "{}", run.stderr);
    sandbox.ok("thin finds.csv -r 0.5 -o kept.csv");
    assert_eq!(sandbox.read("kept.csv"), b"kind,x,y\nyew,0.1,0.1\nbay,0.9,0.9\n");
    sandbox.ok("verify kept.csv --subset-of finds.csv -r 0.5");
    assert!(sandbox.refused("verify finds.csv -r 0.5 --allow-holes").contains("line 2"));
}

#[test]
fn an_obstacle_with_a_radius_is_twice_that_wide() {
    let sandbox = Sandbox::new();
    let points = |table: &str| {
        sandbox.write("pond.csv", table);
        sandbox.ok("sample --size 9x9 -r 1 --obstacles pond.csv").stdout
    };
    assert_eq!(points("x,y,radius\n4,4,3\n"), points("x,y,r\n4,4,6\n"));
    assert_ne!(points("x,y,radius\n4,4,3\n"), points("x,y\n4,4\n"));
}

#[test]
fn single_precision_makes_a_plain_array_of_points_and_normals() {
    let sandbox = Sandbox::new();
    sandbox.ok("sample --sphere 1 --count 9 --precision f32 --attributes normal -o p.npy");
    let bytes = sandbox.read("p.npy");
    let (header, data) = bytes.split_at(bytes.len() - 9 * 6 * 4);
    let header = String::from_utf8_lossy(header);
    assert!(header.contains("'descr': '<f4'") && header.contains("(9, 6)"), "{header}");
    let numbers = Vec::from_iter(data.as_chunks().0.iter().map(|&four| f32::from_le_bytes(four)));
    // On the unit sphere, a point is its own normal.
    assert!(numbers.chunks(6).all(|row| (0..3).all(|a| (row[a] - row[a + 3]).abs() < 1e-6)));
    assert!(sandbox.refused("thin p.npy -r 0.1").contains("--columns 1,2,3"));
    sandbox.ok("thin p.npy -r 0.1 --columns 1-3 -o all.npy");
    assert_eq!(sandbox.read("all.npy"), bytes);
}
