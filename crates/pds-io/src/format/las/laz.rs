//! LAZ's compression of points. The `laz` crate trusts the sizes in a file, so they are checked first.

use super::{LAZ_RECORD, Las, POINT_SIZES, point_format};
use crate::error::{Error, Result};
use crate::limits;
use las::raw::vlr::RecordLength;
use las::raw::{Header, Vlr};
use laz::laszip::{ChunkTable, LazItemRecordBuilder};
use laz::{LasZipCompressor, LasZipDecompressor, LazItem, LazItemType, LazVlr};
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

fn damaged(cause: impl std::fmt::Display) -> Error {
    fault!("its compressed points are cut short or damaged: {cause}")
}

/// The little-endian number of `size` bytes at `offset`, if it is there.
fn unsigned(bytes: &[u8], offset: usize, size: usize) -> Option<usize> {
    let bytes = bytes.get(offset..)?.get(..size)?.iter();
    Some(bytes.rfold(0_usize, |sum, &byte| sum.saturating_mul(256).saturating_add(byte.into())))
}

/// How a point of the file's format is made up.
fn items(header: &Header) -> Result<Vec<LazItem>> {
    let format = point_format(header);
    let extra = header.point_data_record_length - POINT_SIZES[usize::from(format)] as u16;
    let items = LazItemRecordBuilder::default_for_point_format_id(format, extra);
    // The crate marks waveforms as being of version 2, which does not exist for LASzip.
    let first = LazItemRecordBuilder::version_1_of::<laz::las::Point4>(0);
    let is_wave = |item: &&LazItem| item.item_type() == LazItemType::WavePacket13;
    let mended =
        |item: &LazItem| *first.iter().find(is_wave).filter(|_| is_wave(&item)).unwrap_or(item);
    Ok(items.map_err(Error::new)?.iter().map(mended).collect())
}

/// The `count` points from `start` on, as LAS has them.
pub(super) fn expand(las: &Las, count: usize, bytes: &[u8], start: usize) -> Result<Vec<u8>> {
    if count == 0 {
        return Ok(Vec::new());
    }
    let mut record = las.record(LAZ_RECORD).to_vec();
    // The first LASzip wrote no chunks, and the crate takes their size of zero to mean that it varies.
    let is_unchunked = record.starts_with(&[1, 0]) && record.len() >= 16;
    if is_unchunked {
        record[12..16].copy_from_slice(&1_u32.to_le_bytes());
    }
    let vlr =
        LazVlr::from_buffer(record).map_err(|_| damaged("see the record that describes them"))?;
    let shape = |item: &LazItem| (item.item_type(), item.size());
    if !vlr.items().iter().map(shape).eq(items(&las.header)?.iter().map(shape)) {
        return Err(damaged("they do not fit the header's point format"));
    }
    let mut cursor = Cursor::new(bytes);
    cursor.set_position(start as u64);
    let (size, has_layers) = (vlr.items_size() as usize, point_format(&las.header) >= 6);
    let decode = || {
        if !is_unchunked || has_layers {
            let room =
                room(cursor.clone(), &vlr).ok_or_else(|| damaged("see their table of chunks"))?;
            if room < count {
                return Err(damaged(format!("the header announces {count}, but there are fewer")));
            }
        }
        let mut decoder = LasZipDecompressor::new(cursor, vlr).map_err(damaged)?;
        // Memory grows with the points that are really there, whatever the header announces.
        let mut points = Vec::new();
        for row in 0..count {
            limits::reserve(&mut points, size)?;
            points.resize(points.len() + size, 0);
            (decoder.decompress_one(&mut points[row * size..]))
                .map_err(|_| damaged(format!("the point at index {row} cannot be decoded")))?;
        }
        Ok(points)
    };
    // Damage within a chunk can still lead the decoder out of its tables.
    catch_unwind(AssertUnwindSafe(decode))
        .unwrap_or_else(|_| Err(damaged("they cannot be decoded")))
}

/// The most points that the chunks hold, if their table accounts for the file's bytes.
fn room(mut cursor: Cursor<&[u8]>, vlr: &LazVlr) -> Option<usize> {
    let (bytes, start) = (*cursor.get_ref(), cursor.position() as usize);
    // A writer that cannot go back leaves the table's offset for the very end.
    let offset = unsigned(bytes, start, 8).filter(|&offset| offset != usize::MAX);
    let table_start = offset.or(unsigned(bytes, bytes.len() - 8, 8))?;
    if unsigned(bytes.get(table_start..)?, 4, 4)? > bytes.len() / vlr.items_size() as usize {
        return None;
    }
    let layers_of = |item: &LazItem| match item.item_type() {
        LazItemType::Point14 => 9,
        LazItemType::RGBNIR14 => 2,
        LazItemType::RGB14 | LazItemType::WavePacket14 => 1,
        LazItemType::Byte14(count) => usize::from(count),
        _ => 0,
    };
    let layers: usize = vlr.items().iter().map(layers_of).sum();
    let (mut rest, mut count) = (bytes.get(start + ChunkTable::OFFSET_SIZE..table_start)?, 0_usize);
    let table = ChunkTable::read_from(&mut cursor, vlr).ok()?;
    for entry in table.as_ref().iter().filter(|entry| entry.point_count > 0) {
        let (chunk, mut points) =
            (rest.split_off(..entry.byte_count as usize)?, entry.point_count as usize);
        if layers > 0 {
            // The first point is plain. Then come the count of points and the length of each layer.
            let (sizes, data) =
                chunk.get(vlr.items_size() as usize..)?.split_at_checked(4 + 4 * layers)?;
            let total = (1..=layers)
                .try_fold(0_usize, |sum, n| sum.checked_add(unsigned(sizes, 4 * n, 4)?));
            points = unsigned(sizes, 0, 4).filter(|_| total == Some(data.len()))?.min(points);
        }
        count = count.saturating_add(points);
    }
    Some(count)
}

/// The record that tells how [`append`] compresses.
pub(super) fn description(header: &Header) -> Result<Vlr> {
    let mut record = Vlr { record_id: LAZ_RECORD.1, ..Vlr::default() };
    record.user_id[..LAZ_RECORD.0.len()].copy_from_slice(LAZ_RECORD.0.as_bytes());
    LazVlr::from_laz_items(items(header)?).write_to(&mut record.data).map_err(Error::new)?;
    Ok(Vlr { record_length_after_header: RecordLength::Vlr(record.data.len() as u16), ..record })
}

/// Appends points to a file that is complete up to them.
pub(super) fn append<'a>(
    header: &Header,
    mut points: impl Iterator<Item = &'a [u8]>,
    file: &mut Vec<u8>,
) -> Result<()> {
    let mut cursor = Cursor::new(file);
    cursor.set_position(cursor.get_ref().len() as u64);
    let mut encoder =
        LasZipCompressor::from_laz_items(cursor, items(header)?).map_err(Error::new)?;
    points.try_for_each(|point| encoder.compress_one(point)).map_err(Error::new)?;
    encoder.done().map_err(Error::new)
}
