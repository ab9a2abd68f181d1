//! Encoding and writing while the sampler goes on.
//!
//! A fixed set of chunks goes round: the feed fills one, deals it to the next encoding thread, and
//! the writing thread collects from those threads in the same turn, then sends the chunk back.
//! So order is kept, memory is bounded, and a slow reader holds the sampler back.

use crate::error::{Error, Result};
use crate::{Encoding, Rows, Table, Writer};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, Builder};

/// Coordinates to a chunk: enough to make the hand-overs cheap, few enough to stay in cache.
const CHUNK_NUMBERS: usize = 1 << 15;
/// More encoders than this would only wait for the one thread that writes.
const MOST_ENCODERS: usize = 4;
/// Chunks beyond one for each encoder, to take up the bursts in which tiles arrive.
const SPARE_CHUNKS: usize = 7;

struct Chunk {
    table: Table,
    is_first: bool,
    /// The rows as each writer wants them.
    encoded: Vec<Vec<u8>>,
}

/// The entrance of the pipeline.
pub struct Feed {
    dimension: usize,
    encodings: Vec<Arc<dyn Encoding>>,
    encoders: Vec<Sender<Chunk>>,
    empty: Receiver<Chunk>,
    filling: Option<Chunk>,
    dealt: usize,
}

impl Feed {
    /// Queues `rows`. It fails once nothing more can be written; [`pump`] then returns the cause.
    pub fn send(&mut self, mut rows: Rows<'_>) -> Result<()> {
        let fits = rows.dimension == self.dimension && rows.dimension > 0;
        ensure!(fits, "the rows do not have the dimension that was announced");
        self.encodings.iter().try_for_each(|encoding| encoding.check(rows))?;
        let capacity = (CHUNK_NUMBERS / rows.dimension).max(1);
        while !rows.is_empty() {
            let chunk = match &mut self.filling {
                Some(chunk) => chunk,
                none => none.insert(self.empty.recv().map_err(|_| Error::closed_pipe())?),
            };
            let room = capacity - chunk.table.rows().len();
            let taken = room.min(rows.len());
            chunk.table.extend(rows.slice(0..taken))?;
            rows = rows.slice(taken..rows.len());
            if taken == room {
                self.deal()?;
            }
        }
        Ok(())
    }

    fn deal(&mut self) -> Result<()> {
        let Some(chunk) = self.filling.take() else { return Ok(()) };
        let turn = self.dealt % self.encoders.len();
        let chunk = Chunk { is_first: self.dealt == 0, ..chunk };
        self.dealt += 1;
        self.encoders[turn].send(chunk).map_err(|_| Error::closed_pipe())
    }
}

/// Writes all that `produce` feeds to every writer, and commits the files if all went well.
///
/// A writer whose pipe closes drops out, and the run ends early only when none is left.
/// The rows are encoded on `threads` threads, and written on another.
pub fn pump<T, E: From<Error>>(
    writers: Vec<Writer>,
    dimension: usize,
    threads: usize,
    produce: impl FnOnce(&mut Feed) -> Result<T, E>,
) -> Result<T, E> {
    let encodings = Vec::from_iter(writers.iter().map(|writer| writer.encoding.clone()));
    let mut writers: Open = writers.into_iter().map(Some).collect();
    each(&mut writers, |_, Writer { encoding, output, announced }| {
        encoding.check(Rows::new(dimension, &[]))?;
        output.write(&encoding.header(*announced))
    })?;
    let (product, count) = thread::scope(|scope| {
        let refused =
            |error| fault!("cannot start a thread to write with (that takes 2 MB more): {error}");
        let ((recycle, empty), mut encoders, mut finished) = (channel(), Vec::new(), Vec::new());
        for _ in 0..threads.clamp(1, MOST_ENCODERS) {
            let ((to_encoder, inbox), (outbox, from_encoder)) = (channel(), channel());
            let work = || encode(&encodings, inbox, outbox);
            Builder::new().spawn_scoped(scope, work).map_err(refused)?;
            encoders.push(to_encoder);
            finished.push(from_encoder);
        }
        for _ in 0..encoders.len() + SPARE_CHUNKS {
            let (table, encoded) = (Table::new(dimension), vec![Vec::new(); encodings.len()]);
            recycle.send(Chunk { table, is_first: false, encoded }).map_err(Error::new)?;
        }
        let work = || write(&mut writers, finished, recycle);
        let writing = Builder::new().spawn_scoped(scope, work).map_err(refused)?;
        let encodings = encodings.clone();
        let mut feed = Feed { dimension, encodings, encoders, empty, filling: None, dealt: 0 };
        let product = produce(&mut feed).and_then(|product| Ok(feed.deal().map(|()| product)?));
        // The threads end with the feed. A failure to write is the cause of any failure to feed.
        drop(feed);
        let count = writing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        product.map(|product| (product, count))
    })?;
    // No file is replaced until all are complete.
    each(&mut writers, |_, writer| writer.end(count))?;
    writers.into_iter().flatten().try_for_each(|writer| writer.output.commit())?;
    Ok(product)
}

