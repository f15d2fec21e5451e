//! Where an individual comes from: the islands and pots that its ancestors passed through.
//!
//! A child follows its better parent. No search depends on this, and checkpoints do not keep it.

use std::borrow::Cow;
use std::sync::Arc;

use hypercover_graph::Cost;
use serde::{Deserialize, Serialize};

/// What has made an individual without a parent, unless its island says otherwise.
pub const SEEDING: &str = "seeding";
/// A long line keeps this many ancestors, of which this many are its first.
const MOST_ANCESTORS: usize = 48;
const FIRST_ANCESTORS: usize = 8;

/// An ancestor, as it was when it left an island or a pot.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Ancestor {
    /// The island or pot.
    pub node: usize,
    /// When it left.
    pub seconds: f64,
    /// Its cost.
    pub cost: Cost,
    /// What last made or improved it there.
    pub operator: Option<Cow<'static, str>>,
    /// For the first ancestor: what it was made from, in the algorithm's words.
    pub origin: Option<Arc<str>>,
    /// How often crossing with individuals from elsewhere improved it there.
    pub crossings: u32,
    /// How many ancestors just before this one are forgotten.
    pub forgotten: u64,
}

/// Ancestors, the earliest first.
pub type Line = Arc<[Ancestor]>;

/// The ancestors of an individual, and what has happened to it since it arrived.
#[derive(Clone, Debug, Default)]
pub struct Descent {
    ancestors: Option<Line>,
    operator: Option<&'static str>,
    /// As in an [`Ancestor`].
    pub origin: Option<Arc<str>>,
    pub(crate) crossings: u32,
}

impl Descent {
    /// The same line, after `operator` has made or improved the individual.
    pub fn after(&self, operator: &'static str) -> Self {
        Self { operator: Some(operator), ..self.clone() }
    }

    /// The whole line, if the individual leaves now. `usual` stands in where no operator was named.
    pub(crate) fn ending(
        &self,
        node: usize,
        seconds: f64,
        cost: Cost,
        usual: &'static str,
    ) -> Line {
        let mut line = self.ancestors.as_deref().unwrap_or_default().to_vec();
        let operator = self.operator.or(line.is_empty().then_some(usual)).map(Cow::from);
        let (origin, crossings) = (self.origin.clone(), self.crossings);
        line.push(Ancestor { node, seconds, cost, operator, origin, crossings, forgotten: 0 });
        if line.len() > MOST_ANCESTORS {
            let dropped = line.remove(FIRST_ANCESTORS);
            line[FIRST_ANCESTORS].forgotten += dropped.forgotten + 1;
        }
        line.into()
    }
}

impl From<Line> for Descent {
    fn from(line: Line) -> Self {
        Self { ancestors: Some(line), ..Self::default() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_line_keeps_its_ends_and_counts_the_rest() {
        let mut line = Line::default();
        for node in 0..100 {
            line = Descent::from(line).ending(node, 0.0, Cost::ZERO, SEEDING);
        }
        assert_eq!((line[0].node, line[MOST_ANCESTORS - 1].node), (0, 99));
        assert_eq!(line.iter().map(|ancestor| ancestor.forgotten + 1).sum::<u64>(), 100);
    }
}
