//! The ASN.1 of H.248.1 Annex A, as rules that turn it into the same tree as the text.

use Format::*;
use Shape::*;

/// What an element with this tag becomes.
pub struct Rule(pub u32, pub Shape);

#[derive(Clone, Copy)]
pub enum Shape {
    /// Its children stand in its place.
    Through(&'static [Rule]),
    Group(&'static str, &'static [Rule]),
    Leaf(&'static str, Format),
    /// Gives the item around it its value.
    Value(Format),
    /// Gives the item around it the name of a package's property, event or signal.
    PackageName,
    /// Named, and shown as it is.
    Opaque(&'static str),
    /// Local or Remote.
    Description(&'static str),
}

#[derive(Clone, Copy)]
pub enum Format {
    Number,
    Text,
    /// An octet string that should hold one more element.
    Wrapped,
    Choice(&'static [&'static str]),
    Context,
    Termination,
    Sender,
}

pub const MESSAGE: &[Rule] = &[Rule(
    0x30,
    Through(&[
        Rule(0xa0, Opaque("Authentication")),
        Rule(
            0xa1,
            Through(&[
                Rule(0x80, Leaf("Version", Number)),
                Rule(0xa1, Leaf("Sender", Sender)),
                Rule(0xa2, Through(&[Rule(0xa0, ERROR), Rule(0xa1, Through(TRANSACTIONS))])),
            ]),
        ),
    ]),
)];

#[rustfmt::skip]
pub const TRANSACTIONS: &[Rule] = &[
    Rule(0xa0, Group("Transaction", &[ID, Rule(0xa1, Through(&[Rule(0x30, Group("Context", &[
        Rule(0x80, Value(Context)),
        Rule(0xa1, CONTEXT_PROPERTIES),
        Rule(0xa2, Opaque("ContextAudit")),
        Rule(0xa3, Through(&[Rule(0x30, Through(&[
            Rule(0xa0, Through(COMMANDS)), Rule(0x81, Opaque("Optional")), Rule(0x82, Opaque("WildcardReturn")),
        ]))])),
    ]))]))])),
    Rule(0xa1, Group("Pending", &[ID])),
    Rule(0xa2, Group("Reply", &[ID, Rule(0x81, Opaque("ImmAckRequired")), Rule(0xa2, Through(&[
        Rule(0xa0, ERROR),
        Rule(0xa1, Through(&[Rule(0x30, Group("Context", &[
            Rule(0x80, Value(Context)), Rule(0xa1, ERROR), Rule(0xa2, CONTEXT_PROPERTIES), Rule(0xa3, Through(REPLIES)),
        ]))])),
    ]))])),
    Rule(0xa3, Group("TransactionResponseAck", &[Rule(0x30, Through(&[Rule(0x80, Leaf("First", Number)), Rule(0x81, Leaf("Last", Number))]))])),
    Rule(0xa4, Group("Segment", &[ID])),
];

const ID: Rule = Rule(0x80, Value(Number));
const ERROR: Shape = Group("Error", &[ID, Rule(0x81, Leaf("Text", Text))]);
const TERMINATION: Rule = Rule(0xa0, Value(Termination));
const TERMINATIONS: Rule = Rule(0xa0, Through(&[Rule(0x30, Value(Termination))]));
const CONTEXT_PROPERTIES: Shape = Through(&[
    Rule(0x80, Leaf("Priority", Number)),
    Rule(0x81, Leaf("Emergency", Number)),
    Rule(0xa2, Opaque("Topology")),
]);

#[rustfmt::skip]
const COMMANDS: &[Rule] = &[
    Rule(0xa0, Group("Add", CHANGE)),
    Rule(0xa1, Group("Move", CHANGE)),
    Rule(0xa2, Group("Modify", CHANGE)),
    Rule(0xa3, Group("Subtract", &[TERMINATIONS, Rule(0xa1, Opaque("Audit"))])),
    Rule(0xa4, Group("AuditCapability", &[TERMINATION, Rule(0xa1, Opaque("Audit"))])),
    Rule(0xa5, Group("AuditValue", &[TERMINATION, Rule(0xa1, Opaque("Audit"))])),
    Rule(0xa6, Group("Notify", &[TERMINATIONS, Rule(0xa1, OBSERVED), Rule(0xa2, ERROR)])),
    Rule(0xa7, Group("ServiceChange", &[TERMINATIONS, Rule(0xa1, Group("Services", &[
        Rule(0x80, Leaf("Method", Choice(&["Failover", "Forced", "Graceful", "Restart", "Disconnected", "HandOff"]))),
        Rule(0xa1, Opaque("ServiceChangeAddress")),
        Rule(0x82, Leaf("Version", Number)),
        Rule(0xa3, Opaque("Profile")),
        Rule(0xa4, Through(&[Rule(0x04, Leaf("Reason", Wrapped))])),
        Rule(0x85, Leaf("Delay", Number)),
    ]))])),
];

#[rustfmt::skip]
const REPLIES: &[Rule] = &[
    Rule(0xa0, Group("Add", CHANGED)),
    Rule(0xa1, Group("Move", CHANGED)),
    Rule(0xa2, Group("Modify", CHANGED)),
    Rule(0xa3, Group("Subtract", CHANGED)),
    Rule(0xa4, Group("AuditCapability", AUDITED)),
    Rule(0xa5, Group("AuditValue", AUDITED)),
    Rule(0xa6, Group("Notify", &[TERMINATIONS, Rule(0xa1, ERROR)])),
    Rule(0xa7, Group("ServiceChange", &[TERMINATIONS, Rule(0xa1, Through(&[Rule(0xa0, ERROR), Rule(0xa1, Opaque("Services"))]))])),
];

#[rustfmt::skip]
const CHANGE: &[Rule] = &[TERMINATIONS, Rule(0xa1, Through(&[
    Rule(0xa0, MEDIA), Rule(0xa3, EVENTS), Rule(0xa5, SIGNALS), Rule(0xa6, Opaque("DigitMap")), Rule(0xa7, Opaque("Audit")),
    Rule(0xa8, STATISTICS),
]))];
#[rustfmt::skip]
const RETURNED: Shape = Through(&[
    Rule(0xa0, ERROR), Rule(0xa1, MEDIA), Rule(0xa4, EVENTS), Rule(0xa6, SIGNALS), Rule(0xa7, Opaque("DigitMap")),
    Rule(0xa8, OBSERVED), Rule(0xa9, STATISTICS), Rule(0xaa, Opaque("Packages")),
]);
const CHANGED: &[Rule] = &[TERMINATIONS, Rule(0xa1, RETURNED)];
const AUDITED: &[Rule] = &[TERMINATIONS, Rule(0xa1, ERROR), Rule(0xa2, Through(&[TERMINATION, Rule(0xa1, RETURNED)]))];

#[rustfmt::skip]
const MEDIA: Shape = Group("Media", &[
    Rule(0xa0, Group("TerminationState", &[
        Rule(0xa0, Through(PROPERTIES)), Rule(0x82, Leaf("ServiceStates", Choice(&["Test", "OutOfService", "InService"]))),
    ])),
    Rule(0xa1, Through(&[Rule(0xa0, STREAM), Rule(0xa1, Through(&[Rule(0x30, Group("Stream", &[ID, Rule(0xa1, STREAM)]))]))])),
]);
#[rustfmt::skip]
const STREAM: Shape = Through(&[
    Rule(0xa0, Group("LocalControl", &[
        Rule(0x80, Leaf("Mode", Choice(&["SendOnly", "ReceiveOnly", "SendReceive", "Inactive", "Loopback"]))),
        Rule(0x81, Leaf("ReservedValue", Number)),
        Rule(0x82, Leaf("ReservedGroup", Number)),
        Rule(0xa3, Through(PROPERTIES)),
    ])),
    Rule(0xa1, Description("Local")),
    Rule(0xa2, Description("Remote")),
    Rule(0xa3, STATISTICS),
]);

pub const PROPERTY: Shape =
    Group("Property", &[Rule(0x80, PackageName), Rule(0xa1, Through(&[Rule(0x04, Value(Wrapped))]))]);
const PROPERTIES: &[Rule] = &[Rule(0x30, PROPERTY)];
const NAMED: Shape = Group("Item", &[Rule(0x80, PackageName), Rule(0x81, Leaf("Stream", Number))]);
const EVENT_LIST: &[Rule] = &[ID, Rule(0xa1, Through(&[Rule(0x30, NAMED)]))];
const EVENTS: Shape = Group("Events", EVENT_LIST);
const OBSERVED: Shape = Group("ObservedEvents", EVENT_LIST);
const SIGNALS: Shape = Group("Signals", &[Rule(0xa0, NAMED), Rule(0xa1, Opaque("SignalList"))]);
const STATISTICS: Shape = Group("Statistics", PROPERTIES);

/// The name that the text encoding has for a package's item, as far as it is known.
pub fn package_item(package: u16, item: u16) -> String {
    #[rustfmt::skip]
    const BASIC: [&str; 13] = ["g", "root", "tonegen", "tonedet", "dg", "dd", "cg", "cd", "al", "ct", "nt", "rtp", "tdmc"];
    let package_name = match package {
        1..=13 => BASIC[usize::from(package) - 1],
        0x1d => "an",
        0x1e => "bcp",
        0x21 => "gb",
        0x22 => "bt",
        0x29 => "chp",
        0x2f => "threegup",
        0x45 => "it",
        0x98 => "hangterm",
        _ => &format!("{package:04x}"),
    };
    let item_name = match (package_name, item) {
        ("cg", 0x30) => "dt",
        ("cg", 0x31) => "rt",
        ("cg", 0x32) => "bt",
        ("cg", 0x33) => "ct",
        ("al", 4) => "on",
        ("al", 5) => "of",
        ("tdmc", 8) => "ec",
        ("it", 1) => "ito",
        ("hangterm", 1) => "thb",
        _ => &format!("{item:04x}"),
    };
    format!("{package_name}/{item_name}")
}
