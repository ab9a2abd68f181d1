//! Every input is opened here: `-` is standard input, and the readers' notes go to the user.

use crate::guard::{self, Role};
use crate::{Error, Result, console};
use pds_dynamic::pds_geom::Solid;
use pds_dynamic::pds_geom::{Length, Setting};
use pds_io::{
    Array, Asked, Crs, FeatureFile, GivenCrs, GreyImage, Listed, Measure, MeshFile, Notes,
    Obstacles, PointFile, Raster, ReadOptions, Source, System, Systems,
};
use std::cell::{Cell, RefCell};
use std::io::{IsTerminal, stdin};
use std::path::Path;

/// The flags that say which part of a file is read.
#[derive(clap::Args)]
pub(crate) struct Choice {
    /// The columns of the coordinates, or the one of WKT, in each file that has them: by name, by
    /// number from 1 as in 2,3 or 1-6, or all [default: by their names]
    #[arg(long, value_name = "X,Y", value_delimiter = ',', help_heading = "Input")]
    columns: Vec<String>,

    /// The coordinate system of inputs that state none, as an EPSG code. With `none`, all are plain x and y
    #[arg(long, value_name = "CODE|none", help_heading = "Input")]
    crs: Option<GivenCrs>,
}

impl Choice {
    /// Whether the coordinates of a cloud that has x, y and z are the first of those, in that order.
    pub(crate) fn starts_with_x(&self) -> bool {
        ["", "x,y", "x,y,z"].contains(&&self.columns.join(",").to_lowercase()[..])
    }
}

/// Reads the files of coordinates that one command names, and keeps what must hold across them:
/// that the choice of columns fits at least one, and that all are in one coordinate system.
pub(crate) struct Inputs<'a> {
    choice: &'a Choice,
    /// Whether some file had the chosen columns.
    has_columns: Cell<bool>,
    systems: RefCell<Systems>,
    /// How lengths are measured, once [`Inputs::settle`] has decided it.
    measure: Cell<Measure>,
    /// Whether a count stands in for the distance.
    pub(crate) has_count: bool,
    /// Whether a mesh is read with its materials and textures.
    pub(crate) with_materials: bool,
}

impl<'a> Inputs<'a> {
    pub(crate) fn new(choice: &'a Choice) -> Self {
        Self {
            choice,
            has_columns: Cell::new(false),
            systems: Systems::new(choice.crs.clone()).into(),
            measure: Cell::default(),
            has_count: false,
            with_materials: false,
        }
    }

    /// Refuses a `--columns` that fitted no file. Call it after the last input, before any work.
    pub(crate) fn check_choice(&self) -> Result {
        let columns = &self.choice.columns;
        match columns.is_empty() || self.has_columns.get() {
            true => Ok(()),
            false => Err(Error::new(format!(
                "--columns {}: no input has such columns",
                columns.join(",")
            ))),
        }
    }

    /// The system that the inputs declare, and that an output should.
    pub(crate) fn crs(&self) -> Option<Crs> {
        self.systems.borrow().crs()
    }

    /// Decides how lengths are measured, by the inputs so far or else by the `corners` of the flags' box.
    pub(crate) fn settle(&self, asked: Asked, corners: &[[f64; 2]]) -> Result {
        self.measure.set(self.systems.borrow().measure(asked, corners)?);
        Ok(())
    }

    pub(crate) fn is_on_ground(&self) -> bool {
        self.measure.get() == Measure::Ground
    }

    /// A flag's length as the libraries take it.
    pub(crate) fn length(&self, flag: Setting, length: Option<Length>) -> Result<Option<f64>> {
        Ok(length.map(|length| self.measure.get().length(flag, length)).transpose()?)
    }

    /// Reads a set of points. `dimension` is the domain's, if the flags fix it.
    pub(crate) fn points(&self, path: &Path, dimension: Option<usize>) -> Result<PointFile> {
        let mut options = ReadOptions::default();
        options.dimension = dimension;
        self.points_with(path, options)
    }

    pub(crate) fn points_with(&self, path: &Path, options: ReadOptions) -> Result<PointFile> {
        let file = with(path, |source, notes| source.points(&self.with_choice(options), notes))?;
        self.record(path, file.system(), file.has_chosen_columns)?;
        Ok(self.in_given_system(file))
    }

    fn in_given_system(&self, mut file: PointFile) -> PointFile {
        if let (None, Some(GivenCrs::Stated(crs))) = (&file.crs, &self.choice.crs) {
            file.crs = Some(crs.clone());
        }
        file
    }

