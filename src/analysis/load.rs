//! The load model: what each procedure costs each node, and which node gives out first as the rates rise.

use std::collections::BTreeMap;

use super::flows::Network;
use super::procedures::{Procedure, Procedures};
use crate::base::time::Span;
use crate::model::Model;
use crate::protocol::Kind;
use crate::record::CallId;

/// In a shorter capture a rate would say more about when it was cut than about the traffic.
const SHORTEST_PERIOD: Span = Span::from_secs(1);

/// What was measured.
pub struct LoadModel {
    pub period: Span,
    pub workloads: Vec<Workload>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Activity {
    Procedure(Procedure),
    /// Conversations that follow none of the procedures load the nodes too.
    Other(Kind),
}

pub struct Workload {
    pub activity: Activity,
    pub count: usize,
    pub calls: Vec<CallId>,
    /// T: how often it happens in a second.
    pub rate: f64,
    /// M: how many messages each party receives each time, on average.
    pub loads: Vec<f64>,
}

/// A node as an M/M/1 queue. Both rates are in messages a second.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Queue {
    pub arrival_rate: f64,
    pub service_rate: f64,
}

impl LoadModel {
    /// `network` is that of the same calls.
    pub fn measure(model: &Model, calls: &[CallId], network: &Network, procedures: &Procedures) -> LoadModel {
        let period = model.index.period.map_or(Span::ZERO, |(first, last)| last - first).max(SHORTEST_PERIOD);
        let mut workloads: BTreeMap<Activity, Workload> = BTreeMap::new();
        let empty = |&activity: &Activity| {
            let loads = vec![0.0; network.graph.node_count()];
            Workload { activity, count: 0, calls: Vec::new(), rate: 0.0, loads }
        };
        for &call in calls {
            let (occurrences, course) = (procedures.in_call(call), &model.call(call).course);
            let mut parts: Vec<_> =
                occurrences.iter().map(|it| (it.start, Activity::Procedure(it.procedure), it.is_sequel)).collect();
            // What precedes the first procedure of a subscription or of a call that was joined late is no part of it.
            if parts.first().is_none_or(|first| first.0 - course.start > SHORTEST_PERIOD) {
                parts.insert(0, (course.start, Activity::Other(course.kind), false));
            }
            for &(_, activity, is_sequel) in &parts {
                let workload = workloads.entry(activity).or_insert_with_key(empty);
                workload.count += usize::from(!is_sequel);
                workload.calls.push(call);
            }
            let messages = model.records_of(call).flat_map(|record| &record.messages);
            for &id in messages.filter(|&&id| model.placement(id).repeat.is_none()) {
                let part = parts.partition_point(|part| part.0 <= model.message(id).time).saturating_sub(1);
                if let Some((workload, party)) =
                    workloads.get_mut(&parts[part].1).zip(network.party_of(model.ends(id).1))
                {
                    workload.loads[party.index()] += 1.0;
                }
            }
        }
        for workload in workloads.values_mut() {
            workload.count = workload.count.max(1);
            workload.rate = workload.count as f64 / period.seconds();
            workload.loads.iter_mut().for_each(|load| *load /= workload.count as f64);
        }
        LoadModel { period, workloads: workloads.into_values().collect() }
    }

    /// λ = T·M for one party, with the rates that `rate_of` gives.
    pub fn arrival_rate(&self, party: usize, rate_of: impl Fn(&Workload) -> f64) -> f64 {
        self.workloads.iter().map(|workload| rate_of(workload) * workload.loads[party]).sum()
    }
}

impl Activity {
    pub fn title(self) -> &'static str {
        match self {
            Activity::Procedure(procedure) => procedure.title(),
            Activity::Other(Kind::Call) => "Other parts of calls",
            Activity::Other(Kind::Registration) => "Parts of registrations",
            Activity::Other(Kind::Subscription) => "Subscription",
            Activity::Other(Kind::Message) => "Text message",
            Activity::Other(Kind::Options) => "OPTIONS",
            Activity::Other(Kind::Other) => "Other signalling",
        }
    }
}

