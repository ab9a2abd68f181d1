// One epoch of docs/spec/field-v1.md, sections 5 and 6: `throw_darts` and then `decide_darts`.

// A dart's fate. It starts as one of the first two: SHADOWED if a cell in doubt may block it.
const OPEN = 0u;
const SHADOWED = 1u;
const KEPT = 2u;
const DROPPED = 3u;
const DOUBTED = 4u;

// A link is a dart's index, with its epoch plus one above these bits, so links of past epochs need no clearing.
const INDEX_BITS = 26u;

// The lists of an epoch, as `status.lengths` has them.
const DARTS = 0u;
const SQUARES = 1u;

// No square has more darts than there are thresholds.
const MOST_DARTS = 16u;

// What the workgroup has found to do. Going through it afterwards keeps all threads equally busy.
var<workgroup> queue: array<u32, GROUP * MOST_DARTS>;
var<workgroup> queued: atomic<u32>;
var<workgroup> corners: array<Place, GROUP>;
var<workgroup> appended: atomic<u32>;
var<workgroup> announced: u32;

// The first thread's `value`, for all. Every thread of the workgroup must call this.
fn announce(lane: u32, value: u32) -> u32 {
    if lane == 0 {
        announced = value;
    }
    return workgroupUniformLoad(&announced);
}

// The index for this thread's item in one of the epoch's lists, if it has one. Every thread of the workgroup must
// call this, and the list's counter is touched once for all of them.
fn append(lane: u32, list: u32, has_item: bool) -> u32 {
    var rank = 0u;
    if has_item {
        rank = atomicAdd(&appended, 1u);
    }
    workgroupBarrier();
    var first = 0u;
    if lane == 0 {
        first = atomicAdd(&status.lengths[2 * params.epoch + list], atomicExchange(&appended, 0u));
    }
    return announce(lane, first) + rank;
}

// How many items of a list there are to work on. There are none once the tile's result is known to be of no use.
fn list_length(epoch: u32, list: u32) -> u32 {
    return select(0, atomicLoad(&status.lengths[2 * epoch + list]), atomicLoad(&status.flags) == 0);
}

fn patch_cells() -> vec2u {
    return vec2(params.x.cells, params.y.cells) - 2 * PADDING;
}

// The squares to consider are the cells in the opening epochs, and then the quarters of the last epoch's squares.
fn candidates() -> u32 {
    let cells = patch_cells().x * patch_cells().y;
    if params.shift >= 31 {
        return cells * select(4u, 1u, params.shift == 32);
    }
    return 4 * list_length(params.epoch - 1, SQUARES);
}

fn candidate(index: u32) -> Place {
    let whole = select(index / 4, index, params.shift == 32);
    var corner: Place;
    if params.shift >= 31 {
        corner.cell = vec2(whole % patch_cells().x, whole / patch_cells().x) + PADDING;
    } else {
        corner = squares[((params.epoch - 1) & 1) * params.square_room + whole];
    }
    corner.fraction += vec2(index & 1, (index >> 1) & 1) * shift_left(ONE, params.shift).x;
    return corner;
}

fn is_in_domain(place: Place) -> bool {
    return !is_less(params.x.end, along_x(place)) && !is_less(params.y.end, along_y(place));
}

fn is_open(corner: Place) -> bool {
    if rough[slot(corner.cell)] != EMPTY || !is_in_domain(corner) {
        return false;
    }
    return params.shift == 32 || !look(corner, (1u << params.shift) - 1).is_covered;
}

fn square_index(axis: Axis, corner: Wide) -> Wide {
    let position = on_lattice(axis, corner);
    return Wide(shift_right(position, params.shift).x, u32(i32(position.y) >> min(params.shift, 31)));
}

// What a square's darts are hashed from: the low words of its indices in a paired epoch, and otherwise its key.
fn square_name(corner: Place) -> vec2u {
    let x = square_index(params.x, along_x(corner));
    let y = square_index(params.y, along_y(corner));
    if params.is_paired != 0 {
        return vec2(x.x, y.x);
    }
    return word(word(params.key, x), y);
}

fn dart_count(name: vec2u) -> u32 {
    let bits = vec4(select(name.y, pair(params.key, name, 0).x, params.is_paired != 0));
    let passed = vec4u(bits > params.thresholds[0]) + vec4u(bits > params.thresholds[1])
        + vec4u(bits > params.thresholds[2]) + vec4u(bits > params.thresholds[3]);
    return passed.x + passed.y + passed.z + passed.w;
}

// The top words of the two fractions of a square's dart `j`, and its time.
fn dart_words(name: vec2u, j: u32) -> vec3u {
    if params.is_paired != 0 {
        let high = pair(params.key, name, 2 * j).y;
        let low = pair(params.key, name, 2 * j + 1);
        return vec3((high << 16) | (low.y & 0xffff), (high & 0xffff0000) | (low.y >> 16), low.x);
    }
    let n = 1 + 3 * j;
    return vec3(word(name, Wide(n, 0)).y, word(name, Wide(n + 1, 0)).y, word(name, Wide(n + 2, 0)).y);
}

