//! A Shapefile: geometries in `.shp`, properties in `.dbf`, and the system in `.prj`.
//!
//! The `shapefile` crate reads the geometries. The table is read here, because the `dbase` crate
//! rounds large integers to `f64` and floats to `f32`, and passes over a deleted row, which would
//! give every later geometry another's properties.

use crate::error::{Result, counted};
use crate::read::outlines::nested;
use crate::read::{Map, Origin, Position, Records, Shape, Shapes, text};
use crate::{Crs, Notes, Value};
use encoding_rs::Encoding;
use shapefile::{Point, PointM, PointZ, ShapeReader};
use std::io::Cursor;

/// The file with this extension that lies beside a `.shp`, if there is one.
fn companion(origin: &Origin, extension: &str) -> Result<Option<Vec<u8>>> {
    let beside = |extension: &str| Some(origin.path.as_ref()?.with_extension(extension));
    let mut paths = [extension, &extension.to_uppercase()].map(beside).into_iter().flatten();
    let path = paths.find(|path| path.is_file());
    path.map(|path| origin.load_path(path, &format!("its .{extension} file"))).transpose()
}

pub(crate) fn open(bytes: &[u8], origin: &Origin, notes: &mut Notes) -> Result<Map> {
    let [index, table, system, encoding] =
        ["shx", "dbf", "prj", "cpg"].map(|it| companion(origin, it));
    let damaged = |error| fault!("is a damaged Shapefile: {error}");
    let reader = match index? {
        Some(index) => ShapeReader::with_shx(Cursor::new(bytes), Cursor::new(index)),
        None => ShapeReader::new(Cursor::new(bytes)),
    };
    let all = reader.and_then(ShapeReader::read).map_err(damaged)?;

    let (mut records, mut shapes) = (Records::default(), Shapes::default());
    let is_deleted = match table? {
        Some(table) => read_table(&table, encoding?.as_deref(), &mut records)
            .ok_or_else(|| fault!("its .dbf file is damaged"))??,
        None => {
            notes.add("no .dbf file is beside it, so its features have no properties");
            all.iter().map(|_| records.end_row().map(|()| false)).collect::<Result<_>>()?
        }
    };
    if is_deleted.len() != all.len() {
        let (shapes, rows) = (counted(all.len(), "shape"), counted(is_deleted.len(), "row"));
        bail!("has {shapes}, but its .dbf file has {rows}");
    }
    for (shape, is_deleted) in all.iter().zip(is_deleted) {
        if !is_deleted {
            parts(shape)?.into_iter().try_for_each(|part| shapes.push(part))?;
        }
        shapes.rows += 1;
    }
    let system = system?.map(text::decode).transpose()?;
    shapes.crs = system.filter(|wkt| !wkt.trim().is_empty()).map(|wkt| Crs::named(&wkt));
    Ok(Map { shapes, table: records.into_cloud(None, &[]) })
}

