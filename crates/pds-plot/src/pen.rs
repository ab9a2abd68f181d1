//! Dots for a pen plotter.

use std::fmt::Write;

/// The length of a dot's stroke in millimetres. Plotters' software drops a stroke of no length.
const TAP: f64 = 0.01;

/// An SVG document in which a pen of `width` taps once at each of `dots`, in their order.
///
/// All lengths are millimetres, and the dots count from the bottom left corner of the `paper`.
/// There is no background, which a plotter would draw.
///
/// ```
/// let svg = pds_plot::pen_svg([210.0, 297.0], 0.5, &[[20.0, 7.0]]);
/// assert!(svg.contains(r#"width="210mm""#) && svg.contains("M20.000 290.000"));
/// ```
pub fn pen_svg(paper: [f64; 2], width: f64, dots: &[[f64; 2]]) -> String {
    let [across, up] = paper;
    let mut svg = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{across}mm\" height=\"{up}mm\" \
         viewBox=\"0 0 {across} {up}\">\n\
         <g fill=\"none\" stroke=\"black\" stroke-width=\"{width}\" stroke-linecap=\"round\">\n"
    );
    for [x, y] in dots {
        let _ = writeln!(svg, "<path d=\"M{x:.3} {:.3}h{TAP}\"/>", up - y);
    }
    svg + "</g>\n</svg>\n"
}
