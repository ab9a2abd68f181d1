/** An array or a typed array of numbers. */
export type Numbers = ArrayLike<number>;

/** Coordinates, flat as `[x, y, x, y]` or in rows as `[[x, y], [x, y]]`. */
export type Points = Numbers | readonly Numbers[];

/** A GeoJSON geometry, feature or collection. */
export interface GeoJson {
  readonly type: string;
  readonly coordinates?: unknown;
  readonly geometry?: unknown;
  readonly geometries?: unknown;
  readonly features?: unknown;
  readonly properties?: unknown;
}

/** Three coordinates for each vertex, and three indices for each triangle. */
export interface Mesh {
  vertices: Points;
  faces: Points;
}

/** Pixels, row by row from the top (the greatest y). Those that are not 0 are inside. */
export interface Mask {
  width: number;
  height: number;
  values: Numbers;
}

/** A ring, GeoJSON polygons, a mask over a box of its own, or a closed mesh. Flat shapes stand upright in space. */
export type Shape = Points | GeoJson | (Mask & { origin?: Numbers; size: Numbers }) | Mesh;

/**
 * Something to keep clear of: points, an open line, or a polygon with its inside. Its `distance` is its width, such as
 * a crown's diameter or a road's breadth, and is 0 by default. In GeoJSON that is a feature's property `r`.
 */
export type Obstacle =
  | { points: Points; distance?: number | Numbers; clearance?: number }
  | { line: Points; distance?: number; clearance?: number }
  | { polygon: Points | GeoJson; distance?: number; clearance?: number }
  | GeoJson;

/** A function of the coordinates. It must always give the same value at the same place. */
export type DensityFunction = (x: number, y: number, z: number) => number;

/** Where points may be: one of `ball`, `sphere`, `polygon`, `solid` and `mesh`, or else a box. */
export interface Place {
  /** A box's two or three sides. The default is `[1, 1]`. */
  size?: Numbers;
  /** A box's low corner, or the centre of a ball or a sphere. The default is zero. */
  origin?: Numbers;
  /** Joins the opposite sides of a box or a mask: all, or those of the chosen axes. */
  periodic?: boolean | readonly boolean[];
  /** Makes the region a window on an endless set, with no walls. Windows with the same options join with no seam. */
  window?: boolean;
  /** The radius of a disk, or of a solid ball if `origin` has three coordinates. */
  ball?: number;
  /** The radius of a sphere's surface, or of a circle if `origin` has two coordinates. */
  sphere?: number;
  /** One ring's vertices, or GeoJSON, which may have holes and many parts. */
  polygon?: Points | GeoJson;
  /** Pixels that are laid over the box. */
  mask?: Mask;
  /** A surface. */
  mesh?: Mesh;
  /** The inside of a closed mesh. Small holes in it are closed. */
  solid?: Mesh;
  /** Makes a disk a cylinder, or a polygon a prism, from z = 0 up to this. */
  height?: number;
  /** Lets both sides of a mesh's thin walls fill. */
  twoSided?: boolean;
}

/** Values on a grid, for `density` or `weights`. */
export interface Density {
  /** `[rows, columns]`, or `[layers, rows, columns]` in space. */
  shape: Numbers;
  /** Indexed `[z][y][x]` from the low corner. */
  values: Numbers;
  /** The size of the box that the grid covers. The default is the place's own box. */
  size?: Numbers;
  /** That box's low corner. The default is zero. */
  origin?: Numbers;
  /** Tiles space with that box, rather than extending its edge. */
  repeat?: boolean;
}

/** What every call takes. */
export interface CommonOptions {
  /** Only the part that is inside this shape, or inside all of these. */
  within?: Shape | readonly Shape[];
  /** Stay this far inside the edges of the region and of `within`. */
  margin?: number;
  /** Things to keep clear of. A point stays the mean of its own distance and theirs away, or as `rule` says. */
  obstacles?: Obstacle | readonly Obstacle[];
  /** Stay just this far outside each obstacle's width, whatever the distance. An obstacle's own clearance comes first. */
  clearance?: number;
  /** Chooses one of the possible sets: a whole number below 2⁶⁴. The default is 0. */
  seed?: number | bigint;
  /** Takes the share that is done, from 0 to 1. To stop the call, throw. */
  onProgress?: (done: number) => void;
}

/** What sampling and thinning share. */
export interface SpacingOptions extends CommonOptions {
  /** The least distance between points. */
  minDistance?: number;
  /** Varies the distance from place to place: 0 stands for `minDistance`, and 1 for `maxDistance`. */
  density?: Density | DensityFunction;
  /** The distance where the density is 1, or the greatest that weights may give. */
  maxDistance?: number;
  /**
   * The default, tile order, keeps neighbours together, or in thinning the points' own order. Arrival order is
   * random. In farthest order each point is the farthest from all before it, so every prefix is spread evenly.
   */
  order?: "tile" | "arrival" | "farthest";
  /** A distance for each vertex of a mesh, or for each point to be thinned. */
  distances?: Numbers;
  /** Which of two unequal distances holds between their points. The default is their mean. */
  rule?: "smaller" | "mean" | "larger";
  /** Exactly this many points. The distance is found, or scaled if it varies. */
  count?: number;
  /** At most this many points, spread evenly. */
  limit?: number;
  /** Points to keep clear of. They are not returned. */
  existing?: Points;
}

