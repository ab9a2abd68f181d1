//! The range and the ticks of one axis.

use super::color::Color;
use super::font;
use super::page::{Anchor, LABEL_SIZE, Mark, Rect, Style, TICK_SIZE};

/// The most labelled ticks on an axis.
const MAX_TICKS: f64 = 7.0;
/// The room left beyond the data, as a share of their range.
const PADDING: f64 = 0.04;

/// What a panel says of an axis before the data are known.
#[derive(Clone, Debug, Default)]
pub(super) struct Axis {
    pub(super) label: String,
    pub(super) log: bool,
    pub(super) range: Option<[f64; 2]>,
}

/// An axis with its range settled. On a logarithmic one the ends are exponents of ten.
pub(super) struct Scale<'a> {
    axis: &'a Axis,
    low: f64,
    high: f64,
}

impl Axis {
    pub(super) fn new(label: &str) -> Self {
        Self { label: label.to_owned(), ..Self::default() }
    }

    fn transform(&self, value: f64) -> f64 {
        if self.log { value.log10() } else { value }
    }

    /// The stated range if it is usable, or else one that holds `values`.
    pub(super) fn fit(&self, values: impl Iterator<Item = f64>) -> Scale<'_> {
        let usable = |&[low, high]: &[f64; 2]| {
            (high - low).is_normal() && high - low > 1e-14 * low.abs().max(high.abs())
        };
        let [least, most] = (values.map(|value| self.transform(value)))
            .filter(|value| value.is_finite())
            .fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], value| {
                [least.min(value), most.max(value)]
            });
        let padding = (most - least) * PADDING;
        let from_zero = !self.log && least >= 0.0 && least <= padding;
        let around = (least.abs() / 2.0).max(0.5);
        let stated = self.range.map(|range| range.map(|end| self.transform(end)));
        let padded = [if from_zero { 0.0 } else { least - padding }, most + padding];
        let [low, high] = (stated.into_iter())
            .chain([padded, [least - around, least + around]])
            .find(usable)
            .unwrap_or([0.0, 1.0]);
        Scale { axis: self, low, high }
    }
}

impl Scale<'_> {
    /// How far along the axis `value` lies, from 0 to 1.
    pub(super) fn share(&self, value: f64) -> f64 {
        (self.axis.transform(value) - self.low) / (self.high - self.low)
    }

    /// The length of a linear axis.
    pub(super) fn length(&self) -> f64 {
        self.high - self.low
    }

    /// Round values in the range, with their labels.
    fn ticks(&self) -> Vec<(f64, String)> {
        if !self.axis.log {
            return linear_ticks(self.low, self.high);
        }
        let decades = self.high - self.low;
        if decades < 0.8 {
            return linear_ticks(10f64.powf(self.low), 10f64.powf(self.high));
        }
        let digits: &[f64] = if decades < 2.2 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let plain = self.low > -4.0 && self.high < 4.5;
        let exponents = self.low.max(-400.0).floor() as i32..=self.high.min(400.0).ceil() as i32;
        exponents
            .step_by((decades / MAX_TICKS).ceil() as usize)
            .flat_map(|exponent| digits.iter().map(move |&digit| (digit, exponent)))
            .map(|(digit, exponent)| {
                let value = digit * 10f64.powi(exponent);
                let label = if plain {
                    format!("{value:.*}", (-exponent).max(0) as usize)
                } else {
                    scientific(digit, 0, exponent)
                };
                (value, label)
            })
            .filter(|(value, _)| (-1e-9..=1.0 + 1e-9).contains(&self.share(*value)))
            .collect()
    }
}

