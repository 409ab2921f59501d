//! The entries of the lists of PDU sessions, with their tunnels and QoS flows.
//!
//! Most hold a *transfer*: a string of bytes from or for the SMF, encoded by itself.

use crate::protocol::access::{Reader, Tree};
use crate::protocol::mobile::{PRIORITY_HELP, QCI_HELP};

pub fn to_set_up(tree: &mut Tree<'_>) -> Option<()> {
    let entry = tree.reader.sequence::<2>()?;
    session_id(tree)?;
    if entry.has[0] {
        tree.nas()?;
    }
    slice(&mut tree.reader)?;
    transfer(tree, request)?;
    tree.reader.end(entry)
}

pub fn to_hand_in(tree: &mut Tree<'_>) -> Option<()> {
    let entry = tree.reader.sequence::<1>()?;
    session_id(tree)?;
    slice(&mut tree.reader)?;
    transfer(tree, request)?;
    tree.reader.end(entry)
}

pub fn to_modify(tree: &mut Tree<'_>) -> Option<()> {
    let entry = tree.reader.sequence::<2>()?;
    session_id(tree)?;
    if entry.has[0] {
        tree.nas()?;
    }
    transfer(tree, request)?;
    tree.reader.end(entry)
}

pub fn set_up(tree: &mut Tree<'_>) -> Option<()> {
    with_transfer(tree, |tree| {
        tree.reader.sequence::<4>()?;
        tree.reader.sequence::<1>()?;
        tunnel(tree)
    })
}

pub fn admitted(tree: &mut Tree<'_>) -> Option<()> {
    with_transfer(tree, |tree| tree.reader.sequence::<4>().and_then(|_| tunnel(tree)))
}

pub fn failed(tree: &mut Tree<'_>) -> Option<()> {
    with_transfer(tree, |tree| tree.reader.sequence::<2>().and_then(|_| tree.cause()))
}

/// A flow that fails here is how a base station starts the fallback of a call to LTE.
pub fn modified(tree: &mut Tree<'_>) -> Option<()> {
    with_transfer(tree, |tree| {
        let [downlink, uplink, accepted, further_tunnels, failed, _] = tree.reader.sequence::<6>()?.has;
        [downlink, uplink].into_iter().filter(|&has| has).try_for_each(|_| tunnel(tree))?;
        if accepted {
            flows(tree, |tree| {
                let flow = tree.reader.sequence::<1>()?;
                flow_id(tree)?;
                tree.reader.end(flow)
            })?;
        }
        if failed && !further_tunnels { flows(tree, flow_with_cause) } else { Some(()) }
    })
}

pub fn to_switch(tree: &mut Tree<'_>) -> Option<()> {
    with_transfer(tree, |tree| tree.reader.sequence::<3>().and_then(|_| tunnel(tree)))
}

pub fn switched(tree: &mut Tree<'_>) -> Option<()> {
    with_transfer(tree, |tree| if tree.reader.sequence::<3>()?.has[0] { tunnel(tree) } else { Some(()) })
}

pub fn to_release(tree: &mut Tree<'_>) -> Option<()> {
    with_transfer(tree, |tree| tree.reader.sequence::<1>().and_then(|_| tree.cause()))
}

pub fn released(tree: &mut Tree<'_>) -> Option<()> {
    with_transfer(tree, |_| Some(()))
}

pub fn listed(tree: &mut Tree<'_>) -> Option<()> {
    let entry = tree.reader.sequence::<1>()?;
    session_id(tree)?;
    tree.reader.end(entry)
}

fn with_transfer(tree: &mut Tree<'_>, read: fn(&mut Tree<'_>) -> Option<()>) -> Option<()> {
    let entry = tree.reader.sequence::<1>()?;
    session_id(tree)?;
    transfer(tree, read)?;
    tree.reader.end(entry)
}

fn transfer(tree: &mut Tree<'_>, read: fn(&mut Tree<'_>) -> Option<()>) -> Option<()> {
    let contents = tree.reader.open()?;
    tree.within(contents, read)
}

fn session_id(tree: &mut Tree<'_>) -> Option<()> {
    tree.reader.align();
    tree.field("PDU session id", "bearer", |reader| reader.number(1))?.help(Some("Names a session of this UE."));
    Some(())
}

fn slice(reader: &mut Reader<'_>) -> Option<()> {
    let slice = reader.sequence::<2>()?;
    let _service_type = reader.bits(8)?;
    if slice.has[0] {
        reader.octets(3)?;
    }
    reader.end(slice)
}

