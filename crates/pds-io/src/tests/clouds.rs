use crate::error::Result;
use crate::{Format, Notes, PointFile, ReadOptions, Source, encode};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

fn try_cloud(bytes: impl AsRef<[u8]>, numbers: &[&str]) -> Result<PointFile> {
    let numbers = numbers.iter().map(|&name| name.into()).collect();
    let options = ReadOptions { verbatim: true, numbers, ..ReadOptions::default() };
    Source::from_bytes("c", bytes.as_ref().to_vec())?.points(&options, &mut Notes::default())
}

fn copy(bytes: impl AsRef<[u8]>, name: &str, kept: &[usize]) -> Vec<u8> {
    try_cloud(bytes, &[]).unwrap().copy(name, kept).unwrap()
}

/// Some points as CSV, and the notes on what was lost.
fn table(bytes: impl AsRef<[u8]>, kept: &[usize]) -> (String, String) {
    let mut notes = Notes::default();
    let subset = try_cloud(bytes, &[]).unwrap().subset(kept, &mut notes).unwrap();
    let csv = encode(Format::Csv, &subset.columns, subset.rows()).unwrap();
    (String::from_utf8(csv).unwrap(), notes.iter().collect())
}

/// A record of LAS, with a length of `size` bytes.
fn record(user: &str, id: u16, size: usize, data: &[u8]) -> Vec<u8> {
    let length = (data.len() as u64).to_le_bytes();
    let user = format!("\0\0{user:\0<16}");
    [user.as_bytes(), &id.to_le_bytes(), &length[..size], &[0; 32], data].concat()
}

/// A LAS file of the points with these numbers, laid out from the standard alone. Version 1.2 has
/// format 3, and 1.4 has format 7 and a late record. Both have two extra bytes and a system.
fn las(minor: u8, numbers: &[u8]) -> Vec<u8> {
    let (header_size, format, size) = if minor == 4 { (375, 7, 38) } else { (227, 3, 36) };
    let point = |&n: &u8| {
        let place = [i32::from(n), -2 * i32::from(n), 7].map(i32::to_le_bytes);
        let mut point = [place.as_flattened(), &[n, 1, 0x20 | (1 + n % 2)]].concat();
        point.extend((15..size - 2).map(|byte| n.wrapping_mul(byte as u8) & 0x3b));
        [point, (-i16::from(n)).to_le_bytes().into()].concat()
    };
    let mut depth = [0; 192];
    depth[2..9].copy_from_slice(b"\x04\x09depth");
    depth[40..48].copy_from_slice(&(-250_i64).to_le_bytes());
    depth[112..120].copy_from_slice(&0.5_f64.to_le_bytes());
    let keys = [1_u16, 1, 0, 1, 3072, 0, 1, 25832].map(u16::to_le_bytes);
    let mut file = vec![0; header_size];
    file.extend(record("LASF_Spec", 4, 2, &depth));
    file.extend(record("LASF_Projection", 34735, 2, keys.as_flattened()));
    file.extend([0xdd, 0xcc]);
    let start = file.len();
    file.extend(numbers.iter().flat_map(point));
    let end = file.len();

    let mut put = |at: usize, size: usize, bits: u64| {
        file[at..at + size].copy_from_slice(&bits.to_le_bytes()[..size]);
    };
    let fields =
        [(24, 1, 1), (25, 1, minor.into()), (94, 2, header_size), (96, 4, start), (100, 4, 2)];
    for (at, size, value) in fields.into_iter().chain([(104, 1, format), (105, 2, size)]) {
        put(at, size, value as u64);
    }
    let [low, high] = [numbers.first(), numbers.last()].map(|n| n.map_or(0.0, |&n| f64::from(n)));
    let bounds = [5e6 + high / 4.0, 5e6 + low / 4.0, 0.0 - low, 0.0 - high, 8.0, 8.0];
    let doubles = [0.25, 0.5, 1.0, 5e6, 0.0, 1.0].into_iter();
    for (n, value) in doubles.chain(bounds.into_iter().filter(|_| !numbers.is_empty())).enumerate()
    {
        put(131 + 8 * n, 8, value.to_bits());
    }
    let odd = numbers.iter().filter(|&n| n % 2 == 1).count();
    for (n, count) in [numbers.len(), numbers.len() - odd, odd].into_iter().enumerate() {
        let (at, size) = if minor == 4 { (247, 8) } else { (107, 4) };
        put(at + n * size, size, count as u64);
    }
    if minor == 4 {
        put(235, 8, end as u64);
        put(243, 4, 1);
        file.extend(record("surveyor", 9, 8, b"late"));
    }
    file[..4].copy_from_slice(b"LASF");
    file
}

const ALL: [u8; 6] = [0, 1, 2, 3, 4, 5];

#[test]
fn las_gives_its_places_its_attributes_and_its_system() {
    for minor in [2, 4] {
        let file =
            try_cloud(las(minor, &[3, 4]), &["Intensity", "ReturnNumber", "depth", "z"]).unwrap();
        assert_eq!(file.as_points::<3>(), [[5_000_000.75, -3.0, 8.0], [5_000_001.0, -4.0, 8.0]]);
        assert_eq!(file.numbers, [[259.0, 260.0], [2.0, 1.0], [-1.5, -2.0], [8.0, 8.0]]);
        assert_eq!(file.crs.unwrap().to_string(), "EPSG:25832");
    }
}

