//! The output formats, and what each can hold.

use crate::error::{Error, Result};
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
        match self {
            Self::Csv => "csv",
            Self::Npy => "npy",
            Self::Json => "json",
            Self::Geojson => "geojson",
            Self::Ply => "ply",
            Self::Vtp => "vtp",
            Self::Psa => "psa",
            Self::Svg => "svg",
            Self::Png => "png",
            Self::None => "none",
        }
    }

    /// The format of this name, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    /// The format that the extension names. `.txt` means csv, and so does none, as on a pipe.
    pub fn of_path(path: &Path) -> Result<Self> {
        let Some(extension) =
            path.extension().filter(|extension| !extension.eq_ignore_ascii_case("txt"))
        else {
            return Ok(Self::Csv);
        };
        let format = Self::named(&extension.to_string_lossy());
        format.filter(|&format| format != Self::None).ok_or_else(|| {
            Error::new(format!(
                "the extension of {} names no format; use .csv, .npy, .json, .geojson, .ply, .vtp, .psa, .svg or .png",
                path.display()
            )).advise("or give {}", Setting::Format)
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
        if range.contains(&dimension) {
            return Ok(());
        }
        let others = match (self, dimension) {
            (Self::Svg, 3) => "png shows 3D",
            _ => "csv, npy and json hold any",
        };
        Err(Error::new(format!("{self} holds {words} points, not {dimension}D; {others}")))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
