// 64-bit integers made of two 32-bit words, and the hashes of docs/spec/field-v1.md, section 3.

// The low word, and then the high one. A signed value is in two's complement.
alias Wide = vec2u;

const ONE = Wide(1, 0);
const TOP_BIT = 0x80000000u;

fn add(a: Wide, b: Wide) -> Wide {
    let low = a.x + b.x;
    return Wide(low, a.y + b.y + u32(low < a.x));
}

fn subtract(a: Wide, b: Wide) -> Wide {
    return Wide(a.x - b.x, a.y - b.y - u32(a.x < b.x));
}

fn is_zero(a: Wide) -> bool {
    return (a.x | a.y) == 0;
}

// Compares unsigned values.
fn is_less(a: Wide, b: Wide) -> bool {
    return a.y < b.y || (a.y == b.y && a.x < b.x);
}

fn magnitude(signed_value: Wide) -> Wide {
    return select(signed_value, subtract(Wide(), signed_value), signed_value.y >= TOP_BIT);
}

// Both shifts take 0 to 63 bits. The word that crosses over moves in two steps, since WGSL has no shift by 32.
fn shift_left(a: Wide, bits: u32) -> Wide {
    let n = bits & 31;
    return select(Wide(a.x << n, (a.y << n) | (a.x >> 1 >> (31 - n))), Wide(0, a.x << n), bits >= 32);
}

fn shift_right(a: Wide, bits: u32) -> Wide {
    let n = bits & 31;
    return select(Wide((a.x >> n) | (a.y << 1 << (31 - n)), a.y >> n), Wide(a.y >> n, 0), bits >= 32);
}

fn multiply_words(a: u32, b: u32) -> Wide {
    let lower = (a >> 16) * (b & 0xffff) + (((a & 0xffff) * (b & 0xffff)) >> 16);
    let upper = (a & 0xffff) * (b >> 16) + (lower & 0xffff);
    return Wide(a * b, (a >> 16) * (b >> 16) + (lower >> 16) + (upper >> 16));
}

// The low 64 bits of the product.
fn multiply(a: Wide, b: Wide) -> Wide {
    return multiply_words(a.x, b.x) + Wide(0, a.x * b.y + a.y * b.x);
}

// The high 64 bits of the product of unsigned values.
fn multiply_high(a: Wide, b: Wide) -> Wide {
    let lower = add(multiply_words(a.y, b.x), Wide(multiply_words(a.x, b.x).y, 0));
    let upper = add(multiply_words(a.x, b.y), Wide(lower.x, 0));
    return add(add(multiply_words(a.y, b.y), Wide(lower.y, 0)), Wide(upper.y, 0));
}

fn word(key: Wide, n: Wide) -> Wide {
    var z = add(key, multiply(add(n, ONE), Wide(0x7f4a7c15, 0x9e3779b9)));
    z = multiply(z ^ shift_right(z, 30), Wide(0x1ce4e5b9, 0xbf58476d));
    z = multiply(z ^ shift_right(z, 27), Wide(0x133111eb, 0x94d049bb));
    return z ^ shift_right(z, 31);
}

// One step of `pair`: it mixes the first word and adds it to the second, and the two change places.
fn pair_step(words: vec2u, factor: u32) -> vec2u {
    let product = words.x * factor;
    let mixed = product ^ (product >> 16);
    return vec2(words.y + mixed, mixed);
}

fn pair(key: Wide, index: vec2u, n: u32) -> vec2u {
    let low = key.x + n * 0x9e3779b9u;
    var words = pair_step(pair_step(index + vec2(low, key.y), 0x7feb352du), 0x846ca68bu);
    words = pair_step(words ^ vec2(key.y, 0), 0x21f0aaadu);
    words = pair_step(words ^ vec2(low, 0), 0x735a2d97u);
    return pair_step(pair_step(words, 0x85ebca6bu), 0xc2b2ae35u);
}
