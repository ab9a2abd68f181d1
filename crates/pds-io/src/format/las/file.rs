//! A whole LAS file, and copies of it with only some of its points.

#[cfg(feature = "laz")]
use super::laz;
use crate::error::{Error, Result, counted};
use crate::limits::{self, MAX_POINTS};
use las::raw::header::{Evlr, LargeFile};
use las::raw::{Header, Vlr};
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

/// The bit of the point format that LAZ sets.
const COMPRESSED: u8 = 0x80;
/// The user and the id of the record that says how LAZ is compressed.
pub(super) const LAZ_RECORD: (&str, u16) = ("laszip encoded", 22204);
/// The bytes of a point of each format, without extra bytes.
pub(super) const POINT_SIZES: [usize; 11] = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];

pub(crate) fn is_las(bytes: &[u8]) -> bool {
    // A table's title may start with the same letters, but has no zero byte.
    bytes.starts_with(b"LASF") && bytes.iter().take(102).any(|&byte| byte == 0)
}

/// Refuses, from the start of a file, a header that announces more than can be read.
pub(crate) fn check_start(start: &[u8]) -> Result<()> {
    if is_las(start) { Las::of_header(start).map(drop) } else { Ok(()) }
}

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
pub(super) fn text(field: &[u8]) -> String {
    let text = field.split(|&byte| byte == 0).next().unwrap_or_default();
    String::from_utf8_lossy(text).trim().to_owned()
}

fn is_kind(record: &Vlr, (user, id): (&str, u16)) -> bool {
    record.record_id == id && text(&record.user_id) == user
}

/// Whether a record tells where points lie in the file, and so holds for no other file.
pub(super) fn is_index(record: &Vlr) -> bool {
    text(&record.user_id) == "copc" || is_kind(record, ("LAStools", 30))
}

#[derive(Default)]
pub(super) struct Las {
    header: Header,
    pub(super) format: u8,
    pub(super) is_compressed: bool,
    pub(super) point_size: usize,
    pub(super) count: usize,
    /// The records before the points, and the extended ones after them.
    pub(super) records: [Vec<Vlr>; 2],
    /// What a program has put between the records and the points.
    spare: Vec<u8>,
    /// Without compression.
    pub(super) points: Vec<u8>,
}

impl Las {
    fn of_header(bytes: &[u8]) -> Result<Self> {
        let header =
            Header::read_from(bytes).map_err(|_| Error::new("is cut short in its LAS header"))?;
        let (format, point_size) =
            (header.point_data_record_format & 0x3f, header.point_data_record_length.into());
        let long_count = header.large_file.map_or(0, |large| large.number_of_point_records);
        let count =
            if long_count == 0 { header.number_of_point_records.into() } else { long_count };
        limits::check_announced(count, MAX_POINTS, "points")?;
        let scales = [header.x_scale_factor, header.y_scale_factor, header.z_scale_factor];
        let offsets = [header.x_offset, header.y_offset, header.z_offset];
        let cause = match POINT_SIZES.get(usize::from(format)) {
            _ if header.version.major != 1 || header.version.minor > 4 => {
                return Err(Error::new(format!("is LAS {}; 1.0 to 1.4 are read", header.version)));
            }
            None => format!("the point format {format} is unknown"),
            Some(&least) if point_size < least => {
                format!("a point of format {format} has {least} bytes, not {point_size}")
            }
            _ if header.header_size < header.version.header_size() => {
                "its size is too small".into()
            }
            _ if !scales.iter().all(|x| x.is_normal()) => "a scale is zero or not finite".into(),
            _ if !offsets.iter().all(|x| x.is_finite()) => "an offset is not finite".into(),
            _ => {
                let (is_compressed, count) =
                    (header.point_data_record_format & COMPRESSED != 0, count as usize);
                return Ok(Self {
                    header,
                    format,
                    is_compressed,
                    point_size,
                    count,
                    ..Self::default()
                });
            }
        };
        Err(Error::new(format!("its LAS header is damaged: {cause}")))
    }

