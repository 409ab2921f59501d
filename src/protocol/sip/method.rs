//! The methods that records tell apart, and the kind of conversation that each belongs to.

use crate::protocol::Kind;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Method {
    Invite,
    Ack,
    Bye,
    Cancel,
    Prack,
    Update,
    Info,
    Refer,
    Register,
    Subscribe,
    Notify,
    Options,
    Message,
    #[default]
    Other,
}

impl Method {
    pub(super) fn of(name: &[u8]) -> Method {
        match name {
            b"INVITE" => Method::Invite,
            b"ACK" => Method::Ack,
            b"BYE" => Method::Bye,
            b"CANCEL" => Method::Cancel,
            b"PRACK" => Method::Prack,
            b"UPDATE" => Method::Update,
            b"INFO" => Method::Info,
            b"REFER" => Method::Refer,
            b"REGISTER" => Method::Register,
            b"SUBSCRIBE" => Method::Subscribe,
            b"NOTIFY" => Method::Notify,
            b"OPTIONS" => Method::Options,
            b"MESSAGE" => Method::Message,
            _ if name.iter().any(u8::is_ascii_lowercase) => Method::of(&name.to_ascii_uppercase()),
            _ => Method::Other,
        }
    }

    /// The kind of conversation that a request opens when it stands outside a dialog.
    pub fn opens(self) -> Option<Kind> {
        match self {
            Method::Invite => Some(Kind::Call),
            Method::Register => Some(Kind::Registration),
            Method::Subscribe => Some(Kind::Subscription),
            Method::Message => Some(Kind::Message),
            Method::Options => Some(Kind::Options),
            Method::Info | Method::Refer | Method::Notify | Method::Other => Some(Kind::Other),
            Method::Ack | Method::Bye | Method::Cancel | Method::Prack | Method::Update => None,
        }
    }

    /// The kind of conversation that a message points to when its opening was missed.
    pub fn belongs_to(self) -> Kind {
        match self {
            Method::Notify => Kind::Subscription,
            Method::Info | Method::Refer => Kind::Call,
            _ => self.opens().unwrap_or(Kind::Call),
        }
    }
}
