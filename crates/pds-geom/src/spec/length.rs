//! A distance with or without a unit.

use std::str::FromStr;

/// A distance as people write it: `0.5` in the coordinates' own unit, or `100m` or `5km` on the ground.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Length {
    /// The number, in metres if it is on the ground.
    pub value: f64,
    /// Whether it had a unit, which makes the coordinates longitude and latitude.
    pub on_ground: bool,
}

impl FromStr for Length {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let lower = text.trim().to_ascii_lowercase();
        let with_unit = [("km", 1e3), ("m", 1.0)]
            .into_iter()
            .find_map(|(unit, metres)| Some((lower.strip_suffix(unit)?, metres)));
        let (number, scale) = with_unit.unwrap_or((&lower, 1.0));
        match number.trim_end().parse::<f64>() {
            Ok(value) => Ok(Self { value: value * scale, on_ground: with_unit.is_some() }),
            Err(_) => {
                Err(format!("{text:?} is not a distance; write 0.5, or 100m or 5km on the ground"))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_puts_a_length_on_the_ground() {
        let read = |text: &str| text.parse().map(|length: Length| (length.value, length.on_ground));
        assert_eq!(read("0.5"), Ok((0.5, false)));
        assert_eq!(read("100m"), Ok((100.0, true)));
        assert_eq!(read("2.5 KM"), Ok((2500.0, true)));
        for bad in ["", "m", "5mm", "5cm", "3mi", "1,5km"] {
            assert!(read(bad).is_err(), "{bad}");
        }
    }
}
