use super::{read, refused};

const CLEAN: [f64; 6] = [0.25, 1.5, -3.0, 2.0, 7.5, 0.125];

#[test]
fn every_spelling_of_a_table_gives_the_clean_files_points_without_a_note() {
    for table in [
        "x,y\n0.25,1.5\n-3,2\n7.5,0.125\n",
        "0.25,1.5\r\n-3,2\r\n7.5,0.125",
        "\u{feff}X , Y \r0.25, 1.5\r\r-3, 2\n   \r\n7.5, 0.125\r\x1a",
        "y\tx\n1.5\t0.25\n2\t\u{2212}3\n0.125\t7.5\n",
        "x;y\n0,25;1,5\n-3;2\n7,5;0,125\n;\n;\n",
        "sep=;\n0,25;1,5\n-3;2\n7,5;0,125\n",
        "0,25 1,5\n-3 2\n7,5 0,125\n",
        "  2.5e-01   1.5D+00\n -3.0\t2.0  # a remark\n+7.5 .125 \n",
        "\"x\",\"y\"\n\"0.25\",\"1.5\"\n\"-3\", \"2\"\n\"7.5\",\"0.125\"\n",
        "x,y\n\"0,25\",\"1,5\"\n-3,2\n\"7,5\",\"0,125\"\n",
        "x,y,\n0.25,1.5,\n-3,2\n7.5,0.125,\n",
        "x|y\n0.25|1.5\n-3|2\n7.5|0.125\n",
        "# made by hand\n# y,x\n1.5 0.25\n2 -3\n0.125 7.5\n",
        "3\n0.25 1.5\n-3 2\n7.5 0.125\n",
        "x,y\n0.25,1.5\n\u{feff}x,y\n-3,2\nx,y\n7.5,0.125\n",
        "x,y\nx,y\n0.25,1.5\n-3,2\n7.5,0.125\n",
        "ID,Latitude,Longitude\n9,1.5,0.25\n4,2,-3\n7,0.125,7.5\n",
        "Y (m),X [m]\n1.5,0.25\n2,-3\n0.125,7.5\n",
        "POINT_Y,POINT_X\n1.5,0.25\n2,-3\n0.125,7.5\n",
        "\"x\" \"y\"\n\"1\" 0.25 1.5\n\"2\" -3 2\n\"3\" 7.5 0.125\n",
        ",x,y\n0,0.25,1.5\n1,-3,2\n2,7.5,0.125",
        ",0,1\n0,0.25,1.5\n1,-3,2\n2,7.5,0.125",
        "Oak 1,0.25,1.5\nAsh 2,-3,2\nElm 3,7.5,0.125",
        "Oak 10001\t0.25\t1.5\nAsh 10002\t-3\t2\nElm 10003\t7.5\t0.125",
        "0.25,,1.5\n-3,,2\n7.5,,0.125",
        "```csv\nx,y\n0.25,1.5\n-3,2\n7.5,0.125\n```\n",
    ] {
        for dimension in [None, Some(2)] {
            let (file, notes) = read(table, dimension);
            assert_eq!((file.dimension, &file.coordinates[..]), (2, &CLEAN[..]), "{table:?}");
            assert_eq!((file.distances, &notes[..]), (None, ""), "{table:?}");
        }
    }
}

