//! The timings of the IMS benchmark, ETSI TS 186 008.

use crate::analysis::tree::Transaction;
use crate::base::time::{Span, Timestamp};
use crate::index::MessageId;
use crate::model::Model;
use crate::protocol::Kind;
use crate::protocol::sip::{Facts, Method};
use crate::record::{CallId, Outcome, Record};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Timing {
    Ses1,
    Ses2,
    Rel1,
    Reg1,
    Reg2,
    Reg4,
    Pmm1,
}

pub type Leg<'a> = (&'a Record, Vec<Transaction>);

impl Timing {
    /// Each with its name, and what it measures.
    pub const ALL: [(Timing, &str, &str); 7] = [
        (Timing::Ses1, "SES1", "INVITE to ACK, without the ringing"),
        (Timing::Ses2, "SES2", "INVITE from end to end"),
        (Timing::Rel1, "REL1", "BYE to 200"),
        (Timing::Reg1, "REG1", "First REGISTER to 401"),
        (Timing::Reg2, "REG2", "Second REGISTER to 200"),
        (Timing::Reg4, "REG4", "Re-REGISTER to 200"),
        (Timing::Pmm1, "PMM1", "MESSAGE to 200"),
    ];
}

pub fn measure(model: &Model, call: CallId, legs: &[Leg<'_>], mut found: impl FnMut(Timing, Span)) {
    let first = model.record(model.call(call).first_leg);
    let sip = |id: Option<MessageId>| model.message(id?).summary.sip();
    let all = || legs.iter().flat_map(|(_, transactions)| transactions);
    // The hop where a request came first is the one nearest to its sender.
    for (method, timing) in [(Method::Bye, Timing::Rel1), (Method::Message, Timing::Pmm1)] {
        let of_method =
            all().filter(|transaction| sip(transaction.request).is_some_and(|facts| facts.method == method));
        let accepted = of_method.filter(|transaction| sip(transaction.answer).is_some_and(is_success));
        let earliest = accepted.min_by_key(|transaction| model.message(transaction.messages[0]).time);
        earliest.and_then(|transaction| transaction.delay(model)).into_iter().for_each(|delay| found(timing, delay));
    }
    match first.course.kind {
        Kind::Call if model.call(call).course.outcome == Outcome::Answered => {
            _ = session(model, call, first, &mut found)
        }
        Kind::Registration => {
            let nearest = legs.iter().filter(|(leg, _)| (leg.from, leg.protocol) == (first.from, first.protocol));
            nearest.for_each(|(_, transactions)| registration(model, transactions, &mut found))
        }
        _ => {}
    }
}

fn session(model: &Model, call: CallId, first: &Record, found: &mut impl FnMut(Timing, Span)) -> Option<()> {
    let answered = model.call(call).course.answered?;
    let is_on_the_way = |leg: &&Record| {
        leg.protocol.name() == "sip" && leg.course.outcome == Outcome::Answered && leg.course.start <= answered
    };
    let last = model.records_of(call).filter(is_on_the_way).max_by_key(|leg| leg.course.start)?;
    let (picked_up, start) = (last.course.answered?, times(model, first, Method::Invite, None).next()?);
    let rang = times(model, last, Method::Invite, Some(180)).next().filter(|&time| time <= picked_up);
    if let Some(acknowledged) = times(model, last, Method::Ack, None).find(|&time| time >= picked_up) {
        let span = (rang.unwrap_or(picked_up) + (acknowledged - picked_up)) - start;
        // It is negative where the capture's clock went back.
        (span >= Span::ZERO).then(|| found(Timing::Ses1, span));
    }
    // After a challenge, it is the caller's later try that travels.
    let sent = times(model, first, Method::Invite, None).take_while(|&time| time <= last.course.start).last()?;
    (last.from != first.from).then(|| found(Timing::Ses2, last.course.start - sent))
}

fn registration(model: &Model, transactions: &[Transaction], found: &mut impl FnMut(Timing, Span)) {
    let sip = |id: Option<MessageId>| model.message(id?).summary.sip();
    let (mut was_challenged, mut is_registered) = (false, false);
    for transaction in transactions {
        let request = sip(transaction.request).filter(|facts| facts.method == Method::Register);
        let (Some(request), Some(answer), Some(delay)) = (request, sip(transaction.answer), transaction.delay(model))
        else {
            continue;
        };
        let is_challenge = matches!(answer.status, Some(401 | 407));
        match (is_challenge, is_success(answer), was_challenged) {
            _ if request.expires == Some(0) => {}
            (true, _, false) => found(Timing::Reg1, delay),
            (_, true, true) => found(Timing::Reg2, delay),
            // A phone keeps its Call-ID and counts on, so a high CSeq tells of a registration before the capture.
            (_, true, false) if is_registered || request.cseq > 1 => found(Timing::Reg4, delay),
            _ => {}
        }
        (was_challenged, is_registered) = (is_challenge, is_registered || is_success(answer));
    }
}

/// Of first copies.
fn times(model: &Model, leg: &Record, method: Method, status: Option<u16>) -> impl Iterator<Item = Timestamp> {
    let firsts = leg.messages.iter().filter(|&&id| model.placement(id).repeat.is_none()).map(|&id| model.message(id));
    firsts
        .filter(move |message| {
            message.summary.sip().is_some_and(|facts| (facts.method, facts.status) == (method, status))
        })
        .map(|message| message.time)
}

fn is_success(facts: &Facts) -> bool {
    matches!(facts.status, Some(200..300))
}