fn linear_ticks(low: f64, high: f64) -> Vec<(f64, String)> {
    let least_step = (high - low) / (MAX_TICKS - 1.0);
    let exponent = least_step.log10().floor().clamp(-400.0, 400.0) as i32;
    let (digit, exponent) = [(1.0, exponent), (2.0, exponent), (5.0, exponent)]
        .into_iter()
        .find(|(digit, exponent)| digit * 10f64.powi(*exponent) >= least_step * (1.0 - 1e-9))
        .unwrap_or((1.0, exponent + 1));
    let step = digit * 10f64.powi(exponent);
    let magnitude = low.abs().max(high.abs()).log10().floor().clamp(-400.0, 400.0) as i32;
    let label = |value: f64| {
        if value == 0.0 {
            "0".to_owned()
        } else if (-3..6).contains(&magnitude) || magnitude - exponent > 2 {
            format!("{value:.*}", (-exponent).clamp(0, 16) as usize)
        } else {
            let decimals = (magnitude - exponent).max(0) as usize;
            scientific(value / 10f64.powi(magnitude), decimals, magnitude)
        }
    };
    ((low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64)
        .take(MAX_TICKS as usize)
        .map(|index| index as f64 * step)
        .map(|value| (value, label(value).replace('-', "−")))
        .collect()
}

fn scientific(mantissa: f64, decimals: usize, exponent: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raised: String = (exponent.to_string().chars())
        .map(|c| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]))
        .collect();
    if mantissa == 1.0 && decimals == 0 {
        format!("10{raised}")
    } else {
        format!("{mantissa:.decimals$}·10{raised}")
    }
}

/// The width that the ticks and the label of a vertical axis need.
pub(super) fn margin(y: &Scale<'_>) -> f64 {
    let widths = y.ticks().into_iter();
    let widest = widths.fold(0.0, |most, (_, text)| font::width(&text, TICK_SIZE).max(most));
    (widest + 32.0).min(120.0)
}

/// Draws ticks and labels around `area`, and grid lines across it if asked.
pub(super) fn draw([x, y]: [&Scale<'_>; 2], area: Rect, grid: bool, marks: &mut Vec<Mark>) {
    let (tick, faint) = (Style::Stroke(Color::GREY, 0.8), Style::Stroke(Color::GRID, 0.8));
    let (left, bottom) = (area.left, area.bottom());
    let mut free_from = f64::NEG_INFINITY;
    for (value, text) in x.ticks() {
        let at = left + x.share(value) * area.width;
        marks.extend(grid.then(|| Mark::line([[at, area.top], [at, bottom]], faint)));
        marks.push(Mark::line([[at, bottom], [at, bottom + 3.5]], tick));
        let half = font::width(&text, TICK_SIZE) / 2.0;
        if at - half >= free_from {
            marks.push(Mark::text(&text, [at, bottom + 15.0], TICK_SIZE, Anchor::Middle));
            free_from = at + half + 5.0;
        }
    }
    let mut free_from = f64::INFINITY;
    // A diagram's axis without a label, such as the height of a line, has no ticks either.
    let ticked = grid || !y.axis.label.is_empty();
    for (value, text) in y.ticks().into_iter().filter(|_| ticked) {
        let at = bottom - y.share(value) * area.height;
        marks.extend(grid.then(|| Mark::line([[left, at], [area.right(), at]], faint)));
        marks.push(Mark::line([[left - 3.5, at], [left, at]], tick));
        if at <= free_from {
            marks.push(Mark::text(&text, [left - 6.0, at + 3.7], TICK_SIZE, Anchor::End));
            free_from = at - TICK_SIZE - 2.0;
        }
    }
    let [middle_x, middle_y] = area.center();
    let (below, beside) = ([middle_x, bottom + 32.0], [left - margin(y) + 18.0, middle_y]);
    marks.push(Mark::text(&x.axis.label, below, LABEL_SIZE, Anchor::Middle));
    marks.push(Mark::text(&y.axis.label, beside, LABEL_SIZE, Anchor::Upward));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(log: bool, range: [f64; 2]) -> String {
        let axis = Axis { label: String::new(), log, range: Some(range) };
        let ticks = axis.fit(std::iter::empty()).ticks();
        Vec::from_iter(ticks.into_iter().map(|tick| tick.1)).join(" ")
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels(false, [0.0, 1.0]), "0 0.2 0.4 0.6 0.8 1.0");
        assert_eq!(labels(false, [-12.0, 11.0]), "−10 −5 0 5 10");
        assert_eq!(labels(false, [0.0, 3e6]).rsplit(' ').next(), Some("3.0·10⁶"));
        assert_eq!(labels(true, [1e3, 1e6]), "10³ 10⁴ 10⁵ 10⁶");
        assert_eq!(labels(true, [0.1, 3.0]), "0.1 0.2 0.5 1 2");
    }
}
