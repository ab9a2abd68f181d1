//! Coordinate reference systems, as far as telling two apart needs. Nothing is projected.

use crate::error::quoted;
use serde_json::{Value, json};
use std::fmt;

/// The coordinate system that a file declares.
#[derive(Debug, Clone, PartialEq)]
pub struct Crs {
    /// `AUTHORITY:CODE` if the name has such a form, and otherwise the name.
    code: String,
    /// GeoJSON's member `crs`.
    json: String,
}

impl Crs {
    /// The system of a name such as `EPSG:32633` or `urn:ogc:def:crs:OGC:1.3:CRS84`.
    pub fn named(name: &str) -> Self {
        let code = code_of(name);
        // This is the spelling that GeoJSON of 2008 asks for.
        let name = match code.strip_prefix("EPSG:") {
            Some("4326") => "urn:ogc:def:crs:OGC:1.3:CRS84".into(),
            Some(number) => format!("urn:ogc:def:crs:EPSG::{number}"),
            None => name.to_owned(),
        };
        let json = format!(r#"{{"type":"name","properties":{}}}"#, json!({ "name": name }));
        Self { code, json }
    }

    /// The system of GeoJSON's member `crs`, which is written back as it came. Null is none.
    pub(crate) fn from_json(json: &str) -> Option<Self> {
        let member: Value = serde_json::from_str(json).ok()?;
        let properties = &member["properties"];
        let name = match (&member, &properties["code"]) {
            (Value::Null, _) => return None,
            (Value::String(name), _) => return Some(Self::named(name)),
            (Value::Number(code), _) => return Some(Self::named(&format!("EPSG:{code}"))),
            (_, Value::Number(code)) => format!("EPSG:{code}"),
            (_, Value::String(code)) if !code.contains(':') => format!("EPSG:{code}"),
            _ => (["name", "urn", "href", "code"].iter())
                .find_map(|&key| properties[key].as_str())
                .map_or_else(|| member.to_string(), str::to_owned),
        };
        Some(Self { code: code_of(&name), json: json.to_owned() })
    }

    /// GeoJSON's member `crs` for this system.
    pub fn to_json(&self) -> &str {
        &self.json
    }

    /// Whether both name one system, however they spell it.
    pub(crate) fn same_system(&self, other: &Self) -> bool {
        self.code == other.code
    }

    /// Whether it is WGS 84 or another of the common systems of longitude and latitude.
    pub fn is_lon_lat(&self) -> bool {
        let number = self.code.strip_prefix("EPSG:").and_then(|number| number.parse().ok());
        matches!(
            number,
            Some(4120..=4216 | 4218..=4326 | 4490 | 4600..=4646 | 4657..=4765 | 6318 | 6668 | 7844)
        )
    }
}

impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || c == ':';
        match self.code.as_str() {
            "EPSG:4326" => f.write_str("EPSG:4326 (CRS84, longitude and latitude on WGS 84)"),
            code if code.chars().all(is_plain) => f.write_str(code),
            name => f.write_str(&quoted(name)),
        }
    }
}

/// What a file says or implies of its coordinates.
///
/// GeoJSON without a `crs`, and columns named as longitude and latitude, imply degrees, but only if
/// the coordinates fit on the globe: such files often hold metres all the same.
#[derive(Debug, Clone, PartialEq)]
pub struct System {
    crs: Option<Crs>,
    implies_degrees: bool,
    /// Whether some coordinate is no longitude or latitude.
    leaves_globe: bool,
}

impl System {
    pub(crate) fn new(
        crs: Option<Crs>,
        is_geographic: bool,
        places: &mut dyn Iterator<Item = [f64; 2]>,
    ) -> Self {
        let mut places = places.peekable();
        let has_any = places.peek().is_some();
        let leaves_globe = places.any(|[x, y]| !(-180.0..=360.0).contains(&x) || y.abs() > 90.0);
        Self {
            implies_degrees: crs.is_none() && is_geographic && has_any && !leaves_globe,
            crs,
            leaves_globe,
        }
    }

    /// The system that the file declares.
    pub fn crs(&self) -> Option<&Crs> {
        self.crs.as_ref()
    }

    /// Whether the file declares or implies longitude and latitude.
    pub fn is_lon_lat(&self) -> bool {
        self.implies_degrees || self.crs.as_ref().is_some_and(Crs::is_lon_lat)
    }

    /// Whether the two cannot be in one system: they declare different ones, or one implies degrees
    /// and the other declares a system in which it is off the globe.
    pub fn conflicts_with(&self, other: &Self) -> bool {
        match (&self.crs, &other.crs) {
            (Some(ours), Some(theirs)) => !ours.same_system(theirs),
            (Some(_), None) => self.leaves_globe && other.implies_degrees,
            (None, Some(_)) => other.conflicts_with(self),
            (None, None) => false,
        }
    }
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.crs {
            Some(crs) => crs.fmt(f),
            None if self.implies_degrees => {
                f.write_str("longitude and latitude (EPSG:4326 or CRS84, as it declares no other)")
            }
            None => f.write_str("no declared system"),
        }
    }
}

/// One spelling for all the names, URNs and addresses of a system.
fn code_of(name: &str) -> String {
    let name = name.trim();
    let upper = name.to_ascii_uppercase();
    let words: Vec<&str> = upper.split(|c: char| !c.is_ascii_alphanumeric()).collect();
    let is_number = |word: &&&str| !word.is_empty() && word.bytes().all(|b| b.is_ascii_digit());
    // In a whole definition, or a compound of several systems, no one code names it.
    let is_simple = !name.contains(['[', '{', ',']);
    let authority = ["EPSG", "ESRI"].into_iter().find(|word| is_simple && words.contains(word));
    let code = match (authority, words.iter().rfind(is_number), &words[..]) {
        (_, _, [.., "CRS84" | "CRS84H" | "WGS84"] | [.., "CRS", "84"] | ["WGS", "84"]) => "4326",
        (_, _, [.., "CRS83"]) => "4269",
        (_, _, [.., "CRS27"]) => "4267",
        (Some(_), Some(&"4979"), _) => "4326",
        (Some(_), Some(&("900913" | "102100" | "102113" | "3785")), _) => "3857",
        (Some(authority), Some(code), _) if !name.trim_start_matches('+').contains('+') => {
            return format!("{authority}:{code}");
        }
        _ => return name.to_owned(),
    };
    format!("EPSG:{code}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_system_is_known_under_each_of_its_names() {
        let utm = Crs::named("EPSG:25832");
        for name in [
            "epsg:25832",
            "+init=epsg:25832",
            "urn:ogc:def:crs:EPSG::25832",
            "urn:x-ogc:def:crs:EPSG:6.18:25832",
            "http://www.opengis.net/def/crs/EPSG/0/25832",
            "http://spatialreference.org/ref/epsg/25832/proj4/",
        ] {
            assert!(Crs::named(name).same_system(&utm), "{name}");
        }
        let old = r#"{"type": "EPSG", "properties": {"code": 25832}}"#;
        assert!(Crs::from_json(old).is_some_and(|crs| crs.same_system(&utm) && crs.json == old));
        let globe = Crs::named("urn:ogc:def:crs:OGC:1.3:CRS84");
        assert!(globe.same_system(&Crs::named("EPSG:4326")) && globe.is_lon_lat());
        assert!(!utm.same_system(&Crs::named("EPSG:25833")) && !utm.is_lon_lat());
        assert_eq!(Crs::from_json(utm.to_json()), Some(utm));
        assert_eq!(Crs::from_json("null"), None);
    }
}
