//! A TCAP message: its transaction ids, dialogue portion and components.

use crate::protocol::ber::Element;

pub const ORIGINATING_ID: u32 = 0x48;
pub const DESTINATION_ID: u32 = 0x49;
pub const ABORT_CAUSE: u32 = 0x4a;
pub const DIALOGUE: u32 = 0x6b;
pub const COMPONENTS: u32 = 0x6c;

pub struct Message<'a> {
    pub stage: Stage,
    pub element: Element<'a>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    Unidirectional,
    Begin,
    Continue,
    End,
    Abort,
}

pub struct Component<'a> {
    pub kind: ComponentKind,
    pub element: Element<'a>,
    pub invoke_id: Option<Element<'a>>,
    /// Of the operation, the error or the problem.
    pub code: Option<Element<'a>>,
    pub parameter: Option<Element<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ComponentKind {
    Invoke,
    Result,
    Error,
    Reject,
}

impl<'a> Message<'a> {
    pub fn parse(bytes: &'a [u8]) -> Option<Message<'a>> {
        let element = Element::read(bytes)?;
        let stage = match (element.tag, element.first()?.tag) {
            (0x61, DIALOGUE | COMPONENTS) => Stage::Unidirectional,
            (0x62, ORIGINATING_ID) => Stage::Begin,
            (0x64, DESTINATION_ID) => Stage::End,
            (0x65, ORIGINATING_ID) => Stage::Continue,
            (0x67, DESTINATION_ID) => Stage::Abort,
            _ => return None,
        };
        Some(Message { stage, element })
    }

    /// The request, response or abort within the dialogue portion.
    pub fn dialogue(&self) -> Option<Element<'a>> {
        self.element.at(&[DIALOGUE, 0x28, 0xa0])?.first()
    }

    pub fn context(&self) -> Option<Element<'a>> {
        self.dialogue()?.at(&[0xa1, 0x06]).filter(|context| !context.is_cut)
    }

    pub fn components(&self) -> impl Iterator<Item = Component<'a>> + use<'a> {
        self.element.child(COMPONENTS).into_iter().flat_map(Element::children).filter_map(Component::parse)
    }
}

impl<'a> Component<'a> {
    pub fn parse(element: Element<'a>) -> Option<Component<'a>> {
        const LINKED_ID: u32 = 0x80;
        let kind = match element.tag {
            0xa1 => ComponentKind::Invoke,
            0xa2 | 0xa7 => ComponentKind::Result,
            0xa3 => ComponentKind::Error,
            0xa4 => ComponentKind::Reject,
            _ => return None,
        };
        let mut parts = element.children().peekable();
        let invoke_id = parts.next();
        parts.next_if(|part| kind == ComponentKind::Invoke && part.tag == LINKED_ID);
        let (code, parameter) = match (kind, parts.next()) {
            (ComponentKind::Result, Some(result)) => (result.first(), result.children().nth(1)),
            (_, code) => (code, parts.next()),
        };
        Some(Component { kind, element, invoke_id, code, parameter })
    }

    /// The code, unless it is a global one.
    pub fn code(&self) -> Option<u32> {
        self.code.filter(|code| code.tag == 0x02)?.number()
    }
}

impl Stage {
    pub const ALL: [Stage; 5] = [Stage::Unidirectional, Stage::Begin, Stage::Continue, Stage::End, Stage::Abort];

    pub fn name(self) -> &'static str {
        match self {
            Stage::Unidirectional => "Unidirectional",
            Stage::Begin => "Begin",
            Stage::Continue => "Continue",
            Stage::End => "End",
            Stage::Abort => "Abort",
        }
    }

    pub fn help(self) -> &'static str {
        match self {
            Stage::Unidirectional => "A message outside any dialogue, which gets no answer.",
            Stage::Begin => "Opens a dialogue.",
            Stage::Continue => "Goes on with a dialogue.",
            Stage::End => "Closes a dialogue in the ordinary way.",
            Stage::Abort => "Breaks off a dialogue, or refuses it.",
        }
    }
}
