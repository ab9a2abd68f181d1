//! The files that the pinned cases read. A change here moves the digests, so only add to them.

use crate::binary;

/// A concave polygon with a hole, and a triangle beside it.
const PLOTS: &str = r#"id,n,WKT
1,9,"POLYGON ((0 0, 12 0.5, 11.5 4, 5 4.5, 5.5 9, 0.5 8.5, 0 0), (2 2, 2 3.5, 3.5 3, 2 2))"
2,4,"POLYGON ((7 6, 12 6.5, 9 9, 7 6))"
"#;
const PATHS: &str = r#"n,d,WKT
6,0.7,"LINESTRING (0 0, 7 1, 9 6, 2 8)"
3,1.4,"LINESTRING (1 5, 11 3)"
"#;
const PARCELS: &str =
    r#"[[[10.7,59.9],[10.72,59.901],[10.718,59.91],[10.701,59.908],[10.7,59.9]]]"#;
const TRACK: &str = "[[10.7,59.9],[10.72,59.901],[10.705,59.91]]";
const PROJECTED: &str = "[[[4e5,6e6],[400090,6000010],[400020,6000080],[4e5,6e6]]]";
const UTM: &str = r#""crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::25832"}},"#;

/// A bent sheet: an L-shaped face, a dart whose notch a fan would cover, a quad and a triangle.
pub(crate) const VERTICES: [[f32; 3]; 11] = [
    [6.0, 2.0, 0.0],
    [2.0, 2.0, 0.0],
    [2.0, 6.0, 0.0],
    [0.0, 6.0, 0.0],
    [0.0, 0.0, 0.0],
    [6.0, 0.0, 0.0],
    [3.0, 0.0, 1.5],
    [3.0, 0.0, 5.0],
    [0.0, 6.0, 4.0],
    [0.0, 0.0, 4.25],
    [0.25, 0.5, 4.0],
];
pub(crate) const FACES: [&[u8]; 4] =
    [&[0, 1, 2, 3, 4, 5], &[4, 6, 5, 7], &[4, 3, 8, 9], &[8, 3, 10]];
/// Part of that sheet, for the formats that hold only triangles.
pub(crate) const TRIANGLES: [[u8; 3]; 4] = [[4, 5, 0], [4, 3, 8], [4, 8, 9], [4, 7, 6]];

/// A number below `limit` that looks random, and depends only on `key`.
pub(crate) fn noise(key: usize, limit: u64) -> u64 {
    let mixed = (key as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) % limit
}

/// 300 rows of x, y and z below 9, a distance and a rank.
pub(crate) fn cloud() -> impl Iterator<Item = [f64; 5]> {
    (0..300).map(|row| {
        let [x, y, z] = [0, 1, 2].map(|axis| noise(5 * row + axis, 9000) as f64 / 1000.0);
        [x, y, z, (50 + noise(5 * row + 3, 100)) as f64 / 100.0, noise(5 * row + 4, 7) as f64]
    })
}

fn join<T: ToString>(items: impl IntoIterator<Item = T>, between: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(between)
}

/// The cloud as text, a line for each row.
fn table(header: &str, row: impl Fn([f64; 5]) -> String) -> String {
    format!("{header}{}\n", join(cloud().map(row), "\n"))
}

