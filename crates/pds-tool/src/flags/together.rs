//! Refusing flags that do not combine, by the libraries' table, before any file is read.

use crate::error::flag;
use crate::{Error, Result};
use clap::ArgMatches;
use clap::parser::ValueSource;
use pds_dynamic::pds_geom::{Length, Setting, combinations};

/// Checks the flags that were given to the subcommand `name`.
pub(crate) fn check_together(name: &str, flags: &ArgMatches) -> Result {
    // Clap knows a flag by the name of its field.
    let has = |id: &str| {
        flags.ids().any(|known| known == id)
            && flags.value_source(id) == Some(ValueSource::CommandLine)
    };
    let is_named = |setting| match setting {
        Setting::Points => name == "thin" || has("subset_of"),
        Setting::Verify => name == "verify",
        Setting::Ground => {
            // A file, or a system that is given, may be a projected map.
            let may_be_map = ["polygon", "lines", "mask", "density", "weights", "crs", "subset_of"];
            matches!(flags.try_get_one("min_distance"), Ok(Some(Length { on_ground: true, .. })))
                && name != "thin"
                && !may_be_map.into_iter().any(has)
        }
        Setting::Distances => has("distance_from"),
        Setting::Counts => has("count_from"),
        _ => has(setting.name()),
    };
    let spell = |setting| {
        flag(if setting == Setting::Points && has("subset_of") {
            Setting::SubsetOf
        } else {
            setting
        })
    };
    combinations::check_named(is_named).map_err(|error| Error::new(error.spelled(&spell)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use Setting::*;
    use combinations::Demand;

    const INTRODUCTION: &str = "\
# What combines

Any settings may be given together unless this page says otherwise. It is generated from the table that the libraries
check each request against, so the same holds in Rust, Python and JavaScript, where the settings have the flags' names.

## Options in each place

A dot marks a pair that is refused. The ground is a box, polygons or lines in [longitude and latitude](files.md#systems-and-units).

";

    fn name(setting: Setting) -> String {
        match setting {
            Shape => "a custom shape".into(),
            Verify => "`verify`".into(),
            Sizes => "`pack`".into(),
            Points => "`thin`".into(),
            Device => "`--device gpu`".into(),
            Ground => flag(setting),
            _ => format!("`{}`", flag(setting)),
        }
    }

    fn matrix() -> String {
        let places: [(&str, &[Setting]); _] = [
            ("box", &[Size]),
            ("periodic box", &[Size, Periodic]),
            ("window", &[Window]),
            ("ball", &[Ball]),
            ("polygon", &[Polygon]),
            ("mask", &[Mask]),
            ("solid", &[Solid]),
            ("mesh", &[Mesh]),
            ("sphere", &[Sphere]),
            ("lines", &[Lines]),
            ("ground", &[Polygon, Ground]),
            ("`thin`", &[Points]),
            ("`pack`", &[Sizes]),
        ];
        let options: [&[Setting]; _] = [
            &[Density, MinDistance, MaxDistance],
            &[Weights],
            &[Distances],
            &[Existing],
            &[Obstacles],
            &[Clearance, Obstacles],
            &[Within],
            &[Margin, Within],
            &[Counts],
            &[Boundary],
            &[TwoSided],
            &[Count],
            &[Limit],
            &[Algorithm],
            &[Shard],
            &[Order],
            &[Lloyd],
            &[Ids],
        ];
        let mut text = format!(
            "| | {} |\n{}|\n",
            places.map(|(name, _)| name).join(" | "),
            "|---".repeat(places.len() + 1)
        );
        for option in options {
            let cell = |(_, place): (_, &[Setting])| match combinations::check(
                &[place, option].concat(),
                None,
            ) {
                Ok(()) => "yes",
                Err(_) => "·",
            };
            text += &format!("| {} | {} |\n", name(option[0]), places.map(cell).join(" | "));
        }
        text
    }

    fn restrictions() -> String {
        let list = |settings: &[Setting], joint| {
            Vec::from_iter(settings.iter().map(|&setting| name(setting))).join(joint)
        };
        let row = |row: &combinations::Restriction| {
            let mut demand = match row.demand {
                Demand::Excludes(others) if others == row.settings => "only one of them".into(),
                Demand::Excludes(others) => format!("not with {}", list(others, ", ")),
                Demand::Only(allowed) => format!("with nothing but {}", list(allowed, ", ")),
                Demand::Needs(one_of) => format!("only with {}", list(one_of, " or ")),
                Demand::Dimensions(least, most) if least == most => {
                    format!("only in {most} dimensions")
                }
                Demand::Dimensions(least, most) => format!("only in {least} to {most} dimensions"),
            };
            if !row.unless.is_empty() {
                demand += &format!(", except with {}", list(row.unless, " or "));
            }
            format!("| {} | {demand} | {} |\n", list(row.settings, ", "), row.reason)
        };
        let rows: String = combinations::TABLE.iter().map(row).collect();
        format!("| setting | may be given | because |\n|---|---|---|\n{rows}")
    }

    #[test]
    fn the_page_on_what_combines_matches_the_table() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/reference/combinations.md");
        let samplers = "Each of [the papers' samplers](samplers.md#what-each-promises) has limits of its own too.";
        let page = format!(
            "{INTRODUCTION}{}\n## Every restriction\n\n{}\n{samplers}\n",
            matrix(),
            restrictions()
        );
        if std::env::var_os("PDS_WRITE_PAGES").is_some() {
            std::fs::write(path, &page).unwrap();
        }
        assert!(
            std::fs::read_to_string(path).unwrap() == page,
            "run this test with PDS_WRITE_PAGES=1 to rewrite {path}"
        );
    }
}
