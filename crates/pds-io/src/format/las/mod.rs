//! LAS 1.0 to 1.4, and its compressed form LAZ.
//!
//! The `las` crate reads and writes the header and the records, and `laz` compresses. Points stay
//! as the bytes that they were, so a copy changes none of them.

mod fields;
#[cfg(feature = "laz")]
mod laz;

use super::geokeys;
use crate::error::{Error, Result, counted};
use crate::limits::{self, MAX_POINTS};
use crate::read::{Binary, Cloud};
use crate::{Crs, Notes};
use las::raw::header::{Evlr, LargeFile};
use las::raw::{Header, Vlr};
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

/// The bit of the point format that LAZ sets.
const COMPRESSED: u8 = 0x80;
/// The user and the id of the record that says how LAZ is compressed.
const LAZ_RECORD: (&str, u16) = ("laszip encoded", 22204);
/// The bytes of a point of each format, without extra bytes.
const POINT_SIZES: [usize; 11] = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];

/// The low and high corner of the box that the header of a LAS or LAZ file gives for its points,
/// widened by one step of its scale. Only the header is read. Any other file gives `None`.
pub fn stated_bounds(path: &Path) -> Option<[[f64; 3]; 2]> {
    let file = path.is_file().then(|| File::open(path).ok())??;
    let it = Header::read_from(BufReader::new(file)).ok()?;
    let steps = [it.x_scale_factor, it.y_scale_factor, it.z_scale_factor].map(f64::abs);
    let (low, high) = ([it.min_x, it.min_y, it.min_z], [it.max_x, it.max_y, it.max_z]);
    let corners = [[0, 1, 2].map(|a| low[a] - steps[a]), [0, 1, 2].map(|a| high[a] + steps[a])];
    (low != high && corners.as_flattened().iter().all(|x| x.is_finite())).then_some(corners)
}

/// The text of a field that is padded with zeros.
fn text(field: &[u8]) -> String {
    let text = field.split(|&byte| byte == 0).next().unwrap_or_default();
    String::from_utf8_lossy(text).trim().to_owned()
}

fn is_kind(record: &Vlr, (user, id): (&str, u16)) -> bool {
    record.record_id == id && text(&record.user_id) == user
}

/// Whether a record tells where points lie in the file, and so holds for no other file.
fn is_index(record: &Vlr) -> bool {
    text(&record.user_id) == "copc" || is_kind(record, ("LAStools", 30))
}

fn point_format(header: &Header) -> u8 {
    header.point_data_record_format & 0x3f
}

/// Reads and checks the header at the start of a file, and gives its count of points too.
pub(crate) fn read_header(bytes: &[u8]) -> Result<(Header, usize)> {
    const DAMAGED: &str = "its LAS header is damaged";
    let header = Header::read_from(bytes).map_err(|_| fault!("is cut short in its LAS header"))?;
    let long_count = header.large_file.map_or(0, |large| large.number_of_point_records);
    let count = if long_count == 0 { header.number_of_point_records.into() } else { long_count };
    limits::check_announced(count, MAX_POINTS, "points")?;
    let (version, format) = (header.version, point_format(&header));
    ensure!(version.major == 1 && version.minor <= 4, "is LAS {version}; 1.0 to 1.4 are read");
    let size = usize::from(header.point_data_record_length);
    let Some(&least) = POINT_SIZES.get(usize::from(format)) else {
        bail!("{DAMAGED}: the point format {format} is unknown");
    };
    ensure!(size >= least, "{DAMAGED}: a point of format {format} has {least} bytes, not {size}");
    ensure!(header.header_size >= version.header_size(), "{DAMAGED}: its size is too small");
    let scales = [header.x_scale_factor, header.y_scale_factor, header.z_scale_factor];
    let offsets = [header.x_offset, header.y_offset, header.z_offset];
    ensure!(scales.iter().all(|x| x.is_normal()), "{DAMAGED}: a scale is zero or not finite");
    ensure!(offsets.iter().all(|x| x.is_finite()), "{DAMAGED}: an offset is not finite");
    Ok((header, count as usize))
}

