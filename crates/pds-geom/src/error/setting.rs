//! The settings that a message can name.

use std::fmt;

/// Each row is a variant with its documentation, and its name in the libraries.
macro_rules! settings {
    ($($(#[$doc:meta])* $variant:ident $name:literal,)*) => {
        /// A part of a request that a caller can set.
        ///
        /// Messages name settings by this type and not in words, so that the command can write
        /// `--min-distance` where JavaScript writes `minDistance`. See [`Message::spelled`](crate::Message::spelled).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Setting {
            $($(#[$doc])* $variant,)*
            /// An option of one of the papers' samplers, such as `attempts`.
            AlgorithmOption(&'static str),
            /// An argument of a library function, which has the same name everywhere.
            Argument(&'static str),
        }

        impl Setting {
            /// Every setting that has a variant of its own.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// Its name in the libraries, in snake case.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                    Self::AlgorithmOption(name) | Self::Argument(name) => name,
                }
            }
        }
    };
}

settings! {
    /// The lengths of a box's sides.
    Size "size",
    /// The low corner of a box.
    Origin "origin",
    /// The axes whose ends are joined.
    Periodic "periodic",
    /// A window on the endless field.
    Window "window",
    /// A disk or a solid ball as the region.
    Ball "ball",
    /// Polygons as the region.
    Polygon "polygon",
    /// The chosen pixels of an image as the region.
    Mask "mask",
    /// The inside of a closed mesh as the region.
    Solid "solid",
    /// The height that makes a disk a cylinder, and a polygon a prism.
    Height "height",
    /// A mesh to lie on.
    Mesh "mesh",
    /// A sphere or a circle to lie on.
    Sphere "sphere",
    /// Lines to lie on.
    Lines "lines",
    /// The caller's own shape as the region.
    Shape "shape",
    /// Given points, of which some are kept.
    Points "points",
    /// Longitude and latitude as the coordinates, with distances in metres on the ground.
    Ground "on_ground",
    /// The radius of a ball or a sphere.
    Radius "radius",
    /// The centre of a ball or a sphere.
    Center "center",

    /// The least distance between points.
    MinDistance "min_distance",
    /// The greatest value of a distance that varies.
    MaxDistance "max_distance",
    /// An image or an array that the distance follows.
    Density "density",
    /// Values that the number of points follows.
    Weights "weights",
    /// The weight at which the distance is the least.
    MaxWeight "max_weight",
    /// The size of the box that a density covers.
    DensitySize "density_size",
    /// The low corner of that box.
    DensityOrigin "density_origin",
    /// Whether a density tiles space.
    DensityRepeat "density_repeat",
    /// A distance for each vertex or point.
    Distances "distances",
    /// Which of two unequal distances holds.
    Rule "rule",

    /// Points to keep clear of.
    Existing "existing",
    /// Things with sizes of their own to keep clear of.
    Obstacles "obstacles",
    /// How far points keep from the obstacles.
    Clearance "clearance",
    /// Shapes to stay in.
    Within "within",
    /// How far points keep inside the edges.
    Margin "margin",
    /// A count for each feature of a map.
    Counts "counts",
    /// Whether the corners and the outline get their points first.
    Boundary "boundary",
    /// Whether both sides of a mesh's thin walls fill.
    TwoSided "two_sided",

    /// An exact number of points.
    Count "count",
    /// The most points.
    Limit "limit",
    /// Whether a result that falls short is accepted.
    Partial "partial",
    /// The sampler.
    Algorithm "algorithm",
    /// One part of the whole.
    Shard "shard",
    /// The order of the points.
    Order "order",
    /// The numbers in which the promises hold.
    Precision "precision",
    /// Rounds of Lloyd's relaxation.
    Lloyd "lloyd",
    /// The most threads to use.
    Threads "threads",
    /// What makes the points, if not the processor.
    Device "device",
    /// Further columns for each point.
    Attributes "attributes",
    /// An id for each point.
    Ids "ids",
    /// Which of the given points are tried first.
    Priority "priority",
    /// The groups of given points that are each thinned alone.
    By "by",
    /// The diameters to pack.
    Sizes "sizes",
    /// The share of a region that a packing fills.
    Fraction "fraction",
    /// The width of a picture.
    Width "width",
    /// The diameter of a stippled dot.
    DotSize "dot_size",
    /// The power that turns grey into ink.
    Gamma "gamma",
    /// The grey from which paper is left bare.
    White "white",
    /// The sheet that a drawing is made for.
    Paper "paper",

    /// That points are to be checked, and not made.
    Verify "verify",
    /// The share by which a hole may exceed the distance.
    Tolerance "tolerance",
    /// Whether a check skips the search for holes.
    AllowHoles "allow_holes",
    /// Whether the points to check are disks or balls.
    Packed "packed",
    /// The points that those to check were thinned from.
    SubsetOf "subset_of",
    /// The columns of a file that hold the coordinates.
    Columns "columns",
    /// The coordinate system of inputs that state none.
    Crs "crs",
    /// The format of an output.
    Format "format",
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
