//! Writes some of a LAS file's points under its own header and records.

use super::header::{COMPRESSED, Header, LAZ_ID, LAZ_USER, Record, at, size};
#[cfg(feature = "laz")]
use super::laz;
use crate::error::Result;
use crate::limits;

/// A file, and its points without compression.
pub(super) struct Model<'a> {
    pub(super) header: &'a Header,
    pub(super) bytes: &'a [u8],
    pub(super) points: &'a [u8],
}

/// Whether a record tells where points lie in the file, and so holds for no other file.
pub(super) fn is_index(record: &Record) -> bool {
    record.user == "copc" || (record.user == "LAStools" && record.id == 30)
}

fn is_kept(record: &&Record) -> bool {
    !is_index(record) && (&record.user[..], record.id) != (LAZ_USER, LAZ_ID)
}

fn put(file: &mut [u8], offset: usize, size: usize, value: usize) {
    file[offset..][..size].copy_from_slice(&(value as u64).to_le_bytes()[..size]);
}

impl Model<'_> {
    /// The whole of a LAS or LAZ file of the `kept` points.
    pub(super) fn subset(&self, kept: &[usize], compress: bool) -> Result<Vec<u8>> {
        let point_size = self.header.point_size;
        let points = || kept.iter().map(|&index| &self.points[index * point_size..][..point_size]);
        let mut file = self.start(compress)?;
        self.put_counts(&mut points(), &mut file);
        self.put_bounds(&mut points(), &mut file);
        limits::reserve(&mut file, kept.len() * point_size)?;
        match compress {
            #[cfg(feature = "laz")]
            true => laz::append(self.header, &mut points(), &mut file)?,
            _ => points().for_each(|point| file.extend_from_slice(point)),
        }
        self.append_late_records(&mut file)?;
        Ok(file)
    }

    /// All that comes before the points.
    fn start(&self, compress: bool) -> Result<Vec<u8>> {
        let Self { header, bytes, .. } = *self;
        let mut file = bytes[..header.size].to_vec();
        let records = header.early.iter().filter(is_kept);
        records.clone().for_each(|record| file.extend_from_slice(&bytes[record.whole.clone()]));
        #[cfg(feature = "laz")]
        if compress {
            file.extend(laz::description(header)?);
        }
        // A program may keep bytes of its own between the records and the points.
        let spare = header.early.last().map_or(header.size, |record| record.whole.end);
        file.extend_from_slice(&bytes[spare..header.points_start]);
        let points_start = file.len();
        put(&mut file, at::POINTS_START, 4, points_start);
        put(&mut file, at::RECORD_COUNT, 4, records.count() + usize::from(compress));
        file[at::FORMAT] = header.format | if compress { COMPRESSED } else { 0 };
        Ok(file)
    }

    fn put_counts(&self, points: &mut dyn Iterator<Item = &[u8]>, file: &mut [u8]) {
        /// The byte of a point whose low bits are its return's number.
        const RETURN: usize = 14;
        let is_legacy = self.header.format < 6;
        let (mut counts, mut all) = ([0; 16], 0);
        for point in points {
            counts[usize::from(point[RETURN] & if is_legacy { 7 } else { 15 })] += 1;
            all += 1;
        }
        counts[0] = all;
        // Version 1.4 leaves the short counts at zero where older readers could not use the file.
        let has_short_counts = self.header.minor < 4 || size(file, at::SHORT_COUNTS, 4) != 0;
        for (place, &count) in counts.iter().enumerate() {
            if place < 6 {
                put(
                    file,
                    at::SHORT_COUNTS + 4 * place,
                    4,
                    if has_short_counts { count } else { 0 },
                );
            }
            if self.header.minor == 4 {
                put(file, at::COUNTS + 8 * place, 8, count);
            }
        }
    }

    fn put_bounds(&self, points: &mut dyn Iterator<Item = &[u8]>, file: &mut [u8]) {
        let boxes = points.map(|point| self.header.position(point).map(|x| [x, x]));
        let bounds =
            boxes.reduce(|a, b| [0, 1, 2].map(|n| [a[n][0].max(b[n][0]), a[n][1].min(b[n][1])]));
        for (place, bound) in bounds.unwrap_or_default().as_flattened().iter().enumerate() {
            file[at::BOUNDS + 8 * place..][..8].copy_from_slice(&bound.to_le_bytes());
        }
    }

    fn append_late_records(&self, file: &mut Vec<u8>) -> Result<()> {
        let (first, mut count, mut waveforms) = (file.len(), 0, 0);
        for record in self.header.late.iter().filter(is_kept) {
            // Each point gives its waveform's place from the start of that record.
            if record.whole.start == size(self.bytes, at::WAVEFORMS_START, 8) {
                waveforms = file.len();
            }
            limits::reserve(file, record.whole.len())?;
            file.extend_from_slice(&self.bytes[record.whole.clone()]);
            count += 1;
        }
        if self.header.minor >= 3 {
            put(file, at::WAVEFORMS_START, 8, waveforms);
        }
        if self.header.minor == 4 {
            put(file, at::LATE_RECORDS_START, 8, if count == 0 { 0 } else { first });
            put(file, at::LATE_RECORD_COUNT, 4, count);
        }
        Ok(())
    }
}
