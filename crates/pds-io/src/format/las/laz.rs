//! LAZ's compression of points. The `laz` crate trusts the sizes in a file, so they are checked first.

use super::header::{Header, LAZ_ID, LAZ_USER, POINT_SIZES, size, unsigned};
use crate::error::{Error, Result};
use crate::limits;
use laz::laszip::{ChunkTable, LazItemRecordBuilder};
use laz::{LasZipCompressor, LasZipDecompressor, LazItem, LazItemType, LazVlr};
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The first field of the record of a file that has no chunks.
const UNCHUNKED: u64 = 1;

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("its compressed points are cut short or damaged: {cause}"))
}

/// How a point of the header's format is made up.
fn items(header: &Header) -> Result<Vec<LazItem>> {
    let extra = header.point_size - POINT_SIZES[usize::from(header.format)];
    LazItemRecordBuilder::default_for_point_format_id(header.format, extra as u16)
        .map_err(Error::new)
}

/// The points as LAS has them.
pub(super) fn expand(header: &Header, bytes: &[u8]) -> Result<Vec<u8>> {
    if header.count == 0 {
        return Ok(Vec::new());
    }
    let record = header.record(bytes, LAZ_USER, LAZ_ID);
    let record = record.ok_or_else(|| damaged("the record that describes them is missing"))?;
    let vlr = LazVlr::from_buffer(record).map_err(damaged)?;
    let shape = |item: &LazItem| (item.item_type(), item.size());
    if !vlr.items().iter().map(shape).eq(items(header)?.iter().map(shape)) {
        return Err(damaged("they do not fit the header's point format"));
    }
    let bytes = &bytes[..header.points_end(bytes)];
    if unsigned(record, 0, 2) != UNCHUNKED {
        check_chunks(header, bytes, &vlr)?;
    }
    // Damage within a chunk can still lead the decoder out of its tables.
    let outcome = catch_unwind(AssertUnwindSafe(|| decode(header, bytes, vlr)));
    outcome.unwrap_or_else(|_| Err(damaged("they cannot be decoded")))
}

/// Memory grows with the points that are really there, whatever the header announces.
fn decode(header: &Header, bytes: &[u8], vlr: LazVlr) -> Result<Vec<u8>> {
    let mut cursor = Cursor::new(bytes);
    cursor.set_position(header.points_start as u64);
    let mut decoder = LasZipDecompressor::new(cursor, vlr).map_err(damaged)?;
    let mut points = Vec::new();
    for index in 0..header.count {
        limits::reserve(&mut points, header.point_size)?;
        let start = points.len();
        points.resize(start + header.point_size, 0);
        (decoder.decompress_one(&mut points[start..]))
            .map_err(|_| damaged(format!("the point at index {index} cannot be decoded")))?;
    }
    Ok(points)
}

/// Checks that the table of chunks accounts for the header's points and for the file's bytes.
fn check_chunks(header: &Header, bytes: &[u8], vlr: &LazVlr) -> Result<()> {
    let no_table = || damaged("the table of chunks is missing");
    let mut start = header.points_start + ChunkTable::OFFSET_SIZE;
    let table_start = match bytes.get(header.points_start..start).map(|word| unsigned(word, 0, 8)) {
        // A writer that cannot go back leaves the offset for the very end.
        Some(u64::MAX) => size(bytes, bytes.len() - 8, 8),
        Some(_) => size(bytes, header.points_start, 8),
        None => return Err(no_table()),
    };
    let head = bytes.get(table_start..table_start.saturating_add(8)).ok_or_else(no_table)?;
    if size(head, 4, 4) > bytes.len() / header.point_size {
        return Err(no_table());
    }
    let mut cursor = Cursor::new(bytes);
    cursor.set_position(header.points_start as u64);
    let table = catch_unwind(AssertUnwindSafe(|| ChunkTable::read_from(&mut cursor, vlr)));
    let table = table.ok().and_then(std::result::Result::ok).ok_or_else(no_table)?;
    let mut count = 0_u64;
    for (index, entry) in table.as_ref().iter().enumerate().filter(|(_, e)| e.point_count > 0) {
        let length = usize::try_from(entry.byte_count).unwrap_or(usize::MAX);
        let chunk = bytes[..table_start].get(start..start.saturating_add(length));
        let points = chunk.and_then(|chunk| points_in(chunk, vlr, entry.point_count));
        let points = points.ok_or_else(|| damaged(format!("see the chunk at index {index}")))?;
        (start, count) = (start + length, count.saturating_add(points));
    }
    match count < header.count as u64 {
        true => Err(damaged(format!("the header announces {}, but there are fewer", header.count))),
        false => Ok(()),
    }
}

/// The most points that a chunk holds, or `None` if its layers do not add up to its length.
fn points_in(chunk: &[u8], vlr: &LazVlr, announced: u64) -> Option<u64> {
    let layers_of = |item: &LazItem| match item.item_type() {
        LazItemType::Point14 => 9,
        LazItemType::RGBNIR14 => 2,
        LazItemType::RGB14 | LazItemType::WavePacket14 => 1,
        LazItemType::Byte14(count) => usize::from(count),
        _ => 0,
    };
    let layers: usize = vlr.items().iter().map(layers_of).sum();
    if layers == 0 {
        return Some(announced);
    }
    // The first point is plain. Then come the count of points and the length of each layer.
    let (sizes, data) = chunk.get(vlr.items_size() as usize..)?.split_at_checked(4 + 4 * layers)?;
    let total: u64 = (1..=layers).map(|layer| unsigned(sizes, 4 * layer, 4)).sum();
    (total == data.len() as u64).then(|| unsigned(sizes, 0, 4).min(announced))
}

/// The whole record that tells how [`append`] compresses.
pub(super) fn description(header: &Header) -> Result<Vec<u8>> {
    let mut data = Vec::new();
    LazVlr::from_laz_items(items(header)?).write_to(&mut data).map_err(Error::new)?;
    let (user, length) = (format!("\0\0{LAZ_USER:\0<16}"), data.len() as u16);
    Ok([user.as_bytes(), &LAZ_ID.to_le_bytes(), &length.to_le_bytes(), &[0; 32], &data].concat())
}

/// Appends points to a file that is complete up to them.
pub(super) fn append(
    header: &Header,
    points: &mut dyn Iterator<Item = &[u8]>,
    file: &mut Vec<u8>,
) -> Result<()> {
    let start = file.len() as u64;
    let mut cursor = Cursor::new(file);
    cursor.set_position(start);
    let mut encoder =
        LasZipCompressor::from_laz_items(cursor, items(header)?).map_err(Error::new)?;
    for point in points {
        encoder.compress_one(point).map_err(Error::new)?;
    }
    encoder.done().map_err(Error::new)
}
