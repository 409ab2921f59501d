//! The entries of the lists of E-RABs.

use crate::protocol::access::Tree;
use crate::protocol::mobile::{PRIORITY_HELP, QCI_HELP};

#[derive(Clone, Copy)]
enum Part {
    Qos,
    Tunnel,
    Cause,
    Nas,
    /// Present if the first optional bit says so.
    OptionalNas,
}

/// Each entry is an element with a length of its own, so what follows the parts that matter can be left unread.
pub fn entry(tree: &mut Tree<'_>) -> Option<()> {
    use Part::*;
    let (id, contents) = tree.reader.element()?;
    let (optionals, parts): (u32, &[Part]) = match id {
        17 => (1, &[Qos, Tunnel, Nas]),
        52 => (2, &[Qos, Tunnel, OptionalNas]),
        27 => (1, &[Tunnel, Qos]),
        36 => (1, &[Qos, Nas]),
        23 | 39 | 50 | 94 | 200 => (1, &[Tunnel]),
        20 => (5, &[Tunnel]),
        21 | 35 => (1, &[Cause]),
        15 | 37 => (1, &[]),
        _ => return None,
    };
    tree.within(contents, |tree| {
        let _extended = tree.reader.flag()?;
        let has_first_optional = tree.reader.bits(optionals)? >> (optionals - 1) != 0;
        tree.field("E-RAB id", "bearer", |reader| reader.in_root()?.bits(4))?
            .help(Some("The same number as the EPS bearer id."));
        parts.iter().try_for_each(|part| match part {
            Qos => qos(tree),
            Tunnel => tree.tunnel(),
            Cause => tree.cause(),
            OptionalNas if !has_first_optional => Some(()),
            Nas | OptionalNas => tree.nas(),
        })
    })
}

fn qos(tree: &mut Tree<'_>) -> Option<()> {
    let qos = tree.reader.sequence::<2>()?;
    tree.reader.align();
    tree.field("QCI", "qci", |reader| reader.number(1))?.help(Some(QCI_HELP));
    let retention = tree.reader.sequence::<1>()?;
    tree.add("Priority", |reader| reader.bits(4))?.help(Some(PRIORITY_HELP));
    let _pre_emption = tree.reader.bits(2)?;
    tree.reader.end(retention)?;
    if qos.has[0] {
        let guarantee = tree.reader.sequence::<1>()?;
        tree.bit_rates(|reader| reader.wide_number(5))?;
        tree.reader.end(guarantee)?;
    }
    tree.reader.end(qos)
}