    pub(super) fn parse(mut bytes: Vec<u8>) -> Result<Self> {
        let mut las = Self::of_header(&bytes)?;
        let (header, start) = (&las.header, las.header.offset_to_point_data as usize);
        let mut early = (bytes.get(header.header_size.into()..start))
            .ok_or_else(|| Error::new("is cut short before its first point"))?;
        las.records[0] = read_records(&mut early, header.number_of_variable_length_records, false)?;
        las.spare = early.to_vec();
        // Version 1.3 has one extended record at most, for waveforms.
        let waveforms =
            header.start_of_waveform_data_packet_record.filter(|_| header.version.minor == 3);
        let late = header.evlr.map(|late| (late.start_of_first_evlr, late.number_of_evlrs));
        if let Some((end, count)) =
            late.or(waveforms.map(|at| (at, 1))).filter(|l| l.0 >= start as u64)
        {
            let end = usize::try_from(end).unwrap_or(usize::MAX);
            las.records[1] = read_records(&mut bytes.get(end..).unwrap_or_default(), count, true)?;
            bytes.truncate(end);
        }
        let room = (bytes.len() - start) / las.point_size;
        las.points = match las.is_compressed {
            #[cfg(feature = "laz")]
            true => laz::expand(&las, &bytes, start)?,
            #[cfg(not(feature = "laz"))]
            true => return Err(Error::new("is LAZ, which this build cannot read; give it as LAS")),
            false if room < las.count || (room > 0 && las.count == 0) => {
                let points = counted(las.count, "point");
                return Err(Error::new(format!(
                    "its header announces {points}, but {room} follow"
                )));
            }
            false => {
                bytes.drain(..start);
                bytes
            }
        };
        Ok(las)
    }

    /// The data of the first record with this user and id.
    pub(super) fn record(&self, kind: (&str, u16)) -> Option<&[u8]> {
        self.records.iter().flatten().find(|record| is_kind(record, kind)).map(|r| &r.data[..])
    }

    pub(super) fn point(&self, row: usize) -> &[u8] {
        &self.points[row * self.point_size..][..self.point_size]
    }

    pub(super) fn coordinate(&self, point: &[u8], axis: usize) -> f64 {
        let Header {
            x_scale_factor,
            y_scale_factor,
            z_scale_factor,
            x_offset,
            y_offset,
            z_offset,
            ..
        } = self.header;
        let steps = f64::from(i32::from_le_bytes(point.as_chunks().0[axis]));
        steps * [x_scale_factor, y_scale_factor, z_scale_factor][axis]
            + [x_offset, y_offset, z_offset][axis]
    }

    /// The whole of a LAS or LAZ file of these points.
    pub(super) fn subset(&self, rows: &[usize], compress: bool) -> Result<Vec<u8>> {
        let is_kept = |record: &&Vlr| !is_index(record) && !is_kind(record, LAZ_RECORD);
        let [early, late] =
            self.records.each_ref().map(|list| Vec::from_iter(list.iter().filter(is_kept)));
        let (mut header, mut file) =
            (self.header_of(rows), vec![0; self.header.header_size.into()]);
        early.iter().try_for_each(|record| record.write_to(&mut file)).map_err(Error::new)?;
        #[cfg(feature = "laz")]
        if compress {
            laz::description(self)?.write_to(&mut file).map_err(Error::new)?;
        }
        file.extend_from_slice(&self.spare);
        header.offset_to_point_data = file.len() as u32;
        header.number_of_variable_length_records = early.len() as u32 + u32::from(compress);
        header.point_data_record_format = self.format | if compress { COMPRESSED } else { 0 };
        limits::reserve(&mut file, rows.len() * self.point_size)?;
        match compress {
            #[cfg(feature = "laz")]
            true => laz::append(self, rows, &mut file)?,
            _ => rows.iter().for_each(|&row| file.extend_from_slice(self.point(row))),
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
    fn header_of(&self, rows: &[usize]) -> Header {
        /// The byte of a point whose low bits are its return's number.
        const RETURN: usize = 14;
        let (mut header, mut counts) = (self.header.clone(), [0; 16]);
        for &row in rows {
            counts[usize::from(self.point(row)[RETURN] & if self.format < 6 { 7 } else { 15 })] +=
                1;
        }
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
        let bound = |axis, pick: fn(f64, f64) -> f64| {
            rows.iter()
                .map(|&row| self.coordinate(self.point(row), axis))
                .reduce(pick)
                .unwrap_or(0.0)
        };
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
        record.ok_or_else(|| {
            Error::new(format!("is cut short or damaged in its record at index {index}"))
        })
    };
    (0..count).map(read).collect()
}
