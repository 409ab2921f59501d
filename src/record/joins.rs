//! The links that make one call of several legs.

use petgraph::graph::{NodeIndex, UnGraph};

use super::RecordId;
use crate::base::row_id;

row_id! {
    /// A rule's place among those that the links were made with.
    RuleId
}

/// Records are the nodes of the graph, at their own indices. With the legs, its components are the calls.
#[derive(Default)]
pub struct Joins {
    graph: UnGraph<(), Link>,
    /// From a call's record to one that outlives the call or serves several. These join nothing. In order of `left`.
    context: Vec<Link>,
    rule_names: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    /// The records that stand on the two sides of the rule.
    pub left: RecordId,
    pub right: RecordId,
    /// `None` for a link that was made by hand.
    pub rule: Option<RuleId>,
    pub is_certain: bool,
}

impl Joins {
    pub fn new(records: usize, links: Vec<Link>, mut context: Vec<Link>, rule_names: Vec<String>) -> Joins {
        let mut graph = UnGraph::with_capacity(records, links.len());
        (0..records).for_each(|_| _ = graph.add_node(()));
        for link in links {
            graph.add_edge(NodeIndex::new(link.left.index()), NodeIndex::new(link.right.index()), link);
        }
        context.sort_by_key(|link| (link.left, link.right));
        Joins { graph, context, rule_names }
    }

    pub fn links(&self) -> impl Iterator<Item = &Link> {
        self.graph.edge_weights()
    }

    /// Those that have the record on either side.
    pub fn links_at(&self, record: RecordId) -> impl Iterator<Item = &Link> {
        self.graph.edges(NodeIndex::new(record.index())).map(|edge| edge.weight())
    }

    pub fn context(&self) -> &[Link] {
        &self.context
    }

    pub fn context_at(&self, record: RecordId) -> impl Iterator<Item = &Link> {
        let from_first = &self.context[self.context.partition_point(|link| link.left < record)..];
        from_first.iter().take_while(move |link| link.left == record)
    }

    pub fn rule_name(&self, rule: Option<RuleId>) -> &str {
        rule.map_or("By hand", |rule| &self.rule_names[rule.index()])
    }
}

impl Link {
    /// The record that started first, and the one that it led to.
    pub fn in_order(&self) -> (RecordId, RecordId) {
        (self.left.min(self.right), self.left.max(self.right))
    }
}
