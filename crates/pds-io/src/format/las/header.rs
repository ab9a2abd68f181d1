//! A LAS file's header and its variable-length records, in versions 1.0 to 1.4.

use crate::error::{Error, Result};
use crate::limits::{self, MAX_POINTS};
use std::ops::Range;

const MAGIC: &[u8] = b"LASF";

/// Where the header's fields start.
pub(super) mod at {
    pub(crate) const VERSION: usize = 24;
    pub(crate) const HEADER_SIZE: usize = 94;
    pub(crate) const POINTS_START: usize = 96;
    pub(crate) const RECORD_COUNT: usize = 100;
    pub(crate) const FORMAT: usize = 104;
    pub(crate) const POINT_SIZE: usize = 105;
    /// 32 bits for all points, then for each of 5 returns.
    pub(crate) const SHORT_COUNTS: usize = 107;
    pub(crate) const SCALES: usize = 131;
    pub(crate) const OFFSETS: usize = 155;
    /// The largest and the least of each axis.
    pub(crate) const BOUNDS: usize = 179;
    /// From version 1.3.
    pub(crate) const WAVEFORMS_START: usize = 227;
    /// From version 1.4.
    pub(crate) const LATE_RECORDS_START: usize = 235;
    pub(crate) const LATE_RECORD_COUNT: usize = 243;
    /// 64 bits for all points, then for each of 15 returns.
    pub(crate) const COUNTS: usize = 247;
    pub(crate) const END: usize = 375;
}

/// The bit of the point format that LAZ sets.
pub(super) const COMPRESSED: u8 = 0x80;
/// The record that says how LAZ is compressed.
pub(super) const LAZ_USER: &str = "laszip encoded";
pub(super) const LAZ_ID: u16 = 22204;
/// The bytes of a point of each format, without extra bytes.
pub(super) const POINT_SIZES: [usize; 11] = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];

/// The little-endian number of `size` bytes at `offset`, which must be there.
pub(super) fn unsigned(bytes: &[u8], offset: usize, size: usize) -> u64 {
    bytes[offset..][..size].iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte))
}

/// As [`unsigned`], for a length or an offset.
pub(super) fn size(bytes: &[u8], offset: usize, size: usize) -> usize {
    usize::try_from(unsigned(bytes, offset, size)).unwrap_or(usize::MAX)
}

pub(super) fn double(bytes: &[u8], offset: usize) -> f64 {
    f64::from_bits(unsigned(bytes, offset, 8))
}

/// The text of a field that is padded with zeros.
pub(super) fn text(field: &[u8]) -> String {
    let text = field.split(|&byte| byte == 0).next().unwrap_or_default();
    String::from_utf8_lossy(text).trim().to_owned()
}

pub(crate) fn is_las(bytes: &[u8]) -> bool {
    // A table's title may start with the same letters.
    bytes.starts_with(MAGIC) && bytes.iter().take(at::HEADER_SIZE + 8).any(|&byte| byte == 0)
}

/// Refuses, from the start of a file, a header that announces more than can be read.
pub(crate) fn check_start(start: &[u8]) -> Result<()> {
    if is_las(start) { Header::fixed_part(start).map(drop) } else { Ok(()) }
}

#[derive(Debug)]
pub(super) struct Header {
    /// The 4 of version 1.4.
    pub(super) minor: u8,
    pub(super) size: usize,
    pub(super) format: u8,
    pub(super) is_compressed: bool,
    pub(super) point_size: usize,
    pub(super) count: usize,
    pub(super) points_start: usize,
    pub(super) scales: [f64; 3],
    pub(super) offsets: [f64; 3],
    /// The records before the points, and after them.
    pub(super) early: Vec<Record>,
    pub(super) late: Vec<Record>,
}

/// A variable-length record.
#[derive(Debug)]
pub(super) struct Record {
    pub(super) user: String,
    pub(super) id: u16,
    /// Its bytes in the file, with its own header and without.
    pub(super) whole: Range<usize>,
    pub(super) data: Range<usize>,
}

impl Header {
    pub(super) fn parse(bytes: &[u8]) -> Result<Self> {
        let mut header = Self::fixed_part(bytes)?;
        let before_points = (bytes.get(..header.points_start))
            .ok_or_else(|| Error::new("is cut short before its first point"))?;
        header.early = records(before_points, header.size, size(bytes, at::RECORD_COUNT, 4), 2)?;
        let (start, count) = match header.minor {
            ..3 => (0, 0),
            3 => (size(bytes, at::WAVEFORMS_START, 8), 1),
            _ => (size(bytes, at::LATE_RECORDS_START, 8), size(bytes, at::LATE_RECORD_COUNT, 4)),
        };
        if start >= header.points_start {
            header.late = records(bytes, start, count, 8)?;
        }
        Ok(header)
    }

