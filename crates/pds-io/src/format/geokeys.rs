//! GeoTIFF's directory of keys, which LAS uses too.

use crate::crs::Crs;

/// The value of a key that is one number.
pub(crate) fn value(directory: &[u16], key: u16) -> Option<u16> {
    let mut entries = directory.as_chunks::<4>().0.iter().skip(1);
    entries.find(|entry| entry[..2] == [key, 0]).map(|entry| entry[3])
}

/// The horizontal system, if the keys give its code.
pub(crate) fn crs(directory: &[u16]) -> Option<Crs> {
    const MODEL: u16 = 1024;
    const GEOGRAPHIC: u16 = 2048;
    const PROJECTED: u16 = 3072;
    /// The model of a file whose coordinates are angles.
    const ANGLES: u16 = 2;
    /// From here on, codes are the user's own.
    const PRIVATE: u16 = 32767;
    let key = if value(directory, MODEL) == Some(ANGLES) { GEOGRAPHIC } else { PROJECTED };
    let code = value(directory, key).filter(|code| (1..PRIVATE).contains(code))?;
    Some(Crs::named(&format!("EPSG:{code}")))
}
