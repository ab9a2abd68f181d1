//! The outputs of `pds thin`: which are copies of the input, and which are in another format.

use super::args::{Args, COPIED};
use crate::flags::OrderName;
use crate::guard::{self, Role};
use crate::{Error, Result, console, picture, write};
use pds_dynamic::Spec;
use pds_dynamic::pds_algos::Thinned;
use pds_io::{Format, Notes, Output, PointFile, Subset, encode, encode_indices};
use pds_plot::Picture;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// What else a table of any dialect may be called.
const TABLES: [&str; 5] = ["xyz", "asc", "pts", "dat", "tsv"];

/// An open output, and what goes into it.
pub(super) struct Target {
    output: Output,
    content: Content,
    title: String,
}

enum Content {
    /// The input with some points left out, under one of its format's names.
    Copy(String),
    Converted(Format),
    Indices(Format),
}

type Opened = Vec<(PathBuf, Output)>;

/// Opens every output, so that a bad name is known before any reading. Those in a folder are only
/// checked, and give `None`.
pub(super) fn open(args: &Args) -> Result<Option<Opened>> {
    let out = &args.out;
    if out.dot_size.is_some_and(|size| !(size > 0.0 && size.is_finite())) {
        return Err(Error::new("--dot-size must be positive and finite"));
    }
    if out.gaps && (out.indices || args.which.order != OrderName::Farthest) {
        return Err(Error::new(
            "--gaps needs --order farthest, and cannot be combined with --indices",
        ));
    }
    if args.paths.len() > 1
        || args.which.shard.is_some()
        || out.paths.iter().any(|it| is_folder(it))
    {
        return check_folder(args).map(|()| None);
    }
    let is_silent = out.format.as_deref().and_then(Format::named) == Some(Format::None);
    let paths = match (is_silent, out.paths.is_empty()) {
        (true, true) => Vec::new(),
        (true, false) => {
            return Err(Error::new(
                "--format none writes nothing, so it cannot be combined with -o",
            ));
        }
        (false, true) => vec!["-".into()],
        (false, false) => out.paths.clone(),
    };
    let mut outputs: Vec<(PathBuf, Output)> = Vec::new();
    for path in paths {
        let output = write::create(&path)?;
        if outputs.iter().any(|(_, other)| other.collides_with(&output)) {
            return Err(Error::new(format!("-o names {} twice", path.display())));
        }
        outputs.push((path, output));
    }
    Ok(Some(outputs))
}

fn is_folder(path: &Path) -> bool {
    path.to_string_lossy().ends_with(std::path::is_separator)
}

/// The output in the folder for one `input`.
fn path_in_folder(args: &Args, input: &Path) -> PathBuf {
    let path = args.out.paths[0].join(input.file_name().unwrap_or_default());
    let format = args.out.format.as_deref().or(args.out.indices.then_some("csv"));
    format.map_or(path.clone(), |format| path.with_extension(format.to_lowercase()))
}

/// Refuses to write two inputs to one file, or over any input, even one that this shard never reads.
fn check_folder(args: &Args) -> Result {
    if !matches!(&args.out.paths[..], [path] if is_folder(path) || path.is_dir()) {
        return Err(Error::new(
            "several files, or --shard, need one folder to be written to, as in -o thinned/",
        ));
    }
    let mut sources = HashMap::new();
    for input in &args.paths {
        let (path, name) = (path_in_folder(args, input), input.display());
        if input == "-" || (input.exists() && !input.is_file()) {
            return Err(Error::new(format!("{name} is no file, so it has no name in the folder")));
        }
        guard::claim(input, Role::Input)?;
        guard::claim(&path, Role::Output)?;
        if let Some(other) = sources.insert(path.clone(), input.display()) {
            return Err(Error::new(format!(
                "{other} and {name} would both be written to {}",
                path.display()
            )));
        }
    }
    Ok(())
}

/// Opens the output for one `input`, and makes the folder if need be.
pub(super) fn open_in_folder(args: &Args, input: &Path) -> Result<Opened> {
    let (folder, path) = (&args.out.paths[0], path_in_folder(args, input));
    std::fs::create_dir_all(folder)
        .map_err(|error| Error::new(format!("{}: {error}", folder.display())))?;
    Ok(vec![(path.clone(), write::create(&path)?)])
}

/// Settles what each output gets, now that the input's format is known.
pub(super) fn settle(
    args: &Args,
    input: &Path,
    file: &PointFile,
    outputs: Opened,
) -> Result<Vec<Target>> {
    let mut targets = Vec::new();
    for (path, output) in outputs {
        let content = Content::of(args, input, file, &path)?;
        if let Some(name) = content.binary_format().filter(|_| output.is_terminal()) {
            return Err(Error::new(format!(
                "{name} is binary and would garble the terminal; give -o FILE or --format csv"
            )));
        }
        let stem = path.file_stem().filter(|_| output.is_file());
        let title = stem.map_or("points".into(), |stem| stem.to_string_lossy().into_owned());
        targets.push(Target { output, content, title });
    }
    let is_picture =
        |target: &Target| matches!(target.content, Content::Converted(f) if f.is_picture());
    if (args.out.width.is_some() || args.out.dot_size.is_some()) && !targets.iter().any(is_picture)
    {
        console::warn("--width and --dot-size shape pictures, and no output is svg or png");
    }
    Ok(targets)
}

fn extension(path: &Path) -> Option<String> {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase())
}

