//! Keeps the files that a run would write over, under a bounded number of names.
//!
//! The first copies are numbered, and are never replaced, since a user's own file may have such a
//! name. After those, one name holds the latest copy and one the best of the others.

use std::io;
use std::path::{Path, PathBuf};

const NUMBERS: [&str; 3] = ["1", "2", "3"];
const LATEST: &str = "~last~";
const BEST: &str = "~best~";

/// The plan to move one file out of the way.
#[derive(Clone, Debug)]
pub struct Move {
    /// The file.
    pub from: PathBuf,
    /// Its name as a copy.
    pub to: PathBuf,
    /// Whether what has that name now becomes the best copy.
    is_promoting: bool,
}

impl Move {
    /// Plans to give all `files` the same suffix. `is_better` compares two copies of a file.
    pub fn all(files: &[PathBuf], is_better: impl Fn(&Path, &Path) -> bool) -> Vec<Self> {
        let is_taken = |copy: &Path| copy.symlink_metadata().is_ok();
        let is_free =
            |suffix: &&str| files.iter().all(|file| !is_taken(&file.with_added_extension(suffix)));
        let suffix = NUMBERS.into_iter().find(is_free).unwrap_or(LATEST);
        let plan = |file: &PathBuf| {
            let [to, best] = [suffix, BEST].map(|suffix| file.with_added_extension(suffix));
            let is_promoting = is_taken(&to) && (!is_taken(&best) || is_better(&to, &best));
            Self { from: file.clone(), to, is_promoting }
        };
        files.iter().map(plan).collect()
    }

    /// Moves the file.
    pub fn make(&self) -> io::Result<()> {
        if self.is_promoting {
            std::fs::rename(&self.to, self.from.with_added_extension(BEST))?;
        }
        std::fs::rename(&self.from, &self.to)
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn the_first_the_latest_and_the_best_are_kept() {
        let folder = tempfile::tempdir().unwrap();
        let (file, read) = (folder.path().join("out"), |it: &Path| fs::read(it).unwrap()[0]);
        for value in [5, 4, 3, 2, 7, 9, 1, 8, 6] {
            fs::write(&file, [value]).unwrap();
            Move::all(std::slice::from_ref(&file), |a, b| read(a) > read(b))[0].make().unwrap();
        }
        let kept = ["1", "2", "3", BEST, LATEST].map(|it| read(&file.with_added_extension(it)));
        assert_eq!((kept, fs::read_dir(folder.path()).unwrap().count()), ([5, 4, 3, 9, 6], 5));
    }
}
