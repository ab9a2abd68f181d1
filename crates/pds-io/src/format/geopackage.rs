//! One layer of a GeoPackage, on the `rusqlite` and `wkb` crates.

use crate::crs::Crs;
use crate::error::{Error, Result, listed, quoted};
use crate::notes::Notes;
use crate::read::map::{Map, Shapes};
use crate::read::records::Records;
use crate::value::Value;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OpenFlags};
use std::path::Path;

/// Each layer of features, the column of its geometries, and its system by code or by definition.
const LAYERS: &str = "SELECT table_name, column_name, CASE
        WHEN upper(organization) = 'EPSG' THEN 'EPSG:' || organization_coordsys_id
        WHEN definition NOT LIKE '%undefined%' THEN definition END
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) ORDER BY table_name";
const COLUMNS: &str = "SELECT name, upper(type) FROM pragma_table_xinfo(?)";

fn fault(error: rusqlite::Error) -> Error {
    Error::new(format!("is a database, but cannot be read as a GeoPackage of features: {error}"))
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
pub(crate) fn open(
    bytes: Vec<u8>,
    path: Option<&Path>,
    layer: Option<&str>,
    notes: &mut Notes,
) -> Result<Map> {
    let database = connect(bytes, path).map_err(fault)?;
    let layers: Vec<(String, String, Option<String>)> = (database.prepare(LAYERS))
        .and_then(|mut query| query.query_map([], |row| row.try_into())?.collect())
        .map_err(fault)?;
    let names = Vec::from_iter(layers.iter().map(|layer| &layer.0));
    let (table, geometry, crs) = match (layer, &layers[..]) {
        (_, []) => return Err(Error::new("has no layer of features")),
        (None, [only]) => only,
        (Some(name), _)
            if let Some(found) = layers.iter().find(|it| it.0.eq_ignore_ascii_case(name)) =>
        {
            found
        }
        (Some(name), _) => {
            return Err(Error::new(format!(
                "has no layer {}, only {}",
                quoted(name),
                listed(&names)
            )));
        }
        (None, _) => {
            let (all, first) = (listed(&names), names[0].escape_debug());
            return Err(Error::new(format!(
                "has the layers {all}; name one after the file, as in FILE.gpkg:{first}"
            )));
        }
    };

    let mut query = database
        .prepare(&format!("SELECT * FROM \"{}\"", table.replace('"', "\"\"")))
        .map_err(fault)?;
    let (mut records, mut shapes) =
        (Records::default(), Shapes { crs: crs.as_deref().map(Crs::named), ..Shapes::default() });
    let columns: Vec<(String, String)> = (database.prepare(COLUMNS))
        .and_then(|mut query| query.query_map([table], |row| row.try_into())?.collect())
        .map_err(fault)?;
    let geometry = columns.iter().position(|column| column.0.eq_ignore_ascii_case(geometry));
    let geometry = geometry.ok_or_else(|| Error::new("the layer has no column of geometries"))?;
    let mut properties = Vec::new();
    for (index, (name, kind)) in columns.iter().enumerate().filter(|column| column.0 != geometry) {
        match kind.starts_with("BLOB") {
            true => notes.add(format!("the binary column {} is left out", quoted(name))),
            false => properties.push((index, records.add_column(name)?, kind == "BOOLEAN")),
        }
    }
    let mut rows = query.query([]).map_err(fault)?;
    while let Some(row) = rows.next().map_err(fault)? {
        if let ValueRef::Blob(blob) = row.get_ref(geometry).map_err(fault)? {
            let place = format!("the feature at index {}", shapes.rows);
            add(blob, &mut shapes).map_err(|error| error.at(place))?;
        }
        for &(index, column, is_boolean) in &properties {
            let value = match row.get_ref(index).map_err(fault)? {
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
    Ok(Map::new(shapes, records))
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
        Error::new("its geometry is damaged, or has curves that must be made into lines")
    })?)
}
