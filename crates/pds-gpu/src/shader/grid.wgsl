// What the kernels share: the grid of one patch, and the test for a conflict on it.
//
// The grid has two more cells than the patch on each side, so that every stencil lies within it. A *position* here
// counts from the grid's corner: its high word is the cell, and its low word the fraction of that cell.

// `uniforms.rs` writes `Axis` and `Params`, and `room.rs` gives the sizes of the bindings.
struct Axis {
    // The step from one position to the next, as a share of the reach, times 2^96.
    scale: Wide,
    // The last position that a dart can have.
    end: Wide,
    // The first and the last position of the points that are wanted.
    first: Wide,
    last: Wide,
    // In binary64: the coordinates of those two positions, and the lattice's origin and step.
    least: Wide,
    greatest: Wide,
    origin: Wide,
    step: Wide,
    // The lattice's number for the grid's first cell, and the grid's cells.
    low: i32,
    cells: u32,
    // The cells in a period, or 0.
    period: i32,
    // A cell's side, in units in which the squared reach is 2.
    side: f32,
    // The tile's first cell, and the logarithm of its chunks, rounded up.
    tile_start: u32,
    chunk_bits: u32,
    // Whether there is more of the domain before the patch, and after it.
    open: vec2u,
}

struct Params {
    x: Axis,
    y: Axis,
    id_key: Wide,
    // A squared length this near the reach is too close to call, in units of 2^-60 of the squared reach.
    close: Wide,
    dart_room: u32,
    square_room: u32,
    point_room: u32,
    is_single: u32,
    has_ids: u32,
    epoch: u32,
    // The epoch's squares are 2^`shift` positions wide.
    shift: u32,
    is_paired: u32,
    thresholds: array<vec4u, 4>,
    key: Wide,
}

// A position on both axes.
struct Place {
    cell: vec2u,
    fraction: vec2u,
}

struct Dart {
    place: Place,
    time: u32,
    // The link to the dart that came into this cell before it.
    next: u32,
    fate: atomic<u32>,
}

struct Status {
    flags: atomic<u32>,
    points: atomic<u32>,
    // The lengths of each epoch's lists of darts and of squares.
    lengths: array<atomic<u32>, 126>,
    // How many points each chunk has.
    chunks: array<u32>,
}

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read_write> status: Status;
// For each cell: EMPTY, IN_DOUBT, or TAKEN with the top 14 bits of each of its point's fractions.
@group(0) @binding(2) var<storage, read_write> rough: array<u32>;
// For each cell that is taken: its point's fractions.
@group(0) @binding(3) var<storage, read_write> fractions: array<vec2u>;
// For each cell: the link to its newest dart. Only the kernel that throws darts needs this to be atomic.
@group(0) @binding(4) var<storage, read_write> heads: array<u32>;
@group(0) @binding(4) var<storage, read_write> changing_heads: array<atomic<u32>>;
@group(0) @binding(5) var<storage, read_write> darts: array<Dart>;
// The corners of the open squares. Even epochs write the first half, and odd ones the second.
@group(0) @binding(6) var<storage, read_write> squares: array<Place>;
@group(0) @binding(7) var<storage, read_write> points: array<vec2u>;
@group(0) @binding(8) var<storage, read_write> ids: array<Wide>;

const GROUP = 128u;
const PADDING = 2u;

// What a workgroup has found to do. Going through it afterwards keeps all threads equally busy. It is small, since
// the more such memory a workgroup takes, the fewer of them run at once.
const QUEUE = 1024u;
var<workgroup> queue: array<u32, QUEUE>;

// The flags. With any of them, the host discards the tile's points.
const FULL = 1u;
const DOUBT_IN_TILE = 2u;
const UNDECIDED = 4u;

// Each half of a rough word is a coordinate in steps of 2^-14 cells, from three cells before its own cell. So the
// two words without a point read as a point that is too far away to matter.
const EMPTY = 0u;
const IN_DOUBT = 1u;
const TAKEN = 0xc000c000u;

// A squared length in `f32` decides if it is this far from 2. A rough position errs by 2^-15 cells on each axis,
// which changes it by at most 1.3e-4, and `f32` adds about 1e-6 however the device rounds.
const SLACK = 2e-4;

fn raise(flag: u32) {
    atomicOr(&status.flags, flag);
}

fn along_x(place: Place) -> Wide {
    return Wide(place.fraction.x, place.cell.x);
}

fn along_y(place: Place) -> Wide {
    return Wide(place.fraction.y, place.cell.y);
}

// The lattice's signed position for one of the grid, moved into the first period.
fn on_lattice(axis: Axis, position: Wide) -> Wide {
    var cell = axis.low + i32(position.y);
    if axis.period != 0 && u32(cell) >= u32(axis.period) {
        // Devices disagree on the remainder of a negative number.
        let rest = i32(u32(select(cell, ~cell, cell < 0)) % u32(axis.period));
        cell = select(rest, axis.period - 1 - rest, cell < 0);
    }
    return Wide(position.x, u32(cell));
}

fn slot(cell: vec2u) -> u32 {
    return cell.y * params.x.cells + cell.x;
}

fn point_in(cell: vec2u) -> Place {
    return Place(cell, fractions[slot(cell)]);
}

fn in_cells(fraction: vec2u) -> vec2f {
    return vec2f(fraction) * 0x1p-32f;
}

// The first cell of the *stencil*: the 4 x 4 cells that hold all within 1.5 cells of a place.
fn stencil(place: Place) -> vec2u {
    return place.cell + (place.fraction >> vec2(31)) - 2;
}

