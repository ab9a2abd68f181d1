use super::gltf::{glb, glb_with};
use super::source;
use crate::error::Result;
use crate::{Notes, Source};
use base64::Engine;
use pds_geom::Mesh;
use serde_json::{Value, json};

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const WHITE: [u8; 3] = [255; 3];

/// Red and green above blue and white.
fn image() -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 2, 2);
    encoder.set_color(png::ColorType::Rgb);
    encoder
        .write_header()
        .unwrap()
        .write_image_data([RED, GREEN, BLUE, WHITE].as_flattened())
        .unwrap();
    bytes
}

fn color(mesh: &Mesh, face: usize) -> [u8; 3] {
    mesh.color_at(face, [1.0, 0.0, 0.0]).unwrap()
}

fn painted(bytes: Vec<u8>) -> Result<Mesh> {
    Ok(source(bytes)?.mesh_with_materials(&mut Notes::default())?.mesh)
}

/// A mesh whose every place has the texture coordinates `uv`.
fn textured(uv: [f32; 2], change: impl FnOnce(&mut Value)) -> Vec<u8> {
    glb_with(&[("VEC2", &uv.repeat(6))], |document| {
        let digits = base64::engine::general_purpose::STANDARD.encode(image());
        let primitive = &mut document["meshes"][0]["primitives"][0];
        primitive["attributes"] = json!({"POSITION": 1, "TEXCOORD_0": 3});
        primitive["material"] = 0.into();
        document["materials"] =
            json!([{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}]);
        document["textures"] = json!([{"source": 0, "sampler": 0}]);
        document["samplers"] = json!([{}]);
        document["images"] = json!([{"uri": format!("data:image/png;base64,{digits}")}]);
        change(document);
    })
}

#[test]
fn each_part_of_gltf_has_its_factor_times_the_colours_of_its_vertices() {
    let file = glb(|document| {
        let part = |attributes, material| json!({"mode": 6, "indices": 0, "attributes": attributes, "material": material});
        let parts = document["meshes"][0]["primitives"].as_array_mut().unwrap();
        parts.extend([
            part(json!({"POSITION": 1}), 0),
            part(json!({"POSITION": 1, "COLOR_0": 2}), 0),
        ]);
        document["materials"] =
            json!([{"pbrMetallicRoughness": {"baseColorFactor": [0.2, 1, 1, 1]}}]);
    });
    let mesh = painted(file).unwrap();
    assert_eq!(
        [3, 4, 8].map(|face| color(&mesh, face)),
        [[255, 124, 0], [124, 255, 255], [124, 124, 0]]
    );
}

#[test]
fn a_texture_of_gltf_is_looked_up_as_its_sampler_says() {
    let at = |uv, sampler: Value| {
        color(&painted(textured(uv, |document| document["samplers"][0] = sampler)).unwrap(), 0)
    };
    assert_eq!(
        [[0.25, 0.25], [0.75, 0.25], [0.25, 0.75]].map(|uv| at(uv, json!({}))),
        [RED, GREEN, BLUE]
    );
    // Half of full light is 188 in sRGB.
    assert_eq!(at([0.5, 0.25], json!({})), [188, 188, 0]);
    assert_eq!(at([0.49, 0.25], json!({"magFilter": 9728})), RED);
    assert_eq!(at([1.25, -0.25], json!({})), BLUE);
    assert_eq!(at([1.75, 0.25], json!({"wrapS": 33648})), RED);
    assert_eq!(at([0.75, 2.25], json!({"wrapT": 33071})), WHITE);

    let lost = textured([0.0; 2], |document| document["images"][0]["uri"] = "bark.png".into());
    assert!(painted(lost.clone()).unwrap_err().to_string().contains("images[0]: \"bark.png\""));
    assert!(!source(lost).unwrap().mesh(&mut Notes::default()).unwrap().mesh.has_colors());
}

#[test]
fn obj_takes_its_colours_from_the_files_in_its_folder() {
    let folder = std::env::temp_dir().join(format!("pds-mtl-{}", std::process::id()));
    std::fs::create_dir_all(folder.join("maps")).unwrap();
    std::fs::write(folder.join("maps/old bark.png"), image()).unwrap();
    let read = |library: &str, vertex_color: &str, map: &str| {
        let obj = format!(
            "mtllib {library}\nv 0 0 0 {vertex_color}\nv 1 0 0\nv 0 1 0\nvt 0.25 0.25\nf 1 2 3\n\
             usemtl flat paint\nf 1 2 3\nusemtl bark\nf 1/1 2/1 3/1\n"
        );
        let mtl = format!("newmtl flat paint\nKd 0.2 0.4 1\nnewmtl bark\nKd 0 0 0\nmap_Kd {map}\n");
        std::fs::write(folder.join("a.obj"), obj).unwrap();
        std::fs::write(folder.join("a b.mtl"), mtl).unwrap();
        let source = Source::open(folder.join("a.obj")).unwrap();
        let companions = source.companions();
        let mesh =
            source.mesh_with_materials(&mut Notes::default()).map_err(|e| e.to_string())?.mesh;
        Ok::<_, String>(([0, 1, 2].map(|face| color(&mesh, face)), companions().len()))
    };
    let map = "maps\\old bark.png";
    assert_eq!(read("a b.mtl", "", map), Ok(([WHITE, [51, 102, 255], BLUE], 2)));
    assert_eq!(read("a b.mtl", "", &format!("-s 3 1 1 -o 0 0.5 -bm 1 {map}")).unwrap().0[2], GREEN);
    assert_eq!(
        read("a b.mtl", "1 0 0.2", map).unwrap().0,
        [[255, 0, 51], [255, 0, 51], [0, 0, 51]]
    );
    assert_eq!(read("lost.mtl", "1 0 0", map).unwrap().0, [RED; 3]);
    assert!(read("lost.mtl", "", map).unwrap_err().contains("\"lost.mtl\" cannot be read"));
    assert!(read("a b.mtl", "", "lost.png").unwrap_err().contains("\"lost.png\" cannot be read"));
    assert!(read("a b.mtl", "", "../bark.png").unwrap_err().contains("not in the file's folder"));
    std::fs::remove_dir_all(&folder).unwrap();
}

#[test]
fn a_damaged_library_of_materials_gives_an_error_or_a_colour() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    let obj = "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0.2 0.2\n\
               usemtl a\nf 1 2 3\nusemtl b\nf 1/1 2/1 3/1\n";
    std::fs::write(path("a.obj"), obj).unwrap();
    std::fs::write(path("b.png"), image()).unwrap();
    let whole =
        b"newmtl a\nKd 0.2 0.4 1 # blue\nnewmtl b\nmap_Kd -s 3e9 1 -o 0.5 -clamp on b.png\n";
    let mut outcomes = [0; 2];
    for mtl in super::damaged(whole, 1000) {
        std::fs::write(path("a.mtl"), mtl).unwrap();
        let read = Source::open(path("a.obj")).unwrap().mesh_with_materials(&mut Notes::default());
        outcomes[usize::from(read.is_ok())] += 1;
        match read {
            Ok(file) => assert!(file.mesh.color_at(1, [1.0, 0.0, 0.0]).is_some()),
            Err(error) => assert!(error.to_string().contains("the material"), "{error}"),
        }
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}
