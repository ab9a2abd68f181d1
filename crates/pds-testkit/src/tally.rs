//! Means over seeds, and how far they are from what they should be.

/// A score beyond this fails. A sound sampler gets there with a chance of 7e-6 for each figure, so
/// the thousand or so figures of the whole suite have a level under 1%.
pub const SCORE_LIMIT: f64 = 4.5;

/// The running mean and variance of several figures, each measured once for every seed.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    runs: f64,
    means: Vec<f64>,
    /// The sums of squared deviations.
    squares: Vec<f64>,
}

impl FromIterator<Vec<f64>> for Tally {
    fn from_iter<I: IntoIterator<Item = Vec<f64>>>(runs: I) -> Self {
        let mut tally = Self::default();
        for figures in runs {
            tally.runs += 1.0;
            tally.means.resize(figures.len(), 0.0);
            tally.squares.resize(figures.len(), 0.0);
            for (i, figure) in figures.into_iter().enumerate() {
                let step = figure - tally.means[i];
                tally.means[i] += step / tally.runs;
                tally.squares[i] += step * (figure - tally.means[i]);
            }
        }
        tally
    }
}

impl Tally {
    /// The mean of one figure.
    pub fn mean(&self, figure: usize) -> f64 {
        self.means[figure]
    }

    /// The standard error of that mean.
    pub fn standard_error(&self, figure: usize) -> f64 {
        (self.squares[figure] / (self.runs - 1.0) / self.runs).sqrt()
    }

    /// Student's test that every mean is `expected`.
    pub fn against_value(&self, expected: f64) -> Worst {
        let score =
            |i| normal_score(self.mean(i) - expected, self.standard_error(i), self.runs - 1.0);
        Worst::of((0..self.means.len()).map(score))
    }

    /// Welch's test that every mean is the other's, with the degrees of freedom of the smaller tally.
    pub fn against(&self, other: &Self) -> Worst {
        assert_eq!(self.means.len(), other.means.len());
        let error = |i| self.standard_error(i).hypot(other.standard_error(i));
        let score = |i| {
            normal_score(self.mean(i) - other.mean(i), error(i), self.runs.min(other.runs) - 1.0)
        };
        Worst::of((0..self.means.len()).map(score))
    }
}

/// The normal deviate that is as unlikely as Student's t, by Wallace's approximation.
fn normal_score(difference: f64, error: f64, freedom: f64) -> f64 {
    if difference == 0.0 {
        return 0.0;
    }
    let size = (freedom * ((difference / error).powi(2) / freedom).ln_1p()).sqrt();
    size.copysign(difference) * (8.0 * freedom + 1.0) / (8.0 * freedom + 3.0)
}

/// The figure that is the most standard errors off.
#[derive(Clone, Copy, Debug)]
pub struct Worst {
    /// Its index.
    pub figure: usize,
    /// The normal deviate that is as unlikely as its difference.
    pub score: f64,
}

impl Worst {
    /// NaN counts as the worst of all.
    fn of(scores: impl Iterator<Item = f64>) -> Self {
        let worst = scores.enumerate().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
        let (figure, score) = worst.expect("a tally has figures");
        Self { figure, score }
    }

    /// Whether the score is within [`SCORE_LIMIT`].
    pub fn passes(self) -> bool {
        self.score.abs() < SCORE_LIMIT
    }
}
