//! The call list, as cards beside the view or as a table above it.

mod cards;
mod columns;
mod listing;
mod loose;
mod pick;
mod table;

pub use listing::{LOOSE, Listing, Narrowing, Request, Scope};
pub use pick::Pick;

use std::sync::Arc;
use std::time::Instant;

use egui::{AtomExt, Button, Frame, Margin, Response, Ui, vec2};

use super::action::Action;
use super::commands::Command;
use super::derived::Derived;
use super::scene::Scene;
use super::session::Pane;
use super::theme::SMALL;
use super::timings;
use super::widgets::{self, RowList, Watch, quiet, styled};
use crate::base::units::grouped;
use crate::draw::{Caption, Font};
use crate::query::Filter;
use crate::record::CallId;

#[derive(Default)]
pub struct CallList {
    listing: Derived<Request, std::io::Result<Listing>>,
    cards: RowList,
    loose: loose::LooseStreams,
    narrowing: Watch<(String, Option<Scope>)>,
    revealed: Watch<(Option<CallId>, Scope, String, bool, bool)>,
}

impl CallList {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>) {
        let result = self.listing.get(ui.ctx(), Request::of(scene), |request| {
            let (request, columns) = (request.clone(), Arc::clone(&scene.session.columns));
            move || {
                let (began, filter) = (Instant::now(), request.narrowing.filter.clone());
                let listing = Listing::make(columns, request)?;
                timings::note(format_args!("listed {} {filter}", listing.rows.len()), began);
                Ok(listing)
            }
        });
        widgets::bar(ui, |ui| tools(ui, scene, !self.listing.is_current()));
        let listing = match result.as_deref() {
            None => return,
            Some(Err(error)) => return widgets::unreadable(ui, error),
            Some(Ok(listing)) => listing,
        };
        chips(ui, scene, listing);
        let request = &listing.request;
        let Narrowing { filter, scope, .. } = &request.narrowing;
        // A search leads straight to its first result.
        let is_narrowed_anew =
            self.narrowing.changed((filter.clone(), *scope)) && (!filter.is_empty() || scope.is_some());
        let lists_streams = listing.scope == listing::LOOSE && request.pick.is_none();
        if lists_streams && !listing.loose.is_empty() {
            return self.loose.show(ui, scene, listing, is_narrowed_anew);
        } else if listing.rows.is_empty() || lists_streams {
            return widgets::nothing(
                ui,
                "Nothing matches",
                "Try fewer digits, an address, or another of the choices above.",
            );
        }
        let selected = &scene.session.place.calls;
        let position = || listing.position_of(*selected.last()?);
        let keys = scene.keys_for(Pane::Calls);
        if let Some(row) = keys
            .target(position, listing.rows.len())
            .or_else(|| (is_narrowed_anew && position().is_none()).then_some(0))
        {
            scene.ask(Action::SelectCalls(vec![listing.call_in(scene, row)]));
        } else if keys.copy {
            scene.ask(Action::Copy(as_text(scene, selected)));
        }
        let sight = (
            selected.last().copied(),
            listing.scope,
            format!("{filter} {} {:?}", request.sort_by, request.pick.as_ref().map(|pick| &pick.title)),
            request.descending,
            scene.settings.calls_as_table,
        );
        let reveal = if self.revealed.changed(sight) { position() } else { None };
        if scene.settings.calls_as_table {
            table::show(ui, scene, listing, reveal)
        } else {
            cards::show(ui, scene, listing, &mut self.cards, reveal)
        }
    }
}

fn tools(ui: &mut Ui, scene: &Scene<'_>, is_busy: bool) {
    ui.add_space(4.0);
    ui.label(styled("Calls", super::theme::STRONG, scene.palette.text));
    if is_busy && scene.session.is_complete {
        ui.add(egui::Spinner::new().size(12.0)).accessible_name("Searching");
    }
    widgets::at_right(ui, |ui| {
        ui.spacing_mut().button_padding.x = 6.0;
        let other = if scene.settings.calls_as_table { "Cards" } else { "Table" };
        if ui.add(quiet(other)).on_hover_text("Cards stand beside the view, and the table above it").clicked() {
            scene.ask(Action::Run(Command::ToggleTable));
        }
        widgets::options_menu(ui, "Columns", |ui| columns::chooser(ui, scene));
        widgets::options_menu(ui, "Sort", |ui| columns::sorter(ui, scene));
    });
}

