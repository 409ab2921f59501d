//! The tinted ground behind the functions that form one part of a network.

use super::geometry::{grown, meet, union};
use super::labels::Room;
use crate::analysis::flows::Network;
use crate::analysis::roles::NodeRole::{self, *};
use crate::draw::{Anchor, Area, Canvas, Font, Palette, point};

const TITLE: Font = Font::bold(9.5);

/// The title, the roles and the colour. A zone is left out if it would enclose a stranger or meet an earlier one.
const ZONES: [(&str, &[NodeRole], usize); 5] = [
    ("IMS CORE", &[PCscf, ICscf, SCscf, ECscf, Hss, As, Bgcf, Mrfc], 0),
    ("HOME NETWORK", &[ICscf, SCscf, Hss, As, Bgcf, Mrfc], 0),
    ("ACCESS AND PACKET CORE", &[Enb, Gnb, Mme, Amf, Sgsn, Epdg, Sgw, Pgw], 1),
    ("PACKET CORE", &[Mme, Amf, Sgsn, Epdg, Sgw, Pgw], 1),
    ("GATEWAY", &[Mgcf, Mgc, Mgw], 3),
];

pub fn paint(canvas: &mut Canvas, network: &Network, cards: &[Area], room: &mut Room<'_>, palette: &Palette) {
    let mut drawn: Vec<Area> = Vec::new();
    for (title, roles, series) in ZONES {
        let roles_and_cards = || network.graph.node_weights().map(|party| party.role).zip(cards.iter().copied());
        let (members, strangers): (Vec<_>, Vec<_>) =
            roles_and_cards().partition(|(role, _)| role.is_some_and(|role| roles.contains(&role)));
        let has_first = members.iter().any(|(role, _)| roles[..2].iter().any(|first| Some(*first) == *role));
        let around = members.iter().map(|member| member.1).reduce(union).filter(|_| members.len() > 1 && has_first);
        let Some(area) = around.map(|around| Area { top: around.top - 22.0, ..grown(around, 10.0) }) else { continue };
        if strangers.iter().map(|stranger| &stranger.1).chain(&drawn).any(|&other| meet(area, other)) {
            continue;
        }
        let (hue, width) = (palette.series(series), TITLE.width(title));
        canvas.card(area, 14.0, hue.on(palette.surface, 0.035), hue.on(palette.surface, 0.16));
        let places = [area.left + 13.0 + width / 2.0, area.right - 13.0 - width / 2.0, area.centre().x]
            .map(|x| Area::around(point(x, area.top + 11.5), width, TITLE.size));
        if let Some((place, _)) = room.take(&places) {
            canvas.text(place.centre(), Anchor::Centre, title, TITLE, hue, f32::INFINITY);
        }
        drawn.push(area);
    }
}