#[test]
fn a_copy_of_las_is_the_file_that_its_points_alone_would_make() {
    for minor in [2, 4] {
        for kept in [&[1, 3, 4][..], &[]] {
            let numbers: Vec<u8> = kept.iter().map(|&index| ALL[index]).collect();
            assert_eq!(copy(las(minor, &ALL), "las", kept), las(minor, &numbers));
        }
    }
}

#[cfg(feature = "laz")]
#[test]
fn laz_loses_nothing() {
    let numbers: Vec<u8> = (0..200).collect();
    for minor in [2, 4] {
        let laz = copy(las(minor, &numbers), "laz", &Vec::from_iter(0..200));
        assert!(laz[104] >= 128 && laz.len() < las(minor, &numbers).len());
        assert_eq!(
            copy(copy(&laz, "laz", &[1, 3, 4, 9]), "las", &[0, 1, 2]),
            las(minor, &[1, 3, 4])
        );
        assert_eq!(copy(copy(&laz, "laz", &[]), "las", &[]), las(minor, &[]));
        let error = try_cloud(&laz[..laz.len() - 100], &[]).unwrap_err();
        assert!(error.to_string().contains("cut short"), "{error}");
    }
}

/// Where the points of a LAS or LAZ file start.
fn points_start(file: &[u8]) -> usize {
    u32::from_le_bytes(file[96..100].try_into().unwrap()) as usize
}

#[test]
fn a_withheld_point_is_deleted_and_no_data_is_no_number() {
    for (minor, flag) in [(2, 0x80), (4, 0x04)] {
        let mut file = las(minor, &[1, 2, 250]);
        let start = points_start(&file);
        file[start + 15] |= flag;
        let cloud = try_cloud(&file, &["depth"]).unwrap();
        assert_eq!(cloud.as_points::<3>(), [[5_000_000.5, -2.0, 8.0], [5_000_062.5, -250.0, 8.0]]);
        assert!(cloud.numbers[0][0] == -1.0 && cloud.numbers[0][1].is_nan());
        assert_eq!(copy(&file, "las", &[0, 1]), las(minor, &[2, 250]));
    }
}

#[cfg(feature = "laz")]
#[test]
fn laz_without_chunks_is_read() {
    let mut laz = copy(las(2, &ALL), "laz", &[0, 1, 2, 3, 4, 5]);
    let record = laz.windows(6).position(|word| word == b"laszip").unwrap() + 52;
    laz[record] = 1;
    laz[record + 12..record + 16].fill(0);
    let start = points_start(&laz);
    laz.drain(start..start + 8);
    assert_eq!(copy(laz, "las", &[0, 1, 2, 3, 4, 5]), las(2, &ALL));
}

#[cfg(feature = "laz")]
#[test]
fn waveforms_are_compressed_in_the_one_version_that_laszip_has() {
    let mut file = las(2, &[1, 2, 3, 4, 5, 6]);
    (file[104], file[105], file[107]) = (4, 72, 3);
    let laz = copy(&file, "laz", &[0, 1, 2]);
    // An item is its type, its size and its version.
    assert!(laz.windows(6).any(|item| item == [9, 0, 29, 0, 1, 0]));
    assert!(copy(laz, "las", &[0, 1, 2]).ends_with(&file[points_start(&file)..]));
}

#[test]
fn pcd_is_refused_by_name() {
    let pcd = "# .PCD v0.7 - Point Cloud Data file format\nVERSION 0.7\nFIELDS x y z\nDATA ascii\n1 2 3\n";
    for text in [pcd, pcd.split_once('\n').unwrap().1] {
        assert!(try_cloud(text, &[]).unwrap_err().to_string().contains("is a PCD cloud"));
    }
}

#[test]
fn an_index_of_the_old_points_is_not_copied() {
    let mut indexed = las(4, &ALL);
    indexed[243] = 2;
    indexed.extend(record("copc", 1000, 8, b"pages"));
    assert_eq!(copy(indexed, "las", &[0, 5]), las(4, &[0, 5]));
}

