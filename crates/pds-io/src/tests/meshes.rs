use crate::error::Result;
use crate::{MeshFile, Notes, Source};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

/// An L of area 3. A fan from its first corner would cover 4.
const ELL: [[f32; 3]; 6] =
    [[2., 1., 0.], [1., 1., 0.], [1., 2., 0.], [0., 2., 0.], [0., 0., 0.], [2., 0., 0.]];
const ELL_TRIANGLES: [[usize; 3]; 4] = [[1, 2, 3], [1, 3, 4], [1, 4, 5], [1, 5, 0]];

fn try_mesh(bytes: impl AsRef<[u8]>) -> Result<MeshFile> {
    Source::from_bytes("m", bytes.as_ref().to_vec())?.mesh(&mut Notes::default())
}

#[track_caller]
fn refused(bytes: impl AsRef<[u8]>, words: &str) {
    let error = try_mesh(bytes).unwrap_err().to_string();
    assert!(error.contains(words), "{error}");
}

fn lines(before: &str, corners: &[[f32; 3]]) -> String {
    corners.iter().map(|[x, y, z]| format!("{before}{x} {y} {z}\n")).collect()
}

fn floats(values: &[f32]) -> Vec<u8> {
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

/// The L as a fan, with a colour between each two positions.
fn gltf() -> (Value, Vec<u8>) {
    let mut data = vec![1, 2, 3, 4, 5, 0, 0, 0];
    for corner in ELL {
        data.extend(floats(&corner).into_iter().chain([255, 51, 0, 255]));
    }
    let document = json!({
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [
            {"mode": 6, "indices": 0, "attributes": {"POSITION": 1, "COLOR_0": 2, "_SIZE": 0}}
        ]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5121, "count": 6, "type": "SCALAR"},
            {"bufferView": 1, "componentType": 5126, "count": 6, "type": "VEC3"},
            {"bufferView": 1, "componentType": 5121, "count": 6, "type": "VEC4",
             "byteOffset": 12, "normalized": true},
        ],
        "bufferViews": [
            {"buffer": 0, "byteLength": 6},
            {"buffer": 0, "byteOffset": 8, "byteLength": 96, "byteStride": 16},
        ],
        "buffers": [{"byteLength": 104}],
    });
    (document, data)
}

/// [`gltf`] as GLB, after a change to its document.
fn glb(change: impl FnOnce(&mut Value)) -> Vec<u8> {
    let (mut document, data) = gltf();
    change(&mut document);
    let (json, word) = (document.to_string(), |n: usize| (n as u32).to_le_bytes());
    let head = [*b"glTF", word(2), word(28 + json.len() + data.len()), word(json.len()), *b"JSON"];
    [head.as_flattened(), json.as_bytes(), &word(data.len()), b"BIN\0", &data].concat()
}

