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

#[test]
fn the_lines_of_obj_are_its_own_and_a_mesh_is_no_outline() {
    let sandbox = Sandbox::new();
    sandbox.write("rails.obj", "v 0 0 0\nv 9 0 0\nv 0 5 0\nv 9 5 0\nl 1 2\nl -2 -1\n");
    let points = rows(&sandbox.ok("sample --lines rails.obj -r 1").stdout);
    let on = |y: f64| points.iter().filter(|point| (point[1] - y).abs() < 1e-12).count();
    assert!(on(0.0) >= 5 && on(5.0) >= 5 && on(0.0) + on(5.0) == points.len(), "{points:?}");
    sandbox.write("block.obj", crate::solids::BLOCK);
    for flag in ["--polygon", "--lines"] {
        assert!(sandbox.refused(&format!("sample {flag} block.obj -r 1")).contains("--solid"));
    }
}

#[test]
fn colours_of_16_bits_become_bytes_in_ply_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", "x,y,z,red,green,blue\n0,0,0,65535,32896,200\n");
    sandbox.ok("thin a.csv -r 1 -o a.ply -o a.json");
    assert!(sandbox.read("a.ply").ends_with(&[255, 128, 1]));
    assert!(String::from_utf8_lossy(&sandbox.read("a.ply")).contains("property uchar blue"));
    assert!(String::from_utf8_lossy(&sandbox.read("a.json")).contains("65535,32896,200"));
}
