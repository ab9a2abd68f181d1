//! `pds thin` in farthest-point order, by groups and priorities, and over several files.

use crate::sandbox::Sandbox;

/// A LAS 1.2 file of points in whole centimetres, whose header states the box from 0 to `high`.
pub(crate) fn las(points: &[[u32; 3]], high: f64) -> Vec<u8> {
    let mut file = vec![0; 227];
    let mut put = |at: usize, bytes: &[u8]| file[at..][..bytes.len()].copy_from_slice(bytes);
    put(0, b"LASF");
    put(24, &[1, 2]);
    put(94, &[227, 0, 227]);
    put(105, &[20]);
    put(107, &(points.len() as u32).to_le_bytes());
    put(131, [0.01_f64.to_le_bytes(); 3].as_flattened());
    put(
        179,
        [[high, 0.0]; 3]
            .as_flattened()
            .iter()
            .flat_map(|x| x.to_le_bytes())
            .collect::<Vec<_>>()
            .as_slice(),
    );
    file.extend(points.iter().flat_map(|&[x, y, z]| [x, y, z, 0, 0]).flat_map(u32::to_le_bytes));
    file
}

fn text(sandbox: &Sandbox, name: &str) -> String {
    String::from_utf8(sandbox.read(name)).unwrap()
}

#[test]
fn farthest_order_reorders_the_rows_of_every_format() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", "x,y,n\r\n5,0,0\r\n0,0,1\r\n1,0,0\r\n9,0,0");
    let flags = "--count 3 --order farthest --priority n";
    assert_eq!(
        sandbox.ok(&format!("thin a.csv {flags}")).stdout,
        "x,y,n\r\n0,0,1\r\n9,0,0\r\n5,0,0"
    );
    assert_eq!(sandbox.ok(&format!("thin a.csv {flags} --indices")).stdout, "index\n1\n3\n0\n");
    let gaps = sandbox.ok(&format!("thin a.csv {flags} --gaps")).stdout;
    assert_eq!(gaps, "x,y,n,gap\n0.0,0.0,1,\n9.0,0.0,0,9.0\n5.0,0.0,0,4.0\n");
    assert!(sandbox.refused("thin a.csv --count 3 --gaps").contains("--order farthest"));

    let head = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\n\
                property float z\nproperty int n\nend_header\n";
    sandbox.write("text.ply", format!("{head}5 0 0 0\n0 0 0 1\n1 0 0 0\n9 0 0 0"));
    sandbox.ok("thin a.csv -r 0.1 -o a.npy -o a.json -o a.geojson -o a.ply");
    for name in ["a.npy", "a.json", "a.geojson", "a.ply", "text.ply"] {
        let converted =
            sandbox.ok(&format!("thin {name} {flags} --crs none --format csv -o out-{name} -o -"));
        let copied = sandbox.ok(&format!("thin out-{name} -r 0.1 --format csv")).stdout;
        let firsts = Vec::from_iter(copied.lines().map(|line| &line[..1]));
        assert_eq!((&firsts[1..], &copied), (&["0", "9", "5"][..], &converted.stdout), "{name}");
    }
    // With no count and no distance, all are ordered.
    sandbox.write("a.las", las(&[[500, 0, 0], [0, 0, 0], [100, 0, 0], [900, 0, 0]], 9.0));
    sandbox.ok("thin a.las --order farthest --priority -x -o b.las");
    let ordered = sandbox.ok("thin b.las -r 0.1 --format csv").stdout;
    assert_eq!(Vec::from_iter(ordered.lines().map(|line| &line[..1])), ["x", "0", "9", "5", "1"]);
}

#[test]
fn gaps_on_the_ground_are_metres() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", "lon,lat,n\n179.5,0,1\n179.9,0,0\n-179.5,0,0\n");
    let rows = sandbox.ok("thin a.csv -r 50km --order farthest --priority n --gaps").stdout;
    let [_, _, last] = Vec::from_iter(rows.lines())[..] else { panic!("{rows}") };
    let gap: f64 = last.strip_prefix("-179.5,0.0,0,").unwrap().parse().unwrap();
    // A degree of the equator is 111,319.5 m.
    assert!((gap - 111_319.5).abs() < 1.0, "{gap}");
}

#[test]
fn a_sample_has_its_gaps_as_a_column() {
    let sandbox = Sandbox::new();
    let rows = sandbox.ok("sample --size 9x9x9 -r 2 --order farthest --attributes gap").stdout;
    let gap = |row: &str| row.rsplit(',').next().unwrap().parse::<f64>().unwrap();
    let gaps = Vec::from_iter(rows.lines().skip(2).map(gap));
    assert!(gaps.is_sorted_by(|a, b| a >= b) && gaps[0] > 6.0 && gaps[gaps.len() - 1] >= 2.0);
    assert!(sandbox.refused("sample -r 0.1 --attributes gap").contains("farthest"));
}