#[test]
fn a_faulty_las_is_refused() {
    for (at, bytes, message) in [
        (107, &[7, 0, 0, 0][..], "announces 7 points, but 6 follow"),
        (107, &100_000_001_u32.to_le_bytes(), "its header announces 100000001"),
        (100, &[3], "record at index 2"),
        (104, &[11], "format 11"),
        (105, &[20], "has 34 bytes, not 20"),
        (131, &[0; 8], "a scale is zero"),
        (155, &f64::NAN.to_le_bytes(), "an offset is not finite"),
        (25, &[9], "LAS 1.9"),
    ] {
        let mut file = las(2, &ALL);
        file[at..][..bytes.len()].copy_from_slice(bytes);
        let error = try_cloud(file, &[]).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

/// A PLY file in text with faces before its vertices and a camera after them.
fn ply(faces: &[&str], vertices: &[&str]) -> String {
    let head = format!(
        "ply\nformat ascii 1.0\ncomment by hand\nelement face {}\nproperty list uchar int vertex_indices\n\
         element vertex  {}\nproperty float x\nproperty float y\nproperty float z\nproperty uchar red\n\
         property uint tag\nproperty list uchar int views\nelement camera 1\nproperty float focal\nend_header",
        faces.len(),
        vertices.len()
    );
    [&[&head[..]], faces, vertices, &["35.00", ""]].concat().join("\n").replace('\n', "\r\n")
}

const VERTICES: [&str; 3] = ["0.10 0 0 255 4000000000 0", "1e0  0 0 7 1 2 5 6", "0 +1 0 0 2 1 9"];

#[test]
fn a_copy_of_ply_has_its_rows_as_they_were_and_no_faces() {
    let text = ply(&["3 0 1 2"], &VERTICES);
    assert_eq!(copy(&text, "ply", &[1, 2]), ply(&[], &VERTICES[1..]).as_bytes());
    assert_eq!(try_cloud(&text, &["red"]).unwrap().numbers, [[255.0, 7.0, 0.0]]);

    let binary = |rows: &[&[u8]]| {
        let head = "ply\nformat binary_big_endian 1.0\nelement vertex #\nproperty uchar x\n\
                    property uchar y\nproperty float quality\nend_header\n";
        [head.replace('#', &rows.len().to_string()).as_bytes(), &rows.concat()].concat()
    };
    let rows = [&b"\n\x01\x7f\xa0\0\x01"[..], b"\x02\x03\x80\0\0\0", b" \n\0\0\0\n"];
    assert_eq!(copy(binary(&rows), "ply", &[0, 2]), binary(&[rows[0], rows[2]]));
}

const OBJ: &str =
    "# scan\nv 0.10 0 0 1 0 0\nvn 0 0 1\nv 1 0 0 0 1 0\nvn 0 1 0\nv 0 1 0 0 0 1\nvn 1 0 0\n";

#[test]
fn a_copy_of_obj_has_its_vertices_as_they_were_and_no_faces() {
    let kept = b"# scan\nv 0.10 0 0 1 0 0\nvn 0 0 1\nv 0 1 0 0 0 1\nvn 1 0 0\n";
    assert_eq!(copy(format!("{OBJ}f 1//1 2//2 3//3\n"), "obj", &[0, 2]), kept);
    assert_eq!(copy(format!("{OBJ}f 1//2 2//2 3//2\n"), "obj", &[1]), b"# scan\nv 1 0 0 0 1 0\n");
}

#[test]
fn another_format_gets_the_attributes_and_a_note_of_the_rest() {
    let (csv, notes) = table(ply(&[], &VERTICES), &[0, 2]);
    assert_eq!(csv, "x,y,z,red,tag\n0.1,0.0,0.0,255,4000000000\n0.0,1.0,0.0,0,2\n");
    assert!(notes.contains("\"views\""), "{notes}");

    assert_eq!(
        table(OBJ, &[1]).0,
        "x,y,z,nx,ny,nz,red,green,blue\n1.0,0.0,0.0,0.0,1.0,0.0,0,255,0\n"
    );

    let (csv, notes) = table(las(2, &ALL), &[1]);
    assert!(csv.starts_with("x,y,z,intensity,return_number,number_of_returns,"), "{csv}");
    assert!(
        csv.contains(",blue,depth\n5000000.25,-1.0,8.0,257,2,4,") && csv.ends_with(",-0.5\n"),
        "{csv}"
    );
    assert!(notes.contains("header"), "{notes}");
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        ..Config::with_cases(400)
    })]

    #[test]
    fn a_damaged_cloud_gives_an_error_or_a_copy_with_the_same_points(
        edits in vec((any::<Index>(), prop_oneof![any::<u8>(), 0..12_u8, Just(255)]), 1..4),
        cut in proptest::option::weighted(0.1, any::<Index>()),
    ) {
        let mut files = vec![las(2, &ALL), las(4, &ALL), ply(&["3 0 1 2"], &VERTICES).into(), OBJ.into()];
        if cfg!(feature = "laz") {
            static COMPRESSED: std::sync::LazyLock<[Vec<u8>; 2]> =
                std::sync::LazyLock::new(|| [2, 4].map(|minor| copy(las(minor, &ALL), "laz", &[1, 2])));
            files.extend(COMPRESSED.clone());
        }
        for mut bytes in files {
            edits.iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = *byte);
            bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
            let Ok(file) = try_cloud(&bytes, &[]) else { continue };
            let all = Vec::from_iter(0..file.len());
            prop_assert_eq!(file.subset(&all, &mut Notes::default()).unwrap().rows().len(), all.len());
            if let Some(Ok(copy)) = file.formats().first().map(|own| file.copy(own, &all)) {
                prop_assert_eq!(try_cloud(copy, &[]).unwrap().coordinates, file.coordinates);
            }
        }
    }
}
