//! The columns and rows of each table. Scripts rely on the names, so add freely and rename nothing.

use std::io;

use super::{Cell, streams};
use crate::capture::ReadAhead;
use crate::correlate::{Correlator, Setup};
use crate::model::Model;
use crate::query::Columns;
use crate::record::{CallId, RecordId};

/// Takes one row.
pub type Emit<'a> = dyn FnMut(&[Cell<'_>]) -> io::Result<()> + 'a;

/// Gives the rows that are marked as chosen.
pub type Rows = fn(&Columns, &[bool], &mut Emit<'_>) -> io::Result<()>;

#[rustfmt::skip]
pub const CALLS: &[&str] = &[
    "id", "kind", "start", "end", "caller", "called", "outcome", "status", "setup", "talk", "protocols", "records",
    "messages", "mos", "call_ids",
];

pub fn calls(source: &Columns, chosen: &[bool], emit: &mut Emit<'_>) -> io::Result<()> {
    let (model, strings) = (&*source.model, &source.model.index.strings);
    for id in marked(chosen).map(CallId::at) {
        let (call, course) = (model.call(id), &model.call(id).course);
        emit(&[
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
            Cell::Words(model.protocols_of(id).iter().map(|protocol| protocol.name()).collect()),
            call.records.len().into(),
            course.messages.into(),
            Cell::figure(model.media.worst_mos(id), 3),
            Cell::Words(model.call_ids_of(id)),
        ])?;
    }
    Ok(())
}

#[rustfmt::skip]
pub const RECORDS: &[&str] = &[
    "id", "call", "protocol", "kind", "start", "end", "caller", "called", "outcome", "status", "closed_by", "messages",
    "from", "to", "key",
];

pub fn records(source: &Columns, chosen: &[bool], emit: &mut Emit<'_>) -> io::Result<()> {
    let (model, strings) = (&*source.model, &source.model.index.strings);
    let node = |id| source.names.of(&model.nodes[id]).map_or_else(|| model.nodes[id].to_string(), str::to_owned);
    for id in marked(chosen).map(RecordId::at) {
        let (record, course) = (model.record(id), &model.record(id).course);
        emit(&[
            id.number().into(),
            model.call_of_record(id).number().into(),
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
    Ok(())
}

pub const MESSAGES: &[&str] =
    &["frames", "time", "protocol", "label", "src", "dst", "repeat", "record", "call", "transport", "problems"];

pub fn messages(source: &Columns, chosen: &[bool], emit: &mut Emit<'_>) -> io::Result<()> {
    let (model, mut reader) = (&*source.model, ReadAhead::new(&source.model.index.stores));
    for &id in model.order.iter().filter(|id| chosen[id.index()]) {
        let (message, placement) = (model.message(id), model.placement(id));
        let (flow, problems) = (model.index.flow_of(message), model.problems(id, reader.read(message.location)?));
        emit(&[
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
            problems.into_iter().map(|problem| problem.reason).collect::<Vec<_>>().into(),
        ])?;
    }
    Ok(())
}

pub const LINKS: &[&str] = &["call", "left", "right", "rule", "certain", "evidence"];

pub fn links(
    model: &Model,
    correlator: &Correlator,
    setup: &Setup,
    calls: &[CallId],
    emit: &mut Emit<'_>,
) -> io::Result<()> {
    for &call in calls {
        for link in model.links_of(call) {
            emit(&[
                call.number().into(),
                link.left.number().into(),
                link.right.number().into(),
                model.joins.rule_name(link.rule).into(),
                Cell::Json(link.is_certain.into()),
                correlator.evidence(&setup.rules, &link)?.into(),
            ])?;
        }
    }
    Ok(())
}

pub fn streams(source: &Columns, chosen: &[bool], emit: &mut Emit<'_>) -> io::Result<()> {
    marked(chosen).try_for_each(|row| emit(&streams::cells(&source.model.media.streams[row])))
}

fn marked(chosen: &[bool]) -> impl Iterator<Item = usize> {
    (0..chosen.len()).filter(|&row| chosen[row])
}
