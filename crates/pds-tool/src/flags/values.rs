//! The spellings of flag values: lists of numbers, axes, counts and shards.

use pds_dynamic::pds_algos::Order;
use std::str::FromStr;

/// One number for each axis: `30x20` or `-5,-5`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Numbers(pub(crate) Vec<f64>);

impl Numbers {
    /// The numbers of a flag, or if it is absent, `default` on each of so many axes.
    pub(crate) fn or(numbers: Option<&Self>, default: f64, dimension: usize) -> Vec<f64> {
        numbers.map_or_else(|| vec![default; dimension], |numbers| numbers.0.clone())
    }
}

impl FromStr for Numbers {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let crosses = ['x', 'X', '×'];
        if text.contains(crosses) && text.contains(',') {
            return Err(
                "join the numbers with x or with commas, not both; decimals take a point".into()
            );
        }
        let number = |word: &str| {
            word.trim()
                .parse()
                .map_err(|_| format!("{word:?} is not a number; write lists as 30x20 or -5,-5"))
        };
        text.split(|c| c == ',' || crosses.contains(&c))
            .map(number)
            .collect::<Result<_, _>>()
            .map(Self)
    }
}

/// Some axes: `all`, `x`, `xy`, `x,z`, or by number as in `1,4` and `x1,x4`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Axes {
    All,
    /// Counted from 0.
    Named(Vec<usize>),
}

impl Axes {
    /// Whether each axis of a box is among these, which `--periodic` has named.
    pub(crate) fn of_box(&self, dimension: usize) -> crate::Result<Vec<bool>> {
        let Self::Named(axes) = self else {
            return Ok(vec![true; dimension]);
        };
        match axes.iter().find(|&&axis| axis >= dimension) {
            Some(axis) => Err(crate::Error::new(format!(
                "--periodic names axis {}, but the box is {dimension}D",
                axis + 1
            ))),
            None => Ok((0..dimension).map(|axis| axes.contains(&axis)).collect()),
        }
    }
}

impl FromStr for Axes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.to_ascii_lowercase();
        if text == "all" {
            return Ok(Self::All);
        }
        let mut axes = Vec::new();
        for word in text.split(',').map(str::trim) {
            let named = match word.strip_prefix('x').unwrap_or(word).parse::<usize>() {
                Ok(number) => number.checked_sub(1).map(|axis| vec![axis]),
                Err(_) => word.chars().map(|letter| "xyzw".find(letter)).collect(),
            };
            let named = named.filter(|named| !named.is_empty());
            axes.extend(named.ok_or("name axes by letter (x, xy, x,z) or by number from 1 (1,4)")?);
        }
        Ok(Self::Named(axes))
    }
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum OrderName {
    Tile,
    Arrival,
    Farthest,
}

impl From<OrderName> for Order {
    fn from(name: OrderName) -> Self {
        match name {
            OrderName::Tile => Self::Tile,
            OrderName::Arrival => Self::Arrival,
            OrderName::Farthest => Self::Farthest,
        }
    }
}

/// Part `index` of `parts`: `0/8`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shard {
    pub(crate) index: u64,
    pub(crate) parts: u64,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let shard = text.split_once('/').and_then(|(index, parts)| {
            Some(Self { index: index.trim().parse().ok()?, parts: parts.trim().parse().ok()? })
        });
        shard.ok_or("write it as I/N, from 0/N up to one below N")
    }
}

/// A count from 1 up, written as `1000000`, `1_000_000` or `1e6`.
pub(crate) fn whole_number(text: &str) -> Result<usize, &'static str> {
    match text.replace('_', "").parse::<f64>() {
        Ok(number) if number >= 1.0 && number.fract() == 0.0 => Ok(number as usize),
        _ => Err("it must be a whole number, at least 1, such as 5000 or 1e6"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_take_either_joint_but_no_decimal_comma() {
        assert_eq!("30x2e1".parse(), Ok(Numbers(vec![30.0, 20.0])));
        assert_eq!("-5, -.5".parse(), Ok(Numbers(vec![-5.0, -0.5])));
        for bad in ["", "30x", "1,5x2", "3by4"] {
            assert!(bad.parse::<Numbers>().is_err(), "{bad}");
        }
    }

    #[test]
    fn axes_go_by_letter_or_number() {
        for text in ["xz", "X,Z", "1,3", "x1,x3"] {
            assert_eq!(text.parse(), Ok(Axes::Named(vec![0, 2])), "{text}");
        }
        for bad in ["", "0", "q", "x,", "true"] {
            assert!(bad.parse::<Axes>().is_err(), "{bad}");
        }
    }

    #[test]
    fn counts_are_whole_and_positive() {
        assert_eq!(whole_number("1e6"), Ok(1_000_000));
        assert_eq!(whole_number("1_600"), Ok(1600));
        for bad in ["0", "-3", "1.5", "inf", "nan", "many"] {
            assert!(whole_number(bad).is_err(), "{bad}");
        }
    }
}
