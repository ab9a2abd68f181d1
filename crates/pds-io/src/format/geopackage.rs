//! One layer of a GeoPackage, on the `rusqlite` and `wkb` crates.

use crate::error::{Error, Result, listed, quoted};
use crate::read::{Map, Origin, Records, Shapes};
use crate::{Crs, Notes, Value};
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OpenFlags};
use std::path::Path;

/// Each layer of features, the column of its geometries, and its system by code or by definition.
const LAYERS: &str = "SELECT table_name, column_name, CASE
        WHEN upper(organization) = 'EPSG' THEN 'EPSG:' || organization_coordsys_id
        WHEN definition NOT LIKE '%undefined%' THEN definition END
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) ORDER BY table_name";
const COLUMNS: &str = "SELECT name, upper(type) FROM pragma_table_xinfo(?)";

fn unreadable(error: rusqlite::Error) -> Error {
    fault!("is a database, but cannot be read as a GeoPackage of features: {error}")
}

fn connect(mut bytes: Vec<u8>, path: Option<&Path>) -> rusqlite::Result<Connection> {
    // While a program has the file open, its latest edits may be in a log beside it.
    let has_log = |path: &&Path| Path::new(&format!("{}-wal", path.display())).exists();
    if let Some(path) = path.filter(has_log) {
        return Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY);
    }
    // These two bytes say whether the file uses such a log, which a database in memory cannot.
    bytes.iter_mut().skip(18).take(2).for_each(|version| *version = 1);
    let mut database = Connection::open_in_memory()?;
    database.deserialize_read_exact(MAIN_DB, &bytes[..], bytes.len(), true)?;
    Ok(database)
}

/// Reads the named layer, or the only one.
pub(crate) fn open(bytes: Vec<u8>, origin: &Origin, notes: &mut Notes) -> Result<Map> {
    let database = connect(bytes, origin.path.as_deref()).map_err(unreadable)?;
    let layers: Vec<(String, String, Option<String>)> = (database.prepare(LAYERS))
        .and_then(|mut query| query.query_map([], |row| row.try_into())?.collect())
        .map_err(unreadable)?;
    let names = listed(&Vec::from_iter(layers.iter().map(|layer| &layer.0)));
    let (table, geometry, crs) = match (&origin.layer, &layers[..]) {
        (_, []) => bail!("has no layer of features"),
        (None, [only]) => only,
        (None, [(first, ..), ..]) => {
            let first = first.escape_debug();
            bail!("has the layers {names}; name one after the file, as in FILE.gpkg:{first}")
        }
        (Some(name), _) => (layers.iter().find(|it| it.0.eq_ignore_ascii_case(name)))
            .ok_or_else(|| fault!("has no layer {}, only {names}", quoted(name)))?,
    };

    let everything = format!("SELECT * FROM \"{}\"", table.replace('"', "\"\""));
    let mut query = database.prepare(&everything).map_err(unreadable)?;
    let mut records = Records::default();
    let mut shapes = Shapes { crs: crs.as_deref().map(Crs::named), ..Shapes::default() };
    let columns: Vec<(String, String)> = (database.prepare(COLUMNS))
        .and_then(|mut query| query.query_map([table], |row| row.try_into())?.collect())
        .map_err(unreadable)?;
    let geometry = columns.iter().position(|column| column.0.eq_ignore_ascii_case(geometry));
    let geometry = geometry.ok_or_else(|| fault!("the layer has no column of geometries"))?;
    let mut properties = Vec::new();
    for (index, (name, kind)) in columns.iter().enumerate().filter(|column| column.0 != geometry) {
        match kind.starts_with("BLOB") {
            true => notes.add(format!("the binary column {} is left out", quoted(name))),
            false => properties.push((index, records.add_column(name)?, kind == "BOOLEAN")),
        }
    }
    let mut rows = query.query([]).map_err(unreadable)?;
    while let Some(row) = rows.next().map_err(unreadable)? {
        if let ValueRef::Blob(blob) = row.get_ref(geometry).map_err(unreadable)? {
            let place = format!("the feature at index {}", shapes.rows);
            add(blob, &mut shapes).map_err(|error| error.at(place))?;
        }
        for &(index, column, is_boolean) in &properties {
            let value = match row.get_ref(index).map_err(unreadable)? {
                ValueRef::Integer(truth) if is_boolean => Value::of_json(&(truth != 0).to_string()),
                ValueRef::Integer(number) => number.into(),
                ValueRef::Real(number) => number.into(),
                ValueRef::Text(text) => String::from_utf8_lossy(text)[..].into(),
                ValueRef::Null | ValueRef::Blob(_) => continue,
            };
            records.push_value(column, &value)?;
        }
        records.end_row()?;
        shapes.rows += 1;
    }
    Ok(Map { shapes, table: records.into_cloud(None, &[]) })
}

/// Adds a geometry, which is WKB after a header and a bounding box.
fn add(blob: &[u8], shapes: &mut Shapes) -> Result<()> {
    /// The bytes of each kind of bounding box.
    const BOXES: [usize; 5] = [0, 32, 48, 48, 64];
    let wkb = match blob {
        [b'G', b'P', _, flags, _, _, _, _, rest @ ..] => {
            BOXES.get(usize::from(flags >> 1 & 7)).and_then(|&size| rest.get(size..))
        }
        _ => None,
    };
    let geometry = wkb.and_then(|wkb| wkb::reader::read_wkb(wkb).ok());
    shapes.extend(&geometry.ok_or_else(|| {
        fault!("its geometry is damaged, or has curves that must be made into lines")
    })?)
}
