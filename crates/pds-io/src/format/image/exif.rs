//! The one thing that is read from EXIF data: which way up the image is.

/// How stored pixels get to where they are seen.
#[derive(Default)]
pub(super) struct Orientation {
    /// Whether rows become columns.
    pub(super) swaps: bool,
    /// Whether x and y then run backwards.
    pub(super) flips: [bool; 2],
}

impl Orientation {
    /// Data that is damaged or silent leaves the image as it is stored.
    pub(super) fn of(exif: &[u8]) -> Self {
        match code(exif) {
            Some(code @ 2..=8) => Self {
                swaps: code >= 5,
                flips: [matches!(code, 2 | 3 | 6 | 7), matches!(code, 3 | 4 | 7 | 8)],
            },
            _ => Self::default(),
        }
    }
}

/// The value of the orientation's entry in the first directory of TIFF's structure.
fn code(exif: &[u8]) -> Option<usize> {
    /// The orientation's tag, and that it is one number of 16 bits.
    const ENTRY: [usize; 3] = [0x112, 3, 1];
    let big_endian = match exif.get(..4)? {
        b"MM\0*" => true,
        b"II*\0" => false,
        _ => return None,
    };
    let number = |bytes: &[u8]| {
        let append = |number: usize, &byte: &u8| number << 8 | usize::from(byte);
        if big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
    };
    let (count, entries) = exif.get(number(exif.get(4..8)?)..)?.split_at_checked(2)?;
    let mut entries = entries.as_chunks::<12>().0.iter().take(number(count));
    let entry =
        entries.find(|entry| [&entry[..2], &entry[2..4], &entry[4..8]].map(number) == ENTRY)?;
    Some(number(&entry[8..10]))
}
