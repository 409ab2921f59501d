//! The tree itself, and what the pointer and the keys do on it.

use std::sync::Arc;

use egui::containers::menu::MenuButton;
use egui::{Popup, Pos2, Rect, Role, ScrollArea, Sense, Ui, WidgetInfo, scroll_area::ScrollSource, vec2};

use super::forms::Form;
use super::zoom::Zoom;
use super::{Built, operators};
use crate::analysis::tree::Path;
use crate::base::HashSet;
use crate::base::units::grouped;
use crate::draw::Area;
use crate::draw::tree::{Marks, Painter, What, describe, short_path};
use crate::gui::action::Action;
use crate::gui::calls::Pick;
use crate::gui::derived::Derived;
use crate::gui::paint;
use crate::gui::scene::Scene;
use crate::gui::session::{Pane, View};
use crate::gui::theme::{BODY, SMALL, STRONG};
use crate::gui::widgets::{quiet, styled};
use crate::record::CallId;

#[derive(Default)]
pub struct Branches {
    /// By its path, so that it stays chosen when the tree grows anew, and whether it is the node or hangs on it.
    chosen: Option<(Path, std::mem::Discriminant<What>)>,
    on_path: Derived<(Same, Vec<CallId>), HashSet<usize>>,
    must_reveal: bool,
    zoom: Zoom,
    /// The scale at which the tree was as wide as its room in the last pass.
    fitting: f32,
}

/// Equal only to itself.
#[derive(Clone)]
struct Same(Arc<Built>);

impl PartialEq for Same {
    fn eq(&self, other: &Same) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Branches {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>, built: &Arc<Built>, form: &mut Option<Form>) {
        let (Built { tree, layout, .. }, keys) = (&**built, scene.keys_for(Pane::View));
        if let Some(place) = keys.target(|| self.chosen(built), layout.items.len()) {
            self.choose(scene, built, place);
            self.must_reveal = true;
        } else if keys.copy {
            let line = |place: usize| {
                format!("{}\t{}", title(built, place, usize::MAX), layout.items[place].figures.join(" "))
            };
            let places = self.chosen(built).map_or(0..layout.items.len(), |place| place..place + 1);
            scene.ask(Action::Copy(places.map(line).collect::<Vec<_>>().join("\n")));
        }
        let mut marks = Marks { on_path: self.on_path(ui, scene, built), chosen: self.chosen(built), hovered: None };
        let area = ScrollArea::both().id_salt("tree").auto_shrink(false).scroll_source(ScrollSource::ALL);
        self.fitting = ui.available_width() / layout.width;
        let factor = ui.input(|input| input.zoom_delta());
        if factor != 1.0 && ui.rect_contains_pointer(ui.available_rect_before_wrap()) {
            self.zoom.multiply(factor, self.fitting);
        }
        let (scale, reveal) = (self.zoom.scale(self.fitting), std::mem::take(&mut self.must_reveal));
        area.show_viewport(ui, |ui, viewport| {
            let (whole, _) = ui.allocate_exact_size(vec2(layout.width, layout.height) * scale, Sense::hover());
            let rect_of = |place: usize| {
                (paint::rect(Pos2::ZERO, layout.area(&layout.items[place])) * scale).translate(whole.min.to_vec2())
            };
            marks
                .chosen
                .filter(|_| reveal)
                .into_iter()
                .for_each(|place| ui.scroll_to_rect(rect_of(place).expand(30.0), None));
            for place in 0..layout.items.len() {
                // The branch above a node belongs to it.
                let rect = rect_of(place).with_min_y(rect_of(place).top() - 11.0 * scale);
                if ui.is_rect_visible(rect) && self.respond(ui, scene, built, place, rect, form) {
                    marks.hovered = Some(place);
                }
            }
            let Rect { min, max } = viewport / scale;
            let painter = Painter { tree, layout, marks: &marks, palette: scene.palette };
            let canvas = painter.paint(Area { left: min.x, top: min.y, right: max.x, bottom: max.y });
            paint::shapes(ui.painter(), whole.min, &canvas.scaled(scale));
        });
    }

    /// From right to left. The failures have a menu, since a wide tree may have them out of sight.
    pub fn controls(&mut self, ui: &mut Ui, scene: &Scene<'_>, built: &Built) {
        let (failures, palette) = (&built.layout.failures, scene.palette);
        let words = format!(
            "✗ {} failing {}",
            grouped(failures.len()),
            if failures.len() == 1 { "branch" } else { "branches" }
        );
        if ui.available_width() > 90.0 + if failures.is_empty() { 0.0 } else { BODY.width(&words) + 20.0 } {
            self.zoom.buttons(ui, self.fitting);
        }
        if failures.is_empty() || ui.available_width() < BODY.width(&words) {
            return;
        }
        MenuButton::from_button(quiet(styled(&words, BODY, palette.error))).ui(ui, |ui| {
            ScrollArea::vertical().max_height(360.0).show(ui, |ui| {
                for &place in failures {
                    let entry = format!("{} × {}", grouped(built.layout.items[place].count()), title(built, place, 3));
                    if ui.button(styled(&entry, BODY, palette.text)).clicked() {
                        self.choose(scene, built, place);
                        self.must_reveal = true;
                    }
                }
            })
        });
    }

