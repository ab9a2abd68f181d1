//! What an experiment finds, held against what the manual says.

use crate::Result;
use std::cell::RefCell;
use std::fs;
use std::path::Path;

/// The pages that report the experiments.
const PAGES: [&str; 2] = ["docs/results.md", "docs/reference/analysis.md"];

pub(crate) struct Findings {
    /// The manual's paragraphs and table rows, as [`plain`] text.
    passages: Vec<String>,
    mismatches: RefCell<Vec<String>>,
}

impl Findings {
    pub(crate) fn of_the_manual(root: &Path) -> Result<Self> {
        let pages = PAGES.iter().map(|page| fs::read_to_string(root.join(page)));
        Ok(Self::of(&pages.collect::<std::io::Result<Vec<_>>>()?.join("\n\n")))
    }

    fn of(text: &str) -> Self {
        let text = text.replace("\r\n", "\n");
        let passages = text.split("\n\n").flat_map(|block| block.split("\n|"));
        Self { passages: passages.map(plain).collect(), mismatches: RefCell::default() }
    }

    /// One paragraph or table row must have all of `parts`, each whole, in this order. This is for
    /// figures that seeds fix.
    pub(crate) fn quoted(&self, parts: &[impl AsRef<str>]) {
        let parts: Vec<_> =
            parts.iter().map(|part| plain(part.as_ref())).filter(|part| !part.is_empty()).collect();
        let has_all = |passage: &String| {
            parts.iter().try_fold(passage.as_str(), |rest, part| after(rest, part)).is_some()
        };
        if !self.passages.iter().any(has_all) {
            let parts = parts.join(" … ");
            self.mismatches.borrow_mut().push(format!("the manual does not say: {parts}"));
        }
    }

    /// The manual must make `claim`, and it must hold. This is for what rests on timings.
    pub(crate) fn claim(&self, claim: &str, holds: bool) {
        self.quoted(&[claim]);
        if !holds {
            self.mismatches.borrow_mut().push(format!("this run does not bear out: {claim}"));
        }
    }

    /// Whether the manual has `text` anywhere.
    pub(crate) fn mentions(&self, text: &str) -> bool {
        self.passages.iter().any(|passage| passage.contains(text))
    }

    /// The mismatches so far.
    pub(crate) fn take_mismatches(&self) -> Vec<String> {
        self.mismatches.take()
    }
}

/// `text` with single spaces, and hyphens for minus signs.
fn plain(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ").replace('−', "-")
}

/// What follows the first place where `part` stands in `text`, other than within a longer number.
fn after<'a>(text: &'a str, part: &str) -> Option<&'a str> {
    let is_digit = |c: char| c.is_ascii_digit();
    text.match_indices(part).find_map(|(at, _)| {
        let (before, rest) = (&text[..at], &text[at + part.len()..]);
        let goes_on = rest.strip_prefix(['.', ',']).unwrap_or(rest).starts_with(is_digit);
        let began = before.strip_suffix(['.', ',']).unwrap_or(before).ends_with(is_digit);
        (!goes_on && !began && !before.ends_with('-')).then_some(rest)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_changed_figure_or_a_failed_claim_is_a_mismatch() {
        let findings =
            Findings::of("A3 is\nthe quicker.\n\n| A1 | 0.545 | −0.34% |\n| A2 | 0.566 | 3.6% |");
        findings.quoted(&["A1", "0.545", "-0.34%"]);
        findings.claim("A3 is the quicker", true);
        assert_eq!(findings.take_mismatches(), [""; 0]);

        for wrong in [["A1", "0.566"], ["A1", "0.54"], ["A1", "0.34%"], ["A2", "6%"]] {
            findings.quoted(&wrong);
        }
        findings.claim("A3 is the quicker", false);
        findings.claim("A2 is the quicker", true);
        assert_eq!(findings.take_mismatches().len(), 6);
    }
}