/// The writers, of which those whose pipes have closed are `None`.
type Open = Vec<Option<Writer>>;

/// Takes a step with each writer that is still open, and fails if none is left.
fn each(writers: &mut Open, step: impl Fn(usize, &mut Writer) -> Result<()>) -> Result<()> {
    for (index, slot) in writers.iter_mut().enumerate() {
        match slot.as_mut().map_or(Ok(()), |writer| step(index, writer)) {
            Err(error) if error.is_closed_pipe() => *slot = None,
            outcome => outcome?,
        }
    }
    if writers.iter().all(Option::is_none) { Err(Error::closed_pipe()) } else { Ok(()) }
}

fn encode(encodings: &[Arc<dyn Encoding>], inbox: Receiver<Chunk>, outbox: Sender<Chunk>) {
    for mut chunk in inbox {
        for (encoding, bytes) in encodings.iter().zip(&mut chunk.encoded) {
            bytes.clear();
            encoding.encode(chunk.table.rows(), chunk.is_first, bytes);
        }
        if outbox.send(chunk).is_err() {
            return;
        }
    }
}

/// Writes the chunks in the order in which they were dealt, and returns the number of rows.
fn write(writers: &mut Open, from: Vec<Receiver<Chunk>>, recycle: Sender<Chunk>) -> Result<u64> {
    let mut count = 0;
    for mut chunk in from.iter().cycle().map_while(|encoder| encoder.recv().ok()) {
        count += chunk.table.rows().len() as u64;
        each(writers, |index, writer| {
            writer.encoding.observe(chunk.table.rows())?;
            writer.output.write(&chunk.encoded[index])
        })?;
        chunk.table.clear();
        // Near the end the feed is gone, and wants no more chunks.
        let _ = recycle.send(chunk);
    }
    Ok(count)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Columns, Format, Output};

    #[test]
    fn chunks_keep_their_order_and_a_failure_leaves_the_old_file() {
        let folder = tempfile::tempdir().unwrap();
        let (path, columns) = (folder.path().join("points.json"), Columns::new(1));
        let numbers = Vec::from_iter((0..13 * CHUNK_NUMBERS + 5).map(|n| n as f64));
        let run = |outcome: Result<u8>| {
            let writer = Writer::data(Output::create(&path)?, Format::Json, &columns, 0);
            pump(vec![writer], 1, 3, |feed| {
                numbers.chunks(1000).try_for_each(|part| feed.send(Rows::new(1, part))).and(outcome)
            })
        };
        assert_eq!(run(Ok(7)).unwrap(), 7);
        assert_eq!(run(Err(Error::new("stopped"))).unwrap_err().to_string(), "stopped");
        let whole = crate::encode(Format::Json, &columns, Rows::new(1, &numbers)).unwrap();
        assert!(std::fs::read(&path).unwrap() == whole);
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