fn parts(shape: &shapefile::Shape) -> Result<Vec<Shape>> {
    use shapefile::Shape as Stored;
    let flat = |at: &Point| [at.x, at.y, f64::NAN];
    let measured = |at: &PointM| [at.x, at.y, f64::NAN];
    let high = |at: &PointZ| [at.x, at.y, at.z];
    fn lines<P>(paths: &[Vec<P>], position: fn(&P) -> Position) -> Vec<Shape> {
        paths.iter().map(|path| Shape::Line(path.iter().map(position).collect())).collect()
    }
    // The format lists all rings together, and many programs do not wind them as it asks.
    fn polygons<P>(
        rings: &[shapefile::PolygonRing<P>],
        position: fn(&P) -> Position,
    ) -> Vec<Shape> {
        let rings = rings.iter().map(|ring| ring.points().iter().map(position).collect());
        nested(rings.enumerate().collect()).into_iter().map(|polygon| polygon.1).collect()
    }
    Ok(match shape {
        Stored::NullShape => Vec::new(),
        Stored::Point(one) => vec![Shape::Point(flat(one))],
        Stored::PointM(one) => vec![Shape::Point(measured(one))],
        Stored::PointZ(one) => vec![Shape::Point(high(one))],
        Stored::Multipoint(all) => all.points().iter().map(flat).map(Shape::Point).collect(),
        Stored::MultipointM(all) => all.points().iter().map(measured).map(Shape::Point).collect(),
        Stored::MultipointZ(all) => all.points().iter().map(high).map(Shape::Point).collect(),
        Stored::Polyline(all) => lines(all.parts(), flat),
        Stored::PolylineM(all) => lines(all.parts(), measured),
        Stored::PolylineZ(all) => lines(all.parts(), high),
        Stored::Polygon(all) => polygons(all.rings(), flat),
        Stored::PolygonM(all) => polygons(all.rings(), measured),
        Stored::PolygonZ(all) => polygons(all.rings(), high),
        Stored::Multipatch(_) => {
            bail!("holds multipatches; export them as a mesh");
        }
    })
}

/// Adds the rows of a dBASE table to `records`, and says which are deleted. `None` if it is damaged.
fn read_table(
    bytes: &[u8],
    code_page: Option<&[u8]>,
    records: &mut Records,
) -> Option<Result<Vec<bool>>> {
    const BLOCK: usize = 32;
    let number = |at: usize, size| {
        Some(bytes.get(at..at + size)?.iter().rfold(0, |sum, &b| sum << 8 | usize::from(b)))
    };
    let (count, start, size) =
        (number(4, 4)?, number(8, 2)?, number(10, 2).filter(|&size| size > 0)?);
    let data = bytes.get(start..)?.get(..count.checked_mul(size)?)?;
    // ArcGIS names a code page as `1251` or `ANSI 1251`.
    let label = code_page.and_then(|label| label.trim_ascii().rsplit(|&byte| byte == b' ').next());
    let encoding = label.and_then(|it| {
        Encoding::for_label(it).or(Encoding::for_label(&[b"windows-", it].concat()))
    });
    let text = |cell: &[u8]| {
        let cell = cell.split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii();
        encoding.unwrap_or_else(|| text::unstated(cell)).decode(cell).0.into_owned()
    };
    let blocks = bytes.get(BLOCK..start)?.chunks_exact(BLOCK).take_while(|block| block[0] != b'\r');
    let fields =
        Vec::from_iter(blocks.map(|block| (text(&block[..11]), block[11], usize::from(block[16]))));
    (fields.iter().map(|field| field.2).sum::<usize>() < size).then_some(())?;
    let names = fields.iter().try_for_each(|field| records.add_column(&field.0).map(drop));
    let row = |row: &[u8]| {
        let mut start = 1;
        for (column, &(_, kind, size)) in fields.iter().enumerate() {
            records.push_value(column, &value(kind, &text(&row[start..start + size])))?;
            start += size;
        }
        records.end_row().map(|()| row[0] == b'*')
    };
    Some(names.and_then(|()| data.chunks(size).map(row).collect()))
}

/// The value of a cell, all of whose types are stored as text.
fn value(kind: u8, cell: &str) -> Value {
    match (kind, cell) {
        (_, "") | (b'D', "00000000") => Value::NULL,
        (b'N' | b'F', _) => cell
            .parse::<i64>()
            .map_or_else(|_| cell.parse().unwrap_or(f64::NAN).into(), Value::from),
        (b'L', "T" | "t" | "Y" | "y") => Value::of_json("true"),
        (b'L', "F" | "f" | "N" | "n") => Value::of_json("false"),
        (b'L', _) => Value::NULL,
        (b'D', _) if cell.len() == 8 && cell.is_ascii() => {
            format!("{}-{}-{}", &cell[..4], &cell[4..6], &cell[6..])[..].into()
        }
        _ => cell.into(),
    }
}
