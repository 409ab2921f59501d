//! The pages about two marked records: why they are joined or not, and what would join them.

use std::io;
use std::sync::Arc;

use egui::{Frame, Label, Margin, ScrollArea, Ui};

use super::pages::Study;
use super::{Page, Preview, entry, rules};
use crate::base::units::count;
use crate::correlate::{Anchor, Check, Rule, Suggestion};
use crate::gui::derived::Derived;
use crate::gui::scene::Scene;
use crate::gui::theme::{SMALL, STRONG};
use crate::gui::widgets::{self, quiet, styled};
use crate::record::RecordId;

#[derive(Default)]
pub struct TwoRecords {
    trials: Study<([RecordId; 2], Option<usize>), Vec<Trial>>,
    /// These do not depend on the draft, only on how many messages have been loaded.
    suggestions: Derived<(usize, [RecordId; 2]), io::Result<Vec<Suggestion>>>,
}

/// One rule, put to the two records.
struct Trial {
    at: usize,
    name: String,
    /// In the order of the rule's sides.
    records: [RecordId; 2],
    checks: Vec<Check>,
    has_joined: bool,
    verdict: String,
}

impl TwoRecords {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>, shared: &Arc<io::Result<Preview>>, preview: &Preview) {
        let desk = &scene.session.desk;
        let Some(marks) = desk.two_marks(&preview.after) else {
            let purpose = if desk.page == Page::Why {
                "to see how each rule fares"
            } else {
                "to get the rules that would join them"
            };
            return widgets::nothing(ui, "Mark two records", &format!("Click them in the timeline {purpose}."));
        };
        widgets::bar(ui, |ui| by_hand(ui, scene, preview, marks));
        if desk.page == Page::Suggest {
            return self.suggest(ui, scene, preview, marks);
        }
        self.trials.show(ui, shared, (marks, desk.rule), trials, |ui, trials| {
            if trials.is_empty() {
                return widgets::nothing(ui, "No rule is about these two protocols", "Suggest can make one.");
            }
            ScrollArea::vertical().id_salt(("why", marks)).auto_shrink(false).show(ui, |ui| {
                Frame::new()
                    .inner_margin(Margin::symmetric(12, 4))
                    .show(ui, |ui| trials.iter().for_each(|it| trial(ui, scene, it)));
            });
        });
    }

    fn suggest(&mut self, ui: &mut Ui, scene: &Scene<'_>, preview: &Preview, marks: [RecordId; 2]) {
        let found = self.suggestions.get(ui.ctx(), (preview.after.order.len(), marks), |_| {
            let correlator = preview.correlator.clone();
            move || correlator.suggest(marks)
        });
        let suggestions = match found.as_deref().filter(|_| self.suggestions.is_current()) {
            None => return widgets::nothing(ui, "Trying what the two have in common…", ""),
            Some(Err(error)) => return widgets::unreadable(ui, error),
            Some(Ok(found)) if found.is_empty() => {
                return widgets::nothing(ui, "No value singles these two out", "They can still be joined by hand.");
            }
            Some(Ok(found)) => found,
        };
        ScrollArea::vertical().id_salt("suggestions").auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for Suggestion { rule, values: [left, right], paired, tangled } in suggestions {
                let title = rule.pairs.iter().map(|pair| pair.title()).collect::<Vec<_>>().join("; ");
                let (note, color) = match tangled {
                    0 => (format!("pairs off {}", count(*paired, "leg")), scene.palette.good),
                    _ => (format!("pairs off {paired}, tangles {tangled}"), scene.palette.warning),
                };
                let window =
                    rule.window.map(|window| format!("Nearest within {} s: ", window.seconds())).unwrap_or_default();
                let detail =
                    if left == right { format!("{window}{left}") } else { format!("{window}{left} and {right}") };
                if entry(ui, &format!("Try {title}"), (&note, color), &detail).clicked() {
                    rules::add(scene, rule.clone());
                }
            }
        });
    }
}

