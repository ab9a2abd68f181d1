//! The libraries' messages in the words of the command's flags.

/// Each phrase is replaced in turn, so a longer one comes before a part of it.
const PHRASES: &[(&str, &str)] = &[
    ("use the algorithm ", "use --algorithm "),
    ("raise the distance", "raise -r"),
    ("raise the dot size", "raise --dot-size"),
    ("set a limit", "set --limit"),
    ("lower the count", "lower --count"),
    ("lower the limit", "lower --limit"),
    ("use f64", "use --precision f64"),
    ("a count for each feature", "--count-from"),
    ("a count", "--count"),
    ("a limit", "--limit"),
    ("a shard", "--shard"),
    ("a window on the endless field", "--window"),
    ("a window", "--window"),
    ("a periodic domain", "--periodic"),
    ("with a ball", "with --ball"),
    ("with a polygon", "with --polygon"),
    ("with a mask", "with --mask"),
    ("a varying distance", "--density"),
    ("a density and its distances", "--density and --max-distance"),
    ("a density", "--density"),
    ("give it a box of its own", "give --density-size"),
    ("give a distance for each vertex", "give --distance-from"),
    ("with obstacles", "with --obstacles"),
    ("boundary points", "--boundary"),
    ("existing points", "--existing"),
    ("arrival order", "--order arrival"),
    ("Lloyd relaxation", "--lloyd"),
];

pub(crate) fn in_flags(message: String) -> String {
    PHRASES.iter().fold(message, |text, (phrase, flag)| text.replace(phrase, flag))
}
