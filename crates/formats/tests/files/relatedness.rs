//! Tables of related people.

use std::path::PathBuf;

use hypercover_formats::ReadOptions;
use hypercover_graph::Problem;

use crate::{condition, is_refused, read_with, reads_as};

const KING: &str = "FID1\tID1\tFID2\tID2\tKinship\nA\t1\tB\t1\t0.25\nA\t1\tC\t2\t0.01\n";

fn file(folder: &tempfile::TempDir, name: &str, text: &str) -> Option<PathBuf> {
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    Some(path)
}

#[test]
fn a_person_is_a_family_and_an_id() {
    let tables = [
        (KING, "A 1-B 1 C 2"),
        ("#FID1\tIID1\tFID2\tIID2\tKINSHIP\nA\t1\tB\t1\t0.25\nA\t1\tC\t2\tnan\n", "A 1-B 1 C 2"),
        ("#IID1\tIID2\tKINSHIP\na\tb\t0.25\na\tc\t-0.1\n", "a-b c"),
        (" FID1 IID1 FID2 IID2 RT KINSHIP\n    A    1    B    1 UN     0.5\n", "A 1-B 1"),
        ("FID\tID1\tID2\tKinship\nA\t1\t2\t0.25\nB\t1\t2\t0\n", "A 1-A 2 B 1 B 2"),
    ];
    for (text, expected) in tables {
        reads_as("g", text, &condition("Kinship>0.0884"), expected, "dropped");
    }
    is_refused("g", KING, &ReadOptions::default(), "line 3: these two are not related");
    let filtered = KING.replace("0.01", "0.05");
    reads_as("g", &filtered, &ReadOptions::default(), "A 1-B 1 A 1-C 2", "");
    is_refused(
        "g",
        &KING[..KING.len() - 8],
        &ReadOptions::default(),
        "line 3: this row does not have",
    );
}

#[test]
fn any_pairs_with_a_kinship_ask_for_the_people_to_keep() {
    for text in [KING, "sample1,sample2,kinship\nann,bo,0.25\n"] {
        let loaded = read_with("g", text, &condition("Kinship>0.1")).unwrap();
        assert_eq!(loaded.statement.problem, Some(Problem::IndependentSet));
    }
}

#[test]
fn samples_add_the_people_without_relatives() {
    let folder = tempfile::tempdir().unwrap();
    let with =
        |samples| ReadOptions { samples: file(&folder, "s", samples), ..condition("Kinship>0.1") };
    let fam = "D 1 0 0 1 2\nA 1 0 0 1 2\nB 1 0 0 2 1\nC 2 0 0 1 1\n";
    reads_as("g", KING, &with(fam), "A 1-B 1 C 2 D 1", "");
    reads_as(
        "g",
        "#IID1\tIID2\tKINSHIP\na\tb\t1\n",
        &with("#IID\tSEX\na\t1\nb\t2\nc\t1\n"),
        "a-b c",
        "",
    );
    is_refused("g", KING, &with("A 1\nB 1\n"), "`C 2` is in the table of pairs, but not here");
    is_refused("g", KING, &with("A 1\nA 1\n"), "line 2: `A 1` is listed twice");
    is_refused("g", "a,b,Kinship\nx,y,1\n", &with(fam), "--samples needs");
}

#[test]
fn weights_name_people_by_family_and_id() {
    let folder = tempfile::tempdir().unwrap();
    for text in
        ["A 1 3\nB 1 4\nC 2 5\n", "FID,IID,weight\nC,2,5\nA,1,3\nB,1,4\n", "A 1,3\nB 1,4\nC 2,5\n"]
    {
        let options =
            ReadOptions { weight_file: file(&folder, "w.csv", text), ..condition("Kinship>0") };
        let weights = read_with("g", KING, &options).unwrap().instance.weights;
        assert_eq!(weights, Some([3, 4, 5].map(Into::into).into()), "{text}");
    }
}
