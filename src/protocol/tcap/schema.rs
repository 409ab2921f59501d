//! Tables that give names to the elements of an operation's argument and result.

use super::syntax::{Component, ComponentKind};
use crate::base::digits;
use crate::base::layer::Item;
use crate::protocol::ber::{self, Element};
use crate::protocol::gateway::named;
use crate::protocol::{isup, q850};

pub struct Operation {
    pub code: u8,
    /// The short name that engineers use.
    pub label: &'static str,
    pub name: &'static str,
    pub help: &'static str,
    /// Each lists the forms that the parameter takes in the versions of the protocol.
    argument: &'static [Member],
    result: &'static [Member],
}

/// Tag, name, coding, and the field without the protocol's name if there is one.
pub struct Member(pub u32, pub &'static str, pub Coding, pub &'static str);

pub enum Coding {
    Holds(&'static [Member]),
    /// Named, and shown as it is.
    Opaque,
    Hex,
    Integer,
    Choice(&'static [(u32, &'static str)]),
    /// Digits alone, as in an IMSI.
    Digits,
    /// Digits after a byte for their nature and plan.
    Address,
    IsupNumber,
    Cause,
}

impl Operation {
    pub const fn new(code: u8, label: &'static str, name: &'static str, help: &'static str) -> Operation {
        Operation { code, label, name, help, argument: &[], result: &[] }
    }

    pub const fn taking(self, argument: &'static [Member]) -> Operation {
        Operation { argument, ..self }
    }

    pub const fn giving(self, result: &'static [Member]) -> Operation {
        Operation { result, ..self }
    }

    pub fn members(&self, component: &Component<'_>) -> &'static [Member] {
        if component.kind == ComponentKind::Invoke { self.argument } else { self.result }
    }
}

/// The first value of `field` within a parameter.
pub fn find(members: &'static [Member], parameter: Element<'_>, field: &str) -> Option<String> {
    fn within(member: &Member, element: Element<'_>, field: &str) -> Option<String> {
        match member.2 {
            Coding::Holds(members) => {
                matched(members, element).find_map(|(member, child)| within(member?, child, field))
            }
            _ => (member.3 == field).then(|| member.2.read(element))?,
        }
    }
    within(members.iter().find(|member| member.0 == parameter.tag)?, parameter, field)
}

/// `protocol` begins the names of fields.
pub fn describe(member: Option<&Member>, element: Element<'_>, message: &[u8], protocol: &str) -> Item {
    let Some(Member(_, name, coding, field)) = member else { return element.describe(message) };
    let mut item = Item::new(*name, "", element.range(message));
    match (coding, coding.read(element)) {
        (Coding::Holds(members), _) => {
            let children = matched(members, element).map(|(member, child)| describe(member, child, message, protocol));
            item.children.extend(children);
        }
        (_, Some(value)) => {
            (item.value, item.field) = (value, (!field.is_empty()).then(|| format!("{protocol}.{field}")))
        }
        (_, None) => item = Item { name: item.name, ..element.describe(message) },
    }
    item
}

/// Each child with its member. Where members share a tag, their order tells them apart.
pub fn matched<'a>(
    members: &'static [Member],
    parent: Element<'a>,
) -> impl Iterator<Item = (Option<&'static Member>, Element<'a>)> {
    let mut next = 0;
    parent.children().map(move |child| {
        let place = (next..members.len()).find(|&place| members[place].0 == child.tag);
        // A table of one member describes a list.
        next = place.filter(|_| members.len() > 1).map_or(next, |place| place + 1);
        (place.map(|place| &members[place]), child)
    })
}

impl Coding {
    fn read(&self, element: Element<'_>) -> Option<String> {
        let content = Some(element.content).filter(|_| !element.is_cut && !element.is_constructed)?;
        match self {
            Coding::Holds(_) | Coding::Opaque => None,
            Coding::Hex => Some(ber::hex(content)),
            Coding::Integer => element.number().map(|number| number.to_string()),
            Coding::Choice(names) => {
                let number = element.number()?;
                Some(named(names.iter().find(|name| name.0 == number).map(|name| name.1), number))
            }
            Coding::Digits => Some(digits::mobile(content)),
            Coding::Address => content.get(1..).map(digits::mobile),
            Coding::IsupNumber => Some(isup::digits_of(content)),
            Coding::Cause => isup::cause_of(content).map(|cause| named(q850::cause_name(cause.into()), cause)),
        }
    }
}