/// All of a file but its points.
struct Las {
    header: Header,
    /// The records before the points, and the extended ones after them.
    records: [Vec<Vlr>; 2],
    /// What a program has put between the records and the points.
    spare: Vec<u8>,
}

/// Opens a file as a table whose columns are the three axes, and then the attributes.
pub(crate) fn open(mut bytes: Vec<u8>, notes: &mut Notes) -> Result<Cloud> {
    let (header, count) = read_header(&bytes)?;
    let (start, step) =
        (header.offset_to_point_data as usize, header.point_data_record_length.into());
    let las = Las::split(header, &mut bytes)?;
    let formats: &[&str] = match las.header.point_data_record_format & COMPRESSED != 0 {
        #[cfg(feature = "laz")]
        true => {
            bytes = laz::expand(&las, count, &bytes, start)?;
            &["laz", "las"]
        }
        #[cfg(not(feature = "laz"))]
        true => bail!("is LAZ, which this build cannot read; give it as LAS"),
        false => {
            bytes.drain(..start);
            let (room, points) = (bytes.len() / step, counted(count, "point"));
            let fits = room >= count && (room == 0 || count > 0);
            ensure!(fits, "its header announces {points}, but {room} follow");
            if cfg!(feature = "laz") { &["las", "laz"] } else { &["las"] }
        }
    };
    if las.records.iter().flatten().any(is_index) {
        notes.add("its spatial index holds for all its points only, so a copy goes without");
    }
    let (fields, crs) = (fields::all(&las.header, las.record(("LASF_Spec", 4))), las.crs());
    let deleted = fields.iter().position(|field| field.name == "withheld");
    let copier =
        Box::new(move |all: &_, format: &str, rows: &_| las.subset(all, rows, format == "laz"));
    let table = Binary { bytes, fields, count, step, deleted, copier };
    if let withheld @ 1.. = (0..count).filter(|&row| table.is_deleted(row)).count() {
        notes.add(format!("{} marked as withheld, and left out", counted(withheld, "point")));
    }
    let loss = "the LAS header and its records are left out; only GeoJSON can name the system";
    Ok(Cloud { axes: 3, crs, losses: vec![loss.into()], ..table.into_cloud(formats) })
}

impl Las {
    /// Reads the records of a file, and cuts off the bytes that follow its points.
    fn split(header: Header, bytes: &mut Vec<u8>) -> Result<Self> {
        let start = header.offset_to_point_data as usize;
        let between = bytes.get(header.header_size.into()..start);
        let mut spare = between.ok_or_else(|| fault!("is cut short before its first point"))?;
        let early = read_records(&mut spare, header.number_of_variable_length_records, false)?;
        // Version 1.3 has one extended record at most, for waveforms.
        let waveforms =
            header.start_of_waveform_data_packet_record.filter(|_| header.version.minor == 3);
        let late = header.evlr.map(|late| (late.start_of_first_evlr, late.number_of_evlrs));
        let late = late.or(waveforms.map(|at| (at, 1))).filter(|late| late.0 >= start as u64);
        let (end, count) = late.unwrap_or((u64::MAX, 0));
        let end = usize::try_from(end).unwrap_or(usize::MAX);
        let late = read_records(&mut bytes.get(end..).unwrap_or_default(), count, true)?;
        let spare = spare.to_vec();
        bytes.truncate(end);
        Ok(Self { header, records: [early, late], spare })
    }

    /// The data of the first record with this user and id, or none.
    fn record(&self, kind: (&str, u16)) -> &[u8] {
        self.records.iter().flatten().find(|it| is_kind(it, kind)).map_or(&[], |it| &it.data)
    }