#[test]
fn priorities_run_either_way_and_are_exact() {
    let sandbox = Sandbox::new();
    for [low, high] in [
        ["9007199254740992", "9007199254740993"],
        ["18446744073709551614", "18446744073709551615"],
        ["2023-12-31", "2024-01-01"],
        ["2024-01-01T01:00+02:00", "2024-01-01 00:00"],
        ["2024-01-01T00:00:00.000000001Z", "2024-01-01T00:00:00.000000002Z"],
    ] {
        sandbox.write("a.csv", format!("x,y,p\n0,0,\n0.1,0,{low}\n0.2,0,{high}\n"));
        for seed in 0..4 {
            for (name, kept) in [("p", "index\n2\n"), ("-p", "index\n1\n")] {
                let command = format!("thin a.csv -r 1 --priority={name} --seed {seed} --indices");
                assert_eq!(sandbox.ok(&command).stdout, kept, "{low}");
            }
        }
    }
    sandbox.write("a.csv", "x,y,p\n0,0,2024-01-01\n1,0,01/02/2024\n");
    assert!(sandbox.refused("thin a.csv -r 1 --priority p").contains("01/02/2024"));
}

#[test]
fn each_value_of_a_column_is_thinned_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", "x,y,kind\n0,0,oak\n0.1,0,elm\n0.2,0,oak\n0.3,0,\n9,0,oak\n");
    let kept = |flags: &str| {
        sandbox.ok(&format!("thin a.csv --by kind --priority x {flags} --indices")).stdout
    };
    assert_eq!(kept("-r 1"), "index\n1\n2\n3\n4\n");
    assert_eq!(kept("--count 2 --order farthest --partial"), "index\n4\n0\n1\n3\n");
    assert!(sandbox.refused("thin a.csv --by kind --count 2").contains("--partial"));
    assert!(sandbox.refused("thin a.csv --by species -r 1").contains("species"));
}

#[test]
fn several_files_keep_the_points_of_the_whole_also_in_shards() {
    let sandbox = Sandbox::new();
    let row = |n: usize| {
        format!("{:.1},{:.1},{},{}\n", n as f64 * 0.1, (n * n % 37) as f64 * 0.1, n % 2, n % 3 + 1)
    };
    let table =
        |rows: std::ops::Range<usize>| format!("x,y,kind,d\n{}", String::from_iter(rows.map(row)));
    for (name, rows) in
        [("all", 0..1800), ("a", 0..0), ("b", 0..600), ("c", 600..1200), ("d", 1200..1800)]
    {
        sandbox.write(&format!("{name}.csv"), table(rows));
    }
    for flags in ["-r 1", "-r 1 --by kind --priority=-d", "--distance-from d", "--count 50"] {
        for shards in [&[""][..], &["--shard 0/2", "--shard 1/2"]] {
            for shard in shards {
                sandbox.ok(&format!("thin a.csv b.csv c.csv d.csv {flags} {shard} -o out/"));
            }
            let parts = ["a", "b", "c", "d"].map(|name| text(&sandbox, &format!("out/{name}.csv")));
            let joined = table(0..0) + &parts.concat().replace(&table(0..0), "");
            assert_eq!(joined, sandbox.ok(&format!("thin all.csv {flags}")).stdout, "{flags}");
            std::fs::remove_dir_all(sandbox.path("out")).unwrap();
        }
    }
}

#[test]
fn several_files_need_a_folder_in_which_nothing_is_lost() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", "x,y\n0,0\n");
    sandbox.write("a.txt", "x y z\n0 0 0\n");
    assert!(sandbox.refused("thin a.csv a.txt -r 1 -o b.csv").contains("folder"));
    assert!(sandbox.refused("thin a.csv a.txt -r 1 -o ./").contains("also an input"));
    assert!(
        sandbox.refused("thin a.csv a.txt -r 1 -o out/ --format npy").contains("both be written")
    );
    assert!(sandbox.refused("thin a.csv a.txt -r 1 -o out/").contains("number of coordinates"));
    assert_eq!(sandbox.names(), ["a.csv", "a.txt"]);
}

#[test]
fn a_shard_trusts_the_boxes_in_las_headers_and_checks_its_own() {
    let sandbox = Sandbox::new();
    sandbox.write("a.las", las(&[[0, 0, 0], [100, 0, 0]], 1.0));
    sandbox.write("b.las", las(&[[150, 0, 0], [900, 0, 0]], 2.0));
    sandbox.ok("thin a.las b.las -r 1 --priority x --shard 0/2 --indices -o out/");
    assert_eq!(text(&sandbox, "out/a.csv"), "index\n0\n");
    assert!(sandbox.refused("thin a.las b.las -r 1 --shard 1/2 -o out/").contains("outside"));
    sandbox.ok("thin a.las b.las -r 1 -o out/");
}