export interface SampleOptions extends Place, SpacingOptions {
  /** The number of points follows these values, and 0 gets none. A plain array has one for each vertex of a mesh. */
  weights?: Density | DensityFunction | Numbers;
  /** The weight from which the distance is `minDistance`. The default is the greatest. */
  maxWeight?: number;
  /**
   * A function is read once in each cell of a grid. This is the cells' width, rounded down to a power of two. The
   * default is half of `minDistance` in the plane, and all of it in space.
   */
  cellSize?: number;
  /** Gives each point an id, which is the same in every window. */
  ids?: boolean;
  /** With `"f32"`, the points can be copied to a Float32Array with every promise intact. */
  precision?: "f64" | "f32";
}

export interface ThinOptions extends SpacingOptions {
  /** How many coordinates a point has. Flat points need it. */
  dimension?: number;
  /** A value for each point. Higher ones go first, and the seed breaks ties. */
  priority?: Numbers;
  /** The period of each axis, or 0 for one that does not wrap. */
  period?: Numbers;
}

export interface PackOptions extends Omit<Place, "window" | "sphere" | "mesh" | "twoSided">, CommonOptions {
  /** The diameters, or a range to draw them from evenly. A range needs `count` or `fraction`. */
  sizes: Numbers | { min: number; max: number };
  /** How many diameters to draw. */
  count?: number;
  /** Draws as many as fill this share of the place. */
  fraction?: number;
  /** If some do not fit, gives those that do, in place of an error. */
  partial?: boolean;
  /** With `"f32"`, the centres can be copied to a Float32Array and still not overlap. */
  precision?: "f64" | "f32";
}

export interface Packing {
  /** The centres, one after another. */
  points: Float64Array<ArrayBuffer>;
  /** How many coordinates a centre has. */
  dimension: number;
  /** How many disks or balls there are. */
  count: number;
  diameters: Float64Array<ArrayBuffer>;
  /** Their places among the sizes. Only a `partial` result skips any. */
  indices: Uint32Array<ArrayBuffer>;
  /** The share of the place that they fill. */
  fraction: number;
}

export interface ToleranceOptions {
  /** Skips the search for room for another point. */
  allowHoles?: boolean;
  /** The share by which a hole may exceed the distance, in place of what rounding needs. */
  tolerance?: number;
}

/**
 * The options that made the points. With `subsetOf`, they are checked as a thinning of those points, and with
 * `diameters` as a packing.
 */
export type VerifyOptions =
  | (ToleranceOptions & (SampleOptions | (ThinOptions & { subsetOf: Points })))
  | (Partial<PackOptions> & { diameters: Numbers });

export interface Samples {
  /** The coordinates, point by point. */
  points: Float64Array<ArrayBuffer>;
  /** How many coordinates a point has. */
  dimension: number;
  /** How many points there are. */
  count: number;
  /** The least distance, as given or as a count found it. */
  minDistance: number;
  /** The greatest, if it varies. */
  maxDistance: number;
  /** Whether no room is left for another point. */
  maximal: boolean;
  /** Sentences on what fell short or had no effect. */
  notes: string[];
  /** Each point's own distance, if it varies. */
  distances?: Float64Array<ArrayBuffer>;
  /** Each point's id, if they were asked for. */
  ids?: BigUint64Array<ArrayBuffer>;
  /** In farthest order, each point's distance to the nearest before it. */
  gaps?: Float64Array<ArrayBuffer>;
  /** On a mesh, each point's triangle. */
  faces?: Uint32Array<ArrayBuffer>;
  /** On a mesh, the weights of that triangle's three corners. */
  weights?: Float64Array<ArrayBuffer>;
  /** On a mesh or a sphere, each point's unit normal. */
  normals?: Float64Array<ArrayBuffer>;
}

export interface Verdict {
  /** Whether every promise was proved. */
  passed: boolean;
  /** Whether no fault was found, but a promise was not proved either. That is not a pass. */
  undecided: boolean;
  count: number;
  /** Whether every point is in the place, or among `subsetOf`. */
  inside: boolean;
  /** Whether no two points are too close. */
  separated: boolean;
  /** Whether no room is left, if that was decided. */
  maximal: boolean | undefined;
  /** The pair that is closest for its distance. If `withExisting`, the second index is an existing point's. */
  worstPair: { indices: [number, number]; withExisting: boolean; distance: number; required: number } | undefined;
  /** The place that is farthest from every point. */
  largestHole: { center: Float64Array; radius: number; allowed: number } | undefined;
  /** All of this in words. */
  text: string;
}