fn stencil_cell(first: vec2u, index: u32) -> vec2u {
    return first + vec2(index & 3, index >> 2);
}

// The square of the greater distance from `point` to either end of a span, in units of 2^-60 of the squared reach.
fn fixed_square(axis: Axis, point: Wide, start: Wide, span: u32) -> Wide {
    let offset = subtract(start, point);
    let to_start = magnitude(offset);
    let to_end = magnitude(add(offset, Wide(span, 0)));
    let share = multiply_high(shift_left(select(to_start, to_end, is_less(to_start, to_end)), 30), axis.scale);
    return multiply_high(share, share);
}

// Whether `point` surely conflicts with all positions from `corner` to `span` beyond it on both axes. With no span
// the question is about one dart, and a call that only the rounding of binary64 can make goes to the processor.
fn reaches(point: Place, corner: Place, span: u32) -> bool {
    let half = f32(span) * 0x1p-33f;
    let offset = vec2f(vec2i(corner.cell - point.cell)) + in_cells(corner.fraction) - in_cells(point.fraction);
    let farthest = (abs(offset + half) + half) * vec2(params.x.side, params.y.side);
    let estimate = dot(farthest, farthest);
    if abs(estimate - 2.0) > SLACK {
        return estimate < 2.0;
    }
    let x = fixed_square(params.x, along_x(point), along_x(corner), span);
    let y = fixed_square(params.y, along_y(point), along_y(corner), span);
    let excess = subtract(add(x, y), Wide(0, 1u << 28));
    let is_close = is_less(magnitude(excess), params.close);
    if is_close && span == 0 {
        raise(UNDECIDED);
    }
    return !is_close && excess.y >= TOP_BIT;
}

// The rough words of one row of a stencil. Its callers write the four rows out, since wgpu guards each loop with a
// counter.
fn rough_row(first: vec2u, row: u32) -> vec4u {
    let at = slot(first + vec2(0, row));
    return vec4(rough[at], rough[at + 1], rough[at + 2], rough[at + 3]);
}

// The squared distances from the points in one row of a stencil to a square's farthest corner. `middle` is the
// square's, counted as the rough coordinates of the stencil's first cell are.
fn row_distances(first: vec2u, row: u32, middle: vec2f, half: f32) -> vec4f {
    let words = rough_row(first, row);
    let x = (abs(vec4f(words & vec4(0xffff)) * 0x1p-14f + (vec4f(0, 1, 2, 3) - middle.x)) + half) * params.x.side;
    let y = (abs(vec4f(words >> vec4(16)) * 0x1p-14f + (f32(row) - middle.y)) + half) * params.y.side;
    return x * x + y * y;
}

// A bit for each of four squared distances that may be within reach.
fn within_reach(squared: vec4f) -> u32 {
    return dot(vec4u(squared < vec4(2.0 + SLACK)), vec4u(1, 2, 4, 8));
}

// Whether one point conflicts with all of a square that lies in one quarter of its cell. A dart is a square with no
// span.
fn is_covered(corner: Place, span: u32) -> bool {
    let first = stencil(corner);
    let half = f32(span) * 0x1p-33f;
    let middle = vec2f(corner.cell - first) + in_cells(corner.fraction) + half + (3.0 - 0x1p-15f);
    let a = row_distances(first, 0, middle, half);
    let b = row_distances(first, 1, middle, half);
    let c = row_distances(first, 2, middle, half);
    let d = row_distances(first, 3, middle, half);
    let columns = min(min(a, b), min(c, d));
    let least = min(min(columns.x, columns.y), min(columns.z, columns.w));
    if abs(least - 2.0) > SLACK {
        return least < 2.0;
    }
    var cells = within_reach(a) | (within_reach(b) << 4) | (within_reach(c) << 8) | (within_reach(d) << 12);
    while cells != 0 && !reaches(point_in(stencil_cell(first, firstTrailingBit(cells))), corner, span) {
        cells &= cells - 1;
    }
    return cells != 0;
}

// Whether one row of a dart's stencil has a cell in doubt that is near enough to hold a point that conflicts with it.
fn row_shadows(dart: Place, row: u32) -> bool {
    let first = stencil(dart);
    let from_middle = vec2f(dart.cell - first) + in_cells(dart.fraction) - 0.5;
    let x = max(abs(from_middle.x - vec4f(0, 1, 2, 3)) - 0.5, vec4f()) * params.x.side;
    let y = max(abs(from_middle.y - f32(row)) - 0.5, 0.0) * params.y.side;
    return any((rough_row(first, row) == vec4(IN_DOUBT)) & (x * x + y * y < vec4(2.0 + SLACK)));
}

fn is_near_doubt(dart: Place) -> bool {
    return row_shadows(dart, 0) | row_shadows(dart, 1) | row_shadows(dart, 2) | row_shadows(dart, 3);
}

// Empties the grid. The padding beyond an open side is in doubt from the start.
@compute @workgroup_size(GROUP)
fn reset(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let cells = vec2(params.x.cells, params.y.cells);
    for (var at = id.x; at < cells.x * cells.y; at += groups.x * GROUP) {
        let cell = vec2(at % cells.x, at / cells.x);
        let before = vec2u(cell < vec2(PADDING)) * vec2(params.x.open.x, params.y.open.x);
        let after = vec2u(cell >= cells - PADDING) * vec2(params.x.open.y, params.y.open.y);
        rough[at] = select(EMPTY, IN_DOUBT, any((before | after) != vec2u()));
        heads[at] = 0;
    }
}
