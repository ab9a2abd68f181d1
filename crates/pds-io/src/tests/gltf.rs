use super::meshes::{ELL, floats, is_sound_or_refused, refused, try_mesh};
use crate::{Notes, Source};
use base64::Engine;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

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
pub(super) fn glb(change: impl FnOnce(&mut Value)) -> Vec<u8> {
    glb_with(&[], change)
}

/// As [`glb`], with further accessors of floats from index 3 on, each given by its type and numbers.
pub(super) fn glb_with(more: &[(&str, &[f32])], change: impl FnOnce(&mut Value)) -> Vec<u8> {
    let (mut document, mut data) = gltf();
    for (index, (kind, numbers)) in more.iter().enumerate() {
        let width = if *kind == "MAT4" { 16 } else { usize::from(kind.as_bytes()[3] - b'0') };
        let view = json!({"buffer": 0, "byteOffset": data.len(), "byteLength": 4 * numbers.len()});
        let accessor = json!({
            "bufferView": 2 + index, "componentType": 5126, "type": kind,
            "count": numbers.len() / width,
        });
        document["bufferViews"].as_array_mut().unwrap().push(view);
        document["accessors"].as_array_mut().unwrap().push(accessor);
        data.extend(floats(numbers));
    }
    document["buffers"][0]["byteLength"] = data.len().into();
    change(&mut document);
    let (json, word) = (document.to_string(), |n: usize| (n as u32).to_le_bytes());
    let head = [*b"glTF", word(2), word(28 + json.len() + data.len()), word(json.len()), *b"JSON"];
    [head.as_flattened(), json.as_bytes(), &word(data.len()), b"BIN\0", &data].concat()
}

pub(super) fn embedded_gltf() -> String {
    let (mut document, data) = gltf();
    let digits = base64::engine::general_purpose::STANDARD.encode(data);
    document["buffers"][0]["uri"] = format!("data:application/gltf-buffer;base64,{digits}").into();
    document.to_string()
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
    // A fifth of full light is 124 in sRGB.
    assert_eq!(mesh.colors().unwrap(), [[255, 124, 0]; 12]);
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
        source.mesh(&mut Notes::default()).map(|file| (file.mesh.area(), companions()))
    };
    assert_eq!(read("my%20data.bin").unwrap(), (3.0, vec![folder.join("inner/my data.bin")]));
    assert!(read("../outer.bin").unwrap_err().to_string().contains("not in the file's folder"));
    assert!(read("lost.bin").unwrap_err().to_string().contains("\"lost.bin\" cannot be read"));
    refused(document.to_string(), "GLB");
    std::fs::remove_dir_all(&folder).unwrap();
}

#[test]
fn a_place_on_a_map_keeps_all_its_digits() {
    let file = glb(|document| document["nodes"][0]["translation"] = json!([4_900_000.24, 0, 0]));
    assert_eq!(try_mesh(file).unwrap().mesh.vertices()[4], [4_900_000.24, 0.0, 0.0]);
}

/// The L with a skin of two joints, a morph target that lifts it by 4, and texture coordinates.
fn rigged(change: impl FnOnce(&mut Value)) -> Vec<u8> {
    let (mut unbind, lift) = ([0.0; 32], [0.0, 0.0, 4.0].repeat(6));
    (0..32).filter(|n| n % 16 % 5 == 0).for_each(|n| unbind[n] = 1.0);
    unbind[16 + 13] = -8.0;
    let (joints, weights) = ([0., 1., 0., 0.].repeat(6), [0.75, 0.25, 0., 0.].repeat(6));
    let more = [
        ("VEC4", &joints[..]),
        ("VEC4", &weights),
        ("MAT4", &unbind),
        ("VEC3", &lift),
        ("VEC2", &[0.5, 0.25].repeat(6)),
    ];
    glb_with(&more, |document| {
        document["meshes"][0]["primitives"][0] = json!({
            "mode": 6, "indices": 0, "targets": [{"POSITION": 6}], "material": 0,
            "attributes": {"POSITION": 1, "JOINTS_0": 3, "WEIGHTS_0": 4, "TEXCOORD_1": 7},
        });
        document["materials"] =
            json!([{"pbrMetallicRoughness": {"baseColorTexture": {"texCoord": 1}}}]);
        document["skins"] = json!([{"joints": [1, 2], "inverseBindMatrices": 5}]);
        document["scenes"][0]["nodes"] = json!([0, 1]);
        document["nodes"] = json!([
            {"mesh": 0, "skin": 0, "translation": [100, 0, 0]},
            {"children": [2], "translation": [1, 0, 0]},
            {"translation": [0, 16, 0]},
        ]);
        change(document);
    })
}

