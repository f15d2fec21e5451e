//! Names that a terminal would obey, and files that are too large for the memory.

use super::{Desk, text};

#[test]
fn control_characters_in_a_file_name_do_not_reach_the_terminal() {
    let desk = Desk::new();
    desk.write("a\x1b[31m\nb.clq", "p edge 2 2\ne 1 2\ne 1 1\n");
    desk.write("b\x1b[31m\nb.clq", "p edge 2 1\ne 1 7\n");
    for arguments in [
        "solve a?*.clq --checkpoint a?*.clq",
        "solve a?*.clq -v",
        "info b?*.clq",
        "verify hard.clq b?*.clq",
        "solve hard.clq --config b?*.clq",
        "sweep a?*.clq hard.clq --threads 1 --seeds 1 --epochs 1 --out study",
    ] {
        let output = desk.run(arguments);
        let shown = text(&[output.stdout, output.stderr].concat());
        assert!(
            shown.contains("\\u{1b}[31m\\nb") && !shown.contains('\x1b'),
            "{arguments}: {shown}"
        );
    }
}

#[test]
fn a_name_that_begins_like_a_byte_order_mark_is_read_back() {
    let desk = Desk::new();
    desk.write("star.edges", "a \u{feff}hub\nb \u{feff}hub\n");
    desk.write(
        "star.json",
        r#"{"nodes":[{"id":"\ufeffa"},{"id":"a"},{"id":"b"}],
        "links":[{"source":"\ufeffa","target":"a"},{"source":"\ufeffa","target":"b"}]}"#,
    );
    for graph in ["star.edges", "star.json"] {
        desk.succeeds(&format!("solve {graph} --output out"));
        desk.succeeds(&format!("verify {graph} out"));
    }
    assert_eq!(desk.read("out"), "\u{feff}a\n");
}

#[test]
#[cfg(target_os = "linux")]
fn too_many_fields_or_lines_for_the_memory_are_refused() {
    let desk = Desk::new();
    for (content, cause) in [("1 ", "the fields of this row"), ("1 2\n", "lines would take")] {
        desk.write("large.txt", &content.repeat(12_000_000));
        let line = "ulimit -v 400000; RAYON_NUM_THREADS=1 hypercover info large.txt";
        let output = desk.shell(line).output().unwrap();
        let error = text(&output.stderr);
        assert!(output.status.code() == Some(1) && error.contains(cause), "{error}");
    }
}
