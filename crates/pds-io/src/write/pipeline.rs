//! Encoding and writing while the sampler goes on.
//!
//! A fixed set of chunks goes round: the feed fills one, deals it to the next encoding thread, and
//! the writing thread collects from those threads in the same turn, then sends the chunk back.
//! So order is kept, memory is bounded, and a slow reader holds the sampler back.

use super::rows::{Rows, Table};
use super::writer::{Recipe, Writer};
use crate::error::{Error, Result};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, Builder, Scope, ScopedJoinHandle};

/// Coordinates to a chunk: enough to make the hand-overs cheap, few enough to stay in cache.
const CHUNK_NUMBERS: usize = 1 << 15;
/// More encoders than this would only wait for the one thread that writes.
const MOST_ENCODERS: usize = 4;
/// Chunks beyond one for each encoder, to take up the bursts in which tiles arrive.
const SPARE_CHUNKS: usize = 7;

struct Chunk {
    table: Table,
    first: bool,
    /// The rows as each writer wants them.
    encoded: Vec<Vec<u8>>,
}

/// The entrance of the pipeline.
pub struct Feed {
    dimension: usize,
    recipes: Arc<[Recipe]>,
    encoders: Vec<Sender<Chunk>>,
    empty: Receiver<Chunk>,
    filling: Option<Chunk>,
    dealt: usize,
}

impl Feed {
    /// Queues `rows`. It fails once nothing more can be written; [`pump`] then returns the cause.
    pub fn send(&mut self, mut rows: Rows<'_>) -> Result<()> {
        if rows.dimension != self.dimension || rows.dimension == 0 {
            return Err(Error::new("the rows do not have the dimension that was announced"));
        }
        self.recipes.iter().try_for_each(|recipe| recipe.check(rows))?;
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
        let Some(chunk) = self.filling.take() else {
            return Ok(());
        };
        let turn = self.dealt % self.encoders.len();
        let chunk = Chunk { first: self.dealt == 0, ..chunk };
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
    produce: impl FnOnce(&mut Feed) -> std::result::Result<T, E>,
) -> std::result::Result<T, E> {
    let recipes: Arc<[Recipe]> = writers.iter().map(|writer| writer.recipe.clone()).collect();
    let mut writers: Open = writers.into_iter().map(Some).collect();
    each(&mut writers, |_, writer| writer.begin())?;
    let product = thread::scope(|scope| {
        let (mut feed, writing) = start(scope, &mut writers, recipes, dimension, threads)?;
        let product = produce(&mut feed).and_then(|product| Ok(feed.deal().map(|()| product)?));
        drop(feed);
        // A failure to write is the cause of any failure to feed.
        writing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        product
    })?;
    // No file is replaced until all are complete.
    each(&mut writers, |_, writer| writer.end().and_then(|()| writer.output.flush()))?;
    writers.into_iter().flatten().try_for_each(|writer| writer.output.commit())?;
    Ok(product)
}

/// Starts the threads that encode, and the one that writes. They end when the feed is dropped.
fn start<'scope>(
    scope: &'scope Scope<'scope, '_>,
    writers: &'scope mut Open,
    recipes: Arc<[Recipe]>,
    dimension: usize,
    threads: usize,
) -> Result<(Feed, ScopedJoinHandle<'scope, Result<()>>)> {
    let refused = |error| Error::new(format!("cannot start a thread to write with: {error}"));
    let ((recycle, empty), mut encoders, mut finished) = (channel(), Vec::new(), Vec::new());
    for _ in 0..threads.clamp(1, MOST_ENCODERS) {
        let ((to_encoder, inbox), (outbox, from_encoder), own) =
            (channel(), channel(), recipes.clone());
        Builder::new()
            .spawn_scoped(scope, move || encode(&own, &inbox, &outbox))
            .map_err(refused)?;
        encoders.push(to_encoder);
        finished.push(from_encoder);
    }
    for _ in 0..encoders.len() + SPARE_CHUNKS {
        let (table, encoded) = (Table::new(dimension), vec![Vec::new(); recipes.len()]);
        recycle.send(Chunk { table, first: false, encoded }).map_err(Error::new)?;
    }
    let writing = Builder::new().spawn_scoped(scope, move || write(writers, &finished, &recycle));
    let feed = Feed { dimension, recipes, encoders, empty, filling: None, dealt: 0 };
    Ok((feed, writing.map_err(refused)?))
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

fn encode(recipes: &[Recipe], inbox: &Receiver<Chunk>, outbox: &Sender<Chunk>) {
    for mut chunk in inbox {
        for (recipe, bytes) in recipes.iter().zip(&mut chunk.encoded) {
            bytes.clear();
            recipe.encode(chunk.table.rows(), chunk.first, bytes);
        }
        if outbox.send(chunk).is_err() {
            return;
        }
    }
}

fn write(writers: &mut Open, finished: &[Receiver<Chunk>], recycle: &Sender<Chunk>) -> Result<()> {
    for mut chunk in finished.iter().cycle().map_while(|encoder| encoder.recv().ok()) {
        each(writers, |index, writer| writer.append(chunk.table.rows(), &chunk.encoded[index]))?;
        chunk.table.clear();
        // Near the end the feed is gone, and wants no more chunks.
        let _ = recycle.send(chunk);
    }
    Ok(())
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
