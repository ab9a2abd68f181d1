//! What cannot be done is refused before any work, by name.

use crate::checks::{Case, assert_no_faults, brief, island, torus, walled, window};
use pds_algos::{Algorithm, Domain, Error, Options, Order, Precision, Sampler, Spacing, sample};
use pds_geom::Setting;
use std::ops::ControlFlow;

/// All three ways to run the request give one error, which has each of the words.
#[track_caller]
fn refused<const D: usize>(sampler: Sampler<D>, words: &[&str]) {
    let error = sampler.estimate().expect_err(&brief(&sampler));
    assert!(
        words.iter().all(|word| error.to_string().contains(word)),
        "{words:?} are not all in: {error}"
    );
    assert_eq!(sampler.sample().err().as_ref(), Some(&error));
    assert_eq!(sampler.stream(|_| ControlFlow::Break(())).err(), Some(error));
}

fn plain<const D: usize>(domain: Domain<D>) -> Sampler<D> {
    Sampler::new(&domain, 1.0).unwrap()
}

#[test]
fn bad_distances_and_sizes() {
    for bad in [0.0, -0.0, -1.0, f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX] {
        let error = sample(&walled([1.0; 2]), bad, 0).unwrap_err();
        assert!(matches!(error, Error::Invalid { setting: Setting::MinDistance, .. }), "{error}");
        assert!(Domain::sized([1.0, bad]).unwrap_err().to_string().starts_with("size must"));
        assert!(Domain::ball([0.0; 2], bad).unwrap_err().to_string().starts_with("radius must"));
    }
}

#[test]
fn bad_settings() {
    let square = || plain(walled([9.0; 2]));
    refused(square().count(0), &["count"]);
    refused(square().limit(0), &["limit"]);
    refused(square().threads(0), &["threads"]);
    refused(square().shard(3, 3), &["shard"]);
    refused(square().shard(0, 0), &["shard"]);
    refused(square().existing(vec![[1.0, 1.0], [f64::NAN, 0.0]]), &["existing", "point 2"]);
    let mut options = Options::default();
    options.attempts = Some(30);
    refused(square().options(options), &["attempts", "field"]);
}

#[test]
fn combinations_that_cannot_work() {
    let chunk = || plain(window([0.0; 2], [9.0; 2]));
    refused(chunk().limit(10), &["window", "limit"]);
    refused(chunk().lloyd(1), &["window", "lloyd"]);
    refused(plain(window([0.0; 4], [3.0; 4])), &["window", "3 dimensions"]);
    refused(plain(walled([9.0; 2])).count(10).limit(5), &["count", "limit"]);
    refused(plain(walled([2.0; 10])), &["10 dimensions", "bridson"]);
    refused(
        plain(Domain::between([1e9; 2], [1e9 + 9.0; 2]).unwrap()).precision(Precision::F32),
        &["f32", "f64"],
    );
    refused(plain(window([1e6; 2], [1e6 + 9.0; 2])).precision(Precision::F32), &["window", "f64"]);
}

#[test]
fn each_sampler_refuses_what_its_row_leaves_out() {
    let ramp = Spacing::from_fn(1.0, 2.0, |_| 1.5).unwrap();
    for &algorithm in Algorithm::ALL.iter().filter(|&&algorithm| algorithm != Algorithm::Field) {
        let (info, square) = (algorithm.info(), plain(walled([9.0; 2])));
        let requests = [
            (info.periodic, plain(torus([9.0; 2])), "periodic"),
            (info.shapes, plain(island().into()), "polygon"),
            (info.arrival_order, square.clone().order(Order::Arrival), "arrival"),
            (false, plain(window([0.0; 2], [9.0; 2])), "window"),
            (false, Case::varying(walled([9.0; 2]), ramp.clone()).sampler(), "density"),
            (false, square.clone().existing(vec![[1.0; 2]]), "existing"),
            (false, square.shard(0, 2), "shard"),
        ];
        for (_, sampler, what) in requests.into_iter().filter(|&(is_able, ..)| !is_able) {
            refused(sampler.algorithm(algorithm), &[what, "field"]);
        }
        if info.max_dimension < 3 {
            refused(plain(walled([3.0; 3])).algorithm(algorithm), &[info.name, "3 dimensions"]);
        }
    }
}

#[test]
fn requests_too_large_for_memory() {
    let slips = [(1.0, 1e-9), (1e150, 1e-150), (1e6, 1.0)]
        .map(|(side, distance)| Sampler::new(&walled([side; 2]), distance).unwrap());
    let requests = slips.into_iter().chain([plain(walled([1.0; 2])).count(usize::MAX)]);
    let requests = requests.flat_map(|sampler| {
        Algorithm::ALL.iter().map(move |&algorithm| sampler.clone().algorithm(algorithm))
    });
    assert_no_faults(requests.filter_map(|sampler| match sampler.sample() {
        Err(Error::TooLarge { .. } | Error::Unsupported { .. }) => None,
        other => Some(format!("{} from {}", brief(&other), brief(&sampler))),
    }));
    let message = sample(&walled([1.0; 2]), 1e-9, 0).unwrap_err().to_string();
    assert!(
        message.contains("7.0e17 points") && message.contains("raise min_distance"),
        "{message}"
    );
    refused(plain(walled([30.0; 5])), &["points", "raise min_distance"]);
}
