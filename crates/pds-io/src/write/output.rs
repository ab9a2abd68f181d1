//! Where bytes go: a file that is replaced whole or not at all, or a stream.

use crate::error::{Error, Result};
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, IsTerminal, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::TempPath;

/// The files to remove if a signal ends the process, since no destructor runs then.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the hidden files of all unfinished outputs, for a program that a signal is about to end.
///
/// No output is opened or committed until `end` returns.
pub fn abandon_outputs(end: impl FnOnce()) {
    let unfinished = unfinished();
    unfinished.iter().for_each(|path| drop(fs::remove_file(path)));
    end();
}

/// An unbuffered destination. A file appears under its name only at [`Output::commit`].
#[derive(Debug)]
pub struct Output {
    name: String,
    file: File,
    /// The hidden file and the one that it will replace. Devices and pipes are written directly.
    temporary: Option<(TempPath, PathBuf)>,
}

impl Output {
    /// Opens a file, a device or a named pipe.
    pub fn create(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let (file, temporary) = open(path).map_err(|error| failure(&name, &error))?;
        Ok(Self { name, file, temporary })
    }

    /// Standard output as a plain file, without the search for line ends that `Stdout` makes.
    #[cfg(any(unix, windows))]
    pub fn standard() -> Result<Self> {
        #[cfg(unix)]
        let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
        #[cfg(windows)]
        let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
        let name = "standard output".to_owned();
        let file = handle.map_err(|error| failure(&name, &error))?.into();
        Ok(Self { name, file, temporary: None })
    }

    /// Whether a person would see the bytes.
    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// Whether this is a file of our own, whose start can be written again.
    pub fn is_file(&self) -> bool {
        self.temporary.is_some()
    }

    /// Whether both would end up in one place.
    pub fn collides_with(&self, other: &Self) -> bool {
        match (&self.temporary, &other.temporary) {
            (Some(ours), Some(theirs)) => ours.1 == theirs.1,
            _ => self.name == other.name,
        }
    }

    /// Appends bytes.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.attempt(|file| file.write_all(bytes))
    }

    /// Works on the open file, and puts any failure in the user's terms.
    fn attempt(&mut self, work: impl FnOnce(&mut File) -> io::Result<()>) -> Result<()> {
        work(&mut self.file).map_err(|error| failure(&self.name, &error))
    }

    /// Puts `header` in place of a file's first `old_length` bytes, moving the rest if need be.
    pub(crate) fn replace_header(&mut self, old_length: usize, header: &[u8]) -> Result<()> {
        self.attempt(|file| {
            if header.len() != old_length {
                move_tail(file, old_length as u64, header.len() as u64)?;
            }
            file.rewind()?;
            file.write_all(header)
        })
    }

    /// Puts a file's bytes on the disk, so that a crash cannot leave an empty file in place of
    /// the old one. A network file system may report a full disk only now.
    pub(crate) fn flush(&mut self) -> Result<()> {
        // Some file systems have no way to do that.
        let is_unable = |kind| matches!(kind, ErrorKind::Unsupported | ErrorKind::InvalidInput);
        match self.is_file().then(|| self.file.sync_all()) {
            Some(Err(error)) if !is_unable(error.kind()) => Err(failure(&self.name, &error)),
            _ => Ok(()),
        }
    }

    /// Flushes a finished file to the disk, and then gives it its name.
    pub fn commit(mut self) -> Result<()> {
        self.flush()?;
        drop(self.file);
        let Some((hidden, target)) = self.temporary else { return Ok(()) };
        let _no_signal_meanwhile = unfinished();
        hidden.persist(target).map_err(|error| failure(&self.name, &error.error))
    }
}

fn failure(name: &str, error: &io::Error) -> Error {
    match error.kind() {
        ErrorKind::BrokenPipe => Error::closed_pipe(),
        _ => fault!("cannot write {name}: {error}"),
    }
}

fn open(path: &Path) -> io::Result<(File, Option<(TempPath, PathBuf)>)> {
    let old = match fs::metadata(path) {
        Ok(old) => Some(old),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Ok((File::options().write(true).open(path)?, None));
    }
    let Some(target) = follow_links(path)? else {
        return Ok((File::options().append(true).open(path)?, None));
    };
    if old.is_some() {
        // A rename would get past a file's write protection.
        File::options().write(true).open(&target)?;
    }
    let (file, hidden) = hidden_beside(&target)?;
    if let Some(old) = old {
        inherit(&file, &old);
    }
    Ok((file, Some((hidden, target))))
}

/// Creates a hidden file beside `target`, which is removed when its path is dropped.
fn hidden_beside(target: &Path) -> io::Result<(File, TempPath)> {
    // The crate's own way to create it would let nobody else read the finished file.
    let create = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
    let (folder, mut unfinished) = (target.parent().unwrap_or(target), unfinished());
    let file = tempfile::Builder::new().prefix(".pds-").suffix(".tmp").make_in(folder, create)?;
    unfinished.retain(|path| path.exists());
    unfinished.push(file.path().to_owned());
    Ok(file.into_parts())
}

/// The file that `path` leads to, whether or not it exists yet. None if the way leads through
/// a descriptor that the caller holds open, as `/dev/stdout` does: that file must not be swapped.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = std::path::absolute(path)?;
    // The system has followed these links already, so they do not loop.
    loop {
        let names_directory = path.to_string_lossy().ends_with(std::path::is_separator);
        let (Some(directory), Some(name), false) =
            (path.parent(), path.file_name(), names_directory)
        else {
            return Err(ErrorKind::IsADirectory.into());
        };
        let directory = directory.canonicalize()?;
        if directory.starts_with("/proc") || directory == Path::new("/dev/fd") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(link) => path = directory.join(link),
            Err(_) => return Ok(Some(directory.join(name))),
        }
    }
}

/// Gives `file` the old file's owner and permissions, as far as the user and file system allow.
fn inherit(file: &File, old: &Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(file, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(file, None, Some(old.gid())));
    }
    let _ = file.set_permissions(old.permissions());
}

/// Moves all bytes from the offset `from` onward so that they start at `to`.
fn move_tail(file: &mut File, from: u64, to: u64) -> io::Result<()> {
    const BLOCK: u64 = 1 << 20;
    let length = file.metadata()?.len() - from;
    let blocks = length.div_ceil(BLOCK);
    let mut buffer = vec![0; BLOCK.min(length) as usize];
    for step in 0..blocks {
        // Start at the end that moves into free room.
        let offset = BLOCK * if to > from { blocks - 1 - step } else { step };
        let block = &mut buffer[..BLOCK.min(length - offset) as usize];
        file.seek(SeekFrom::Start(from + offset))?;
        file.read_exact(block)?;
        file.seek(SeekFrom::Start(to + offset))?;
        file.write_all(block)?;
    }
    file.set_len(to + length)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_can_grow_and_shrink_before_a_long_body() {
        let path = std::env::temp_dir().join(format!("pds-header-{}", std::process::id()));
        let body: Vec<u8> = (0..2_500_000u32).map(|n| (n % 251) as u8).collect();
        for header in [&b"99"[..], b"100", b"1000"] {
            let mut output = Output::create(&path).unwrap();
            output.write(&[b"???", &body[..]].concat()).unwrap();
            output.replace_header(3, header).unwrap();
            output.commit().unwrap();
            assert!(fs::read(&path).unwrap() == [header, &body].concat());
        }
        fs::remove_file(path).unwrap();
    }
}
