//! What the command takes from the files of meshes and clouds.

use crate::Sandbox;
use crate::sample::rows;

#[test]
fn a_texture_is_read_only_for_the_colour_and_is_then_an_input() {
    let sandbox = Sandbox::new();
    let obj = "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0.5 0.75\nusemtl bark\nf 1/1 2/1 3/1\n";
    sandbox.write("a.obj", obj);
    sandbox.write("a.mtl", "newmtl bark\nmap_Kd a.png\n");
    let request = "sample --mesh a.obj -r 0.3 --attributes color";
    sandbox.ok("sample --mesh a.obj -r 0.3");
    assert!(sandbox.refused(request).contains("\"a.png\" cannot be read"));
    sandbox.write_grey("a.png", 1, 2, &[90, 200]);
    let points = rows(&sandbox.ok(request).stdout);
    assert!(!points.is_empty() && points.iter().all(|point| point[3..] == [90.0; 3]));
    sandbox.refused(&format!("{request} -o a.png"));
}

#[test]
fn vtp_has_all_the_points_of_a_stream() {
    let sandbox = Sandbox::new();
    sandbox.ok("sample -r 0.005 -o a.vtp -o a.csv");
    let count = rows(&String::from_utf8(sandbox.read("a.csv")).unwrap()).len();
    let counts = format!("NumberOfPoints=\"{count}\" NumberOfVerts=\"{count}\"");
    assert!(String::from_utf8_lossy(&sandbox.read("a.vtp")).contains(&counts));
}
