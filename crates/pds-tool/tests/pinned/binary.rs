//! The pinned cases' inputs in binary formats, each laid out as its specification says.

use crate::inputs::{FACES, TRIANGLES, VERTICES, cloud, noise};
use png::{BitDepth, ColorType};

fn floats(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn npy(kind: &str, shape: &str, data: impl Iterator<Item = u8>) -> Vec<u8> {
    let header = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': {shape}, }}");
    b"\x93NUMPY\x01\0\x76\0"
        .iter()
        .copied()
        .chain(format!("{header:117}\n").bytes())
        .chain(data)
        .collect()
}

/// A density of 4 cells along each axis.
fn density(dimension: u32) -> Vec<u8> {
    let values = (0..4usize.pow(dimension)).map(|cell| noise(cell, 9) as f64 / 8.0);
    let shape = format!("({})", "4, ".repeat(dimension as usize));
    npy("<f8", &shape, values.flat_map(f64::to_le_bytes))
}

/// An image of 8 by 6 pixels of noise.
fn png(color: ColorType, depth: BitDepth) -> Vec<u8> {
    let length = 48 * color.samples() * depth as usize / 8;
    let samples: Vec<u8> = (0..length).map(|n| noise(n, 256) as u8).collect();
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 8, 6);
    encoder.set_color(color);
    encoder.set_depth(depth);
    encoder.write_header().unwrap().write_image_data(&samples).unwrap();
    bytes
}

/// A baseline colour JPEG of 32 by 32 pixels, with its chroma at half size.
fn jpeg() -> Vec<u8> {
    // Both Huffman tables give the symbol n the four bits of n. Each block has a DC step and five
    // AC coefficients of three bits each, and then the symbol 0, which ends it.
    let block = |block: usize| {
        let terms = (0..6).map(|term| format!("0011{:03b}", noise(6 * block + term, 8)));
        terms.collect::<String>() + "0000"
    };
    let bits: String = (0..4 * 6).map(block).collect();
    let mut bytes = vec![0xff, 0xd8];
    let mut segment = |marker: u8, body: &[u8]| {
        bytes.extend([0xff, marker, 0, body.len() as u8 + 2].iter().chain(body));
    };
    segment(0xe0, b"JFIF\0\x01\x01\0\0\x01\0\x01\0\0");
    segment(0xdb, &[[0].as_slice(), &[24; 64]].concat());
    segment(0xc0, &[8, 0, 32, 0, 32, 3, 1, 0x22, 0, 2, 0x11, 0, 3, 0x11, 0]);
    for class in [0x00, 0x10] {
        segment(0xc4, &[[class, 0, 0, 0, 4].as_slice(), &[0; 12], &[0, 1, 2, 3]].concat());
    }
    segment(0xda, &[3, 1, 0, 2, 0, 3, 0, 0, 63, 0]);
    // No byte is 0xff, which would need a zero after it: at most five ones come in a row.
    let byte = |at: usize| u8::from_str_radix(&bits[8 * at..][..8], 2).unwrap();
    bytes.extend((0..bits.len() / 8).map(byte).chain([0xff, 0xd9]));
    bytes
}

/// LAS 1.2 with point format 0, in millimetres. The rank is the intensity.
fn las() -> Vec<u8> {
    let mut bytes = vec![0; 227];
    let mut set = |at: usize, value: &[u8]| bytes[at..][..value.len()].copy_from_slice(value);
    set(0, b"LASF");
    set(24, &[1, 2]);
    set(94, &[227, 0, 227]);
    set(105, &[20, 0, 44, 1, 0, 0, 44, 1]);
    for axis in 0..3 {
        set(131 + 8 * axis, &0.001f64.to_le_bytes());
        set(179 + 16 * axis, &9f64.to_le_bytes());
    }
    for row in cloud() {
        bytes.extend(row[..3].iter().flat_map(|x| ((x * 1000.0).round() as i32).to_le_bytes()));
        bytes.extend([row[4] as u8, 0, 0b1001, 2, 0, 0, 0, 0]);
    }
    bytes
}

