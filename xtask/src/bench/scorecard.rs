//! Measured figures beside their targets.

use super::Bench;
use crate::support::table::{Table, figure};
use std::cell::RefCell;
use std::rc::Rc;

/// A bound on a figure.
#[derive(Clone, Copy)]
pub(super) enum Target {
    AtLeast(f64),
    AtMost(f64),
    /// The figure is only for information.
    None,
}

impl Target {
    /// Whether `value` meets the bound, if there is one. NaN does not.
    fn is_met_by(self, value: f64) -> Option<bool> {
        match self {
            Self::AtLeast(bound) => Some(value >= bound),
            Self::AtMost(bound) => Some(value <= bound),
            Self::None => None,
        }
    }
}

/// A table with a figure, its target and the verdict in each row.
pub(super) struct Scorecard {
    pub(super) table: Table,
    judged: bool,
    missed: Rc<RefCell<Vec<String>>>,
}

impl Scorecard {
    pub(super) fn new(bench: &Bench<'_>, title: &str) -> Self {
        Self {
            table: Table::new(title, ["work", "measured", "target", "verdict"]),
            judged: !bench.args.quick,
            missed: Rc::clone(&bench.missed),
        }
    }

    pub(super) fn row(&mut self, work: &str, value: f64, unit: &str, target: Target) {
        let bound = match target {
            Target::AtLeast(bound) => format!("at least {bound}"),
            Target::AtMost(bound) => format!("at most {bound}"),
            Target::None => String::new(),
        };
        let verdict = match target.is_met_by(value).filter(|_| self.judged) {
            Some(true) => "met",
            Some(false) => {
                self.missed
                    .borrow_mut()
                    .push(format!("{work}: {} {unit}, not {bound}", figure(value)));
                "MISSED"
            }
            None => "",
        };
        self.table.row([work, &format!("{} {unit}", figure(value)), &bound, verdict]);
    }

    /// A row for a figure that this run does not have.
    pub(super) fn unmeasured(&mut self, work: &str, why: &str) {
        self.table.row([work, why, "", "not measured"]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_miss_is_kept_for_the_check() {
        let missed = Rc::default();
        let table = Table::new("", [""]);
        let mut card = Scorecard { table, judged: true, missed: Rc::clone(&missed) };
        card.row("quick", 3.0, "B", Target::AtLeast(2.0));
        card.row("slow", 1.0, "B", Target::AtLeast(2.0));
        card.row("other", 1.0, "B", Target::None);
        assert_eq!(*missed.borrow(), ["slow: 1.0 B, not at least 2"]);
    }

    #[test]
    fn a_missing_figure_meets_no_target() {
        let verdicts =
            |target: Target| [1.0, 2.0, 3.0, f64::NAN].map(|x| target.is_met_by(x) == Some(true));
        assert_eq!(verdicts(Target::AtLeast(2.0)), [false, true, true, false]);
        assert_eq!(verdicts(Target::AtMost(2.0)), [true, true, false, false]);
    }
}
