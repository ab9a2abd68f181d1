//! The output formats, and what each can hold.

use crate::error::Result;
use pds_geom::Setting;
use std::fmt;
use std::path::Path;

/// A format that points can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A header, and a line for each point.
    Csv,
    /// NumPy's array.
    Npy,
    /// An object with `columns` and `points`.
    Json,
    /// A collection of point features.
    Geojson,
    /// A binary cloud.
    Ply,
    /// VTK's points with vertices, for ParaView.
    Vtp,
    /// A count, then x and y, for the program PSA.
    Psa,
    /// A drawing.
    Svg,
    /// A picture.
    Png,
    /// No bytes at all.
    None,
}

/// The name of each format, in the order of their declaration.
const NAMES: [&str; 10] =
    ["csv", "npy", "json", "geojson", "ply", "vtp", "psa", "svg", "png", "none"];

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Csv,
        Self::Npy,
        Self::Json,
        Self::Geojson,
        Self::Ply,
        Self::Vtp,
        Self::Psa,
        Self::Svg,
        Self::Png,
        Self::None,
    ];

    /// Its name, which is also its extension.
    pub fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    /// The format of this name, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    /// The format that the extension names. `.txt` means csv, and so does none, as on a pipe.
    pub fn of_path(path: &Path) -> Result<Self> {
        let extension = path.extension().filter(|it| !it.eq_ignore_ascii_case("txt"));
        let format = extension.map_or(Some(Self::Csv), |it| Self::named(&it.to_string_lossy()));
        format.filter(|&format| format != Self::None).ok_or_else(|| {
            let known = ".csv, .npy, .json, .geojson, .ply, .vtp, .psa, .svg or .png";
            fault!("the extension of {} names no format; use {known}", path.display())
                .advise("or give {}", Setting::Format)
        })
    }

    /// Whether it shows the points rather than listing them.
    pub fn is_picture(self) -> bool {
        matches!(self, Self::Svg | Self::Png)
    }

    /// Whether its bytes would garble a terminal.
    pub fn is_binary(self) -> bool {
        matches!(self, Self::Npy | Self::Ply | Self::Vtp | Self::Png)
    }

    /// Whether it starts with the number of points.
    pub fn starts_with_count(self) -> bool {
        matches!(self, Self::Npy | Self::Ply | Self::Psa)
    }

    /// Checks that it can hold points of this dimension.
    pub fn check_dimension(self, dimension: usize) -> Result<()> {
        let (range, words) = match self {
            Self::Csv | Self::Npy | Self::Json | Self::None => (1..=usize::MAX, "1D or higher"),
            Self::Geojson => (2..=3, "2D and 3D"),
            Self::Ply | Self::Vtp | Self::Png => (1..=3, "1D to 3D"),
            Self::Psa => (2..=2, "2D"),
            Self::Svg => (1..=2, "1D and 2D"),
        };
        let others = match (self, dimension) {
            (Self::Svg, 3) => "png shows 3D",
            _ => "csv, npy and json hold any",
        };
        ensure!(
            range.contains(&dimension),
            "{self} holds {words} points, not {dimension}D; {others}"
        );
        Ok(())
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
