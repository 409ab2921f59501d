//! The layers of a frame as a tree, outermost first.

use std::ops::Range;

use egui::{Rect, Shape, Stroke, Ui, pos2, vec2};

use super::field_menu;
use super::subject::Subject;
use crate::base::layer::{Item, Layer};
use crate::base::{HashMap, fingerprint};
use crate::draw::Font;
use crate::gui::action::Action;
use crate::gui::paint::Line;
use crate::gui::scene::Scene;
use crate::gui::session::Pane;
use crate::gui::theme::{BODY, SMALL};
use crate::gui::widgets::{self, RowList, Watch, styled};

const ROW_HEIGHT: f32 = 21.0;
const INDENT: f32 = 13.0;

#[derive(Default)]
pub struct Tree {
    /// A node's place among all of the subject's nodes.
    pub selected: Option<usize>,
    /// By the names that lead to a node, so that it stays unfolded from one message to the next.
    unfolded: HashMap<u64, bool>,
    list: RowList,
    revealed: Watch<Option<usize>>,
}

pub struct Node<'a> {
    pub buffer: usize,
    pub range: Range<usize>,
    content: Content<'a>,
    depth: usize,
    parent: Option<usize>,
    path: u64,
    has_children: bool,
    is_own: bool,
}

enum Content<'a> {
    Layer(&'a Layer),
    Item(&'a Item),
    Problem(&'a str),
}

/// Parents before their children.
pub fn nodes(subject: &Subject) -> Vec<Node<'_>> {
    fn add_items<'a>(items: &'a [Item], parent: usize, nodes: &mut Vec<Node<'a>>) {
        for item in items {
            let Node { buffer, depth, path, is_own, .. } = nodes[parent];
            let (range, path, has_children) =
                (item.range.clone(), fingerprint((path, &item.name)), !item.children.is_empty());
            nodes.push(Node {
                buffer,
                range,
                content: Content::Item(item),
                depth: depth + 1,
                parent: Some(parent),
                path,
                has_children,
                is_own,
            });
            add_items(&item.children, nodes.len() - 1, nodes);
        }
    }
    let layers = subject
        .dissection
        .buffers
        .iter()
        .enumerate()
        .flat_map(|(buffer, bytes)| bytes.layers.iter().map(move |layer| (buffer, layer)));
    let first_own = subject.dissection.layers().count().saturating_sub(subject.own_layers.max(1));
    let mut nodes = Vec::new();
    for (place, (buffer, layer)) in layers.enumerate() {
        let (parent, path, is_own) = (nodes.len(), fingerprint(layer.protocol), place >= first_own);
        nodes.push(Node {
            buffer,
            range: layer.range.clone(),
            content: Content::Layer(layer),
            depth: 0,
            parent: None,
            path,
            has_children: true,
            is_own,
        });
        for problem in &layer.problems {
            let (range, content) = (problem.offset..problem.offset + 1, Content::Problem(&problem.reason));
            nodes.push(Node {
                buffer,
                range,
                content,
                depth: 1,
                parent: Some(parent),
                path,
                has_children: false,
                is_own,
            });
        }
        add_items(&layer.items, parent, &mut nodes);
    }
    nodes
}