fn embedded_gltf() -> String {
    const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let (mut document, data) = gltf();
    let bit = |n: usize| data.get(n / 8).map_or(0, |byte| usize::from(byte >> (7 - n % 8) & 1));
    let digit = |n: usize| char::from(DIGITS[(0..6).fold(0, |sum, b| 2 * sum + bit(6 * n + b))]);
    let digits: String = (0..(8 * data.len()).div_ceil(6)).map(digit).collect();
    document["buffers"][0]["uri"] = format!("data:application/gltf-buffer;base64,{digits}=").into();
    document.to_string()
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
fn values_that_a_face_does_not_announce_get_a_note() {
    let (text, mut notes) = (text_ply().replace(" 4 5\n", " 4 5 1 1\n"), Notes::default());
    let file = Source::from_bytes("m", text.into()).unwrap().mesh(&mut notes).unwrap();
    assert!(file.mesh.area() == 3.0 && notes.iter().any(|note| note.contains("more values")));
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
fn gltf_nodes_place_turn_and_mirror_their_meshes() {
    let file = try_mesh(glb(|document| {
        document["nodes"] = json!([
            {"children": [1, 2], "translation": [10, 0, 0], "rotation": [1, 0, 0, 1]},
            {"mesh": 0, "scale": [2, 3, 1]},
            {"mesh": 0, "matrix": [-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 5, 1]},
            {"mesh": 0},
        ]);
    }));
    let file = file.unwrap();
    let mesh = &file.mesh;
    assert_eq!(mesh.area(), 21.0);
    assert_eq!([mesh.vertices()[0], mesh.vertices()[6]], [[14.0, 0.0, 3.0], [8.0, -5.0, 1.0]]);
    assert!((0..8).all(|face| mesh.face_normal(face) == Some([0.0, -1.0, 0.0])));
    assert_eq!(mesh.colors().unwrap(), [[255, 51, 0]; 12]);
    assert_eq!(file.property("size").unwrap()[5..8], [0.0, 1.0, 2.0]);
}

#[test]
fn a_sparse_accessor_moves_its_vertices() {
    let mesh = try_mesh(glb(|document| {
        document["accessors"][1]["sparse"] = json!({
            "count": 1,
            "indices": {"bufferView": 0, "componentType": 5121},
            "values": {"bufferView": 1},
        });
    }));
    assert_eq!(mesh.unwrap().mesh.vertices()[..3], [[2., 1., 0.], [2., 1., 0.], [1., 2., 0.]]);
}

#[test]
fn gltf_reads_buffers_from_its_own_folder_only() {
    let folder = std::env::temp_dir().join(format!("pds-gltf-{}", std::process::id()));
    std::fs::create_dir_all(folder.join("inner")).unwrap();
    let (mut document, data) = gltf();
    std::fs::write(folder.join("inner/my data.bin"), &data).unwrap();
    std::fs::write(folder.join("outer.bin"), &data).unwrap();
    let mut read = |uri: &str| {
        document["buffers"][0]["uri"] = uri.into();
        std::fs::write(folder.join("inner/a.gltf"), document.to_string()).unwrap();
        let source = Source::open(folder.join("inner/a.gltf"))?;
        let companions = source.companions();
        source.mesh(&mut Notes::default()).map(|file| (file.mesh.area(), companions))
    };
    assert_eq!(read("my%20data.bin").unwrap(), (3.0, vec![folder.join("inner/my data.bin")]));
    assert!(read("../outer.bin").unwrap_err().to_string().contains("not in the file's folder"));
    assert!(read("lost.bin").unwrap_err().to_string().contains("\"lost.bin\" cannot be read"));
    refused(document.to_string(), "GLB");
    std::fs::remove_dir_all(&folder).unwrap();
}

#[test]
fn a_fault_in_text_is_named_with_its_line() {
    refused(obj().replace("6//1", "7//1"), "line 11: a face uses vertex 7, but the file has 6");
    refused(obj().replace("-4//1", "-7//1"), "line 11: \"-7\" is not the number of a vertex");
    refused(obj().replace("f 1//1", "f 0//1"), "line 11: \"0\"");
    refused(obj().replace("6//1", "6//2"), "uses normal 2");
    refused(obj().replace("v 1 2", "v nan 2"), "line 5: NaN");
    refused(obj() + "f 1 2", "line 12: a face has 2");
    refused("v 0 0 0\nv 1 1 1\nv 2 2 2\nf 1 2 3\n", "area");
    refused("v 0 0 0\n", "no faces");
    refused(off().replace(" 5 255", " 6 255"), "line 9: the vertex index 6 is out of range");
    refused(off().replace("OFF6", "OFF4000000000"), "line 1: is cut short");
    refused(off().replace("6 1 0", "6 2 0"), "announces 2 faces, but 1 follow");
    refused(text_stl().trim_end_matches("endsolid a\n"), "line 35: is cut short");
    refused(text_stl().replacen("vertex 1 2", "vertex 1 inf", 1), "line 5: inf");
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
    refused(changed(binary_stl(), 80, &[255; 4]), "4294967295 facets, but 4 follow");
    refused(changed(binary_stl(), 146, &floats(&[f32::NAN])), "the facet at index 1: NaN");
    let (ply, body) = (binary_ply(), ply_header("binary_big_endian").len());
    refused(&ply[..ply.len() - 1], "6 rows of the element vertex, but 5 follow");
    refused(changed(ply, body + 1, &[1]), "the face at index 0: the vertex index 256");
    refused(&glb(|_| {})[..500], "is cut short");
    for (pointer, value, message) in [
        ("/accessors/1/count", json!(1e15), "accessors[1]: announces 1000000000000000 elements"),
        ("/accessors/1/count", json!(5), "accessors[0]: the vertex index 5"),
        ("/accessors/2/count", json!(5), "meshes[0]: its attributes differ"),
        ("/bufferViews/1/byteLength", json!(97), "bufferViews[1]: runs past"),
        ("/nodes/0", json!({"children": [0]}), "nodes[0]: is its own ancestor"),
        ("/nodes/0/mesh", json!(1), "nodes[0]: refers to meshes[1]"),
    ] {
        refused(glb(|document| *document.pointer_mut(pointer).unwrap() = value), message);
    }
    let draco = json!(["KHR_draco_mesh_compression"]);
    refused(glb(|document| document["extensionsRequired"] = draco), "without compression");
}

#[test]
fn a_table_with_a_mesh_s_words_stays_a_table() {
    for table in ["v 1.5 2.5 3.5\nw 4.5 5.5 6.5\n", "off x y z\n0 1 2 3\n1 4 5 6\n"] {
        assert_eq!(super::read(table, None).0.len(), 2);
    }
}

/// Every value of a document, by its pointer.
fn pointers(value: &Value, own: String, all: &mut Vec<String>) {
    for (key, member) in value.as_object().into_iter().flatten() {
        pointers(member, format!("{own}/{key}"), all);
    }
    for (index, item) in value.as_array().into_iter().flatten().enumerate() {
        pointers(item, format!("{own}/{index}"), all);
    }
    all.push(own);
}

fn is_sound_or_refused(bytes: &[u8]) -> bool {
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

    #[test]
    fn any_value_anywhere_in_gltf_gives_an_error_or_a_sound_surface(
        place in any::<Index>(),
        json in select(&["0", "1", "3", "5", "-1", "0.5", "5123", "1e19", "null", "[]", "{}", "\"VEC2\""][..]),
    ) {
        prop_assert!(is_sound_or_refused(&glb(|document| {
            let mut all = Vec::new();
            pointers(document, String::new(), &mut all);
            *document.pointer_mut(place.get::<String>(&all)).unwrap() = serde_json::from_str(json).unwrap();
        })), "a value was taken as it came");
    }
}
