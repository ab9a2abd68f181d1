// One epoch of docs/spec/field-v1.md, sections 5 and 6: `split_squares`, `throw_darts` and then `decide_darts`.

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

// The squares whose darts a workgroup queues at once. They have 1.5 each on average, and too many for the queue with
// a chance under 1e-16. The processor then takes the tile.
const MOST_BATCH = QUEUE / 2;

var<workgroup> queued: atomic<u32>;
var<workgroup> appended: atomic<u32>;
var<workgroup> announced: u32;

// The first thread's `value`, for all. Every thread of the workgroup must call this.
fn announce(lane: u32, value: u32) -> u32 {
    if lane == 0 {
        announced = value;
    }
    return workgroupUniformLoad(&announced);
}

// Makes room for this thread's `items` in one of the epoch's lists, and returns the index of the first. Every thread
// of the workgroup must call this, and the list's counter is touched once for all of them.
fn append(lane: u32, list: u32, items: u32) -> u32 {
    var rank = 0u;
    if items != 0 {
        rank = atomicAdd(&appended, items);
    }
    workgroupBarrier();
    var first = 0u;
    if lane == 0 {
        let total = atomicExchange(&appended, 0u);
        first = atomicAdd(&status.lengths[2 * params.epoch + list], total);
        if first + total > select(params.square_room, params.dart_room, list == DARTS) {
            raise(FULL);
        }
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

// How many squares an epoch has. Those of the opening epochs are the cells, and are not listed. Every thread of the
// workgroup must call this, and before `append`.
fn count_squares(lane: u32, epoch: u32, shift: u32) -> u32 {
    var count = 0u;
    if lane == 0 {
        atomicStore(&appended, 0u);
        count = select(list_length(epoch, SQUARES), patch_cells().x * patch_cells().y, shift == 32);
    }
    return announce(lane, count);
}

fn square(epoch: u32, shift: u32, index: u32) -> Place {
    if shift == 32 {
        return Place(vec2(index % patch_cells().x, index / patch_cells().x) + PADDING, vec2u());
    }
    return squares[(epoch & 1) * params.square_room + index];
}

fn quarter(whole: Place, which: u32) -> Place {
    return Place(whole.cell, whole.fraction + (vec2(which & 1, which >> 1) << vec2(params.shift)));
}

fn is_in_domain(place: Place) -> bool {
    return !is_less(params.x.end, along_x(place)) && !is_less(params.y.end, along_y(place));
}

// Lists the epoch's squares: those quarters of the last epoch's squares that no point covers.
@compute @workgroup_size(GROUP)
fn split_squares(
    @builtin(local_invocation_index) lane: u32,
    @builtin(workgroup_id) group: vec3u,
    @builtin(num_workgroups) groups: vec3u,
) {
    let count = count_squares(lane, params.epoch - 1, params.shift + 1);
    for (var start = group.x * GROUP; start < count; start += groups.x * GROUP) {
        let whole = square(params.epoch - 1, params.shift + 1, min(start + lane, count - 1));
        var open = 0u;
        if start + lane < count && rough[slot(whole.cell)] == EMPTY {
            for (var which = 0u; which < 4; which++) {
                let corner = quarter(whole, which);
                open |= u32(is_in_domain(corner) && !is_covered(corner, (1u << params.shift) - 1)) << which;
            }
        }
        for (var index = append(lane, SQUARES, countOneBits(open)); open != 0 && index < params.square_room; index++) {
            squares[(params.epoch & 1) * params.square_room + index] = quarter(whole, firstTrailingBit(open));
            open &= open - 1;
        }
    }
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

struct Throw {
    place: Place,
    time: u32,
}

// The dart for an entry of the queue, which holds its square's index from `start` and then its own number there.
fn queued_dart(start: u32, entry: u32) -> Throw {
    let corner = square(params.epoch, params.shift, start + entry / MOST_DARTS);
    let words = dart_words(square_name(corner), entry % MOST_DARTS);
    let offset = vec2(shift_left(Wide(words.x, 0), params.shift).y, shift_left(Wide(words.y, 0), params.shift).y);
    return Throw(Place(corner.cell, corner.fraction + offset), words.z);
}

// Queues the darts of so many `squares` from `start`, and returns how many there are. Every thread of the workgroup
// must call this.
fn queue_darts(lane: u32, start: u32, squares: u32) -> u32 {
    for (var own = lane; own < squares; own += GROUP) {
        let corner = square(params.epoch, params.shift, start + own);
        // A listed square's cell is known to be empty.
        if params.shift < 32 || rough[slot(corner.cell)] == EMPTY {
            let count = dart_count(square_name(corner));
            var at = 0u;
            if count != 0 {
                at = atomicAdd(&queued, count);
            }
            for (var j = 0u; j < count; j++) {
                queue[(at + j) % QUEUE] = own * MOST_DARTS + j;
            }
        }
    }
    workgroupBarrier();
    let total = atomicLoad(&queued);
    if total > QUEUE {
        raise(UNDECIDED);
    }
    return min(total, QUEUE);
}

// Lists the epoch's darts that no point of an earlier epoch blocks, and links each into its cell.
@compute @workgroup_size(GROUP)
fn throw_darts(
    @builtin(local_invocation_index) lane: u32,
    @builtin(workgroup_id) group: vec3u,
    @builtin(num_workgroups) groups: vec3u,
) {
    atomicStore(&queued, 0u);
    let count = count_squares(lane, params.epoch, params.shift);
    // A short list is spread over more workgroups.
    let batch = clamp(count / (groups.x * GROUP) * GROUP, GROUP, MOST_BATCH);
    for (var start = group.x * batch; start < count; start += groups.x * batch) {
        let total = queue_darts(lane, start, min(batch, count - start));
        // A bit for each of this thread's darts that is not blocked. Those are few, so they are hashed again below.
        var clear = 0u;
        for (var at = lane; at < total; at += GROUP) {
            let place = queued_dart(start, queue[at]).place;
            clear |= u32(is_in_domain(place) && !is_covered(place, 0)) << (at / GROUP);
        }
        for (var index = append(lane, DARTS, countOneBits(clear)); clear != 0 && index < params.dart_room; index++) {
            let dart = queued_dart(start, queue[firstTrailingBit(clear) * GROUP + lane]);
            let link = ((params.epoch + 1) << INDEX_BITS) | index;
            darts[index].place = dart.place;
            darts[index].time = dart.time;
            atomicStore(&darts[index].fate, select(OPEN, SHADOWED, is_near_doubt(dart.place)));
            darts[index].next = atomicExchange(&changing_heads[slot(dart.place.cell)], link);
            clear &= clear - 1;
        }
        atomicStore(&queued, 0u);
        workgroupBarrier();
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
    var awaited_time = time;
    var link = 0u;
    while cells != 0 || is_current(link) {
        if !is_current(link) {
            link = heads[slot(stencil_cell(first, firstTrailingBit(cells)))];
            cells &= cells - 1;
        }
        let rival = link & ((1u << INDEX_BITS) - 1);
        // All of it is read at once, so that the device waits for memory only once.
        link = darts[rival].next;
        let other = darts[rival].place;
        let other_time = darts[rival].time;
        let other_fate = atomicLoad(&darts[rival].fate);
        if rival == index || other_time > time || other_fate == DROPPED {
            continue;
        }
        if (other_time < time || lies_before(other, place)) && reaches(other, place, 0) {
            if other_fate == KEPT {
                atomicStore(&darts[index].fate, DROPPED);
                return index;
            }
            if other_fate == DOUBTED && all(other.cell == place.cell) {
                // The cell is in doubt already. Its darts can be many, and each would wait for all before it.
                atomicStore(&darts[index].fate, DOUBTED);
                return index;
            }
            fate = select(fate, DOUBTED, other_fate == DOUBTED);
            // The earliest rival is the likeliest to be kept, which settles the matter.
            if other_fate < KEPT && other_time <= awaited_time {
                awaited = rival;
                awaited_time = other_time;
            }
        }
    }
    if awaited == index {
        atomicStore(&darts[index].fate, fate);
        let top = place.fraction >> vec2(18);
        rough[slot(place.cell)] = select(IN_DOUBT, TAKEN | top.x | (top.y << 16), fate == KEPT);
        if fate == KEPT {
            fractions[slot(place.cell)] = place.fraction;
        }
    }
    return awaited;
}

// Decides the epoch's darts as if in time order. No device promises that a thread which waits for another will ever
// go on, so each decides for itself whatever its own dart depends on. Several threads may decide the same
// dart. KEPT and DROPPED are only ever its true fate, and DOUBTED is never wrong, so any of their writes may win.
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
