//! `hypercover subsolvers`.

use anyhow::Result;
use hypercover_auto::{Row, SUBSOLVERS};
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
        if self.json {
            let object = |Row { name, family, purpose, credit, .. }: &Row| json!({ "name": name, "family": family.word(), "purpose": purpose, "credit": credit });
            return streams::print(format!(
                "{}\n",
                Value::from_iter(SUBSOLVERS.iter().map(object))
            ));
        }
        let entry = |Row { name, family, purpose, credit, .. }: &Row| {
            let credit =
                if credit.is_empty() { String::new() } else { format!("    after {credit}\n") };
            format!("{name} ({family})\n    {purpose}\n{credit}")
        };
        streams::print(SUBSOLVERS.iter().map(entry).collect::<String>())
    }
}
