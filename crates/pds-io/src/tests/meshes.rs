use super::gltf::{embedded_gltf, glb};
use crate::error::Result;
use crate::{MeshFile, Notes, Source};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

/// An L of area 3. A fan from its first corner would cover 4.
pub(super) const ELL: [[f32; 3]; 6] =
    [[2., 1., 0.], [1., 1., 0.], [1., 2., 0.], [0., 2., 0.], [0., 0., 0.], [2., 0., 0.]];
const ELL_TRIANGLES: [[usize; 3]; 4] = [[1, 2, 3], [1, 3, 4], [1, 4, 5], [1, 5, 0]];

pub(super) fn try_mesh(bytes: impl AsRef<[u8]>) -> Result<MeshFile> {
    Source::from_bytes("m", bytes.as_ref().to_vec())?.mesh(&mut Notes::default())
}

#[track_caller]
pub(super) fn refused(bytes: impl AsRef<[u8]>, words: &str) {
    let error = try_mesh(bytes).unwrap_err().to_string();
    assert!(error.contains(words), "{error}");
}

fn lines(before: &str, corners: &[[f32; 3]]) -> String {
    corners.iter().map(|[x, y, z]| format!("{before}{x} {y} {z}\n")).collect()
}

pub(super) fn floats(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn obj() -> String {
    format!("# L\no ell\n{}vn 0 0 1\nf 1//1 2//1 \\\n -4//1 -3//1 5//1 6//1\n", lines("v ", &ELL))
}

fn off() -> String {
    format!("OFF6 1 0 # glued\n\n{}6 0 1 2 3 4 5 255 0 0\n", lines("", &ELL))
}

fn text_stl() -> String {
    let solid = |triangle: &[usize; 3]| {
        let corners = lines("vertex ", &triangle.map(|corner| ELL[corner]));
        format!("SOLID a\nfacet normal 0 0 0\nouter loop\n{corners}endloop\nendfacet\nendsolid a\n")
    };
    ELL_TRIANGLES.iter().map(solid).collect()
}

fn binary_stl() -> Vec<u8> {
    let mut bytes = format!("{:80}\x04\0\0\0", "solid all the same").into_bytes();
    for triangle in ELL_TRIANGLES {
        bytes.extend(floats(&[f32::NAN; 3]));
        bytes.extend(floats(triangle.map(|corner| ELL[corner]).as_flattened()));
        bytes.extend([0, 0]);
    }
    bytes
}

/// The faces come first, and each vertex has a list in the middle.
fn ply_header(format: &str) -> String {
    format!(
        "ply\nformat {format} 1.0\nelement face 1\nproperty list uchar short vertex_indices\n\
         element vertex 6\nproperty list uchar uchar tags\nproperty float x\nproperty float y\n\
         property float z\nend_header\n"
    )
}

fn text_ply() -> String {
    format!("{}6 0 1 2 3 4 5\n{}", ply_header("ascii"), lines("1 9 ", &ELL))
}

fn binary_ply() -> Vec<u8> {
    let mut bytes = ply_header("binary_big_endian").into_bytes();
    bytes.extend([6, 0, 0, 0, 1, 0, 2, 0, 3, 0, 4, 0, 5]);
    for corner in ELL {
        bytes.extend([2, 7, 7].into_iter().chain(corner.iter().flat_map(|x| x.to_be_bytes())));
    }
    bytes
}

fn files() -> Vec<Vec<u8>> {
    let texts = [obj(), off(), text_stl(), text_ply(), embedded_gltf()].map(String::into_bytes);
    texts.into_iter().chain([binary_stl(), binary_ply(), glb(|_| {})]).collect()
}

#[test]
fn every_format_gives_the_same_surface_and_the_same_points() {
    for bytes in files() {
        let mesh = try_mesh(&bytes).unwrap().mesh;
        assert_eq!((mesh.area(), mesh.triangles().len()), (3.0, 4));
        assert!((0..4).all(|face| mesh.face_normal(face) == Some([0.0, 0.0, 1.0])));
        let (file, notes) = super::read(&bytes, None);
        assert!(ELL.iter().all(|corner| file.as_points().contains(&corner.map(f64::from))));
        assert_eq!(file.len(), 6);
        assert!(notes.contains("only the vertices are read"), "{notes}");
    }
}

#[test]
fn text_survives_other_line_ends_and_encodings() {
    for text in [obj(), off(), text_stl(), text_ply(), embedded_gltf()] {
        let wide = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let others =
            [text.replace('\n', "\r\n"), text.replace('\n', "\r"), format!("\u{feff}{text}")];
        for bytes in others.map(String::into_bytes).into_iter().chain([wide]) {
            assert_eq!(try_mesh(bytes).unwrap().mesh.area(), 3.0, "{text}");
        }
    }
}

#[test]
fn what_exporters_get_wrong_is_read_past() {
    let padded = |padding: &[u8]| [&binary_stl(), padding].concat();
    for (bytes, note) in [
        (obj().replace("6//1", "6/4/2").into(), "that the file does not have"),
        ((obj() + "f 1 2\nf 3\n").into(), "2 faces of under 3 corners"),
        ((off().replace("6 1 0", "6 2 0") + "2 0 1 9 9 9\n").into(), "1 face of under 3"),
        (text_ply().replace(" 4 5\n", " 4 5 1 1\n").into(), ""),
        (text_ply().replace("1.0\n", "1.0\nMade by a modeller\n").into(), ""),
        (padded(b"\r\n"), ""),
        (padded(&[0; 228]), ""),
    ] {
        let mut notes = Notes::default();
        let file = Source::from_bytes("m", bytes.clone()).unwrap().mesh(&mut notes).unwrap();
        assert_eq!((file.mesh.area(), file.mesh.triangles().len()), (3.0, 4));
        assert!(notes.iter().collect::<String>().contains(note), "{notes:?}");
        assert_eq!(super::read(&bytes, None).0.len(), 6);
    }
}

#[test]
fn a_seam_keeps_both_of_its_sides() {
    let obj = "v 5000000.125 0 0 1 0 0\nv 5000001 0 0 0 1 0\nv 5000000 1 0 0 0 1\nv 5000001 1 0 1 1 1\n\
               vt 0 0\nvt 1 0.5\nvn 0 3 4\nf 1/1/1 2/1/1 3/1/1\nf 2/2 4/2 3/2\n";
    let mesh = try_mesh(obj).unwrap().mesh;
    let first = [1.0, 0.0, 0.0];
    assert_eq!((mesh.vertices()[0][0], mesh.vertices().len()), (5_000_000.125, 6));
    assert_eq!([0, 1].map(|face| mesh.uv_at(face, first)), [Some([0.0; 2]), Some([1.0, 0.5])]);
    assert_eq!(mesh.normal_at(0, first), Some([0.0, 0.6, 0.8]));
    assert_eq!(mesh.normal_at(1, first), Some([0.0, 0.0, 1.0]));
    assert_eq!(mesh.color_at(1, first), Some([0, 255, 0]));
    assert_eq!(try_mesh(off()).unwrap().mesh.color_at(3, first), Some([255, 0, 0]));
}

#[test]
fn ply_has_properties_strips_and_attributes_at_corners() {
    let ply = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\n\
               property float z\nproperty uchar red\nproperty uchar green\nproperty uchar blue\n\
               property float Radius\nelement face 1\nproperty list uchar int vertex_index\n\
               property list uchar float texcoord\nelement tristrips 1\n\
               property list int int vertex_indices\nend_header\n\
               0 0 0 1 0 0 0.1\n1 0 0 0 0 0 0.2\n0 1 0 0 0 0 0.3\n1 1 0 0 0 0 0.4\n\
               3 0 1 2 6 0.5 0.25 1 0 0 1\n5 0 1 2 3 -1\n";
    let file = try_mesh(ply).unwrap();
    assert!((0..3).all(|face| file.mesh.face_normal(face) == Some([0.0, 0.0, 1.0])));
    assert_eq!(file.mesh.uv_at(0, [1.0, 0.0, 0.0]), Some([0.5, 0.25]));
    assert_eq!(file.mesh.colors().unwrap()[0], [1, 0, 0]);
    assert_eq!(file.property("radius").unwrap(), [0.1, 0.2, 0.3, 0.4, 0.1, 0.2, 0.3]);
    assert!(file.property("size").unwrap_err().to_string().contains("\"Radius\""));
}

#[test]
fn a_fault_in_text_is_named_with_its_line() {
    refused(obj().replace("6//1", "7//1"), "line 11: vertex 7 is used, but the file has 6");
    refused(obj().replace("-4//1", "-7//1"), "line 11: \"-7\" is not an index");
    refused(obj().replace("f 1//1", "f 0//1"), "line 11: \"0\"");
    refused(obj().replace("v 1 2", "v nan 2"), "vertex 2 (counting from 0)");
    refused("v 0 0 0\nv 1 1 1\nv 2 2 2\nf 1 2 3\n", "area");
    refused("v 0 0 0\n", "no faces");
    refused(off().replace(" 5 255", " 6 255"), "line 9: the vertex index 6 is out of range");
    refused(off().replace("OFF6", "OFF4000000000"), "announces 4000000000 vertices");
    refused(off().replace("6 1 0", "6 2 0"), "6 vertices and 2 faces, but 7 lines follow");
    refused(text_stl().trim_end_matches("endsolid a\n"), "a solid has no endsolid");
    refused(text_stl().replacen("vertex 1 2", "vertex 1 z", 1), "line 5: \"z\" is not a number");
    refused(text_ply().replace(" 4 5\n", " 4 -1\n"), "line 11: the vertex index -1");
    refused("x,y\n1,2\n", "is not a mesh");
}

#[test]
fn a_fault_in_binary_is_named_with_its_place() {
    let changed = |mut bytes: Vec<u8>, at: usize, new: &[u8]| {
        bytes[at..][..new.len()].copy_from_slice(new);
        bytes
    };
    refused(&binary_stl()[..200], "announces 4 facets, but 2 follow");
    refused(changed(binary_stl(), 80, &[2]), "announces 2 facets, but 4 follow");
    refused(changed(binary_stl(), 80, &[255; 4]), "4294967295 facets, but 4 follow");
    refused(changed(binary_stl(), 146, &floats(&[f32::NAN])), "vertex 3 (counting from 0)");
    let (ply, body) = (binary_ply(), ply_header("binary_big_endian").len());
    refused(&ply[..ply.len() - 1], "6 rows of the element vertex, but 5 follow");
    refused(changed(ply, body + 1, &[1]), "the face at index 0: the vertex index 256");
}

#[test]
fn a_table_with_a_mesh_s_words_stays_a_table() {
    for table in ["v 1.5 2.5 3.5\nw 4.5 5.5 6.5\n", "off x y z\n0 1 2 3\n1 4 5 6\n"] {
        assert_eq!(super::read(table, None).0.len(), 2);
    }
}

pub(super) fn is_sound_or_refused(bytes: &[u8]) -> bool {
    let is_sound = |file: MeshFile| file.mesh.area() > 0.0 && file.mesh.area().is_finite();
    let points = super::try_read(bytes, None);
    try_mesh(bytes).map_or(true, is_sound)
        && points.map_or(true, |(file, _)| file.coordinates.iter().all(|x| x.is_finite()))
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        ..Config::with_cases(600)
    })]

    #[test]
    fn a_damaged_mesh_gives_an_error_or_a_sound_surface(
        edits in vec((any::<Index>(), 0..3_usize, select(vec![
            &b""[..], b"\0", b"\xff", b"\x7f", b"\n", b" ", b"/", b"\\", b"#", b"-", b"0", b"7",
            b"\xc3\xa9", b"1e308", b"nan", b"4294967295", b"99999999999999999999",
        ])), 1..4),
        cut in proptest::option::weighted(0.2, any::<Index>()),
    ) {
        for mut bytes in files() {
            for (place, removed, added) in &edits {
                let start = place.index(bytes.len() - 2);
                bytes.splice(start..start + removed, added.iter().copied());
            }
            bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
            prop_assert!(is_sound_or_refused(&bytes));
        }
    }
}
