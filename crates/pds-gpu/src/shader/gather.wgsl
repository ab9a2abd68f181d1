// From the settled grid to the tile's points in Z-order: docs/spec/field-v1.md, sections 2 and 9.
//
// A workgroup takes a *chunk* of 32 x 32 cells. All chunks count their points, and then each writes its own
// behind those of the chunks before it.

const CHUNK_SIDE = 32u;
const CELLS_IN_LANE = CHUNK_SIDE * CHUNK_SIDE / GROUP;

var<workgroup> sums: array<u32, GROUP>;

// The sum of `value` over the threads before this one. The last of `sums` is then the sum over all.
fn sum_before(lane: u32, value: u32) -> u32 {
    var sum = value;
    sums[lane] = sum;
    for (var stride = 1u; stride < GROUP; stride *= 2) {
        workgroupBarrier();
        sum += select(0, sums[(lane - stride) % GROUP], lane >= stride);
        workgroupBarrier();
        sums[lane] = sum;
    }
    workgroupBarrier();
    return sum - value;
}

// The coordinates of the square that has this rank along the curve.
fn along_curve(rank: u32) -> vec2u {
    var bits = vec2(rank, rank >> 1) & vec2(0x55555555);
    bits = (bits | (bits >> vec2(1))) & vec2(0x33333333);
    bits = (bits | (bits >> vec2(2))) & vec2(0x0f0f0f0f);
    bits = (bits | (bits >> vec2(4))) & vec2(0x00ff00ff);
    return (bits | (bits >> vec2(8))) & vec2(0xffff);
}

// A chunk's first cell. An oblong tile is a row or a column of squares, and the curve fills one after another.
fn chunk_corner(rank: u32) -> vec2u {
    let bits = min(params.x.chunk_bits, params.y.chunk_bits);
    let square = (rank >> (2 * bits)) << bits;
    let start = select(vec2(0, square), vec2(square, 0), params.x.chunk_bits > bits);
    let chunk = start + along_curve(rank & ((1u << (2 * bits)) - 1));
    return vec2(params.x.tile_start, params.y.tile_start) + chunk * CHUNK_SIDE;
}

fn is_wanted(point: Place) -> bool {
    return !is_less(along_x(point), params.x.first) && !is_less(params.x.last, along_x(point))
        && !is_less(along_y(point), params.y.first) && !is_less(params.y.last, along_y(point));
}

fn has_wanted_point(cell: vec2u) -> bool {
    let first = vec2(params.x.first.y, params.y.first.y);
    let last = vec2(params.x.last.y, params.y.last.y);
    if any(cell < first) || any(cell > last) {
        return false;
    }
    let content = rough[slot(cell)];
    if content == IN_DOUBT {
        raise(DOUBT_IN_TILE);
    }
    return content >= TAKEN && ((all(cell > first) && all(cell < last)) || is_wanted(point_in(cell)));
}

// A bit for each of this thread's cells of a chunk whose point is wanted.
fn wanted_cells(corner: vec2u, lane: u32) -> u32 {
    let start = corner + along_curve(lane * CELLS_IN_LANE);
    var bits = 0u;
    for (var index = 0u; index < CELLS_IN_LANE; index++) {
        bits |= u32(has_wanted_point(start + along_curve(index))) << index;
    }
    return bits;
}

@compute @workgroup_size(GROUP)
fn count_points(@builtin(local_invocation_index) lane: u32, @builtin(workgroup_id) chunk: vec3u) {
    let own = countOneBits(wanted_cells(chunk_corner(chunk.x), lane));
    let before = sum_before(lane, own);
    if lane == GROUP - 1 {
        status.chunks[chunk.x] = before + own;
        if atomicAdd(&status.points, before + own) + before + own > params.point_room {
            raise(FULL);
        }
    }
}

// The coordinate of a position, in binary64. Rounding is monotone, so clamping it between the first and the last
// wanted coordinates is the same as clamping it to the box.
fn coordinate(axis: Axis, position: Wide) -> Wide {
    let whole = on_lattice(axis, position);
    let steps = rounded(float(magnitude(whole), 0, whole.y >= TOP_BIT), 53);
    let sum = float_sum(from_binary64(axis.origin), float_product(steps, from_binary64(axis.step)));
    let bits = to_binary64(rounded(sum, select(53u, 24u, params.is_single != 0)));
    return clamp_binary64(bits, axis.least, axis.greatest);
}

@compute @workgroup_size(GROUP)
fn write_points(@builtin(local_invocation_index) lane: u32, @builtin(workgroup_id) chunk: vec3u) {
    var earlier = 0u;
    for (var other = lane; other < chunk.x; other += GROUP) {
        earlier += status.chunks[other];
    }
    sum_before(lane, earlier);
    let first = workgroupUniformLoad(&sums[GROUP - 1]);
    let corner = chunk_corner(chunk.x);
    var wanted = wanted_cells(corner, lane);
    for (var rank = sum_before(lane, countOneBits(wanted)); wanted != 0; rank++) {
        queue[rank] = lane * CELLS_IN_LANE + firstTrailingBit(wanted);
        wanted &= wanted - 1;
    }
    workgroupBarrier();
    for (var rank = lane; rank < sums[GROUP - 1] && first + rank < params.point_room; rank += GROUP) {
        let point = point_in(corner + along_curve(queue[rank]));
        let x = coordinate(params.x, along_x(point));
        let y = coordinate(params.y, along_y(point));
        let index = first + rank;
        if params.is_single != 0 {
            points[index] = vec2(to_binary32(x), to_binary32(y));
        } else {
            points[2 * index] = x;
            points[2 * index + 1] = y;
        }
        if params.has_ids != 0 {
            ids[index] = word(word(params.id_key, x), y);
        }
    }
}
