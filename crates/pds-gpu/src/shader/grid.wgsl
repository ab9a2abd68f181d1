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

fn squared_length(cells: vec2f) -> f32 {
    let offset = cells * vec2(params.x.side, params.y.side);
    return dot(offset, offset);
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
    let estimate = squared_length(abs(offset + half) + half);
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

// What the grid says of a square, or of a dart.
struct Sight {
    // One point conflicts with all of it.
    is_covered: bool,
    // Some cell of its stencil is in doubt.
    has_doubt: bool,
}

// For one row of a stencil: the least squared distance from a point to the square's farthest corner, and 0 if a cell
// is in doubt. `middle` is the square's, counted as the rough coordinates of the row's first cell are.
fn look_at_row(first: u32, middle: vec2f, half: f32) -> vec2f {
    let row = vec4(rough[first], rough[first + 1], rough[first + 2], rough[first + 3]);
    let x = (abs(vec4f(row & vec4(0xffff)) * 0x1p-14f + vec4f(0, 1, 2, 3) - middle.x) + half) * params.x.side;
    let y = (abs(vec4f(row >> vec4(16)) * 0x1p-14f - middle.y) + half) * params.y.side;
    let squared = x * x + y * y;
    return vec2(min(min(squared.x, squared.y), min(squared.z, squared.w)), f32(all(row != vec4(IN_DOUBT))));
}

// Tests a square that lies in one quarter of its cell. The rows are written out, since wgpu guards each loop with
// a counter.
fn look(corner: Place, span: u32) -> Sight {
    let first = stencil(corner);
    let half = f32(span) * 0x1p-33f;
    let middle = vec2f(corner.cell - first) + in_cells(corner.fraction) + half + (3.0 - 0x1p-15f);
    let at = slot(first);
    let stride = params.x.cells;
    let least = min(
        min(look_at_row(at, middle, half), look_at_row(at + stride, middle - vec2f(0, 1), half)),
        min(look_at_row(at + 2 * stride, middle - vec2f(0, 2), half), look_at_row(at + 3 * stride, middle - vec2f(0, 3), half)),
    );
    var is_covered = least.x < 2.0 - SLACK;
    for (var index = 0u; !is_covered && least.x < 2.0 + SLACK && index < 16; index++) {
        let cell = stencil_cell(first, index);
        is_covered = rough[slot(cell)] >= TAKEN && reaches(point_in(cell), corner, span);
    }
    return Sight(is_covered, least.y == 0.0);
}

// Whether a cell in doubt is near enough to hold a point that conflicts with a dart.
fn is_near_doubt(dart: Place) -> bool {
    for (var index = 0u; index < 16; index++) {
        let cell = stencil_cell(stencil(dart), index);
        let from_middle = vec2f(vec2i(dart.cell - cell)) + in_cells(dart.fraction) - 0.5;
        if rough[slot(cell)] == IN_DOUBT && squared_length(max(abs(from_middle) - 0.5, vec2f())) < 2.0 + SLACK {
            return true;
        }
    }
    return false;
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
