//! The command `kpis`.

use clap::Args;

use super::arguments::TableArguments;
use super::failure::Failure;
use super::load::load;
use super::output::{Cell, Output};
use crate::analysis::indicators::{DEFAULT_SLOW_LIMIT_MS, Indicator, Measures};
use crate::base::time::Span;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    table: TableArguments,
    /// An attempt that waits longer for ringing or a final answer is inadequately handled
    #[arg(long, value_name = "MS", default_value_t = DEFAULT_SLOW_LIMIT_MS)]
    limit_ms: u32,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let loaded = load(&arguments.table.source)?;
    let measures = Measures::of(loaded.model(), &loaded.chosen_calls()?)?;
    let mut output = Output::new(arguments.table.format, &["name", "value", "unit", "samples"])?;
    let limit = Span::from_millis(arguments.limit_ms.into());
    for Indicator { name, value, unit, samples } in measures.indicators(loaded.model(), limit) {
        let value = match unit {
            "calls" | "responses" => value.map(|count| count as u64).into(),
            "s" | "1/s" => Cell::figure(value, 6),
            _ => Cell::figure(value, 3),
        };
        output.row(&[name.into(), value, unit.into(), samples.into()])?;
    }
    Ok(output.finish()?)
}