impl Content {
    fn of(args: &Args, input: &Path, file: &PointFile, path: &Path) -> Result<Self> {
        let is_format = |name: &String| Format::named(name).is_some() || needed_for(name).is_some();
        let given = args.out.format.as_ref().map(|name| name.to_lowercase());
        let given =
            given.filter(|_| args.out.paths.len() < 2 || !extension(path).iter().any(is_format));
        let name = given.clone().or(extension(path));
        let format = || match &given {
            Some(name) => {
                Format::named(name).ok_or_else(|| Error::new(format!("{name} cannot hold these")))
            }
            None => Ok(Format::of_path(path)?),
        };
        if args.out.indices {
            return Ok(Self::Indices(
                format().and_then(|f| Ok(encode_indices(f, &[]).map(|_| f)?))?,
            ));
        }
        if args.out.gaps {
            let cause = "--gaps adds a column, so write csv, npy, json, geojson or ply";
            return Self::converted(format().map_err(|_| Error::new(cause))?, file.dimension);
        }
        let own = file.formats();
        let is_like_input = |name: &String| {
            let is_table = own.contains(&"txt") && TABLES.contains(&&name[..]);
            given.is_none() && (is_table || Some(name) == extension(input).as_ref())
        };
        match (name, own.first()) {
            (Some(name), _) if own.contains(&&name[..]) => Ok(Self::Copy(name)),
            (name, Some(&first)) if name.as_ref().is_none_or(is_like_input) => {
                Ok(Self::Copy(first.into()))
            }
            (Some(name), _) if let Some(input) = needed_for(&name) => Err(Error::new(format!(
                "{name} is written only from {input}, as a copy; write csv, npy, json, geojson or ply"
            ))),
            _ => Self::converted(format()?, file.dimension),
        }
    }

    fn converted(format: Format, dimension: usize) -> Result<Self> {
        format.check_dimension(dimension)?;
        Ok(Self::Converted(format))
    }

    fn binary_format(&self) -> Option<&str> {
        match self {
            Self::Copy(name) => matches!(&name[..], "npy" | "ply" | "las" | "laz").then_some(name),
            Self::Converted(format) | Self::Indices(format) => {
                format.is_binary().then(|| format.name())
            }
        }
    }
}

/// The input that a format needs, if it is only ever copied.
fn needed_for(name: &str) -> Option<&'static str> {
    COPIED.iter().find(|(copied, _)| *copied == name).map(|(_, input)| *input)
}

/// The outcome, on its way to the outputs.
pub(super) struct Kept<'a> {
    pub(super) args: &'a Args,
    pub(super) spec: Option<&'a Spec>,
    pub(super) input: &'a Path,
    pub(super) file: &'a PointFile,
    pub(super) thinned: &'a Thinned,
}

impl Kept<'_> {
    /// Writes every output. No file is replaced until all are complete.
    pub(super) fn write(&self, mut targets: Vec<Target>) -> Result {
        let mut subset = None;
        for target in &mut targets {
            let bytes = match &target.content {
                Content::Indices(format) => {
                    let rows = self.thinned.indices.iter().map(|&index| self.file.row(index));
                    encode_indices(*format, &Vec::from_iter(rows))?
                }
                Content::Copy(name) => self.copy(name)?,
                Content::Converted(format) => self.convert(*format, &target.title, &mut subset)?,
            };
            match target.output.write(&bytes) {
                Err(error) if !error.is_closed_pipe() => return Err(error.into()),
                _ => {}
            }
        }
        targets.into_iter().try_for_each(|target| Ok(target.output.commit()?))
    }

    fn copy(&self, name: &str) -> Result<Vec<u8>> {
        let copy = self.file.copy(name, &self.thinned.indices);
        copy.map_err(|error| Error::new(format!("{}: {error}", self.input.display())))
    }

    /// `subset` is made for the first output that needs it, and its notes go with the first data.
    fn convert(
        &self,
        format: Format,
        title: &str,
        subset: &mut Option<(Subset, Notes)>,
    ) -> Result<Vec<u8>> {
        let (subset, notes) = match subset {
            Some(made) => made,
            None => {
                let mut notes = Notes::default();
                let mut rows = self.file.subset(&self.thinned.indices, &mut notes)?;
                if self.args.out.gaps {
                    rows.add_column("gap", &self.thinned.gaps);
                }
                subset.insert((rows, notes))
            }
        };
        if format.is_picture() {
            return self.draw(format, title, subset);
        }
        let (notes, remarks) = (std::mem::take(notes), subset.columns.remarks(format));
        for note in notes.iter().chain(remarks.iter().map(String::as_str)) {
            console::remark(&format!("note: {note}"));
        }
        Ok(encode(format, &subset.columns, subset.rows())?)
    }

    fn draw(&self, format: Format, title: &str, subset: &Subset) -> Result<Vec<u8>> {
        let out = &self.args.out;
        let is_y_up = matches!(extension(self.input).as_deref(), Some("obj" | "gltf" | "glb"));
        // One point, or none, has no distance.
        let distance = Some(self.thinned.report.min_distance)
            .filter(|distance| distance.is_normal())
            .unwrap_or(1.0);
        let picture =
            picture::of_rows(subset.rows().with_distances(&[]), &subset.columns, distance);
        let picture = picture.y_up(is_y_up).dot_size(out.dot_size).width(out.width).title(title);
        picture::encode(&self.spec.into_iter().fold(picture, Picture::of), format)
    }
}
