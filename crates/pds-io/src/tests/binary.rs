use super::{read, refused};

/// An `.npy` file of version 1.
pub(super) fn npy(descr: &str, fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if fortran { "True" } else { "False" };
    let header = format!("{{'descr': {descr}, 'fortran_order': {order}, 'shape': {shape}, }}  \n");
    let length = (header.len() as u16).to_le_bytes();
    [b"\x93NUMPY\x01\0", &length[..], header.as_bytes(), data].concat()
}

fn doubles(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

#[test]
fn npy_holds_floats_and_integers_in_either_order() {
    let by_columns = [0.1_f32, 0.3, 0.5, 0.2, 0.4, 0.6].map(f32::to_be_bytes);
    let (file, _) = read(npy("'>f4'", true, "(3, 2)", by_columns.as_flattened()), None);
    assert_eq!(file.coordinates, [0.1_f32, 0.2, 0.3, 0.4, 0.5, 0.6].map(f64::from));
    assert!(file.single_precision);

    let halves = [0x3c00_u16, 0xc100, 0x0001, 0x7bff].map(u16::to_le_bytes);
    let (file, _) = read(npy("'<f2'", false, "(2, 2)", halves.as_flattened()), None);
    assert_eq!(file.coordinates, [1.0, -2.5, 1.0 / 16_777_216.0, 65504.0]);

    let shorts = [-2_i16, 300].map(i16::to_le_bytes);
    let (file, _) = read(npy("'<i2'", false, "(2,)", shorts.as_flattened()), None);
    assert_eq!((file.dimension, file.coordinates), (1, vec![-2.0, 300.0]));
}

#[test]
fn a_structured_array_is_read_by_its_field_names() {
    let fields = "[('name', '<U2'), ('y', '<f8'), ('', '|V8'), ('x', '<f8'), ('r', '<f8')]";
    let data = doubles(&[9.0, 2.0, 9.0, 1.0, 0.5]);
    let (file, notes) = read(npy(fields, false, "(1,)", &data), None);
    assert_eq!((file.coordinates, file.distances), (vec![1.0, 2.0], Some(vec![0.5])));
    assert_eq!(notes, "1 column not used: \"name\"");
}

#[test]
fn a_faulty_npy_is_refused() {
    let data = doubles(&[1.0, 2.0, 3.0, f64::NAN]);
    for (descr, shape, message) in [
        ("'<f8'", "(3, 2)", "takes 48 bytes, but 32 follow"),
        ("'<f8'", "(18446744073709551615, 2)", "header is damaged"),
        ("'<f8'", "(1, 2)", "is too long"),
        ("'<f8'", "(2, 2, 1)", "shape is [2, 2, 1]"),
        ("'<c16'", "(2, 1)", "astype(float)"),
        ("'|O'", "(2, 2)", "astype(float)"),
        ("[('a', '<f8')]", "(4,)", "such as x and y"),
        (&"[".repeat(10_000), "(2, 2)", "header is damaged"),
    ] {
        refused(npy(descr, false, shape, &data), None, message);
    }
    refused(npy("'|u1'", false, "(2, 1000)", &[7; 2000]), None, "1000 columns of numbers");
}

fn ply(format: &str, count: usize, more: &str, body: &[u8]) -> Vec<u8> {
    let header = format!(
        "ply\nformat {format} 1.0\nelement vertex {count}\nproperty double x\nproperty double y\n\
         property double z\n{more}end_header\n"
    );
    [header.as_bytes(), body].concat()
}

#[test]
fn ply_gives_its_vertices() {
    let faces = "property uchar red\nelement face 1\nproperty list uchar int vertex_indices\n";
    let (file, notes) = read(ply("ascii", 2, faces, b"1 2 3 255\r\n4 5 6 0\n3 0 1 0\n"), None);
    assert_eq!(file.as_points::<3>(), [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]);
    assert!(notes.contains("red") && notes.contains("faces"), "{notes}");

    let body = [1.0, 2.0, 0.0, 0.5].map(f64::to_be_bytes);
    let flat = "comment dimension 2\nproperty double r\n";
    let (file, _) = read(ply("binary_big_endian", 1, flat, body.as_flattened()), None);
    assert_eq!((file.coordinates, file.distances), (vec![1.0, 2.0], Some(vec![0.5])));
}

#[test]
fn a_faulty_ply_is_refused() {
    let binary = "binary_little_endian";
    refused(ply(binary, 100_000_000, "", &[0; 30]), None, "but 1 follow");
    refused(ply(binary, 1, "", &[0; 30]), None, "goes on after");
    refused(ply("ascii", 1, "", b"1 2\n"), None, "line 8: has 2 values");
    refused(ply("ascii", 1, "comment dimension 2\n", b"1 2 3\n"), None, "not zero");
    refused(ply("ascii", 1, "property wide w\n", b""), None, "line 7");
    refused("ply\nformat ascii 1.0\n", None, "no end_header");
}

#[test]
fn a_ply_past_the_limit_is_refused_from_its_header() {
    let header = ply("binary_little_endian", 100_000_001, "", &[]);
    let mut stream =
        std::io::Read::take(std::io::Read::chain(&header[..], std::io::repeat(0)), 1 << 20);
    let error = crate::Source::from_reader("big.ply", &mut stream).err().unwrap();
    assert!(error.to_string().contains("its header announces 100000001"), "{error}");
    assert!(stream.limit() > 1 << 19);
}

#[test]
fn an_array_of_any_shape_comes_in_c_order() {
    let array = |bytes| super::source(bytes).unwrap().array();
    let by_columns = array(npy("'|u1'", true, "(2, 1, 3)", &[0, 3, 1, 4, 2, 5])).unwrap();
    assert_eq!(
        (by_columns.shape, by_columns.values),
        (vec![2, 1, 3], vec![0.0, 1.0, 2.0, 3.0, 4.0, 5.0])
    );
    assert_eq!(array(npy("'|b1'", false, "(2,)", &[1, 0])).unwrap().values, [1.0, 0.0]);
    assert!(
        array(npy("'<f8'", false, "(2, 2)", &[0; 24]))
            .unwrap_err()
            .to_string()
            .contains("32 bytes")
    );
}

#[test]
fn a_size_past_a_limit_is_refused_before_the_body_is_read() {
    use std::io::Read;
    for (header, limit) in [
        (npy("'<f4'", false, "(100000001, 2)", &[]), "100000000 points"),
        (npy("'|u1'", false, "(700, 700, 700)", &[]), "250000000 cells"),
        (ply("binary_little_endian", 100_000_001, "", &[]), "100000000"),
    ] {
        let mut body = std::io::repeat(b'1').take(1 << 20);
        let error = crate::Source::from_reader("big", header.chain(&mut body)).err().unwrap();
        assert!(error.to_string().contains(&format!("limit of {limit}")), "{error}");
        assert!(body.limit() > 1 << 19);
    }
}