fn feature(kind: &str, coordinates: &str, properties: &str) -> String {
    let geometry = format!(r#"{{"type":"{kind}","coordinates":{coordinates}}}"#);
    format!(r#"{{"type":"Feature","properties":{{{properties}}},"geometry":{geometry}}}"#)
}

fn collection(crs: &str, features: impl IntoIterator<Item = String>) -> String {
    format!(r#"{{"type":"FeatureCollection",{crs}"features":[{}]}}"#, join(features, ",\n"))
}

fn maps() -> Vec<(&'static str, String)> {
    let obstacles = r#"r,WKT
2,POINT (3 6)
0.5,"LINESTRING (1 1, 10 2)"
0,"POLYGON ((8 6, 10 6, 10 8, 8 6))"
"#;
    vec![
        ("plots.csv", PLOTS.into()),
        ("paths.csv", PATHS.into()),
        ("obstacles.csv", obstacles.into()),
        ("plot.wkt", "MULTIPOLYGON (((0 0, 9 1, 4 3, 1 8, 0 0)), ((6 5, 9 5, 8 8, 6 5)))".into()),
        ("ring.csv", "x,y\n0.5,0\n9,1\n4,3.5\n1,8\n".into()),
        ("wire.wkt", "LINESTRING Z (0 0 0, 7 1 2, 9 6 -1, 2 8 5)".into()),
        ("parcels.geojson", collection("", [feature("Polygon", PARCELS, r#""n":7,"use":"hay""#)])),
        ("track.geojson", collection("", [feature("LineString", TRACK, r#""n":4"#)])),
        ("utm.geojson", collection(UTM, [feature("Polygon", PROJECTED, r#""n":5"#)])),
        ("wells.csv", "lon,lat\n10.705,59.9005\n10.712,59.906\n".into()),
        ("few1.csv", "x\n2.5\n7.25\n".into()),
        ("few2.csv", "x,y\n1.5,1.25\n3.25,4\n4,0.5\n".into()),
        ("few3.csv", "x,y,z\n1.5,1.25,0.25\n0.25,2,3.5\n".into()),
        ("few4.csv", "x1,x2,x3,x4\n1.5,1.25,0.25,2\n0.25,2,2.5,1\n".into()),
        ("sized2.csv", "x,y,r\n1.5,1.25,2\n3.25,4,1.5\n".into()),
        ("sized3.csv", "x,y,z,r\n1.5,1.25,1.25,2\n0.75,2,3.5,1\n".into()),
        ("sizes.csv", "diameter\n0.5\n1.5\n1\n1.25\n0.75\n1\n".into()),
    ]
}

fn clouds() -> Vec<(&'static str, String)> {
    let point = |[x, y, _, _, rank]: [f64; 5]| {
        feature("Point", &format!("[{},{}]", 4e5 + x, 6e6 + y), &format!(r#""rank":{rank}"#))
    };
    let ply = "ply\nformat ascii 1.0\nelement vertex 300\nproperty double x\nproperty double y\n\
               property double z\nproperty float d\nproperty uchar rank\nend_header\n";
    let pairs = join(cloud().map(|[x, y, ..]| format!("[{x},{y}]")), ",");
    let degrees = |[x, y, _, _, rank]: [f64; 5]| {
        format!("{:.5},{:.5},{rank}", 10.7 + x / 400.0, 59.9 + y / 900.0)
    };
    vec![
        ("cloud2.csv", table("x,y,d,rank\n", |[x, y, _, d, rank]| join([x, y, d, rank], ","))),
        ("cloud3.csv", table("x,y,z,d,rank\n", |row| join(row, ","))),
        ("records.csv", table("lon,lat,rank\n", degrees)),
        ("commas.csv", table("X;Y\r\n", |[x, y, ..]| format!("{x:.2};{y:.2}\r").replace('.', ","))),
        ("cloud.tsv", table("y\tx\n", |[x, y, ..]| format!("{y}\t{x}"))),
        ("cloud.xyz", table("", |row| join(&row[..3], " "))),
        ("cloud.psa", table("300\n", |row| join(&row[..2], " "))),
        ("cloud.wkt", table("", |[x, y, ..]| format!("POINT ({x} {y})"))),
        ("cloud.jsonl", table("", |[x, y, ..]| format!(r#"{{"x":{x},"y":{y}}}"#))),
        ("cloud.json", format!("[{pairs}]")),
        ("cloud.geojson", collection(UTM, cloud().map(point))),
        ("cloud.obj", table("# A scan\n", |row| format!("v {}", join(&row[..3], " ")))),
        ("text-cloud.ply", table(ply, |row| join(row, " "))),
    ]
}

fn meshes() -> Vec<(&'static str, String)> {
    let vertices = |line: &dyn Fn(usize, String) -> String| {
        join(VERTICES.iter().enumerate().map(|(n, vertex)| line(n, join(vertex, " "))), "\n")
    };
    let faces = join(FACES.map(|face| format!("{} {}", face.len(), join(face, " "))), "\n");
    let corners = |face: &[u8]| join(face.iter().map(|n| format!("{0}/{0}", n + 1)), " ");
    let obj = [
        vertices(&|n, place| format!("v {place} 0.{n} 0.5 1\nvt 0.{n} 0.{}", n * n)),
        join(FACES.map(|face| format!("f {}", corners(face))), "\n"),
    ];
    let ply = format!(
        "ply\nformat ascii 1.0\nelement vertex 11\nproperty float x\nproperty float y\n\
         property float z\nproperty float d\nproperty uchar red\nproperty uchar green\n\
         property uchar blue\nelement face 4\nproperty list uchar int vertex_indices\n\
         end_header\n{}\n{faces}\n",
        vertices(&|n, place| format!("{place} {} {} 90 200", 0.5 + n as f32 / 8.0, 20 * n))
    );
    let facets = TRIANGLES.map(|triangle| {
        let corners = triangle.map(|n| format!("vertex {}\n", join(VERTICES[n as usize], " ")));
        format!("facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n", corners.concat())
    });
    let solids = facets.chunks(2).map(|part| format!("solid s\n{}endsolid s\n", part.concat()));
    vec![
        ("sheet.obj", obj.join("\n") + "\n"),
        ("sheet.ply", ply),
        (
            "wedge.obj",
            "v 0 0 0\nv 4 0 0\nv 0 4 0\nv 0 0 4\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n".into(),
        ),
        ("sheet.off", format!("OFF\n11 4 0\n{}\n{faces}\n", vertices(&|_, place| place))),
        ("text.stl", solids.collect()),
    ]
}

/// The name and the content of each file.
pub(crate) fn all() -> Vec<(&'static str, Vec<u8>)> {
    let texts = [maps(), clouds(), meshes()].into_iter().flatten();
    texts.map(|(name, text)| (name, text.into_bytes())).chain(binary::all()).collect()
}
