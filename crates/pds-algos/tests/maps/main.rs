//! Density arrays, obstacles, boundaries and features, judged by `pds-analysis` and by brute force.

mod arrays;
mod boundary;
mod features;
mod frozen;
mod inputs;
mod obstacles;
mod overlays;
mod relaxation;
mod ties;
mod weights;
