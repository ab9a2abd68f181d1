//! The EPSG code of a LAS file's coordinate system.

use super::header::{Header, text, unsigned};
use crate::crs::Crs;

const USER: &str = "LASF_Projection";
const DEFINITION: u16 = 2112;
const GEOTIFF_KEYS: u16 = 34735;

/// The horizontal system, if the file gives a code for it.
pub(super) fn crs(header: &Header, bytes: &[u8]) -> Option<Crs> {
    let defined = header.record(bytes, USER, DEFINITION).and_then(|wkt| code_in_wkt(&text(wkt)));
    let code = defined.or_else(|| code_in_keys(header.record(bytes, USER, GEOTIFF_KEYS)?))?;
    Some(Crs::named(&format!("EPSG:{code}")))
}

fn code_in_keys(directory: &[u8]) -> Option<u64> {
    const MODEL: u64 = 1024;
    const GEOGRAPHIC: u64 = 2048;
    const PROJECTED: u64 = 3072;
    /// The model of a file whose coordinates are angles.
    const ANGLES: u64 = 2;
    /// From here on, codes are the user's own.
    const PRIVATE: u64 = 32767;
    let value = |wanted| {
        let mut keys = directory.as_chunks::<8>().0.iter().skip(1);
        let key = keys.find(|key| unsigned(*key, 0, 2) == wanted && unsigned(*key, 2, 2) == 0)?;
        Some(unsigned(key, 6, 2))
    };
    let key = if value(MODEL) == Some(ANGLES) { GEOGRAPHIC } else { PROJECTED };
    value(key).filter(|code| (1..PRIVATE).contains(code))
}

/// The code of the whole definition, or of the first part of a compound one. Codes that lie deeper
/// are those of its datum and its units.
fn code_in_wkt(wkt: &str) -> Option<u64> {
    let wanted = if wkt.starts_with("COMP") { 2 } else { 1 };
    let (mut depth, mut is_quoted) = (0, false);
    for (place, character) in wkt.char_indices() {
        let before = &wkt[..place];
        match character {
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '[' if depth == wanted && (before.ends_with("AUTHORITY") || before.ends_with("ID")) => {
                let code = wkt[place..].strip_prefix("[\"EPSG\",")?.split([']', ',']).next()?;
                return code.trim_matches([' ', '"']).parse().ok();
            }
            '[' => depth += 1,
            ']' if depth == wanted => return None,
            ']' => depth -= 1,
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_horizontal_system_gives_the_code() {
        let own = r#"PROJCS["a [b",GEOGCS["c",AUTHORITY["EPSG","4269"]],UNIT["m",1]]"#;
        let utm = own.replace("1]]", r#"1],AUTHORITY["EPSG","26910"]]"#);
        let compound =
            |plane: &str| format!(r#"COMPD_CS["d",{plane},VERT_CS["e",AUTHORITY["EPSG","5703"]]]"#);
        let newer = r#"PROJCRS["f",BASEGEOGCRS["g",ID["EPSG",4326]],ID["EPSG",32633]]"#;
        let codes = [own, &utm, &compound(own), &compound(&utm), newer].map(code_in_wkt);
        assert_eq!(codes, [None, Some(26910), None, Some(26910), Some(32633)]);
    }
}
