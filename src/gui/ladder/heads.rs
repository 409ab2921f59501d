//! What can be done with a lifeline's head: drag, rename, merge, split and hide.

use egui::{CursorIcon, Pos2, Rect, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo};

use crate::analysis::roles::NodeRole;
use crate::draw::ladder::{Ladder, Lane, Layout};
use crate::gui::action::Action;
use crate::gui::dialogs::Dialog;
use crate::gui::paint;
use crate::gui::scene::Scene;
use crate::gui::theme::{SMALL, STRONG};
use crate::gui::widgets::styled;
use crate::query::Filter;

pub fn respond(ui: &Ui, scene: &Scene<'_>, ladder: &Ladder, layout: &Layout, origin: Pos2, sight: Rect) {
    for (place, lane) in ladder.lanes.iter().enumerate() {
        let rect = paint::rect(origin, layout.head(ladder, place));
        if !rect.intersects(sight) {
            continue;
        }
        let response = ui
            .interact(rect, ui.scope_id().with(&lane.key), Sense::CLICK | Sense::DRAG)
            .on_hover_cursor(CursorIcon::Grab);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Lifeline {}", lane.title())));
        let outline = Stroke::new(1.5, scene.palette.accent);
        if response.hovered() || response.dragged() {
            ui.painter().rect_stroke(rect, 7.0, outline, StrokeKind::Inside);
        }
        let target = response
            .interact_pointer_pos()
            .map(|pointer| layout.lane_at(ladder, pointer.x - origin.x))
            .filter(|&target| target != place);
        if let Some(target) = target.filter(|_| response.dragged()) {
            let side = if target > place { 0.5 } else { -0.5 };
            let x = (origin.x + layout.x(target) + side * layout.pitch)
                .clamp(sight.left() + layout.gutter, sight.right() - 4.0);
            ui.painter().vline(x, sight.y_range(), outline);
        } else if let Some(target) = target.filter(|_| response.drag_stopped()) {
            let mut order: Vec<String> = ladder.lanes.iter().map(|lane| lane.key.clone()).collect();
            let moved = order.remove(place);
            order.insert(target, moved);
            scene.actions.edit(|edits| edits.ladder.arrangement.order = order);
        } else if response.double_clicked() {
            rename(scene, lane);
        }
        response.context_menu(|ui| menu(ui, scene, ladder, lane));
        response.on_hover_ui(|ui| describe(ui, scene, lane));
    }
}

fn rename(scene: &Scene<'_>, lane: &Lane) {
    scene.ask(Action::Show(Dialog::Rename { key: lane.key.clone(), name: lane.name.clone().unwrap_or_default() }));
}

fn describe(ui: &mut Ui, scene: &Scene<'_>, lane: &Lane) {
    const PORTS_SHOWN: usize = 12;
    let palette = scene.palette;
    ui.label(styled(lane.title(), STRONG, palette.text));
    let mut lines: Vec<String> = lane.name.iter().map(|_| lane.key.clone()).collect();
    lane.evidence.iter().for_each(|sentence| _ = ui.label(styled(sentence, SMALL, palette.text)));
    if let Some(node) =
        lane.node.and_then(|node| scene.model.nodes.all.get(node.index())).filter(|node| node.address.ip().is_some())
    {
        let ports: Vec<String> = node.ports.iter().take(PORTS_SHOWN).map(u16::to_string).collect();
        lines.push(format!("Ports {}{}", ports.join(", "), if node.ports.len() > PORTS_SHOWN { ", …" } else { "" }));
        lines.extend(node.port.map(|_| {
            "This address runs several functions. Which ports belong together is inferred from the messages.".to_owned()
        }));
    }
    lines.extend((!lane.merged.is_empty()).then(|| format!("Merged with {}", lane.merged.join(", "))));
    lines.push("Drag to move, double-click to rename, right-click for more.".to_owned());
    lines.iter().for_each(|line| _ = ui.label(styled(line, SMALL, palette.muted)));
}

fn menu(ui: &mut Ui, scene: &Scene<'_>, ladder: &Ladder, lane: &Lane) {
    let (key, arrangement) = (lane.key.clone(), &scene.session.ladder.arrangement);
    let node = lane.node.and_then(|node| scene.model.nodes.all.get(node.index()));
    if ui.button("Rename…").clicked() {
        rename(scene, lane);
    }
    node.into_iter().for_each(|node| _ = ui.menu_button("Role", |ui| role_menu(ui, scene, node.to_string())));
    ui.menu_button("Merge into", |ui| {
        for other in ladder.lanes.iter().filter(|other| other.key != lane.key).take(30) {
            if ui.button(other.title()).clicked() {
                let (key, into) = (key.clone(), other.key.clone());
                scene.actions.edit(move |edits| edits.ladder.arrangement.merge(&key, &into));
            }
        }
    });
    if !lane.merged.is_empty() && ui.button("Part what was merged").clicked() {
        let key = key.clone();
        scene.actions.edit(move |edits| edits.ladder.arrangement.merged_into.retain(|_, into| *into != key));
    }
    if let Some(whole) = node.filter(|node| node.ports.len() > 1).map(|node| node.to_string()) {
        let is_split = arrangement.split_by_port.contains(&whole);
        if ui.button(if is_split { "Join its ports" } else { "Split by port" }).clicked() {
            scene.actions.edit(move |edits| super::tools::toggle(&mut edits.ladder.arrangement.split_by_port, whole));
        }
    }
    if ui.button("Hide").clicked() {
        let key = key.clone();
        scene.actions.edit(move |edits| _ = edits.ladder.arrangement.hidden.insert(key));
    }
    ui.separator();
    if let Some(node) = node.filter(|_| ui.button("List its calls").clicked()) {
        scene.ask(Action::Search(Filter::text_for("node", &node.to_string())));
    }
    if ui.button("Copy address").clicked() {
        scene.ask(Action::Copy(key));
    }
}

fn role_menu(ui: &mut Ui, scene: &Scene<'_>, node: String) {
    let chosen = scene.settings.roles.0.get(&node).map(String::as_str);
    egui::ScrollArea::vertical().max_height(360.0).show(ui, |ui| {
        for role in [None].into_iter().chain(NodeRole::ALL.iter().map(|role| Some(role.name()))) {
            if ui.radio(role == chosen, role.unwrap_or("As inferred")).clicked() {
                let node = node.clone();
                scene.actions.edit(move |edits| match role {
                    Some(role) => _ = edits.roles.0.insert(node, role.to_owned()),
                    None => _ = edits.roles.0.remove(&node),
                });
            }
        }
    });
}
