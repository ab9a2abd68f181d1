//! Shapefiles and GeoPackages, which are written here byte by byte and row by row.

use crate::error::Result;
use crate::{FeatureFile, Format, Listed, Notes, ReadOptions, Source, Unit, encode};
use pds_geom::Shape;
use shapefile::{PointZ, Polygon, PolygonRing, ShapeWriter};
use std::fs;
use std::path::Path;

/// The points of a file with all their columns as CSV, and the file's number for each.
fn listing(path: &Path) -> Result<(String, Vec<usize>)> {
    let (options, notes) =
        (ReadOptions { verbatim: true, ..Default::default() }, &mut Notes::default());
    let file = Source::open(path)?.points(&options, notes)?;
    let subset = file.subset(&Vec::from_iter(0..file.len()), notes)?;
    let csv = String::from_utf8(encode(Format::Csv, &subset.columns, subset.rows())?).unwrap();
    Ok((csv, (0..file.len()).map(|index| file.row(index)).collect()))
}

fn polygons(path: &Path) -> Result<FeatureFile> {
    Source::open(path)?.features(Listed::Ring, &ReadOptions::default(), &mut Notes::default())
}

/// A dBASE table. Each row starts with its mark of deletion.
fn dbf(fields: &[(&str, u8, u8)], rows: &[&[u8]]) -> Vec<u8> {
    let mut bytes = vec![3, 99, 1, 1, rows.len() as u8, 0, 0, 0];
    bytes.extend(
        [33 + 32 * fields.len(), rows[0].len()].iter().flat_map(|&n| (n as u16).to_le_bytes()),
    );
    bytes.resize(32, 0);
    for &(name, kind, size) in fields {
        let mut block = [0; 32];
        block[..name.len()].copy_from_slice(name.as_bytes());
        (block[11], block[16]) = (kind, size);
        bytes.extend(block);
    }
    [&bytes, &b"\r"[..], &rows.concat()].concat()
}

fn write_wells(path: &Path) {
    let points = [1.0, 2.0, 3.0].map(|x| PointZ::new(x, 0.5, 9.0, 0.0));
    ShapeWriter::from_path(path).unwrap().write_shapes(&points).unwrap();
    let fields = [("name", b'C', 3), ("osm", b'N', 16), ("dug", b'D', 8), ("dry", b'L', 1)];
    let rows: [&[u8]; 3] = [
        b" \xc4\xee\xed900719925474099519990131T",
        b"*old               100000000F",
        b" 007****************        ?",
    ];
    fs::write(path.with_extension("dbf"), dbf(&fields, &rows)).unwrap();
    fs::write(path.with_extension("cpg"), "ANSI 1251\r\n").unwrap();
}

#[test]
fn a_shapefile_keeps_its_properties_with_their_points() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wells.shp");
    write_wells(&path);
    let csv = "x,y,z,name,osm,dug,dry\n1.0,0.5,9.0,Дон,9007199254740995,1999-01-31,true\n3.0,0.5,9.0,007,,,\n";
    assert_eq!(listing(&path).unwrap(), (csv.into(), vec![0, 2]));
    let source = Source::open(&path).unwrap();
    let companions = source.companions();
    source.points(&ReadOptions::default(), &mut Notes::default()).unwrap();
    assert!(companions().contains(&path.with_extension("dbf")));
    fs::write(path.with_extension("dbf"), dbf(&[("a", b'C', 1)], &[b" a"])).unwrap();
    assert!(
        listing(&path).unwrap_err().to_string().contains("3 shapes, but its .dbf file has 1 row")
    );
}

#[test]
fn a_hole_in_a_shapefile_belongs_to_the_ring_around_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("isles.shp");
    let square = |low: f64, high| {
        [(low, low), (low, high), (high, high), (high, low)]
            .map(|(x, y)| shapefile::Point::new(x, y))
            .to_vec()
    };
    let rings = vec![
        PolygonRing::Outer(square(0.0, 4.0)),
        PolygonRing::Outer(square(10.0, 12.0)),
        PolygonRing::Inner(square(1.0, 2.0)),
    ];
    ShapeWriter::from_path(&path).unwrap().write_shapes(&[Polygon::with_rings(rings)]).unwrap();
    fs::write(path.with_extension("prj"), r#"PROJCS["Grid",UNIT["Foot",0.3048]]"#).unwrap();
    let file = polygons(&path).unwrap();
    assert_eq!(file.crs.as_ref().unwrap().unit(), Some(Unit::Metres(0.3048)));
    let polygon = file.into_polygon().unwrap();
    assert!(polygon.area() == 19.0 && !polygon.contains([1.5, 1.5]));
}

