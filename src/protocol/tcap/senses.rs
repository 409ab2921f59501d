//! What a message gives away.

use super::Application;
use super::schema::{self, Coding, Member};
use super::syntax::{DESTINATION_ID, Message, ORIGINATING_ID};
use crate::base::sense::{Marks, Sense};
use crate::protocol::ber::Element;
use crate::protocol::isup;

const PROTOCOL_VERSION: u32 = 0x80;

pub fn mark(application: &Application, message: &Message<'_>, marks: &mut Marks<'_>) {
    message.element.mark_outline(marks, &|_, _| {});
    let ids = [ORIGINATING_ID, DESTINATION_ID].map(|tag| message.element.child(tag));
    let version = message.dialogue().and_then(|dialogue| dialogue.child(PROTOCOL_VERSION));
    ids.into_iter().chain([version]).flatten().for_each(|element| marks.keep(element.content, 4));
    for component in message.components() {
        let members = application.operation(&component).map(|operation| operation.members(&component));
        if let (Some(members), Some(parameter)) = (members, component.parameter) {
            mark_member(members.iter().find(|member| member.0 == parameter.tag), parameter, marks);
        }
    }
}

fn mark_member(member: Option<&Member>, element: Element<'_>, marks: &mut Marks<'_>) {
    let (Some(Member(_, _, coding, field)), content) = (member, element.content) else { return };
    match coding {
        Coding::Holds(members) => {
            schema::matched(members, element).for_each(|(member, child)| mark_member(member, child, marks))
        }
        _ if element.is_constructed => {}
        Coding::Hex if *field == "call_reference" => marks.add(content, Sense::Token),
        Coding::Opaque | Coding::Hex => {}
        Coding::Integer | Coding::Choice(_) => marks.keep(content, 5),
        Coding::Digits => marks.add(content, Sense::DIGITS),
        Coding::Address => {
            marks.keep(content, 1);
            marks.after(content, 1, Sense::DIGITS);
        }
        Coding::IsupNumber => isup::mark_number(content, 2, marks),
        Coding::Cause => isup::mark_cause(content, marks),
    }
}