    fn fixed_part(bytes: &[u8]) -> Result<Self> {
        let cut_short = || Error::new("is cut short in its LAS header");
        let (minor, least_size) = match bytes.get(at::VERSION..at::VERSION + 2) {
            Some(&[1, minor @ ..3]) => (minor, at::WAVEFORMS_START),
            Some(&[1, 3]) => (3, at::LATE_RECORDS_START),
            Some(&[1, 4]) => (4, at::END),
            Some(&[major, minor]) => {
                return Err(Error::new(format!("is LAS {major}.{minor}; 1.0 to 1.4 are read")));
            }
            _ => return Err(cut_short()),
        };
        let bytes = bytes.get(..least_size).ok_or_else(cut_short)?;
        let short_count = unsigned(bytes, at::SHORT_COUNTS, 4);
        let long_count = if minor == 4 { unsigned(bytes, at::COUNTS, 8) } else { 0 };
        let count = if long_count == 0 { short_count } else { long_count };
        limits::check_announced(count, MAX_POINTS, "points")?;
        let header = Self {
            minor,
            size: size(bytes, at::HEADER_SIZE, 2),
            format: bytes[at::FORMAT] & 0x3f,
            is_compressed: bytes[at::FORMAT] & COMPRESSED != 0,
            point_size: size(bytes, at::POINT_SIZE, 2),
            count: count as usize,
            points_start: size(bytes, at::POINTS_START, 4),
            scales: [0, 1, 2].map(|a| double(bytes, at::SCALES + 8 * a)),
            offsets: [0, 1, 2].map(|a| double(bytes, at::OFFSETS + 8 * a)),
            early: Vec::new(),
            late: Vec::new(),
        };
        header.check(least_size).map(|()| header)
    }

    fn check(&self, least_size: usize) -> Result<()> {
        let Self { format, point_size, .. } = *self;
        let cause = match POINT_SIZES.get(usize::from(format)) {
            None => format!("the point format {format} is unknown"),
            Some(&least) if point_size < least => {
                format!("a point of format {format} has {least} bytes, not {point_size}")
            }
            _ if self.size < least_size || self.points_start < self.size => {
                "its own size or the start of the points is too small".into()
            }
            _ if self.scales.iter().any(|scale| !scale.is_normal()) => {
                "a scale is zero or not finite".into()
            }
            _ => return Ok(()),
        };
        Err(Error::new(format!("its LAS header is damaged: {cause}")))
    }

    /// The data of the first record of this kind.
    pub(super) fn record<'a>(&self, bytes: &'a [u8], user: &str, id: u16) -> Option<&'a [u8]> {
        let mut all = self.early.iter().chain(&self.late);
        all.find(|r| r.user == user && r.id == id).map(|record| &bytes[record.data.clone()])
    }

    /// Where the points must end.
    pub(super) fn points_end(&self, bytes: &[u8]) -> usize {
        self.late.first().map_or(bytes.len(), |record| record.whole.start)
    }

    pub(super) fn position(&self, point: &[u8]) -> [f64; 3] {
        [0, 1, 2]
            .map(|a| f64::from(unsigned(point, 4 * a, 4) as i32) * self.scales[a] + self.offsets[a])
    }
}

/// Reads records that follow each other from `start`, with lengths of `length_size` bytes.
fn records(
    bytes: &[u8],
    mut start: usize,
    count: usize,
    length_size: usize,
) -> Result<Vec<Record>> {
    let mut records = Vec::new();
    for index in 0..count {
        let cut_short = || {
            let kind = if length_size == 8 { "extended" } else { "variable-length" };
            Error::new(format!("is cut short or damaged in its {kind} record at index {index}"))
        };
        let data_start = start.saturating_add(52 + length_size);
        let head = bytes.get(start..data_start).ok_or_else(cut_short)?;
        let end = data_start.saturating_add(size(head, 20, length_size));
        if end > bytes.len() {
            return Err(cut_short());
        }
        let (user, id) = (text(&head[2..18]), unsigned(head, 18, 2) as u16);
        limits::push(&mut records, Record { user, id, whole: start..end, data: data_start..end })?;
        start = end;
    }
    Ok(records)
}
