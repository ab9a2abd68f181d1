//! `pds sample --device`, in builds with the feature `gpu` and without.

use crate::Sandbox;

#[test]
#[cfg(not(feature = "gpu"))]
fn a_build_without_the_feature_says_so() {
    let sandbox = Sandbox::new();
    let message = sandbox.refused("sample --size 9x9 -r 1 --device gpu");
    assert!(
        message.contains("--device gpu needs a build of pds with the feature gpu"),
        "{message}"
    );
    sandbox.ok("sample --ball 3 -r 1 --device cpu");
}

#[test]
#[cfg(feature = "gpu")]
fn a_gpu_writes_the_same_files() {
    let sandbox = Sandbox::new();
    for place in
        ["--size 400x250 --periodic", "--window --origin -9,7 --size 40x30 --precision f32"]
    {
        for device in ["cpu", "gpu"] {
            sandbox.ok(&format!("sample {place} -r 1 --ids --device {device} -o {device}.csv"));
        }
        assert!(sandbox.read("gpu.csv") == sandbox.read("cpu.csv"), "{place}");
    }
}

#[test]
#[cfg(feature = "gpu")]
fn what_a_gpu_does_not_cover_is_refused() {
    let sandbox = Sandbox::new();
    for (flags, cause) in [
        ("--ball 3 -r 1", "--device cannot be combined with --ball"),
        ("--size 9x9 --count 5", "--device cannot be combined with --count"),
        ("--size 9x9x9 -r 1", "--device works in 2 dimensions, not 3"),
    ] {
        let message = sandbox.refused(&format!("sample {flags} --device gpu"));
        assert!(message.contains(cause), "{message}");
    }
}
