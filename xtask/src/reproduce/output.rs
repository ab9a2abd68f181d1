//! Where an experiment's tables, data and figures go.

use crate::Result;
use crate::reproduce::findings::Findings;
use crate::support::files::{workspace_root, write};
use crate::support::palette;
use crate::support::table::Table;
use pds_plot::Figure;
use std::path::PathBuf;

/// The flags that every experiment takes.
#[derive(Clone, Copy, clap::Args)]
pub(crate) struct Flags {
    /// Measure at the papers' full sizes, however long that takes.
    #[arg(long)]
    pub(crate) full: bool,
    /// Also refresh the figures that the docs show.
    #[arg(long)]
    pub(crate) docs: bool,
    /// Fail if a finding is not the one in the docs.
    #[arg(long, conflicts_with = "full")]
    check: bool,
}

/// The directory `target/reproduce/EXPERIMENT`.
pub(crate) struct Output {
    directory: PathBuf,
    flags: Flags,
    pub(crate) findings: Findings,
}

impl Output {
    /// Runs an experiment, and holds its findings against the docs, which are of the usual sizes.
    pub(crate) fn run(name: &str, flags: Flags, experiment: fn(&Self) -> Result) -> Result {
        let directory = workspace_root().join("target/reproduce").join(name);
        let output =
            Self { directory, flags, findings: Findings::of_the_manual(workspace_root())? };
        experiment(&output)?;
        let mismatches = output.findings.take_mismatches();
        if flags.check && !mismatches.is_empty() {
            return Err(mismatches.join("\n").into());
        }
        if !flags.full {
            mismatches.iter().for_each(|mismatch| eprintln!("note: {mismatch}"));
        }
        Ok(())
    }

    /// Whether the experiment should run at the paper's full size.
    pub(crate) fn full(&self) -> bool {
        self.flags.full
    }

    /// Prints `table` and writes it to `NAME.md`.
    pub(crate) fn table(&self, name: &str, table: &Table) -> Result {
        println!("{table}");
        write(&self.directory.join(format!("{name}.md")), table.to_string())
    }

    /// As [`Output::table`], for a table that seeds fix and whose rows the docs must have.
    pub(crate) fn quoted_table(&self, name: &str, table: &Table) -> Result {
        table.body().iter().for_each(|row| self.findings.quoted(row));
        self.table(name, table)
    }

    /// Writes `NAME.png` and `NAME.svg`, and with `--docs` also `docs/images/NAME.png` if a page of
    /// the docs shows it.
    pub(crate) fn figure(&self, name: &str, figure: &Figure) -> Result {
        let path = |extension: &str| self.directory.join(format!("{name}.{extension}"));
        write(&path("svg"), figure.to_svg())?;
        write(&path("png"), figure.to_png(1.5)?)?;
        let link = format!("images/{name}.png");
        if self.flags.docs && self.findings.mentions(&link) {
            write(
                &workspace_root().join("docs").join(link),
                palette::shrink(&figure.to_png(1.0)?)?,
            )?;
        }
        Ok(())
    }

    /// Writes numbers to `NAME.csv`, with every digit.
    pub(crate) fn data<Row: AsRef<[f64]>>(
        &self,
        name: &str,
        columns: &[&str],
        rows: impl IntoIterator<Item = Row>,
    ) -> Result {
        let mut text = csv_line(columns.iter().map(|column| quoted(column)));
        for row in rows {
            text += &csv_line(row.as_ref().iter().map(f64::to_string));
        }
        write(&self.directory.join(format!("{name}.csv")), text)
    }

    /// Writes labelled curves to `NAME.csv`, one row a point, under the header `series,X,Y`.
    pub(crate) fn curves(
        &self,
        name: &str,
        [x, y]: [&str; 2],
        curves: &[(impl AsRef<str>, Vec<[f64; 2]>)],
    ) -> Result {
        let mut text = csv_line(["series", x, y].map(quoted));
        for (label, points) in curves {
            for [x, y] in points {
                text += &csv_line([quoted(label.as_ref()), x.to_string(), y.to_string()]);
            }
        }
        write(&self.directory.join(format!("{name}.csv")), text)
    }
}

fn csv_line(cells: impl IntoIterator<Item = String>) -> String {
    cells.into_iter().collect::<Vec<_>>().join(",") + "\n"
}

fn quoted(cell: &str) -> String {
    if cell.contains([',', '"', '\n']) {
        format!("\"{}\"", cell.replace('"', "\"\""))
    } else {
        cell.to_owned()
    }
}