fn stl() -> Vec<u8> {
    let mut bytes = [[0; 80].as_slice(), &4u32.to_le_bytes()].concat();
    for triangle in TRIANGLES {
        let corners = triangle.map(|n| VERTICES[n as usize]);
        bytes.extend([vec![0; 12], floats(corners.as_flattened()), vec![0; 2]].concat());
    }
    bytes
}

fn ply(elements: &str, body: impl Iterator<Item = u8>) -> Vec<u8> {
    let header = format!("ply\nformat binary_little_endian 1.0\n{elements}end_header\n");
    header.bytes().chain(body).collect()
}

/// The mesh twice: scaled, turned and moved under a parent's matrix, and then mirrored. Most of
/// the numbers are not exact in `f32`.
fn gltf(uri: &str) -> String {
    format!(
        r#"{{"asset":{{"version":"2.0"}},"scene":0,"scenes":[{{"nodes":[0,2]}}],
"nodes":[{{"matrix":[1.1,0,0.1,0,0,0.9,0,0,0,0.2,1,0,10.3,0.7,-0.1,1],"children":[1]}},
{{"mesh":0,"translation":[0.1,0.2,0.3],"rotation":[0.36,0.48,0,0.8],"scale":[1.3,0.7,1]}},
{{"mesh":0,"scale":[-1,1,1]}}],
"meshes":[{{"primitives":[{{"attributes":{{"POSITION":0}},"indices":1}}]}}],
"accessors":[
{{"bufferView":0,"componentType":5126,"count":11,"type":"VEC3","min":[0,0,0],"max":[6,6,5]}},
{{"bufferView":1,"componentType":5121,"count":12,"type":"SCALAR"}}],
"bufferViews":[{{"buffer":0,"byteLength":132}},{{"buffer":0,"byteOffset":132,"byteLength":12}}],
"buffers":[{{{uri}"byteLength":144}}]}}"#
    )
}

fn glb(buffer: &[u8]) -> Vec<u8> {
    let json = format!("{:1024}", gltf(""));
    let [version, total, text, data] = [2, 28 + 1024 + 144, 1024, 144].map(u32::to_le_bytes);
    [b"glTF", &version, &total, &text, b"JSON", json.as_bytes(), &data, b"BIN\0", buffer].concat()
}

pub(crate) fn all() -> Vec<(&'static str, Vec<u8>)> {
    let vertices = floats(VERTICES.as_flattened());
    let buffer = [&vertices, TRIANGLES.as_flattened()].concat();
    let points = || cloud().flat_map(|[x, y, z, ..]| [x, y, z]);
    let singles = || points().flat_map(|value| (value as f32).to_le_bytes());
    let xyz = "property float x\nproperty float y\nproperty float z\n";
    let lists = "element face 4\nproperty list uchar uchar vertex_indices\n";
    let faces = FACES.into_iter().flat_map(|face| [&[face.len() as u8], face].concat());
    let mesh = vertices.into_iter().chain(faces);
    vec![
        ("density1.npy", density(1)),
        ("density2.npy", density(2)),
        ("density3.npy", density(3)),
        ("density4.npy", density(4)),
        ("grey.png", png(ColorType::Grayscale, BitDepth::Eight)),
        ("deep.png", png(ColorType::Grayscale, BitDepth::Sixteen)),
        ("color.png", png(ColorType::Rgb, BitDepth::Eight)),
        ("clear.png", png(ColorType::Rgba, BitDepth::Eight)),
        ("color.jpg", jpeg()),
        ("cloud.npy", npy("<f8", "(300, 3)", points().flat_map(f64::to_le_bytes))),
        ("single.npy", npy("<f4", "(300, 3)", singles())),
        ("cloud.ply", ply(&format!("element vertex 300\n{xyz}"), singles())),
        ("cloud.las", las()),
        ("binary.ply", ply(&format!("element vertex 11\n{xyz}{lists}"), mesh)),
        ("binary.stl", stl()),
        ("scene.gltf", gltf(r#""uri":"scene.bin","#).into()),
        ("scene.glb", glb(&buffer)),
        ("scene.bin", buffer),
    ]
}