fn by_hand(ui: &mut Ui, scene: &Scene<'_>, preview: &Preview, marks @ [a, b]: [RecordId; 2]) {
    let model = &preview.after;
    let (Some(first), Some(second)) = (Anchor::of(model, a.min(b)), Anchor::of(model, a.max(b))) else { return };
    let (pair, by_hand) = ([first.min(second), first.max(second)], &preview.setup.by_hand);
    let (are_one, are_one_leg) = {
        let [a, b] = marks.map(|record| (model.call_of_record(record), model.record(record).first_of_call));
        (a.0 == b.0, a.1 == b.1)
    };
    let state = match () {
        _ if are_one_leg => "are hops of one leg, and need no rule",
        _ if by_hand.parted.contains(&pair) => "were parted by hand",
        _ if by_hand.joined.contains(&pair) && are_one => "were joined by hand",
        _ if by_hand.joined.contains(&pair) => "stay apart, because of a parting by hand",
        _ if are_one => "are one call",
        _ => "are in different calls",
    };
    widgets::at_right(ui, |ui| {
        if by_hand.parted.contains(&pair) || by_hand.joined.contains(&pair) {
            if ui.button("Leave it to the rules").clicked() {
                scene.actions.tune(move |tuning| tuning.in_both(|setup| setup.by_hand.forget(pair)));
            }
        } else if !are_one_leg && ui.button(if are_one { "Part by hand" } else { "Join by hand" }).clicked() {
            scene.actions.tune(move |tuning| tuning.in_both(|setup| setup.by_hand.set(pair, !are_one)));
        }
        ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
            ui.add_space(4.0);
            ui.add(Label::new(styled(&format!("Records {a} and {b} {state}"), STRONG, scene.palette.text)).truncate());
        });
    });
}

/// The open rule first, then the one that joined them, then those that come closest.
fn trials(preview: &Preview, &(marks, open): &([RecordId; 2], Option<usize>)) -> io::Result<Vec<Trial>> {
    let (model, mut trials) = (&preview.after, Vec::new());
    let are_one = model.call_of_record(marks[0]) == model.call_of_record(marks[1]);
    for (at, rule) in preview.setup.rules.iter().enumerate().filter(|(_, rule)| !rule.pairs.is_empty()) {
        let Some((records, checks)) = preview.correlator.check_either_way(rule, marks)? else { continue };
        let holds = checks.iter().all(|check| check.holds);
        let has_joined = holds && are_one && rule.is_enabled;
        let verdict = match () {
            _ if !holds => "does not hold".to_owned(),
            _ if has_joined => "holds".to_owned(),
            _ => format!("holds, but {}", obstacle(preview, at, rule, marks)),
        };
        trials.push(Trial { at, name: rule.name.clone(), records, checks, has_joined, verdict });
    }
    trials.sort_by_key(|trial| {
        let failed = trial.checks.iter().filter(|check| !check.holds);
        let lacking = failed.clone().filter(|check| check.pair.is_some() && check.values.contains(&None)).count();
        let agreeing = trial.checks.iter().filter(|check| check.pair.is_some() && check.holds).count();
        let is_about_others = failed.clone().any(|check| check.pair.is_none() && check.values == [None, None]);
        (
            Some(trial.at) != open,
            !trial.has_joined,
            lacking,
            is_about_others,
            failed.count(),
            std::cmp::Reverse(agreeing),
        )
    });
    Ok(trials)
}

fn obstacle(preview: &Preview, at: usize, rule: &Rule, marks: [RecordId; 2]) -> String {
    let of_rule = preview.refusals.iter().filter(|refusal| refusal.rule.index() == at);
    let refusal = of_rule.into_iter().find(|refusal| marks.iter().all(|mark| refusal.records.contains(mark)));
    let is_context = |[own, other]: [RecordId; 2]| {
        preview.after.context_of(preview.after.call_of_record(own)).iter().any(|link| link.right == other)
    };
    match refusal {
        _ if !rule.is_enabled => "it is switched off".to_owned(),
        Some(refusal) => refusal.reason.explanation(),
        None if is_context(marks) || is_context([marks[1], marks[0]]) => {
            "one outlives the call, and is its context".to_owned()
        }
        None if rule.pick == crate::correlate::Pick::Nearest => "another record fits better".to_owned(),
        None if rule.attach => "the right one has no message during the call".to_owned(),
        None => "a parting by hand keeps them apart".to_owned(),
    }
}

fn trial(ui: &mut Ui, scene: &Scene<'_>, trial: &Trial) {
    let palette = scene.palette;
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        let (at, [left, right]) = (trial.at, trial.records);
        ui.spacing_mut().button_padding.x = 0.0;
        if ui.add(quiet(styled(&trial.name, STRONG, palette.text))).on_hover_text("Open this rule").clicked() {
            scene.actions.arrange(move |desk| desk.rule = Some(at));
        }
        let color = if trial.has_joined { palette.good } else { palette.muted };
        ui.add(Label::new(styled(&format!("{} ({left} left, {right} right)", trial.verdict), SMALL, color)).truncate());
    });
    for check in &trial.checks {
        let (sign, color) = if check.holds { ("✓", palette.muted) } else { ("✗", palette.error) };
        let line = format!("{sign} {}: {}", check.what, check.findings());
        ui.add(Label::new(styled(line.trim_end_matches(": "), SMALL, color)).truncate());
    }
}