    fn crs(&self) -> Option<Crs> {
        let [wkt, keys] = [2112, 34735].map(|id| self.record(("LASF_Projection", id)));
        let keys = keys.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair));
        let defined = Some(text(wkt)).filter(|wkt| wkt.contains('[')).map(|wkt| Crs::named(&wkt));
        defined.or(geokeys::crs(&Vec::from_iter(keys)))
    }

    /// The whole of a LAS or LAZ file of these points.
    fn subset(&self, all: &Binary, rows: &[usize], compress: bool) -> Result<Vec<u8>> {
        let is_kept = |record: &&Vlr| !is_index(record) && !is_kind(record, LAZ_RECORD);
        let [early, late] =
            self.records.each_ref().map(|list| Vec::from_iter(list.iter().filter(is_kept)));
        let mut header = self.header_of(all, rows);
        let mut file = vec![0; header.header_size.into()];
        early.iter().try_for_each(|record| record.write_to(&mut file)).map_err(Error::new)?;
        #[cfg(feature = "laz")]
        if compress {
            laz::description(&header)?.write_to(&mut file).map_err(Error::new)?;
        }
        file.extend_from_slice(&self.spare);
        header.offset_to_point_data = file.len() as u32;
        header.number_of_variable_length_records = early.len() as u32 + u32::from(compress);
        header.point_data_record_format = point_format(&header) | (u8::from(compress) * COMPRESSED);
        limits::reserve(&mut file, rows.len() * all.step)?;
        let points = rows.iter().map(|row| &all.bytes[row * all.step..][..all.step]);
        match compress {
            #[cfg(feature = "laz")]
            true => laz::append(&header, points, &mut file)?,
            _ => points.for_each(|point| file.extend_from_slice(point)),
        }
        let (start_of_first_evlr, number_of_evlrs) = (file.len() as u64, late.len() as u32);
        header.evlr = late.first().map(|_| Evlr { start_of_first_evlr, number_of_evlrs });
        header.start_of_waveform_data_packet_record = None;
        for record in late {
            // Each point gives its waveform's place from the start of that record.
            if header.version.minor == 3 || is_kind(record, ("LASF_Spec", 65535)) {
                header.start_of_waveform_data_packet_record = Some(file.len() as u64);
            }
            record.write_to(&mut file).map_err(Error::new)?;
        }
        header.write_to(&mut file[..]).map_err(Error::new)?;
        Ok(file)
    }

    /// The header with the counts and the bounds of these points.
    fn header_of(&self, all: &Binary, rows: &[usize]) -> Header {
        /// The column of each point's return number.
        const RETURN: usize = 4;
        let column =
            |column: usize| rows.iter().map(move |&row| all.number(row, &all.fields[column]));
        let (mut header, mut counts) = (self.header.clone(), [0; 16]);
        column(RETURN).for_each(|number| counts[number as usize] += 1);
        // Version 1.4 leaves the short counts at zero where older readers could not use the file.
        let has_short_counts =
            u32::from(header.version.minor < 4 || header.number_of_point_records != 0);
        header.number_of_point_records = has_short_counts * rows.len() as u32;
        header.number_of_points_by_return =
            std::array::from_fn(|n| has_short_counts * counts[n + 1]);
        header.large_file = Some(LargeFile {
            number_of_point_records: rows.len() as u64,
            number_of_points_by_return: std::array::from_fn(|n| counts[n + 1].into()),
        });
        let bound = |axis, pick: fn(f64, f64) -> f64| column(axis).reduce(pick).unwrap_or(0.0);
        [header.min_x, header.min_y, header.min_z] = [0, 1, 2].map(|axis| bound(axis, f64::min));
        [header.max_x, header.max_y, header.max_z] = [0, 1, 2].map(|axis| bound(axis, f64::max));
        header
    }
}

fn read_records(bytes: &mut &[u8], count: u32, are_extended: bool) -> Result<Vec<Vlr>> {
    let read = |index| {
        // The crate allocates whatever length an extended record announces.
        let length =
            bytes.get(20..).and_then(|rest| rest.first_chunk()).map(|&b| u64::from_le_bytes(b));
        let fits = !are_extended || length <= Some(bytes.len() as u64);
        let record = fits.then(|| Vlr::read_from(&mut *bytes, are_extended).ok()).flatten();
        record.ok_or_else(|| fault!("is cut short or damaged in its record at index {index}"))
    };
    (0..count).map(read).collect()
}
