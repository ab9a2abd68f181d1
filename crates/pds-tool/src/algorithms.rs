//! `pds algorithms`: the table of samplers.

use crate::{Result, console};
use pds_algos::{Algorithm, Info};
use serde_json::json;

const LEGEND: &str = "\
Every sampler keeps its points inside the domain and no closer than the distance it reports.
  maximal   no room is left for another point
  unbiased  distributed as if darts were thrown uniformly, each kept if it fits
  arrival   takes --order arrival
  periodic  takes --periodic
  shapes    takes --ball, --polygon and --mask
Only field, the default, takes --window, --shard, --existing and --density, and uses threads.
";

/// List the samplers with their promises
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print the list as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args) -> Result {
    let all: Vec<&Info> = Algorithm::ALL.iter().map(|algorithm| algorithm.info()).collect();
    if args.json {
        let entries: serde_json::Value = all.into_iter().map(entry).collect();
        return console::print(&format!("{entries:#}\n"));
    }
    let width = all.iter().map(|info| info.name.len()).max().unwrap_or(0);
    let mut text = format!(
        "{:width$}  maximal  unbiased  arrival  periodic  shapes  dimensions  method\n",
        "name"
    );
    for info in all {
        let [maximal, unbiased, arrival, periodic, shapes] =
            [info.maximal, info.unbiased, info.arrival_order, info.periodic, info.shapes]
                .map(|holds| if holds { "yes" } else { "no" });
        let (name, dimensions, summary, source) =
            (info.name, dimensions(info), info.summary, info.source);
        text += &format!(
            "{name:width$}  {maximal:7}  {unbiased:8}  {arrival:7}  {periodic:8}  {shapes:6}  {dimensions:10}  \
             {summary} ({source})"
        );
        if !info.options.is_empty() {
            text += &format!("; takes {}", flags(info).join(", "));
        }
        text.push('\n');
    }
    console::print(&format!("{text}\n{LEGEND}"))
}

fn most_dimensions(info: &Info) -> usize {
    info.max_dimension.min(pds_dynamic::pds_geom::dimension::MAX_DIMENSION)
}

fn dimensions(info: &Info) -> String {
    match (info.min_dimension, most_dimensions(info)) {
        (least, most) if least == most => least.to_string(),
        (least, most) => format!("{least} to {most}"),
    }
}

fn flags(info: &Info) -> Vec<String> {
    info.options.iter().map(|option| format!("--{}", option.replace('_', "-"))).collect()
}

fn entry(info: &Info) -> serde_json::Value {
    json!({
        "name": info.name,
        "summary": info.summary,
        "source": info.source,
        "maximal": info.maximal,
        "unbiased": info.unbiased,
        "arrival_order": info.arrival_order,
        "periodic": info.periodic,
        "shapes": info.shapes,
        "min_dimension": info.min_dimension,
        "max_dimension": most_dimensions(info),
        "options": flags(info),
    })
}
