//! Integer programmes in MPS that are an independent set or a cover.

mod model;
mod sections;

use hypercover_graph::{Decimal, Instance, Names, Problem, Sets};

use self::model::{Column, Demand, Model};
pub(crate) use self::sections::recognise;
use super::from_members;
use crate::error::{Fault, quoted};
use crate::programme::LEGEND;
use crate::reader::Reader;

/// How the objective of an integer programme follows from the weight of a solution.
#[derive(Clone, Debug)]
pub struct Objective {
    constant: Decimal,
    is_negated: bool,
}

impl Objective {
    /// Its value where the variables that are 1 have this `weight`.
    pub fn value(&self, weight: &Decimal) -> Decimal {
        if self.is_negated { &self.constant - weight } else { &self.constant + weight }
    }
}

pub(crate) fn parse(text: &str, reader: &mut Reader) -> Result<Instance, Fault> {
    let mut model = sections::read(text)?;
    model.take_out_constants();
    let (members, stated) = groups(&mut model)?;
    let gains = model.columns.iter().any(|column| model.gain(column).is_positive());
    let usual = if model.maximises || gains { Problem::IndependentSet } else { Problem::Cover };
    let problem = stated.unwrap_or(usual);
    let is_negated = model.maximises == (problem == Problem::Cover);
    let costs = model.columns.iter().any(|column| column.cost.is_positive());
    // Some programs write no sense, though the model maximises.
    let lacks_sense = !model.has_sense && !text.trim_start_matches("* ").starts_with(LEGEND);
    if problem == Problem::IndependentSet && lacks_sense && costs && !gains {
        return Err("the model minimises and no cost is negative, so it is best to take nothing; \
                    to maximise, add the line `OBJSENSE MAX` above `ROWS`"
            .into());
    }

    let mut loops = Vec::new();
    for (column, v) in model.columns.iter().zip(0..) {
        match column.fixed_at().map_err(|why| column.refusal(why))? {
            Some(is_one) if is_one == (problem == Problem::Cover) => loops.push(v),
            Some(_) => reader.statement.outside.push(column.name.into()),
            None => {}
        }
    }
    let fixed = loops.len() + reader.statement.outside.len();
    let sense = if model.maximises { "maximises" } else { "minimises" };
    reader.tell(format!("it {sense}, and fixes {fixed} of its variables"));
    reader.statement.problem = Some(problem);
    let signed = |Column { cost, .. }: &Column| match is_negated {
        true => &Decimal::default() - cost,
        false => cost.clone(),
    };
    let weights = reader.wants_weights().then(|| model.columns.iter().map(signed).collect());
    if weights.is_some() && (is_negated || !model.constant.is_zero()) {
        reader.statement.objective = Some(Objective { constant: model.constant, is_negated });
    }
    let names = Names::Texts(model.columns.iter().map(|column| column.name.into()).collect());
    Ok(Instance { loops, weights, ..from_members(model.columns.len(), &members, names)? })
}

/// The groups of the rows, and the problem that those state. Rows that fix variables become bounds.
fn groups(model: &mut Model) -> Result<(Sets, Option<Problem>), Fault> {
    let (mut members, mut stated) = (Sets::default(), None);
    for row in model.rows.iter().filter(|row| row.kind != 'N') {
        let refuse = |why: &str| {
            let kinds = "neither \"at most one\" nor \"all but one\"";
            Fault::at(row.place, format!("the row {} is {kinds}: {why}", quoted(row.name)))
        };
        let demand = row.demand().map_err(|why| refuse(&why))?;
        let variables = || row.terms.iter().map(|&(v, _)| v);
        let problem = match demand {
            Demand::AtMostOne => Some(Problem::IndependentSet),
            Demand::AllButOne => Some(Problem::Cover),
            _ => None,
        };
        if problem.is_some_and(|problem| *stated.get_or_insert(problem) != problem) {
            return Err(refuse("rows of both kinds stand in this model"));
        }
        for v in variables() {
            model.columns[v as usize].meet(demand, row.most());
        }
        // A row of one variable says nothing, but is still an item that it takes.
        if problem.is_some() || (demand == Demand::Nothing && row.terms.len() < 2) {
            members.push(variables());
        }
    }
    Ok((members, stated))
}
