//! Registrations, and the ways in which they end.

use super::{Occurrence, Procedure, Reader, Step, is_challenge};
use crate::base::strings::Symbol;
use crate::base::time::{Span, Timestamp};
use crate::index::MessageId;
use crate::model::Model;
use crate::protocol::sip::Method;
use crate::record::{CallId, NodeId};

/// How far apart the exchange on Cx and the NOTIFY of one de-registration can be.
const NOTICE_WITHIN: Span = Span::from_secs(2);
/// Keeps the search short when a whole network is de-registered at once.
const MOST_CANDIDATES: usize = 256;

/// One occurrence for each round of REGISTERs up to a final answer that asks for no further try.
pub fn recognise(steps: &[Step<'_>]) -> Vec<(Timestamp, Procedure)> {
    let Some(first) = steps.iter().find(|step| step.asks(Method::Register)) else { return Vec::new() };
    let mut found: Vec<(Timestamp, Procedure)> = Vec::new();
    let (mut is_registered, mut is_open, mut was_challenged) = (false, false, false);
    for step in steps {
        if step.asks(Method::Register) && step.src == first.src && !is_open {
            let procedure = match step.facts.expires {
                Some(0) => Procedure::DeregistrationByUser,
                _ if is_registered => Procedure::Reregistration,
                _ => Procedure::FirstRegistration,
            };
            found.push((step.time, procedure));
            (is_open, was_challenged) = (true, false);
        }
        let status = step.answers(Method::Register).filter(|_| step.dst == first.src && is_open);
        match (status, found.last_mut()) {
            (Some(status), _) if is_challenge(status) || status == 423 => was_challenged = true,
            (Some(200..300), Some((_, procedure))) => {
                if *procedure == Procedure::FirstRegistration && !was_challenged {
                    *procedure = Procedure::Reregistration;
                }
                (is_open, is_registered) = (false, *procedure != Procedure::DeregistrationByUser);
            }
            (Some(300..), _) => is_open = false,
            _ => {}
        }
    }
    found
}

/// The de-registrations by the network that show on Cx, in time order.
pub struct Removals(Vec<Removal>);

struct Removal {
    procedure: Procedure,
    request: MessageId,
    time: Timestamp,
    user: Symbol,
    server: NodeId,
}

impl Removals {
    pub(super) fn on_cx(reader: &mut Reader<'_>) -> Removals {
        const TYPE: &str = "diameter.avp.server-assignment-type";
        let model = reader.model;
        let records = model.records.iter().filter(|record| record.protocol.name() == "diameter");
        // A relay makes a second record of the same request.
        let mut seen = crate::base::HashSet::default();
        let removals = records.filter_map(|record| {
            let request = *record.messages.first()?;
            let (procedure, server) = match model.label(request) {
                "RTR" => (Procedure::DeregistrationByHss, record.to),
                "SAR" if reader.mentions(request, TYPE, &["timeout_dereg"]) => {
                    (Procedure::DeregistrationOnTimeout, record.from)
                }
                "SAR" if reader.mentions(request, TYPE, &["administrative"]) => {
                    (Procedure::DeregistrationByService, record.from)
                }
                _ => return None,
            };
            let (time, user) = (model.message(request).time, record.course.caller);
            seen.insert((record.key, model.message(request).summary.across_hops)).then_some(Removal {
                procedure,
                request,
                time,
                user,
                server,
            })
        });
        Removals(removals.collect())
    }

    pub fn occurrences(&self, model: &Model) -> impl Iterator<Item = Occurrence> {
        self.0.iter().map(|removal| Occurrence {
            procedure: removal.procedure,
            call: model.call_of(removal.request),
            start: removal.time,
            is_sequel: false,
        })
    }

    /// The first NOTIFY of a call that tells a user of the end of the registration.
    pub(super) fn notices(&self, call: CallId, steps: &[Step<'_>], reader: &mut Reader<'_>) -> Option<Occurrence> {
        steps.iter().filter(|step| step.asks(Method::Notify)).find_map(|step| {
            reader.values(step.id, "sip.event").iter().find(|event| *event == "reg")?;
            let text = reader.values(step.id, "sip.text").pop()?.replace('\'', "\"");
            let says = |event: &str| text.contains(&format!("event=\"{event}\""));
            let told = if says("expired") {
                Some(Procedure::DeregistrationOnTimeout)
            } else {
                (says("deactivated") || says("rejected") || says("probation"))
                    .then_some(Procedure::DeregistrationByService)
            };
            let has_ended = told.is_some() || (step.facts.subscription_ended && !says("unregistered"));
            let on_cx = self.near(step).filter(|_| has_ended);
            Some(Occurrence { procedure: on_cx.or(told)?, call, start: step.time, is_sequel: on_cx.is_some() })
        })
    }

    /// An RTR may name the private identity alone, and is then known by its server.
    fn near(&self, notice: &Step<'_>) -> Option<Procedure> {
        let first = self.0.partition_point(|removal| notice.time - removal.time > NOTICE_WITHIN);
        let near = self.0[first..].iter().take_while(|removal| removal.time - notice.time <= NOTICE_WITHIN);
        let near: Vec<&Removal> = near.take(MOST_CANDIDATES).collect();
        let by_user = near.iter().find(|removal| !removal.user.is_empty() && removal.user == notice.facts.called);
        let by_server = near.first().filter(|only| near.len() == 1 && only.server == notice.src);
        by_user.or(by_server).map(|removal| removal.procedure)
    }
}