// Lists the workgroup's queued darts that no point of an earlier epoch blocks, and links each into its cell.
fn list_darts(lane: u32) {
    workgroupBarrier();
    var total = 0u;
    if lane == 0 {
        total = atomicExchange(&queued, 0u);
    }
    let count = announce(lane, total);
    for (var start = 0u; start < count; start += GROUP) {
        var place: Place;
        var words: vec3u;
        var sight = Sight(true, false);
        if start + lane < count {
            let entry = queue[start + lane];
            place = corners[entry % GROUP];
            words = dart_words(square_name(place), entry / GROUP);
            place.fraction += vec2(shift_left(Wide(words.x, 0), params.shift).y, shift_left(Wide(words.y, 0), params.shift).y);
            if is_in_domain(place) {
                sight = look(place, 0);
            }
        }
        let index = append(lane, DARTS, !sight.is_covered);
        if !sight.is_covered && index >= params.dart_room {
            raise(FULL);
        } else if !sight.is_covered {
            darts[index].place = place;
            darts[index].time = words.z;
            darts[index].next = atomicExchange(&changing_heads[slot(place.cell)], ((params.epoch + 1) << INDEX_BITS) | index);
            atomicStore(&darts[index].fate, select(OPEN, SHADOWED, sight.has_doubt && is_near_doubt(place)));
        }
    }
}

// Lists the epoch's open squares, and those of their darts that have a chance.
@compute @workgroup_size(GROUP)
fn throw_darts(
    @builtin(local_invocation_index) lane: u32,
    @builtin(workgroup_id) group: vec3u,
    @builtin(num_workgroups) groups: vec3u,
) {
    var total = 0u;
    if lane == 0 {
        atomicStore(&queued, 0u);
        atomicStore(&appended, 0u);
        total = candidates();
    }
    let count = announce(lane, total);
    for (var start = group.x * GROUP; start < count; start += groups.x * GROUP) {
        let corner = candidate(min(start + lane, count - 1));
        let has_square = start + lane < count && is_open(corner);
        if params.shift < 32 {
            let index = append(lane, SQUARES, has_square);
            if has_square && index >= params.square_room {
                raise(FULL);
            } else if has_square {
                squares[(params.epoch & 1) * params.square_room + index] = corner;
            }
        }
        if has_square {
            corners[lane] = corner;
            let own = dart_count(square_name(corner));
            let first = atomicAdd(&queued, own);
            for (var j = 0u; j < own; j++) {
                queue[first + j] = j * GROUP + lane;
            }
        }
        list_darts(lane);
    }
}

fn is_current(link: u32) -> bool {
    return link >> INDEX_BITS == params.epoch + 1;
}

// A bit for each of four cells in a row that has a dart of this epoch.
fn cells_with_darts(first: u32) -> u32 {
    return u32(is_current(heads[first])) | (u32(is_current(heads[first + 1])) << 1)
        | (u32(is_current(heads[first + 2])) << 2) | (u32(is_current(heads[first + 3])) << 3);
}

// The order of darts with the same time.
fn lies_before(a: Place, b: Place) -> bool {
    let sign = Wide(0, TOP_BIT);
    let ax = on_lattice(params.x, along_x(a)) ^ sign;
    let bx = on_lattice(params.x, along_x(b)) ^ sign;
    if any(ax != bx) {
        return is_less(ax, bx);
    }
    return is_less(on_lattice(params.y, along_y(a)) ^ sign, on_lattice(params.y, along_y(b)) ^ sign);
}

// Decides a dart and returns its own index, or returns that of an earlier dart that must be decided first.
fn decide(index: u32) -> u32 {
    let before = atomicLoad(&darts[index].fate);
    if before >= KEPT {
        return index;
    }
    let place = darts[index].place;
    let time = darts[index].time;
    let first = stencil(place);
    let at = slot(first);
    let stride = params.x.cells;
    var cells = cells_with_darts(at) | (cells_with_darts(at + stride) << 4)
        | (cells_with_darts(at + 2 * stride) << 8) | (cells_with_darts(at + 3 * stride) << 12);

    var fate = select(KEPT, DOUBTED, before == SHADOWED);
    var awaited = index;
    var link = 0u;
    while cells != 0 || is_current(link) {
        if !is_current(link) {
            link = heads[slot(stencil_cell(first, firstTrailingBit(cells)))];
            cells &= cells - 1;
        }
        let rival = link & ((1u << INDEX_BITS) - 1);
        link = darts[rival].next;
        if rival == index || darts[rival].time > time {
            continue;
        }
        let other = darts[rival].place;
        if (darts[rival].time < time || lies_before(other, place)) && reaches(other, place, 0) {
            let other_fate = atomicLoad(&darts[rival].fate);
            if other_fate == KEPT {
                atomicStore(&darts[index].fate, DROPPED);
                return index;
            }
            fate = select(fate, DOUBTED, other_fate == DOUBTED);
            awaited = select(awaited, rival, other_fate < KEPT);
        }
    }
    if awaited == index {
        atomicStore(&darts[index].fate, fate);
        let top = place.fraction >> vec2(18);
        rough[slot(place.cell)] = select(IN_DOUBT, TAKEN | top.x | (top.y << 16), fate == KEPT);
        fractions[slot(place.cell)] = place.fraction;
    }
    return awaited;
}

// Decides the epoch's darts as if in time order. No device promises that a thread which waits for another will ever
// go on, so each decides for itself whatever its own dart depends on. A fate follows from the darts alone, so
// threads that decide the same one write the same values.
@compute @workgroup_size(GROUP)
fn decide_darts(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let count = list_length(params.epoch, DARTS);
    for (var own = id.x; own < count; own += groups.x * GROUP) {
        var index = own;
        loop {
            let awaited = decide(index);
            if awaited == own {
                break;
            }
            index = select(awaited, own, awaited == index);
        }
    }
}