#[test]
fn whatever_is_skipped_or_assumed_gets_a_note() {
    for (table, note) in [
        ("Survey 2024\n\nx,y\n0.25,1.5\n-3,2\n7.5,0.125", "line 1: skipped as a title"),
        ("Rows,3\nBy,me\nx,y\n0.25,1.5\n-3,2\n7.5,0.125", "line 1 and 1 more"),
        ("Trees in plot 7\n0.25 1.5\n-3 2\n7.5 0.125", "skipped as a title"),
        ("[Data], 2024\nx y\n0.25 1.5\n-3 2\n7.5 0.125", "skipped as a title"),
        ("x,y\nm,m\n0.25,1.5\n-3,2\n7.5,0.125", "line 2: skipped as a title or as units"),
        ("x,y\n0.25,1.5\n#1,1\n-3,2\n7.5,0.125", "line 3: skipped as a comment"),
        ("name,x,y\n\"a, \"\"b\"\"\",0.25,1.5\n5\" nail,-3,2\n\"c\nd\",7.5,0.125", "\"name\""),
        ("x,y\nNA,NA\n0.25,1.5\n3,\n-3,2\nnan,4\n7.5,0.125", "dropped 3 rows without a place"),
        ("x,y,w\n0.25,1.5,1\n-3,2,1\n7.5,0.125,1", "\"w\""),
        ("x,y,r,g,b\n0.25,1.5,0,0,0\n-3,2,0,0,0\n7.5,0.125,0,0,0", "3 columns not used"),
    ] {
        for dimension in [None, Some(2)] {
            let (file, notes) = read(table, dimension);
            assert_eq!((&file.coordinates[..], file.distances), (&CLEAN[..], None), "{table:?}");
            assert!(notes.contains(note), "{table:?}: {notes}");
        }
    }
}

#[test]
fn a_fault_or_a_doubt_is_refused_with_its_line_and_cause() {
    for (table, message) in [
        ("x,y\n,\nNA,NA\n3,\n", "no row with all its coordinates"),
        ("x,y,z\n1,2,3\n4,5,\n", "line 3: the row at index 1: x and y are there"),
        ("x,y,n\n1,2,\"a\n3,4,b\n", "line 2: a quote is not closed"),
        ("x;y\n2.500;1.000\n750;1.000\n", "line 2: 2.500 may mean 2.5 or 2500"),
        ("0,1\n0.25,0.75\n", "may be a point, or the header that pandas writes"),
        ("id,u,v\n5,0.25,1.5\n", "choose with `columns`"),
        ("x,y\n1e999,2\n", "line 2: the row at index 0: a coordinate is infinite"),
        ("x,y\n#DIV/0!,2\n3,4\n", "line 2: \"x\""),
        ("about 1,2\n3,4\n5,6\n", "line 1: \"column 1\""),
        ("(1.5),2\n(3.5),4\n", "line 1: \"column 1\""),
        ("x,y\n1,2\n3,4,5\n", "line 3: has 3 cells"),
        ("1,2\n3,4\n5\n", "line 3: has 1 cell"),
        (&("1,2,\n".repeat(300) + "5,6,7\n"), "line 301: has 3 cells"),
        ("x,y\n1,5,2,5\n3,5,4,5\n", "line 2: does not fit the header on line 1"),
        ("x,y\n1;2\n3;4\n", "line 2: does not fit the header on line 1"),
        ("x,y\n1,2\nTotal\n", "line 3"),
        ("1,2\nx,y\n3,4\n", "line 1: has numbers above the header"),
        ("x;y\n1.234,5;2\n", "thousands separators"),
        ("x;y\n1,5;2\n1.234;2\n", "line 2: 1,5 has a comma but 1.234 has a point"),
        ("x\ty\n1,234\t2\n", "line 2: 1,234 may mean 1.234 or 1234"),
        ("x,y,x\n1,2,3\n", "choose with `columns` x,y or 3,2"),
        ("y,name\n1,a\n", "no coordinates such as x and y"),
        ("x,y,r\n1,2,0\n", "index 0: r is 0"),
        ("3\n1 2\n3 4\n", "line 1: announces 3 points, but 2 follow"),
        ("x,y,text\r\n1,2,\"a\r\nb\"\r\n3,?,c\r\n", "line 4"),
        ("name,x,y\na,1,2\nb,3,4\nTotal,4,6\n", "the last row, \"Total\""),
        ("POLYGON ((0 0, 1 0, 1 1, 0 0))", "has no point, only 1 polygon"),
        ("just words\n", "has no numbers"),
        ("x,y\n1,\x1b[2J\n", "\\u{1b}"),
        (" \n\n", "is empty"),
    ] {
        refused(table, None, message);
    }
    refused("x1,x2,x3,x4\n1,2,3,4\n", Some(2), "4 coordinates, but the domain has 2");
    refused("0.5,".repeat(20_000), None, "limit of 16384 columns");
}