impl Tree {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>, subject: &Subject, only_own: bool) {
        let nodes = nodes(subject);
        let mut is_visible = vec![false; nodes.len()];
        for (place, node) in nodes.iter().enumerate() {
            is_visible[place] = node
                .parent
                .map_or(node.is_own || !only_own, |parent| is_visible[parent] && self.is_unfolded(&nodes[parent]));
        }
        let rows: Vec<usize> = (0..nodes.len()).filter(|&place| is_visible[place]).collect();
        let keys = scene.keys_for(Pane::Inspector);
        let selected_row = |selected: Option<usize>| rows.iter().position(|&place| Some(place) == selected);
        self.selected = keys.target(|| selected_row(self.selected), rows.len()).map(|row| rows[row]).or(self.selected);
        match self.selected.and_then(|place| nodes.get(place)) {
            Some(node) if keys.toggle => self.toggle(ui, node),
            Some(node) if keys.copy => scene.ask(Action::Copy(node.text())),
            _ => {}
        }
        let reveal = selected_row(self.selected).filter(|_| self.revealed.changed(self.selected));
        let mut list = std::mem::take(&mut self.list);
        ui.add_space(2.0);
        list.show(ui, "tree", ROW_HEIGHT, rows.len(), reveal, |ui, row| {
            self.row(ui, scene, &nodes[rows[row]], rows[row])
        });
        self.list = list;
    }

    fn row(&mut self, ui: &mut Ui, scene: &Scene<'_>, node: &Node<'_>, place: usize) {
        let palette = scene.palette;
        let response = widgets::row(ui, ROW_HEIGHT, self.selected == Some(place), || node.text());
        let left = response.rect.left() + 8.0 + node.depth as f32 * INDENT;
        if node.has_children {
            let (centre, is_unfolded) = (pos2(left + 6.0, response.rect.center().y), self.is_unfolded(node));
            let points = [vec2(-1.8, -3.5), vec2(1.8, 0.0), vec2(-1.8, 3.5)]
                .map(|offset| centre + if is_unfolded { offset.yx() } else { offset });
            ui.painter().add(Shape::line(points.into(), Stroke::new(1.3, palette.muted)));
        }
        let (font, mut line) = (
            Font::regular(12.0),
            Line::new(
                ui.painter(),
                Rect::from_x_y_ranges(left + 17.0..=response.rect.right() - 8.0, response.rect.y_range()),
            ),
        );
        let (is_cut, item) = match node.content {
            Content::Layer(layer) => (
                line.left(
                    &layer.title,
                    Font::bold(12.0),
                    if layer.problems.is_empty() { palette.text } else { palette.warning },
                )
                .is_cut,
                None,
            ),
            Content::Item(item) => {
                (line.left(&item.name, font, palette.muted).left(&item.value, font, palette.text).is_cut, Some(item))
            }
            Content::Problem(_) => (line.left(&node.text(), font, palette.warning).is_cut, None),
        };
        if response.clicked() || response.secondary_clicked() {
            self.selected = Some(place);
            ui.ctx().request_repaint();
        }
        let on_sign = response.interact_pointer_pos().is_some_and(|pointer| pointer.x < left + 16.0);
        if response.clicked() && (on_sign || node.depth == 0 || response.double_clicked()) {
            self.toggle(ui, node);
        }
        item.into_iter().for_each(|item| _ = response.context_menu(|ui| field_menu(ui, scene, item)));
        let help = item.and_then(|item| item.help);
        if is_cut || help.is_some() {
            response.on_hover_ui_at_pointer(|ui| {
                is_cut.then(|| ui.label(styled(&node.text(), BODY, palette.text)));
                help.map(|help| ui.label(styled(help, SMALL, palette.muted)));
            });
        }
    }

    fn is_unfolded(&self, node: &Node<'_>) -> bool {
        self.unfolded.get(&node.path).copied().unwrap_or(node.depth == 0 && node.is_own)
    }

    fn toggle(&mut self, ui: &Ui, node: &Node<'_>) {
        self.unfolded.insert(node.path, !self.is_unfolded(node));
        ui.ctx().request_repaint();
    }

    /// Selects the innermost field that holds a byte, and unfolds the way to it.
    pub fn select_byte(&mut self, nodes: &[Node<'_>], buffer: usize, offset: usize) {
        let holds = |node: &Node<'_>| {
            node.buffer == buffer && node.range.contains(&offset) && !matches!(node.content, Content::Problem(_))
        };
        self.selected =
            (0..nodes.len()).rev().filter(|&place| holds(&nodes[place])).min_by_key(|&place| nodes[place].range.len());
        let ancestors =
            std::iter::successors(self.selected.and_then(|place| nodes[place].parent), |&place| nodes[place].parent);
        self.unfolded.extend(ancestors.map(|place| (nodes[place].path, true)));
    }

    pub fn description(&self, subject: &Subject) -> Option<String> {
        let nodes = nodes(subject);
        let node = nodes.get(self.selected?)?;
        Some(format!("Bytes {} to {} · {}", node.range.start, node.range.end.saturating_sub(1), node.text()))
    }
}

impl Node<'_> {
    fn text(&self) -> String {
        match self.content {
            Content::Layer(layer) => layer.title.clone(),
            Content::Item(item) => format!("{}: {}", item.name, item.value),
            Content::Problem(reason) => format!("⚠ {reason}"),
        }
    }
}
