//! What holds across a command's files: none is overwritten, and all are in one system.

use crate::Sandbox;
use std::fs;

const TREES: &str = "name,x,y\noak,0.25,0.5\nelm,0.75,0.5\nash,0.5,0.9\n";

fn with_crs(name: &str, geometry: &str) -> String {
    let crs = format!(r#"{{"type": "name", "properties": {{"name": "{name}"}}}}"#);
    format!(r#"{{"type": "Feature", "crs": {crs}, "geometry": {geometry}}}"#)
}

#[test]
fn no_command_overwrites_an_input() {
    let sandbox = Sandbox::new();
    sandbox.write("trees.csv", TREES);
    sandbox.write("trees.svg", TREES);
    sandbox.write_grey("dark.png", 1, 2, &[0, 255]);
    fs::create_dir(sandbox.path("sub")).unwrap();
    let before = (sandbox.names(), sandbox.read("dark.png"));
    for job in [
        "sample -r 0.2 --existing trees.csv -o trees.csv",
        "sample -r 0.2 --polygon sub/../trees.csv -o new.csv -o ./trees.csv",
        "sample -r 0.2 --mask dark.png -o dark.png",
        "sample -r 0.2 --density dark.png --max-distance 0.3 -o dark.png",
        "stipple dark.png -o dark.png",
        "analyze trees.svg -o trees.svg",
        "analyze trees.csv --mask dark.png -o dark.png",
    ] {
        assert!(sandbox.refused(job).contains("is also an input"), "{job}");
    }
    assert_eq!((sandbox.names(), sandbox.read("dark.png")), before);
    assert!(["trees.csv", "trees.svg"].iter().all(|name| sandbox.read(name) == TREES.as_bytes()));
}

#[cfg(unix)]
#[test]
fn an_input_is_known_through_links_and_on_standard_input() {
    let sandbox = Sandbox::new();
    sandbox.write("trees.csv", TREES);
    std::os::unix::fs::symlink("trees.csv", sandbox.path("soft.csv")).unwrap();
    std::os::unix::fs::symlink(".", sandbox.path("here")).unwrap();
    fs::hard_link(sandbox.path("trees.csv"), sandbox.path("hard.csv")).unwrap();
    for alias in ["soft.csv", "hard.csv", "here/trees.csv"] {
        for (input, output) in [(alias, "trees.csv"), ("trees.csv", alias)] {
            let message = sandbox.refused(&format!("sample -r 0.2 --existing {input} -o {output}"));
            assert!(message.contains(&format!("is also an input (as {input})")), "{message}");
        }
    }
    let mut command = sandbox.command("sample -r 0.2 --existing - -o trees.csv");
    let output =
        command.stdin(fs::File::open(sandbox.path("trees.csv")).unwrap()).output().unwrap();
    assert_eq!((output.status.code(), sandbox.read("trees.csv")), (Some(2), TREES.into()));
}

#[test]
fn a_system_passes_to_the_output_and_two_are_refused() {
    let sandbox = Sandbox::new();
    let plot =
        r#"{"type": "Polygon", "coordinates": [[[4e5, 6e6], [400090, 6e6], [4e5, 6000090]]]}"#;
    sandbox.write("plot.geojson", with_crs("urn:ogc:def:crs:EPSG::25832", plot));
    sandbox.ok("sample --polygon plot.geojson -r 30 -o trees.geojson");
    let trees: serde_json::Value = serde_json::from_slice(&sandbox.read("trees.geojson")).unwrap();
    assert_eq!(trees["crs"]["properties"]["name"], "urn:ogc:def:crs:EPSG::25832");
    sandbox.ok("verify trees.geojson --polygon plot.geojson -r 30");

    let well = r#"{"type": "Point", "coordinates": [7.5, 54.1]}"#;
    for text in
        [&with_crs("urn:ogc:def:crs:OGC:1.3:CRS84", well), well, "SRID=4326;POINT (7.5 54.1)"]
    {
        sandbox.write("well", text);
        for job in
            ["sample --existing well", "verify well", "analyze trees.geojson --existing well"]
        {
            let message = sandbox.refused(&format!("{job} --polygon plot.geojson -r 30"));
            assert!(message.contains("EPSG:25832") && message.contains("EPSG:4326"), "{message}");
        }
    }
}

#[test]
fn close_points_never_pass_on_the_strength_of_other_columns() {
    let sandbox = Sandbox::new();
    let job = "verify points.csv --size 9x9 -r 1 --allow-holes";
    for table in [
        "age,girth,geometry\n1,2,POINT (4 4)\n7,8,POINT (4.2 4)\n",
        "flow_east,flow_north,map_x,map_y\n1,2,4,4\n7,8,4.2,4\n",
    ] {
        sandbox.write("points.csv", table);
        assert_eq!(sandbox.run(job).code, 1, "{table}");
    }
    sandbox.write("points.csv", "a_x,a_y,b_x,b_y\n1,2,4,4\n7,8,4.2,4\n");
    assert!(sandbox.refused(job).contains("choose with --columns a_x,a_y or b_x,b_y"));
    let code = |columns: &str| sandbox.run(&format!("{job} --columns {columns}")).code;
    assert_eq!(["a_x,a_y", "b_x,b_y", "3,4", "b_x,c_y"].map(code), [0, 1, 1, 2]);
    sandbox.write("points.csv", TREES);
    for job in [job, "sample -r 0.2 --existing points.csv"] {
        assert!(
            sandbox.refused(&format!("{job} --columns u,v")).contains("no input has such columns")
        );
    }
}

#[test]
fn a_mask_of_zeros_and_ones_has_two_readings() {
    let sandbox = Sandbox::new();
    sandbox.write_grey("labels.png", 2, 1, &[0, 1]);
    let message = sandbox.refused("sample -r 0.3 --mask labels.png");
    assert!(message.contains("is the lowest value inside"), "{message}");
}
