//! Scores each two columns as the ends of the edges.
//!
//! Headings that pair up decide. Without such, the first two columns are taken, unless one of them
//! holds no names or two others make a better graph.

mod header;
mod profile;

pub(super) use self::header::{pairing_of, recognise, sheet};
pub(super) use self::profile::Ends;
use self::profile::{Profile, is_date, pairs};
use super::candidates::{CERTAIN, Candidate, LIKELY, Score, leaders};
use super::headings::{Pairing, bare, heads_places, pairing};
use super::sheet::{MOST_COLUMNS, Sheet};
use super::table::widths;
use crate::error::Fault;
use crate::reader::ReadOptions;

/// The first numbers of the scores of columns under a pair of headings. Numbers there may be positions
/// or counts, so words rank higher.
const HEADED_NUMBERS: i32 = 2;
const HEADED_WORDS: i32 = 3;
const HEADED_AS_ENDS: i32 = 4;
/// Without headings, the ends are looked for among so many columns.
const MOST_RIVALS: usize = 8;

/// The likeliest ends.
pub(super) fn candidates<'a>(
    sheet: &Sheet<'a, '_>,
    options: &ReadOptions,
) -> Result<Vec<Candidate<'a, Ends>>, Fault> {
    let profile = Profile { sheet, columns: sheet.columns() };
    if let Some(wanted) = &options.columns {
        return Ok(vec![profile.candidate(CERTAIN, sheet.find_both(wanted)?, "")]);
    }
    let is_blank =
        |at: usize| profile.columns[at].values.is_empty() && sheet.heading(at).is_empty();
    let is_used = |&at: &usize| !sheet.is_row_label(at) && !is_blank(at);
    let mut used = (0..profile.columns.len()).filter(is_used);
    let first = used.next().zip(used.next()).map_or([0, 1], Into::into);
    let mut candidates =
        Vec::from_iter(pairs(profile.columns.len()).filter_map(|it| profile.headed(it)));
    let is_headed =
        |at| candidates.iter().any(|it| it.reading.is_some_and(|ends| ends.contains(at)));
    if candidates.is_empty() && options.format.is_none() {
        candidates.extend(profile.rival(first));
    } else if !first.iter().any(is_headed) {
        candidates.extend(profile.unheaded_score(first).map(|it| profile.candidate(it, first, "")));
    }
    if candidates.iter().all(|it| it.score == LIKELY) {
        candidates.push(profile.candidate(LIKELY, first, ""));
    }
    Ok(leaders(candidates))
}

/// Those of the `candidates` that are taken if the user has settled the layout.
pub(super) fn taken(candidates: &[Candidate<Ends>]) -> Ends {
    candidates.last().and_then(|last| last.reading).unwrap_or([0, 1])
}

impl<'a> Profile<'_, 'a, '_> {
    /// Those names win that tell more items apart, since the others describe those items.
    fn score_of_names(&self, ends: Ends) -> Score {
        let [from, to] = self.both(ends);
        [HEADED_WORDS, from.distinct.union(&to.distinct).count() as i32, -(ends[0] as i32)]
    }

    fn headed(&self, ends: Ends) -> Option<Candidate<'a, Ends>> {
        let kind = pairing_of(&self.sheet.headings, ends)?;
        // The chromosomes of linked markers are mostly the same few.
        let loops =
            self.sheet.body.iter().filter(|row| row.get(ends[0]) == row.get(ends[1])).count();
        let is_loopy =
            2 * loops > self.sheet.body.len() && loops > self.columns[ends[0]].distinct.len();
        let is_fit = !is_loopy
            && self.flaw(ends).is_none()
            && !self.both(ends).iter().any(|it| it.all(is_date));
        let place = -((ends[0] * MOST_COLUMNS + ends[1]) as i32);
        let score = match kind {
            Pairing::Ends if is_fit => [HEADED_AS_ENDS, self.are_words(ends).into(), place],
            Pairing::Ends => [HEADED_NUMBERS, -1, place],
            Pairing::Marked if !is_fit => return None,
            Pairing::Marked if self.are_words(ends) => self.score_of_names(ends),
            Pairing::Marked if heads_places(self.sheet.heading(ends[0])) => {
                [HEADED_NUMBERS, -1, place]
            }
            Pairing::Marked => [HEADED_NUMBERS, self.meet(ends).into(), place],
        };
        // The source comes first, wherever it stands.
        let [from, to] = ends.map(|at| self.sheet.heading(at));
        let is_reversed = pairing(from, to, &[]) < Some(kind) && kind == Pairing::Ends;
        Some(self.candidate(score, if is_reversed { [ends[1], ends[0]] } else { ends }, ""))
    }

    /// Columns that come first may hold names as well as headed ones do.
    fn unheaded_score(&self, first: Ends) -> Option<Score> {
        let [from, to] = self.both(first);
        let is_fit = from.is_like(to)
            && self.flaw(first).is_none()
            && bare(self.sheet.heading(first[0])) != "id";
        is_fit.then(|| {
            if self.meet(first) { self.score_of_names(first) } else { [HEADED_NUMBERS, 0, 1] }
        })
    }

    /// Other columns than the `first` that may be meant, or else why those will not do.
    fn rival(&self, first: Ends) -> Option<Candidate<'a, Ends>> {
        let flaw = self.flaw(first);
        let seen = |at: usize, what| {
            format!("column {} holds {what}, and no vertices; ", self.sheet.label(at))
        };
        let rate = |ends: Ends| {
            let displaced = || first.into_iter().filter(|at| !ends.contains(at));
            let sign = flaw.filter(|(at, _)| !ends.contains(at)).or_else(|| {
                displaced()
                    .find_map(|at| Some((at, self.sign(at, first, ends)?)))
                    .filter(|_| self.meet(ends))
            });
            let ([from, to], [one, other]) = (self.both(ends), self.both(first));
            let is_better = self.are_words(ends) && self.meet(ends) && one.shared(other) == 0;
            let is_beyond_doubt = is_better && displaced().all(|at| !self.columns[at].is_words());
            match sign {
                _ if !from.is_like(to) || self.flaw(ends).is_some() => None,
                Some(_) if is_beyond_doubt => Some(self.candidate(CERTAIN, ends, "")),
                Some((at, what)) => Some(self.candidate(LIKELY, ends, &seen(at, what))),
                None => {
                    is_better.then(|| self.candidate(LIKELY, ends, "other columns share names; "))
                }
            }
        };
        // Ragged rows, or two long ones, say nothing about the other columns.
        let (rows, widths) = (self.sheet.body.len(), widths(self.sheet.body));
        let is_even = widths.start() == widths.end() && (rows > 2 || *widths.end() == rows + 1);
        let is_telling = flaw.is_some() || is_even;
        let others = pairs(self.columns.len().min(MOST_RIVALS));
        let others =
            others.filter(|&ends| is_telling && ends != first && !self.sheet.is_row_label(ends[0]));
        leaders(others.filter_map(rate).collect()).into_iter().next().or_else(|| {
            let (at, what) = flaw?;
            let advice = seen(at, what)
                + "pass --columns with the two that hold the ends, if there are such";
            Some(Candidate::doubt(LIKELY, self.sheet.body.first()?.place, advice))
        })
    }
}
