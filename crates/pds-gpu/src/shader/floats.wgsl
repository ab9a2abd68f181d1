// IEEE 754 arithmetic in integers, rounded to nearest with ties to even. A point's coordinates and its id depend
// on every bit of a product and a sum in binary64, which many GPUs lack.

// The number `digits` * 2^`exponent`. Unless it is zero, the top bit of `digits` is set. A low bit that is set may
// stand for further digits that were cut off, which is all that rounding needs to know of them.
struct Float {
    digits: Wide,
    exponent: i32,
    is_negative: bool,
}

// Zero has an exponent below every other number's.
const ZERO_EXPONENT = -100000;

fn float(digits: Wide, exponent: i32, is_negative: bool) -> Float {
    if is_zero(digits) {
        return Float(digits, ZERO_EXPONENT, false);
    }
    let zeros = select(countLeadingZeros(digits.y), 32 + countLeadingZeros(digits.x), digits.y == 0);
    return Float(shift_left(digits, zeros), exponent - i32(zeros), is_negative);
}

// Keeps 53 digits for binary64, or 24 for binary32.
fn rounded(a: Float, kept: u32) -> Float {
    let head = shift_right(a.digits, 64 - kept);
    // An odd head tips a tie upward.
    let rises = is_less(Wide(0, TOP_BIT), shift_left(a.digits, kept) | (head & ONE));
    return float(add(head, Wide(u32(rises), 0)), a.exponent + i32(64 - kept), a.is_negative);
}

fn float_product(a: Float, b: Float) -> Float {
    let rest = Wide(u32(!is_zero(multiply(a.digits, b.digits))), 0);
    let digits = multiply_high(a.digits, b.digits) | rest;
    return rounded(float(digits, a.exponent + b.exponent + 64, a.is_negative != b.is_negative), 53);
}

fn float_sum(a: Float, b: Float) -> Float {
    var large = a;
    var small = b;
    if a.exponent < b.exponent || (a.exponent == b.exponent && is_less(a.digits, b.digits)) {
        large = b;
        small = a;
    }
    // Both move down by one bit, to leave room for a carry.
    let gap = u32(min(large.exponent - small.exponent + 1, 63));
    let aligned = shift_right(small.digits, gap) | Wide(u32(!is_zero(shift_left(small.digits, 64 - gap))), 0);
    let base = shift_right(large.digits, 1);
    let digits = select(add(base, aligned), subtract(base, aligned), a.is_negative != b.is_negative);
    return rounded(float(digits, large.exponent + 1, large.is_negative), 53);
}

fn from_binary64(bits: Wide) -> Float {
    let biased = (bits.y >> 20) & 0x7ff;
    let digits = Wide(bits.x, (bits.y & 0xfffff) | (u32(biased != 0) << 20));
    return float(digits, i32(max(biased, 1)) - 1075, bits.y >= TOP_BIT);
}

// A subnormal number, here or in binary32, is left to the processor.
fn to_binary64(a: Float) -> Wide {
    if is_zero(a.digits) {
        return Wide();
    }
    let biased = a.exponent + 1086;
    if biased < 1 {
        raise(UNDECIDED);
    }
    let digits = shift_right(a.digits, 11);
    return Wide(digits.x, (digits.y & 0xfffff) | (u32(biased) << 20) | (u32(a.is_negative) << 31));
}

// Converts a binary64 number that has at most 24 digits.
fn to_binary32(bits: Wide) -> u32 {
    const REBIAS = (1023u - 127u) << 20;
    let size = bits & Wide(0xffffffff, TOP_BIT - 1);
    if is_zero(size) {
        return bits.y;
    }
    if size.y < REBIAS + (1u << 20) {
        raise(UNDECIDED);
    }
    return (bits.y & TOP_BIT) | shift_right(size - Wide(0, REBIAS), 29).x;
}

// An unsigned integer that sorts as the binary64 number does.
fn sort_key(bits: Wide) -> Wide {
    return select(bits | Wide(0, TOP_BIT), ~bits, bits.y >= TOP_BIT);
}

fn clamp_binary64(bits: Wide, least: Wide, greatest: Wide) -> Wide {
    let raised = select(bits, least, is_less(sort_key(bits), sort_key(least)));
    return select(raised, greatest, is_less(sort_key(greatest), sort_key(raised)));
}