fn chips(ui: &mut Ui, scene: &Scene<'_>, listing: &Listing) {
    let palette = scene.palette;
    Frame::new().inner_margin(Margin { left: 10, right: 8, top: 8, bottom: 2 }).show(ui, |ui| {
        (ui.spacing_mut().item_spacing, ui.spacing_mut().button_padding, ui.spacing_mut().interact_size.y) =
            (vec2(4.0, 5.0), vec2(8.0, 3.0), 20.0);
        ui.horizontal_wrapped(|ui| {
            for &(scope, calls) in listing.counts.iter().filter(|(scope, calls)| *calls > 0 || *scope == listing.scope)
            {
                let is_chosen = scope == listing.scope;
                let (ink, fill) =
                    if is_chosen { (palette.surface, palette.accent) } else { (palette.text, palette.raised) };
                let figure = styled(
                    &grouped(calls),
                    Font::bold(11.5),
                    if scope.is_trouble && !is_chosen { palette.error } else { ink },
                );
                let chip = Button::new((styled(scope.title, SMALL, ink), figure))
                    .gap(5.0)
                    .fill(fill)
                    .corner_radius(11)
                    .wrap_mode(egui::TextWrapMode::Extend);
                if ui.add(chip).on_hover_text(scope.help).clicked() {
                    scene.ask(Action::Narrow(scope));
                }
            }
        });
        if let Some(pick) = &listing.request.pick {
            let ink = palette.surface;
            let title = styled(&pick.title, SMALL, ink).atom_shrink(true);
            let figure = styled(&grouped(listing.rows.len()), Font::bold(11.5), ink);
            let chip = Button::new((title, figure, styled("×", SMALL, ink))).gap(5.0).fill(palette.accent);
            let response = ui.add(chip.corner_radius(11).truncate());
            let response = response.accessible_name(format!("Stop listing only {}", pick.title));
            if response.on_hover_text(format!("{}\nClick to list all again", pick.title)).clicked() {
                scene.ask(Action::Pick(None));
            }
        }
    });
}

/// What a click or a right click on a call does, in either form of the list.
fn respond(ui: &Ui, response: &Response, scene: &Scene<'_>, listing: &Listing, row: usize) {
    /// More than anyone reads as one ladder.
    const MOST_SELECTED: usize = 5000;
    let (call, selected) = (listing.call_in(scene, row), &scene.session.place.calls);
    let modifiers = ui.input(|input| input.modifiers);
    if response.clicked() {
        let anchor = selected.first().and_then(|&first| listing.position_of(first)).filter(|_| modifiers.shift);
        let calls = match anchor {
            Some(anchor) if anchor <= row => {
                (anchor..=row).take(MOST_SELECTED).map(|row| listing.call_in(scene, row)).collect()
            }
            Some(anchor) => (row..=anchor).rev().take(MOST_SELECTED).map(|row| listing.call_in(scene, row)).collect(),
            None if modifiers.command && selected.len() > 1 && selected.contains(&call) => {
                selected.iter().copied().filter(|&other| other != call).collect()
            }
            None if modifiers.command && !selected.contains(&call) => selected.iter().copied().chain([call]).collect(),
            None => vec![call],
        };
        scene.ask(Action::SelectCalls(calls));
    }
    response.context_menu(|ui| {
        if ui.button("Copy").clicked() {
            scene.ask(Action::Copy(as_text(scene, &[call])));
        }
        scene
            .session
            .notes
            .place_for(scene.model, call)
            .into_iter()
            .for_each(|noted| super::casework::note_entry(ui, scene, noted));
        let call_ids = scene.model.call_ids_of(call);
        if !call_ids.is_empty() && ui.button("Copy Call-ID").clicked() {
            scene.ask(Action::Copy(call_ids.join("\n")));
        }
        let course = &scene.model.call(call).course;
        for (field, party) in [("caller", course.caller), ("called", course.called)] {
            if !party.is_empty() && ui.button(format!("Filter by this {field} number")).clicked() {
                scene.ask(Action::Search(Filter::text_for(field, scene.model.text(party))));
            }
        }
    });
}

fn as_text(scene: &Scene<'_>, calls: &[CallId]) -> String {
    let line = |&call: &CallId| {
        let start = scene.clock.date_and_time(scene.model.call(call).course.start);
        format!("Call {call} · {start} · {}", Caption::of(scene.model, &scene.session.columns.names, call).line())
    };
    calls.iter().map(line).collect::<Vec<_>>().join("\n")
}