    /// Reads a file once more, without repeating its notes.
    pub(crate) fn points_again(&self, path: &Path, options: ReadOptions) -> Result<PointFile> {
        with(path, |source, _| source.points(&self.with_choice(options), &mut Notes::default()))
            .map(|file| self.in_given_system(file))
    }

    pub(crate) fn features(&self, path: &Path, listed: Listed) -> Result<FeatureFile> {
        let options = self.with_choice(ReadOptions::default());
        let file = with(path, |source, notes| source.features(listed, &options, notes))?;
        self.record(path, file.system(), file.has_chosen_columns)?;
        Ok(file)
    }

    pub(crate) fn obstacles(&self, path: &Path, dimension: Option<usize>) -> Result<Obstacles> {
        let mut options = self.with_choice(ReadOptions::default());
        options.dimension = dimension;
        let obstacles = with(path, |source, notes| source.obstacles(&options, notes))?;
        match &obstacles {
            Obstacles::Points(file) => self.record(path, file.system(), file.has_chosen_columns)?,
            Obstacles::Features(map) => self.record(path, map.system(), map.has_chosen_columns)?,
        }
        Ok(obstacles)
    }

    pub(crate) fn sizes(&self, path: &Path) -> Result<Vec<f64>> {
        let mut options = self.with_choice(ReadOptions::default());
        // A choice of one column can only mean this file.
        options.columns_are_optional = options.columns.len() != 1;
        self.has_columns.update(|has| has || options.columns.len() == 1);
        with(path, |source, notes| source.sizes(&options, notes))
    }

    pub(crate) fn mesh(&self, path: &Path) -> Result<MeshFile> {
        with(path, if self.with_materials { Source::mesh_with_materials } else { Source::mesh })
    }

    /// The inside of a mesh, and whether its format has y pointing up.
    pub(crate) fn solid(&self, path: &Path) -> Result<(Solid, bool)> {
        let file = with(path, Source::mesh)?;
        let solid = Solid::new(&file.mesh)
            .map_err(|error| Error::new(format!("{}: {error}", name(path))))?;
        solid
            .note()
            .iter()
            .for_each(|note| console::remark(&format!("note: {}: {note}", name(path))));
        Ok((solid, file.is_y_up))
    }

    /// Reads an image, an array or a GeoTIFF.
    pub(crate) fn grid(&self, path: &Path) -> Result<Grid> {
        let grid = with(path, |source, notes| match (source.is_array(), source.is_raster()) {
            (true, _) => source.array().map(Grid::Array),
            (_, true) => source.raster().map(Grid::Raster),
            _ => source.image(notes).map(Grid::Image),
        })?;
        if let Grid::Raster(raster) = &grid {
            self.record(path, raster.system(), false)?;
        }
        Ok(grid)
    }

    fn with_choice(&self, mut options: ReadOptions) -> ReadOptions {
        (options.columns, options.columns_are_optional) = (self.choice.columns.clone(), true);
        options
    }

    /// Refuses a file that is in another system than an earlier one.
    fn record(&self, path: &Path, system: System, has_columns: bool) -> Result {
        self.has_columns.update(|has| has || has_columns);
        Ok(self.systems.borrow_mut().add(name(path), system)?)
    }
}

/// A file of values in cells.
pub(crate) enum Grid {
    Image(GreyImage),
    Array(Array),
    Raster(Raster),
}

/// What messages call an input.
pub(crate) fn name(path: &Path) -> String {
    if path == "-" { "standard input".to_owned() } else { path.display().to_string() }
}

pub(crate) fn image(path: &Path) -> Result<GreyImage> {
    with(path, Source::image)
}

/// Loads a file, runs a reader on it and prints the notes.
pub(crate) fn with<T>(
    path: &Path,
    reader: impl FnOnce(Source, &mut Notes) -> std::result::Result<T, pds_io::Error>,
) -> Result<T> {
    let (source, mut notes) = (open(path)?, Notes::default());
    let companions = source.companions();
    let result = reader(source, &mut notes);
    companions().iter().try_for_each(|other| guard::claim(other, Role::Input))?;
    notes.iter().for_each(|note| console::remark(&format!("note: {note}")));
    Ok(result?)
}

fn open(path: &Path) -> Result<Source> {
    guard::claim(path, Role::Input)?;
    if path != "-" {
        return Ok(Source::open(path)?);
    }
    if stdin().is_terminal() {
        return Err(Error::new("standard input: is a terminal; name a file, or pipe one in"));
    }
    Ok(Source::from_reader("standard input", stdin().lock())?)
}
