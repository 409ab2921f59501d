//! The fields that belong to no protocol of their own.

use super::column::Values;
use super::registry::Source;
use crate::index::MessageId;
use crate::protocol::FieldType::{Address, Duration, Number, Text, Time};
use crate::protocol::{FieldSpec, FieldType};
use crate::record::NodeId;

pub const fn field(name: &'static str, kind: FieldType, help: &'static str, source: Source) -> (FieldSpec, Source) {
    (FieldSpec::new(name, kind, help), source)
}

#[rustfmt::skip]
pub const OF_MODEL: &[(FieldSpec, Source)] = {
    use Source::*;
    &[
        field("call", Number, "The call's number.", Call(|call, out| out.show(call))),
        field("kind", Text, "call, registration, subscription, message, options or other.", Course(|course, out| out.text(course.kind.name()))),
        field("start", Time, "The time of the first message.", Course(|course, out| out.show(course.start))),
        field("end", Time, "The time of the last message.", Course(|course, out| out.show(course.end))),
        field("duration", Duration, "From the first message to the last.", Course(|course, out| out.show(course.end - course.start))),
        field("caller", Text, "The calling number or user.", Course(|course, out| out.symbol(course.caller))),
        field("called", Text, "The called number or user.", Course(|course, out| out.symbol(course.called))),
        field("caller.name", Text, "The caller's display name.", Course(|course, out| out.symbol(course.caller_name))),
        field("called.name", Text, "The called party's display name.", Course(|course, out| out.symbol(course.called_name))),
        field("outcome", Text, "answered, succeeded, cancelled, redirected, failed, unfinished or partial.", Course(|course, out| out.text(course.outcome.name()))),
        field("status", Number, "The last final answer to the opening request.", Course(|course, out| out.maybe(course.status()))),
        field("setup", Duration, "From the first request to the answer.", Course(|course, out| out.maybe(course.setup()))),
        field("answered", Time, "The time of the answer.", Course(|course, out| out.maybe(course.answered))),
        field("released", Time, "The time of the release.", Course(|course, out| out.maybe(course.released))),
        field("talk", Duration, "From the answer to the release.", Course(|course, out| out.maybe(course.talk()))),
        field("messages", Number, "How many messages there are, with retransmissions and without duplicates.", Course(|course, out| out.show(course.messages))),
        field("records", Number, "How many records the call has.", Call(|call, out| out.show(out.model.call(call).records.len()))),
        field("finding", Text, "The id of each finding, such as `no-ack`, the root cause first.", Findings(|(fault, _)| fault.id())),
        field("severity", Text, "error, warning or note, for each finding.", Findings(|(_, severity)| severity.name())),
        field("protocol", Text, "The protocol of each record.", Record(|record, out| out.text(record.protocol.name()))),
        field("key", Text, "The key of each record, which for SIP is the Call-ID.", Record(|record, out| out.symbol(record.key))),
        field("closed_by", Text, "What closed each record.", Record(|record, out| out.maybe(record.closed_by.map(|reason| reason.name())))),
        field("node", Address, "The address and the name of each node that takes part.", Record(|record, out| [record.from, record.to].into_iter().for_each(|id| node(id, out)))),
        field("record", Number, "The number of each message's record.", Message(|id, out| out.show(out.model.placement(id).record))),
        field("frame", Number, "Each frame that carried part of a message.", Message(frames)),
        field("time", Time, "The time of each message.", Message(|id, out| out.show(out.model.message(id).time))),
        field("label", Text, "Each message's label, such as `INVITE` or `486 Busy Here`.", Message(|id, out| out.text(out.model.label(id)))),
        field("src", Address, "The endpoint that each message came from.", Message(|id, out| out.show(flow(id, out).src))),
        field("dst", Address, "The endpoint that each message went to.", Message(|id, out| out.show(flow(id, out).dst))),
        field("port", Number, "Both ports of each message.", Message(|id, out| [flow(id, out).src, flow(id, out).dst].iter().for_each(|end| out.show(end.port)))),
        field("transport", Text, "udp, tcp, sctp, websocket, or tls where an agent reports it.", Message(|id, out| out.text(out.model.message(id).transport.name()))),
        field("repeat", Text, "retransmission or duplicate, on messages that are one.", Message(|id, out| out.maybe(out.model.placement(id).repeat.map(|repeat| repeat.name())))),
        field("cut", Text, "Present on messages whose end is missing from the capture.", Message(|id, out| out.maybe(out.model.message(id).cut.then_some("cut")))),
    ]
};