/// A geometry as a GeoPackage stores it, with a bounding box.
fn blob(kind: u32, counts: &[u32], numbers: &[f64]) -> Vec<u8> {
    let mut bytes = [&b"GP\0\x03"[..], &[0; 36], &[1], &kind.to_le_bytes()].concat();
    bytes.extend(counts.iter().flat_map(|count| count.to_le_bytes()));
    bytes.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
    bytes
}

fn write_site(path: &Path) -> rusqlite::Connection {
    let database = rusqlite::Connection::open(path).unwrap();
    let schema = r#"PRAGMA journal_mode = WAL;
        CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
        INSERT INTO gpkg_spatial_ref_sys VALUES (7, 'epsg', 25832, ''), (0, 'NONE', 0, 'undefined');
        CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
        INSERT INTO gpkg_geometry_columns VALUES ('old "trees"', 'geom', 0), ('plots', 'geom', 7);
        CREATE TABLE "old ""trees""" (fid INTEGER PRIMARY KEY, geom BLOB, kind TEXT, dead BOOLEAN, photo BLOB);
        CREATE TABLE plots (geom POLYGON, n INTEGER);"#;
    database.execute_batch(schema).unwrap();
    let trees = r#"INSERT INTO "old ""trees""" VALUES (4, NULL, 'fir', 0, NULL), (9007199254740995, ?, 'yew', 1, x'00')"#;
    database.execute(trees, [blob(1001, &[], &[1.0, 2.0, 3.0])]).unwrap();
    let triangle = blob(3, &[1, 4], &[0.0, 0.0, 4.0, 0.0, 0.0, 3.0, 0.0, 0.0]);
    database.execute("INSERT INTO plots VALUES (?, 12)", [triangle]).unwrap();
    database
}

#[test]
fn a_geopackage_gives_the_layer_that_is_named_after_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let mut editor = Some(write_site(&path("site.gpkg")));
    // First with the edits still in the log, and then without one.
    for _ in 0..2 {
        let csv = "x,y,z,fid,kind,dead\n1.0,2.0,3.0,9007199254740995,yew,true\n";
        assert_eq!(listing(&path("site.gpkg:old \"trees\"")).unwrap(), (csv.into(), vec![1]));
        let plots = polygons(&path("site.gpkg:Plots")).unwrap();
        assert_eq!(plots.numbers("n").unwrap(), [Some(12.0)]);
        assert_eq!(plots.crs.as_ref().unwrap().epsg_code(), Some(25832));
        assert_eq!(plots.into_polygon().unwrap().area(), 6.0);
        drop(editor.take());
    }
    fs::write(path("plain.csv"), "x,y\n").unwrap();
    for (name, cause) in [
        ("site.gpkg", "name one after the file"),
        ("site.gpkg:roads", "has no layer \"roads\", only"),
        ("plain.csv:roads", "is no GeoPackage"),
    ] {
        assert!(listing(&path(name)).unwrap_err().to_string().contains(cause), "{name}");
    }
}

#[test]
fn a_damaged_map_gives_an_error_or_sound_points() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    write_wells(&path("wells.shp"));
    drop(write_site(&path("site.gpkg")));
    let (mut state, mut outcomes) = (1_u64, [0; 2]);
    let mut random = move || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize
    };
    for (damaged, read) in [
        ("wells.dbf", "wells.shp"),
        ("wells.shp", "wells.shp"),
        ("site.gpkg", "site.gpkg:old \"trees\""),
    ] {
        let whole = fs::read(path(damaged)).unwrap();
        let used = Vec::from_iter((0..whole.len()).filter(|&at| whole[at] != 0 || at < 200));
        for _ in 0..300 {
            let mut bytes = whole.clone();
            (0..2).for_each(|_| bytes[used[random() % used.len()]] = random() as u8);
            bytes.truncate(if random() % 8 == 0 { random() % whole.len() } else { whole.len() });
            fs::write(path(damaged), bytes).unwrap();
            // Writing the listing checks that every coordinate is finite.
            let outcome = listing(&path(read));
            assert!(outcome.as_ref().err().is_none_or(|error| error.to_string().contains(read)));
            outcomes[usize::from(outcome.is_ok())] += 1;
        }
        fs::write(path(damaged), whole).unwrap();
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}
