//! The commands that list messages, records, calls and fields.

use super::arguments::{Format, TableArguments};
use super::failure::Failure;
use super::load::load;
use super::output::{Cell, Output};
use crate::capture::ReadAhead;
use crate::query::{Level, all_fields};
use crate::record::RecordId;

pub fn messages(arguments: &TableArguments) -> Result<(), Failure> {
    let loaded = load(&arguments.source)?;
    let (model, chosen) = (loaded.model(), loaded.chosen(Level::Message)?);
    let names =
        &["frames", "time", "protocol", "label", "src", "dst", "repeat", "record", "call", "transport", "problems"];
    let (mut output, mut reader) = (Output::new(arguments.format, names)?, ReadAhead::new(&model.index.stores));
    for &id in model.order.iter().filter(|id| chosen[id.index()]) {
        let (message, placement) = (model.message(id), model.placement(id));
        let flow = model.index.flow_of(message);
        output.row(&[
            model.index.frames_of(message).iter().map(|frame| frame.number()).collect::<Vec<_>>().into(),
            message.time.into(),
            message.protocol.name().into(),
            model.label(id).into(),
            flow.src.to_string().into(),
            flow.dst.to_string().into(),
            placement.repeat.map(|repeat| repeat.name()).into(),
            placement.record.number().into(),
            model.call_of(id).number().into(),
            message.transport.name().into(),
            model
                .problems(id, reader.read(message.location)?)
                .into_iter()
                .map(|problem| problem.reason)
                .collect::<Vec<_>>()
                .into(),
        ])?;
    }
    Ok(output.finish()?)
}

pub fn records(arguments: &TableArguments) -> Result<(), Failure> {
    let loaded = load(&arguments.source)?;
    let (model, chosen) = (loaded.model(), loaded.chosen(Level::Record)?);
    let names = &[
        "id",
        "call",
        "protocol",
        "kind",
        "start",
        "end",
        "caller",
        "called",
        "outcome",
        "status",
        "closed_by",
        "messages",
        "from",
        "to",
        "key",
    ];
    let mut output = Output::new(arguments.format, names)?;
    let node =
        |id| loaded.columns.names.of(&model.nodes[id]).map_or_else(|| model.nodes[id].to_string(), str::to_owned);
    for (row, record) in model.records.iter().enumerate().filter(|(row, _)| chosen[*row]) {
        let (course, strings) = (&record.course, &model.index.strings);
        output.row(&[
            RecordId::at(row).number().into(),
            model.call_of_record(RecordId::at(row)).number().into(),
            record.protocol.name().into(),
            course.kind.name().into(),
            course.start.into(),
            course.end.into(),
            strings.known(course.caller).into(),
            strings.known(course.called).into(),
            course.outcome.name().into(),
            course.status().into(),
            record.closed_by.map(|reason| reason.name()).into(),
            course.messages.into(),
            node(record.from).into(),
            node(record.to).into(),
            strings.known(record.key).into(),
        ])?;
    }
    Ok(output.finish()?)
}

pub fn calls(arguments: &TableArguments) -> Result<(), Failure> {
    let loaded = load(&arguments.source)?;
    let model = loaded.model();
    let names = &[
        "id",
        "kind",
        "start",
        "end",
        "caller",
        "called",
        "outcome",
        "status",
        "setup",
        "talk",
        "protocols",
        "records",
        "messages",
        "mos",
        "call_ids",
    ];
    let mut output = Output::new(arguments.format, names)?;
    for id in loaded.chosen_calls()? {
        let (call, strings) = (model.call(id), &model.index.strings);
        let course = &call.course;
        output.row(&[
            id.number().into(),
            course.kind.name().into(),
            course.start.into(),
            course.end.into(),
            strings.known(course.caller).into(),
            strings.known(course.called).into(),
            course.outcome.name().into(),
            course.status().into(),
            course.setup().into(),
            course.talk().into(),
            model.protocols_of(id).iter().map(|protocol| protocol.name()).collect::<Vec<_>>().into(),
            call.records.len().into(),
            course.messages.into(),
            Cell::figure(model.media.worst_mos(id), 3),
            model.call_ids_of(id).into(),
        ])?;
    }
    Ok(output.finish()?)
}

pub fn fields(format: Format) -> Result<(), Failure> {
    let mut output = Output::new(format, &["name", "type", "help"])?;
    all_fields()
        .iter()
        .try_for_each(|field| output.row(&[field.name.as_str().into(), field.kind.name().into(), field.help.into()]))?;
    Ok(output.finish()?)
}