/// The transfer of a request to set up or to modify.
fn request(tree: &mut Tree<'_>) -> Option<()> {
    tree.reader.sequence::<0>()?;
    (0..tree.reader.number(2)?).try_for_each(|_| {
        let (id, contents) = tree.reader.element()?;
        tree.within(contents, |tree| match id {
            139 => tunnel(tree),
            135 => flows(tree, |tree| {
                let flow = tree.reader.sequence::<3>()?;
                flow_to_set_up(tree, flow.has[0], flow.has[1])?;
                tree.reader.end(flow)
            }),
            136 => flows(tree, |tree| {
                let flow = tree.reader.sequence::<2>()?;
                flow_to_set_up(tree, true, flow.has[0])?;
                tree.reader.end(flow)
            }),
            137 => flows(tree, flow_with_cause),
            _ => Some(()),
        })
    })
}

fn tunnel(tree: &mut Tree<'_>) -> Option<()> {
    let tunnel = tree.reader.in_root()?.sequence::<1>()?;
    tree.tunnel()?;
    tree.reader.end(tunnel)
}

fn flows(tree: &mut Tree<'_>, read: fn(&mut Tree<'_>) -> Option<()>) -> Option<()> {
    (0..=tree.reader.bits(6)?).try_for_each(|_| tree.group(read))
}

fn flow_id(tree: &mut Tree<'_>) -> Option<()> {
    tree.add("QoS flow id", |reader| reader.in_root()?.bits(6))?.help(Some("Names a flow within its session."));
    Some(())
}

fn flow_with_cause(tree: &mut Tree<'_>) -> Option<()> {
    let flow = tree.reader.sequence::<1>()?;
    flow_id(tree)?;
    tree.cause()?;
    tree.reader.end(flow)
}

fn flow_to_set_up(tree: &mut Tree<'_>, has_qos: bool, has_bearer: bool) -> Option<()> {
    flow_id(tree)?;
    if has_qos {
        qos(tree)?;
    }
    if has_bearer {
        tree.add("E-RAB id", |reader| reader.in_root()?.bits(4))?.help(Some("The flow's bearer after a move to LTE."));
    }
    Some(())
}

fn qos(tree: &mut Tree<'_>) -> Option<()> {
    let qos = tree.reader.sequence::<4>()?;
    characteristics(tree)?;
    let retention = tree.reader.sequence::<1>()?;
    tree.add("Priority", |reader| Some(reader.bits(4)? + 1))?.help(Some(PRIORITY_HELP));
    let _pre_emption = (tree.reader.enumerated(2)?, tree.reader.enumerated(2)?);
    tree.reader.end(retention)?;
    if qos.has[0] {
        let guarantee = tree.reader.sequence::<4>()?;
        tree.bit_rates(|reader| reader.in_root()?.wide_number(6))?;
        skip_marks(&mut tree.reader, &guarantee.has[..1])?;
        skip_numbers(&mut tree.reader, &guarantee.has[1..3])?;
        tree.reader.end(guarantee)?;
    }
    skip_marks(&mut tree.reader, &qos.has[1..3])?;
    tree.reader.end(qos)
}

/// A standard class by its number, or one that is spelt out.
fn characteristics(tree: &mut Tree<'_>) -> Option<()> {
    let class = |tree: &mut Tree<'_>| {
        tree.reader.in_root()?.align();
        tree.field("5QI", "qci", |reader| reader.number(1)).map(|item| _ = item.help(Some(QCI_HELP)))
    };
    match tree.reader.bits(2)? {
        0 => {
            let standard = tree.reader.sequence::<4>()?;
            class(tree)?;
            if standard.has[0] {
                let _priority = tree.reader.in_root()?.bits(7)?;
            }
            skip_numbers(&mut tree.reader, &standard.has[1..3])?;
            tree.reader.end(standard)
        }
        1 => {
            let spelt_out = tree.reader.sequence::<5>()?;
            let _priority = tree.reader.in_root()?.bits(7)?;
            let _delay_budget = tree.reader.in_root()?.number(2)?;
            let error_rate = tree.reader.sequence::<1>()?;
            let _scalar_and_exponent = (tree.reader.in_root()?.bits(4)?, tree.reader.in_root()?.bits(4)?);
            tree.reader.end(error_rate)?;
            if spelt_out.has[0] {
                class(tree)?;
            }
            if spelt_out.has[1] {
                let _delay_critical = tree.reader.enumerated(2)?;
            }
            skip_numbers(&mut tree.reader, &spelt_out.has[2..4])?;
            tree.reader.end(spelt_out)
        }
        _ => None,
    }
}

/// Optional enumerations that have a single value.
fn skip_marks(reader: &mut Reader<'_>, present: &[bool]) -> Option<()> {
    present.iter().filter(|&&has| has).try_for_each(|_| reader.enumerated(1).map(drop))
}

/// Optional numbers of two bytes, which have a length in front when they lie beyond their first range.
fn skip_numbers(reader: &mut Reader<'_>, present: &[bool]) -> Option<()> {
    let mut skip = || if reader.flag()? { reader.open().map(drop) } else { reader.number(2).map(drop) };
    present.iter().filter(|&&has| has).try_for_each(|_| skip())
}