impl Queue {
    /// ρ = λ/μ
    pub fn utilisation(self) -> f64 {
        self.arrival_rate / self.service_rate
    }

    /// The mean time in the node, 1/(μ − λ). An overloaded node has none.
    pub fn delay(self) -> Option<Span> {
        (self.utilisation() < 1.0).then(|| Span::from_seconds(1.0 / (self.service_rate - self.arrival_rate)))
    }
}

/// The first of those that are most in use: when all rates rise alike, it is the first to be overloaded.
pub fn first_to_give_out<T>(queues: impl IntoIterator<Item = (T, Queue)>) -> Option<(T, Queue)> {
    let busy = queues.into_iter().filter(|(_, queue)| queue.arrival_rate > 0.0);
    busy.min_by(|(_, a), (_, b)| b.utilisation().total_cmp(&a.utilisation()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::flows::Folding;
    use crate::testing::script;

    #[test]
    fn loads_are_rates_times_messages() {
        let rates = [0.3, 0.025, 0.3, 0.025, 0.3, 0.05];
        let loads = [[12, 0, 12, 0], [12, 0, 12, 0], [4, 6, 4, 4], [2, 3, 3, 3], [2, 0, 2, 0], [9, 0, 14, 5]];
        let workload = |(rate, loads): (f64, [u8; 4])| {
            let (activity, loads) = (Activity::Other(Kind::Other), loads.map(f64::from).to_vec());
            Workload { activity, count: 1, calls: Vec::new(), rate, loads }
        };
        let traffic = LoadModel { period: Span::ZERO, workloads: rates.into_iter().zip(loads).map(workload).collect() };
        let arrivals = [0, 1, 2, 3].map(|party| traffic.arrival_rate(party, |workload| workload.rate));
        assert_eq!(arrivals.map(|rate| format!("{rate:.3}")), ["6.200", "1.875", "6.475", "1.525"]);
        let weakest = |service_rates: [f64; 4]| {
            let queues = (0..4).map(|at| (at, Queue { arrival_rate: arrivals[at], service_rate: service_rates[at] }));
            first_to_give_out(queues).unwrap().0
        };
        assert_eq!([weakest([70.0; 4]), weakest([70.0, 70.0, 70.0, 10.0])], [2, 3]);
    }

    #[test]
    fn delay_grows_with_use_until_the_node_is_overloaded() {
        let delay = |utilisation: f64| Queue { arrival_rate: utilisation * 70.0, service_rate: 70.0 }.delay();
        assert_eq!(format!("{:.2}", delay(0.447).unwrap().seconds() * 1e3), "25.83");
        assert_eq!([delay(1.0), delay(1.5)], [None, None]);
    }

    #[test]
    fn rates_and_loads_are_measured_for_each_procedure() {
        let cast = script(
            "a>b INVITE 1 | b>a 180 INVITE 1 | b>a 200 INVITE 1 | a>b ACK 1 | a>b BYE 2 | b>a 200 BYE 2
            a>b INVITE 1 id=2 | b>a 200 INVITE 1 id=2 | a>b ACK 1 id=2 | a>b MESSAGE 1 id=3 wait=3910",
        )
        .cast();
        let calls = [0, 1, 2].map(CallId::at);
        let network = Network::of(&cast, &calls, Folding::Nothing);
        let traffic = LoadModel::measure(cast.model(), &calls, &network, &Procedures::of(&cast));
        let rows = traffic.workloads.iter().map(|it| format!("{} {} {:?}", it.activity.title(), it.rate, it.loads));
        assert_eq!(
            rows.collect::<Vec<_>>(),
            ["Session set-up 0.5 [1.5, 2.0]", "Release by the user 0.25 [1.0, 1.0]", "Text message 0.25 [0.0, 1.0]"]
        );
    }
}