/// These have a value for every layer of a message's frame that holds them, tunnels included.
/// A name that ends in `.addr` or `.port` reads both the source and the destination.
pub const OF_HEADERS: &[FieldSpec] = &[
    FieldSpec::new("eth.src", Text, "The source MAC address."),
    FieldSpec::new("eth.dst", Text, "The destination MAC address."),
    FieldSpec::new("eth.addr", Text, "Either MAC address."),
    FieldSpec::new("vlan.id", Number, "The VLAN id."),
    FieldSpec::new("vlan.priority", Number, "The VLAN priority."),
    FieldSpec::new("mpls.label", Number, "The MPLS label."),
    FieldSpec::new("pppoe.session", Number, "The PPPoE session id."),
    FieldSpec::new("ip.src", Address, "The IPv4 or IPv6 source, also of tunnels."),
    FieldSpec::new("ip.dst", Address, "The IPv4 or IPv6 destination, also of tunnels."),
    FieldSpec::new("ip.addr", Address, "Either IP address, also of tunnels."),
    FieldSpec::new("ip.dscp", Number, "The differentiated services code point."),
    FieldSpec::new("ip.ttl", Number, "The time to live or hop limit."),
    FieldSpec::new("udp.srcport", Number, "The UDP source port."),
    FieldSpec::new("udp.dstport", Number, "The UDP destination port."),
    FieldSpec::new("udp.port", Number, "Either UDP port."),
    FieldSpec::new("tcp.srcport", Number, "The TCP source port."),
    FieldSpec::new("tcp.dstport", Number, "The TCP destination port."),
    FieldSpec::new("tcp.port", Number, "Either TCP port."),
    FieldSpec::new("sctp.srcport", Number, "The SCTP source port."),
    FieldSpec::new("sctp.dstport", Number, "The SCTP destination port."),
    FieldSpec::new("sctp.port", Number, "Either SCTP port."),
    FieldSpec::new("mtp3.opc", Number, "The originating point code, also in M3UA."),
    FieldSpec::new("mtp3.dpc", Number, "The destination point code, also in M3UA."),
    FieldSpec::new("mtp3.service", Number, "The service indicator, which names the user part."),
    FieldSpec::new("sccp.called", Text, "The global title of the called party."),
    FieldSpec::new("sccp.calling", Text, "The global title of the calling party."),
    FieldSpec::new("sccp.called.ssn", Number, "The called subsystem."),
    FieldSpec::new("sccp.calling.ssn", Number, "The calling subsystem."),
    FieldSpec::new("gre.key", Number, "The GRE key."),
    FieldSpec::new("erspan.session", Number, "The ERSPAN session id."),
    FieldSpec::new("vxlan.vni", Number, "The VXLAN network id."),
    FieldSpec::new("geneve.vni", Number, "The GENEVE network id."),
    FieldSpec::new("gtp.teid", Number, "The GTP-U tunnel id."),
    FieldSpec::new("esp.spi", Number, "The IPsec security parameter index."),
    FieldSpec::new("hep.agent", Number, "The number of the HEP capture agent."),
    FieldSpec::new("hep.correlation_id", Text, "The correlation id that a HEP agent added."),
];

/// The names that layer items carry for a field of [`OF_HEADERS`].
pub fn header_items(name: &str) -> Vec<String> {
    match name.rsplit_once('.') {
        Some((layer, "addr")) => vec![format!("{layer}.src"), format!("{layer}.dst")],
        Some((layer, "port")) => vec![format!("{layer}.srcport"), format!("{layer}.dstport")],
        _ => vec![name.to_owned()],
    }
}

fn node(id: NodeId, out: &mut Values<'_>) {
    let node = &out.model.nodes[id];
    out.show(node);
    out.maybe(out.names.of(node));
}

fn frames(id: MessageId, out: &mut Values<'_>) {
    let model = out.model;
    model.index.frames_of(model.message(id)).iter().for_each(|frame| out.show(frame));
}

fn flow(id: MessageId, out: &Values<'_>) -> crate::base::endpoint::Flow {
    out.model.index.flow_of(out.model.message(id))
}
