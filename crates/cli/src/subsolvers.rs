//! `hypercover subsolvers`.

use anyhow::Result;
use hypercover_portfolio::{Row, SUBSOLVERS};
use serde_json::{Value, json};

use crate::streams;

#[derive(clap::Args)]
pub struct Arguments {
    /// Print a list of JSON objects
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        streams::print(match self.json {
            true => format!("{}\n", Value::from_iter(SUBSOLVERS.iter().map(as_json))),
            false => SUBSOLVERS.iter().map(as_text).collect(),
        })
    }
}

fn as_json(Row { name, family, purpose, credit, .. }: &Row) -> Value {
    json!({ "name": name, "family": family.word(), "purpose": purpose, "credit": credit })
}

fn as_text(Row { name, family, purpose, credit, .. }: &Row) -> String {
    let credit = if credit.is_empty() { String::new() } else { format!("    after {credit}\n") };
    format!("{name} ({family})\n    {purpose}\n{credit}")
}