#[test]
fn encodings_do_not_matter() {
    let text = "H\u{f6}he,x,y\r\n\u{e9},0.25,1.5\r\nb,-3,2\r\nc,7.5,0.125\r\n";
    let mut files = vec![text.chars().map(|c| c as u8).collect::<Vec<u8>>()];
    let marked = format!("\u{feff}{text}");
    files.push(marked.encode_utf16().flat_map(u16::to_le_bytes).collect());
    files.push(marked.encode_utf16().flat_map(u16::to_be_bytes).collect());
    refused(
        Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)),
        None,
        "byte-order mark",
    );
    for bytes in files {
        let (file, notes) = read(bytes, None);
        assert_eq!(file.coordinates, CLEAN);
        assert!(notes.contains("H\u{f6}he"), "{notes}");
    }
    refused(b"1,2\n3\0,4\n", None, "binary");
}

#[test]
fn the_header_tells_a_distance_from_a_coordinate() {
    let rows = "0.5,1.5,0.25\n2.5,3.5,0.75\n";
    let with_distances = (2, Some(vec![0.25, 0.75]));
    let shape = |table: &str, dimension| {
        let (file, _) = read(table, dimension);
        (file.dimension, file.distances)
    };
    assert_eq!(shape(rows, None), (3, None));
    assert_eq!(shape(rows, Some(3)), (3, None));
    refused(rows, Some(2), "`columns` 1,2");
    assert_eq!(shape(&format!("x,y,r\n{rows}"), None), with_distances);
    assert_eq!(shape("x1,x2,x3,x4,r,id\n1,2,3,4,5,6\n", None), (4, Some(vec![5.0])));
    assert_eq!(shape("x,y,z\n1,2,0\n3,4,0\n", Some(2)), (2, None));
    assert_eq!(shape("x\n1,5\n2,25\n", None), (1, None));
    refused(format!("a,b,height\n{rows}"), Some(2), "choose with");
}

#[test]
fn a_header_or_a_count_alone_is_a_set_of_no_points() {
    for (table, dimension) in [("x,y\n", 2), ("x y z\n", 3), ("x\n", 1), ("0\n", 2)] {
        let (file, _) = read(table, None);
        assert_eq!((file.len(), file.dimension), (0, dimension), "{table:?}");
    }
}

#[test]
fn a_label_may_start_like_a_comment() {
    for table in [
        "name,x,y\n#1,0.25,1.5\n#2,-3,2\n#3,7.5,0.125\n",
        "colour,x,y\n#ff0000,0.25,1.5\nred,-3,2\n#00ff00,7.5,0.125\n",
        "name\tx\ty\n#1 a\t0.25\t1.5\n#2 b\t-3\t2\n#3 c\t7.5\t0.125\n",
        "Rows,3\nname,x,y\n,m,m\n#1,0.25,1.5\n#2,-3,2\n%3,7.5,0.125\n",
        "# name x y\n#1 0.25 1.5\nb -3 2\n% 8 9\nc 7.5 0.125\n",
    ] {
        let (file, notes) = read(table, None);
        assert_eq!(file.coordinates, CLEAN, "{table:?}");
        assert!(notes.contains("is read as a point"), "{table:?}: {notes}");
    }
}

#[test]
fn a_comment_that_may_be_a_point_gets_a_note_wherever_it_is() {
    for (table, line) in [
        ("x,y\n#1,1\n0.25,1.5\n-3,2\n7.5,0.125", 2),
        ("#1,1\n0.25,1.5\n-3,2\n7.5,0.125", 1),
        ("#a,1,1\nb,0.25,1.5\nc,-3,2\nd,7.5,0.125", 1),
        ("name,x,y\n#a,1,?\nb,0.25,1.5\nc,-3,2\nd,7.5,0.125", 2),
    ] {
        let (file, notes) = read(table, None);
        assert_eq!(file.coordinates, CLEAN, "{table:?}");
        assert!(
            notes.contains(&format!("line {line}: skipped as a comment")),
            "{table:?}: {notes}"
        );
    }
}
