//! Route, Record-Route and the Request-URI, as each sender must set them to reach the next node of the path.

use super::{Request, Route, RouteKind};
use crate::record::NodeRole::*;
use crate::scenario::Actor;
use crate::scenario::play::{Acted, Stage};
use crate::scenario::step::Target;

impl<'a> Stage<'a> {
    /// `path` starts at the sender. `previous` is where that got the request from.
    pub(super) fn route(
        &mut self,
        request: &mut Request<'a>,
        previous: Option<Actor>,
        path: &[Actor],
        target: Option<&Target>,
    ) -> Acted {
        let (from, to) = (path[0], path[1]);
        let (sender, receiver) = (&self.nodes[from], &self.nodes[to]);
        if request.routes.last().is_some_and(|route| route.node == from) {
            request.routes.pop();
        }
        if let Some((dialog, is_backwards)) = request.dialog {
            let chain = &self.sip.dialogs[dialog].chain;
            let far_end = chain[if is_backwards { 0 } else { chain.len() - 1 }];
            return match request.routes.last().map_or(far_end, |route| route.node) {
                next if next == to => Ok(()),
                next => Err(format!("the route of the dialog leads from {} to {}", sender.name, self.name(next))),
            };
        }
        let opens_dialog = matches!(request.method, "INVITE" | "SUBSCRIBE" | "REFER");
        // These two only find the next node, and have no part in what follows.
        if opens_dialog && previous.is_some() && !sender.is_end() && !sender.is(ICscf) && !sender.is(Bgcf) {
            request.recorded.push(from);
        }
        if previous.is_some() && target.is_some() {
            (request.uri, self.sip.legs[request.leg].called) = self.target_uri(from, target);
        }
        if request.method == "REGISTER" {
            if sender.is(ICscf) {
                request.uri = self.identity(to).uri.clone();
            }
            return Ok(());
        }
        if request.routes.last().is_some_and(|route| route.node == to) {
            return Ok(());
        }
        request.routes.clear();
        let mut push = |node, kind| request.routes.push(Route { node, kind });
        match (sender.role, receiver.role) {
            (Some(Ue), Some(PCscf)) => {
                let is_border = |node: &&Actor| self.nodes[**node].is(Ibcf);
                let serving =
                    path[2..].iter().find(|node| !is_border(node)).filter(|&&node| self.nodes[node].is(SCscf));
                serving.into_iter().for_each(|&node| push(node, RouteKind::Originating));
                path[2..]
                    .iter()
                    .take_while(is_border)
                    .collect::<Vec<_>>()
                    .into_iter()
                    .rev()
                    .for_each(|&node| push(node, RouteKind::Plain));
                push(to, RouteKind::Plain);
            }
            (Some(PCscf), Some(SCscf)) => push(to, RouteKind::Originating),
            (Some(SCscf), Some(As)) => {
                push(from, RouteKind::Return(self.rng.u32(..)));
                push(to, RouteKind::Plain);
            }
            (Some(SCscf), Some(PCscf)) => {
                push(to, RouteKind::Terminating);
                let phone = path[2..].first().copied().or(self.sip.legs[request.leg].called);
                request.content.set("P-Called-Party-ID", format!("<{}>", request.uri));
                request.uri = phone.map_or(request.uri.clone(), |phone| self.identity(phone).contact.clone());
            }
            (_, Some(Ue)) | (Some(Proxy), None) => request.uri = self.identity(to).contact.clone(),
            // It is found by the domain of the Request-URI.
            (_, Some(ICscf)) => {}
            _ if receiver.is_end() || sender.is_end() => {}
            _ => push(to, RouteKind::Plain),
        }
        Ok(())
    }
}