#[test]
fn joints_place_a_skin_and_weights_morph_it() {
    let corner = |change: fn(&mut Value)| try_mesh(rigged(change)).unwrap().mesh.vertices()[4];
    assert_eq!(corner(|_| {}), [1.0, 2.0, 0.0]);
    assert_eq!(corner(|document| document["meshes"][0]["weights"] = json!([0.5])), [1.0, 2.0, 2.0]);
    let by_node = |document: &mut Value| {
        document["meshes"][0]["weights"] = json!([0.5]);
        document["nodes"][0] = json!({"mesh": 0, "weights": [1], "scale": [1, 1, 2]});
    };
    assert_eq!(corner(by_node), [0.0, 0.0, 8.0]);
    refused(rigged(|document| document["skins"][0]["joints"] = json!([1])), "has no joint 1");
}

#[test]
fn texture_coordinates_are_those_of_the_base_colour() {
    let uv = |transform: Value| {
        let file = rigged(|document| {
            let texture = &mut document["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"];
            texture["extensions"] = json!({"KHR_texture_transform": transform});
        });
        try_mesh(file).unwrap().mesh.uvs().map(|uvs| uvs[0].map(|x| (1e9 * x).round() / 1e9))
    };
    assert_eq!(uv(json!({})), Some([0.5, 0.25]));
    assert_eq!(uv(json!({"scale": [16, 4], "offset": [1, 2]})), Some([9.0, 3.0]));
    assert_eq!(
        uv(json!({"scale": [2, 1], "rotation": std::f64::consts::FRAC_PI_2})),
        Some([0.25, -1.0])
    );
    assert_eq!(uv(json!({"texCoord": 0})), None);
}

#[test]
fn a_required_extension_is_applied_or_refused_by_name() {
    let file = glb_with(&[("VEC3", &[0., 0., 1., 0., 0., 2.])], |document| {
        document["extensionsRequired"] =
            json!(["KHR_node_visibility", "EXT_mesh_gpu_instancing", "KHR_materials_unlit"]);
        document["scenes"][0]["nodes"] = json!([0, 2]);
        document["nodes"] = json!([
            {"children": [1], "extensions": {"KHR_node_visibility": {"visible": false}}},
            {"mesh": 0},
            {"mesh": 0, "extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 3}}}},
        ]);
    });
    assert_eq!(try_mesh(file).unwrap().mesh.bounds(), ([0.0, 0.0, 1.0], [2.0, 2.0, 2.0]));
    for name in ["KHR_draco_mesh_compression", "EXT_meshopt_compression", "CESIUM_RTC"] {
        refused(glb(|document| document["extensionsRequired"] = json!([name])), name);
    }
}

#[test]
fn a_fault_is_named_with_its_place() {
    let moved = json!({"buffer": 0, "byteOffset": 20, "byteLength": 6});
    refused(&glb(|_| {})[..500], "is cut short");
    for (pointer, value, message) in [
        ("/accessors/1/count", json!(1e15), "accessors[1]: announces 1000000000000000 elements"),
        ("/accessors/1/count", json!(5), "meshes[0]: its attributes differ"),
        ("/bufferViews/0", moved, "meshes[0]: the vertex index 255"),
        ("/bufferViews/1/byteLength", json!(97), "bufferViews[1]: runs past"),
        ("/nodes/0", json!({"children": [0]}), "nodes[0]: is its own ancestor"),
        ("/nodes/0/mesh", json!(1), "nodes[0]: refers to meshes[1]"),
    ] {
        refused(glb(|document| *document.pointer_mut(pointer).unwrap() = value), message);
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

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        ..Config::with_cases(1000)
    })]

    #[test]
    fn any_value_anywhere_gives_an_error_or_a_sound_surface(
        place in any::<Index>(),
        json in select(&["0", "1", "3", "5", "-1", "0.5", "5123", "1e19", "null", "[]", "{}", "\"VEC2\""][..]),
    ) {
        let change = |document: &mut Value| {
            let mut all = Vec::new();
            pointers(document, String::new(), &mut all);
            *document.pointer_mut(place.get::<String>(&all)).unwrap() = serde_json::from_str(json).unwrap();
        };
        prop_assert!(is_sound_or_refused(&glb(change)) && is_sound_or_refused(&rigged(change)));
    }
}
