//! A distance given by an array.

use crate::inputs::{RULES, fill, pair, patchwork};
use pds_algos::{Bounds, Domain, Obstacles, Sampler, Spacing};

fn fills<const D: usize>(domain: &Domain<D>, spacing: &Spacing<D>) {
    for rule in RULES {
        let (sampler, verifier) =
            pair(domain, &spacing.clone().with_rule(rule), &Obstacles::default());
        fill(&sampler, &verifier);
    }
}

#[test]
fn a_line_is_filled() {
    let bounds = Bounds::at([-7.0], [60.0]).unwrap();
    fills(&bounds.into(), &patchwork(bounds));
    fills(&Domain::from(bounds).periodic([true]).unwrap(), &patchwork(bounds));
    fills(&Domain::window(Bounds::at([100.0], [200.0]).unwrap()), &patchwork(bounds).repeating());
}

#[test]
fn space_is_filled() {
    let bounds = Bounds::sized([3.0, 3.5, 2.5]).unwrap();
    fills(&bounds.into(), &patchwork(bounds));
    let ball = Domain::ball([0.0; 3], 1.6).unwrap();
    fills(&ball, &patchwork(ball.bounds()));
}

#[test]
fn in_the_plane_it_gives_the_points_of_its_image() {
    let bounds = Bounds::sized([9.0, 6.0]).unwrap();
    let array = Spacing::from_array(bounds, &[2, 3], &[0.0, 0.25, 0.5, 0.75, 1.0, 0.0], 0.5, 1.5);
    let image = Spacing::from_grey(bounds, 3, 2, &[0.75, 1.0, 0.0, 0.0, 0.25, 0.5], 0.5, 1.5);
    let sample = |spacing| Sampler::with_spacing(&bounds.into(), spacing).sample().unwrap();
    assert_eq!(sample(array.unwrap()), sample(image.unwrap()));
}
