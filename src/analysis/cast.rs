//! Who is who: each node with the name that the user gave it and the roles that it plays.

use std::io;
use std::sync::{Arc, OnceLock};

use super::roles::{Overrides, Roles};
use crate::base::text::printable;
use crate::findings::Finding;
use crate::model::Model;
use crate::query::Columns;
use crate::record::{CallId, NodeId, NodeNames};

pub struct Cast {
    pub columns: Arc<Columns>,
    overrides: Overrides,
    roles: OnceLock<Roles>,
}

impl Cast {
    pub fn new(columns: Arc<Columns>, overrides: Overrides) -> Cast {
        Cast { columns, overrides, roles: OnceLock::new() }
    }

    pub fn model(&self) -> &Model {
        &self.columns.model
    }

    pub fn names(&self) -> &NodeNames {
        &self.columns.names
    }

    /// The first call takes a pass over all messages.
    pub fn roles(&self) -> &Roles {
        self.roles.get_or_init(|| Roles::infer(self.model()).with(&self.overrides, &self.model().nodes.all))
    }

    /// `P-CSCF`, or `PCRF, HSS`.
    pub fn role_of(&self, node: NodeId) -> Option<String> {
        let names: Vec<&str> = self.roles()[node].roles.iter().map(|finding| finding.role.name()).collect();
        (!names.is_empty()).then(|| names.join(", "))
    }

    /// The root cause first, with nodes called by their names and roles.
    pub fn findings_of(&self, call: CallId) -> io::Result<Vec<Finding>> {
        self.columns.examiner.of_call(call, &|id| {
            let (title, address) = (self.title_of(id), self.model().nodes[id].to_string());
            match self.names().of(&self.model().nodes[id]) {
                Some(_) => title,
                // A sentence cannot start with `proxy`, and the word adds little.
                None if title == address || title.starts_with(char::is_lowercase) => address,
                None => format!("{title} ({address})"),
            }
        })
    }

    /// Its name, or else its role, or else its address.
    pub fn title_of(&self, id: NodeId) -> String {
        let node = &self.model().nodes[id];
        self.names()
            .of(node)
            .map(|name| printable(name).into_owned())
            .or_else(|| self.role_of(id))
            .unwrap_or_else(|| node.to_string())
    }
}
