//! The command `layers`.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::arguments::{Format, TableArguments};
use super::failure::Failure;
use super::load::load;
use super::output::{Cell, Output};
use crate::base::layer::Item;
use crate::base::text::printable;
use crate::base::units::count;
use crate::capture::FrameId;
use crate::model::Dissection;

pub fn run(arguments: &TableArguments, number: u64) -> Result<(), Failure> {
    let loaded = load(&arguments.source)?;
    let frames = loaded.model().index.frames.len();
    let missing =
        || Failure::Usage(format!("There is no frame {number}: the capture holds {}.", count(frames, "frame")));
    let dissection = loaded.model().dissect_frame(FrameId::from_number(number, frames).ok_or_else(missing)?)?;
    if arguments.format == Format::Table {
        return Ok(write_tree(&dissection)?);
    }
    let mut output =
        Output::new(arguments.format, &["protocol", "offset", "length", "fields", "title", "buffer", "problems"])?;
    for buffer in &dissection.buffers {
        for layer in &buffer.layers {
            output.row(&[
                layer.protocol.into(),
                layer.range.start.into(),
                layer.range.len().into(),
                Cell::Json(layer.items.iter().map(item_json).collect()),
                layer.title.as_str().into(),
                buffer.title.as_str().into(),
                Cell::Json(
                    layer
                        .problems
                        .iter()
                        .map(|problem| json!({"offset": problem.offset, "reason": problem.reason}))
                        .collect(),
                ),
            ])?;
        }
    }
    Ok(output.finish()?)
}

fn item_json(item: &Item) -> Value {
    let mut value =
        json!({"name": item.name, "value": item.value, "offset": item.range.start, "length": item.range.len()});
    if let Some(field) = &item.field {
        value["field"] = field.as_str().into();
    }
    if !item.children.is_empty() {
        value["fields"] = item.children.iter().map(item_json).collect();
    }
    value
}

fn write_tree(dissection: &Dissection) -> io::Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    for buffer in &dissection.buffers {
        writeln!(out, "{}, {}", buffer.title, count(buffer.bytes.len(), "byte"))?;
        for layer in &buffer.layers {
            writeln!(
                out,
                "  {}  [offset {}, {}]",
                printable(&layer.title),
                layer.range.start,
                count(layer.range.len(), "byte")
            )?;
            layer.outline().lines().skip(1).try_for_each(|line| writeln!(out, "  {line}"))?;
            layer.problems.iter().try_for_each(|problem| {
                writeln!(out, "    Problem at offset {}: {}", problem.offset, printable(&problem.reason))
            })?;
        }
    }
    out.flush()
}