    /// Its place among the layout's items.
    pub fn chosen(&self, built: &Built) -> Option<usize> {
        let (path, kind) = self.chosen.as_ref()?;
        let id = built.tree.find(path)?;
        built.layout.items.iter().position(|item| item.what.node() == id && std::mem::discriminant(&item.what) == *kind)
    }

    fn on_path(&mut self, ui: &Ui, scene: &Scene<'_>, built: &Arc<Built>) -> HashSet<usize> {
        // Calls are numbered anew while a capture loads.
        let is_current = Arc::ptr_eq(&built.source.model, &scene.session.columns.model);
        let key = (Same(built.clone()), if is_current { scene.session.place.calls.clone() } else { Vec::new() });
        let found = self.on_path.get(ui.ctx(), key.clone(), |key| {
            let (Same(built), calls) = key.clone();
            move || Marks::path_of(&built.tree, &built.layout, &calls)
        });
        found
            .filter(|_| self.on_path.key().is_some_and(|known| known.0 == key.0))
            .as_deref()
            .cloned()
            .unwrap_or_default()
    }

    /// Returns whether the pointer or a menu is on the item.
    fn respond(
        &mut self,
        ui: &Ui,
        scene: &Scene<'_>,
        built: &Built,
        place: usize,
        rect: Rect,
        form: &mut Option<Form>,
    ) -> bool {
        let (item, palette) = (&built.layout.items[place], scene.palette);
        let response = ui.interact(rect, ui.scope_id().with(place), Sense::CLICK);
        response.widget_info(|| {
            let differs = if item.differs { ", differs" } else { "" };
            WidgetInfo::labeled(
                Role::TreeItem,
                true,
                format!("{}: {}{differs}", title(built, place, 8), item.figures.join(" ")),
            )
        });
        if response.clicked() {
            self.choose(scene, built, place);
        }
        if response.double_clicked() {
            scene.ask(Action::SwitchTo(View::Ladder));
        }
        let menu = Popup::context_menu(&response).show(|ui| {
            for (entry, view) in [("List its calls", View::Tree), ("Show the first in the ladder", View::Ladder)] {
                if ui.button(entry).clicked() {
                    self.choose(scene, built, place);
                    scene.ask(Action::SwitchTo(view));
                }
            }
            if let What::Node(id) = item.what {
                ui.separator();
                operators::menu(ui, scene, built, id, form);
            }
        });
        let is_hovered = response.hovered() || menu.is_some();
        response.on_hover_cursor(egui::CursorIcon::PointingHand).on_hover_ui(|ui| {
            for (number, line) in describe(&built.tree, item).iter().enumerate() {
                ui.label(styled(line, if number == 0 { STRONG } else { SMALL }, palette.text));
            }
            let (model, example) = (&built.source.model, built.tree.example(item.what.node()).filter(|_| place > 0));
            let meaning = example.and_then(|id| model.message(id).protocol.explain(model.label(id)));
            meaning.into_iter().for_each(|meaning| _ = ui.label(styled(meaning, SMALL, palette.muted)));
            ui.label(styled("A click lists the calls. A right click offers the operators.", SMALL, palette.muted));
        });
        is_hovered
    }

    /// Lists the item's calls, and shows its message in the first of them.
    fn choose(&mut self, scene: &Scene<'_>, built: &Built, place: usize) {
        let what = built.layout.items[place].what;
        self.chosen = Some((built.tree.path(what.node()), std::mem::discriminant(&what)));
        let calls = what.messages(&built.tree).map(|(_, call)| call);
        let is_all = place == 0 && built.recipe.operators.is_empty();
        scene.ask(Action::Pick((!is_all).then(|| Pick::new(title(built, place, 2), &built.source.model, calls))));
        if let Some((message, _)) = what.messages(&built.tree).min_by_key(|&(_, call)| call).filter(|_| !is_all) {
            scene.ask(Action::SelectMessage(message));
        }
    }
}

/// With the last few `symbols` of its path.
fn title(built: &Built, place: usize, symbols: usize) -> String {
    let item = &built.layout.items[place];
    match item.what {
        _ if place == 0 => item.title.clone(),
        What::Node(id) => short_path(&built.tree, id, symbols),
        What::End(id) | What::More(id, _) => format!("{} → {}", short_path(&built.tree, id, symbols - 1), item.title),
    }
}
