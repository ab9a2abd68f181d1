//! Some of a file's points as rows, for an output in any format.

use crate::error::Result;
use crate::format::{npy, wkt};
use crate::read::{Column, ascending};
use crate::{Columns, Extra, Format, Kind, Notes, PointFile, Rows, Table, encode, limits};

/// Some of a file's points, with their other columns. See [`PointFile::subset`].
#[derive(Debug, Clone)]
pub struct Subset {
    /// What each of the rows holds.
    pub columns: Columns,
    table: Table,
}

impl Subset {
    /// Adds a last column, which has one of `numbers` for each point.
    pub fn add_column(&mut self, name: &str, numbers: &[f64]) {
        let width = self.columns.extras.len();
        let row = |(row, &number): (usize, &f64)| {
            self.table.extras.iter().skip(row * width).take(width).copied().chain([number])
        };
        self.table.extras = numbers.iter().enumerate().flat_map(row).collect();
        self.columns.extras.push(Extra::new(name, Kind::Float));
    }

    /// A row for each point.
    pub fn rows(&self) -> Rows<'_> {
        self.table.rows()
    }
}

impl PointFile {
    /// The points with these indices, in this order. If the file was read
    /// [`verbatim`](crate::ReadOptions::verbatim) they have all its columns, and `notes` tell of
    /// what no column can carry.
    ///
    /// ```
    /// use pds_io::{Format, Notes, ReadOptions, Source, encode};
    ///
    /// let (mut options, mut notes) = (ReadOptions::default(), Notes::default());
    /// options.verbatim = true;
    /// let source = Source::from_bytes("trees", b"kind y x\noak 0 0\nelm 2 1\n".to_vec())?;
    /// let subset = source.points(&options, &mut notes)?.subset(&[1], &mut notes)?;
    /// assert_eq!(encode(Format::Csv, &subset.columns, subset.rows())?, b"x,y,kind\n1.0,2.0,elm\n");
    /// # Ok::<(), pds_io::Error>(())
    /// ```
    pub fn subset(&self, kept: &[usize], notes: &mut Notes) -> Result<Subset> {
        let rows = self.rows(kept)?;
        let mut others = match &self.original {
            Some((cloud, others)) => cloud.columns(others, &rows, notes)?,
            None => Vec::new(),
        };
        Column::mark_colors(&mut others);
        let width = self.dimension + 1 + others.len();
        limits::check_memory(kept.len().saturating_mul(width * size_of::<f64>()))?;
        let point = |&index: &usize| &self.coordinates[index * self.dimension..][..self.dimension];
        let coordinates: Vec<f64> = kept.iter().flat_map(point).copied().collect();
        let distances: Vec<f64> =
            self.distances.iter().flat_map(|all| kept.iter().map(|&index| all[index])).collect();
        let row = |row: usize| others.iter().map(move |column| column.entries[row]);
        let extras = (0..kept.len()).flat_map(row).collect();
        // Text that calls itself `f32` may have more digits, and rounding could move points closer.
        let is_single = |&number: &f64| f64::from(number as f32) == number;
        let columns = Columns {
            distance: self.distances.is_some(),
            extras: others.into_iter().map(|column| column.extra).collect(),
            single: self.single_precision && coordinates.iter().chain(&distances).all(is_single),
            crs: self.crs.clone(),
            ..Columns::new(self.dimension)
        };
        let table = Table { coordinates, distances, extras, ..Table::new(self.dimension) };
        Ok(Subset { columns, table })
    }

    /// The extensions of the formats that [`PointFile::copy`] can write, with the file's own first.
    /// There are none unless it was read [`verbatim`](crate::ReadOptions::verbatim).
    pub fn formats(&self) -> &[&str] {
        self.original.as_ref().map_or(&[], |(cloud, _)| cloud.formats)
    }

    /// The file as it came, with only the points of these indices, in this order. If a feature
    /// has several points, the file is instead written anew with a feature for each.
    pub fn copy(&self, format: &str, kept: &[usize]) -> Result<Vec<u8>> {
        match &self.original {
            Some((cloud, _)) if cloud.formats.contains(&format) && cloud.can_copy => {
                cloud.body.copy(format, &self.rows(kept)?)
            }
            Some((cloud, _)) if cloud.formats.contains(&format) => {
                let Subset { columns, table } = self.subset(kept, &mut Notes::default())?;
                match cloud.formats[0] {
                    "wkt" => Ok(wkt::points(&columns, table.rows())),
                    own => {
                        encode(Format::named(own).unwrap_or(Format::Csv), &columns, table.rows())
                    }
                }
            }
            _ => bail!("its points cannot be copied in {format}"),
        }
    }

    /// The file's own numbers for the points with these indices.
    fn rows(&self, kept: &[usize]) -> Result<Vec<usize>> {
        let (sorted, count) = (ascending(kept), self.len());
        let are_valid = sorted.is_sorted_by(|a, b| a < b) && sorted.last() < Some(&count);
        ensure!(are_valid, "the kept points must differ, and be below {count}");
        Ok(kept.iter().map(|&index| self.row(index)).collect())
    }
}

/// A whole file of points' numbers: in CSV or JSON a column `index`, and in npy a plain array of
/// `int64`, which can index another as it is.
pub fn encode_indices(format: Format, indices: &[usize]) -> Result<Vec<u8>> {
    let text = |head: &str, row: &dyn Fn(usize, usize) -> String, tail: &str| {
        let rows = indices.iter().enumerate().map(|(place, &index)| row(place, index));
        Ok([head, &rows.collect::<String>(), tail].concat().into_bytes())
    };
    match format {
        Format::Csv => text("index\n", &|_, index| format!("{index}\n"), ""),
        Format::Json => {
            let row = |place, index| format!("{}\n[{index}]", if place == 0 { "" } else { "," });
            text(r#"{"columns":["index"],"points":["#, &row, "\n]}\n")
        }
        Format::Npy => {
            let mut bytes = npy::framed("'<i8'", &format!("({},)", indices.len()));
            bytes.extend(indices.iter().flat_map(|&index| (index as u64).to_le_bytes()));
            Ok(bytes)
        }
        _ => Err(fault!("{format} cannot hold indices; use csv, npy or json")),
    }
}
