//! The pages below the timeline.

use std::io;
use std::sync::Arc;

use egui::{Role, Sense, Ui, WidgetInfo};

use super::two_records::TwoRecords;
use super::{Page, Preview, entry, look_at};
use crate::base::units::{count, duration};
use crate::correlate::{Gaps, NearMiss};
use crate::draw::correlation::histogram;
use crate::gui::derived::Derived;
use crate::gui::paint;
use crate::gui::scene::Scene;
use crate::gui::widgets::{self, RowList};
use crate::record::{CallId, Link, RecordId};

const PAGES: [(Page, &str); 6] = [
    (Page::Links, "Links"),
    (Page::Effect, "Effect"),
    (Page::Gaps, "Gaps"),
    (Page::NearMisses, "Near misses"),
    (Page::Why, "Why?"),
    (Page::Suggest, "Suggest"),
];
const ROW: f32 = 40.0;

#[derive(Default)]
pub struct Pages {
    links: Study<Vec<CallId>, Vec<Reason>>,
    gaps: Study<Option<usize>, Gaps>,
    misses: Study<Option<usize>, Vec<NearMiss>>,
    two_records: TwoRecords,
    list: RowList,
}

/// Slow work on a preview and a `K`.
pub struct Study<K, V>(Derived<(Same, K), io::Result<V>>);

/// Equal only to the very same preview.
struct Same(Arc<io::Result<Preview>>);

/// A link of the selected call, with its evidence.
struct Reason {
    link: Link,
    rule: String,
    is_context: bool,
    evidence: String,
}

impl Pages {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene<'_>, shared: &Arc<io::Result<Preview>>) {
        let (Ok(preview), desk) = (&**shared, &scene.session.desk) else { return };
        ui.painter().hline(ui.max_rect().x_range(), ui.cursor().top(), egui::Stroke::new(1.0, scene.palette.border));
        widgets::bar(ui, |ui| {
            for (page, _) in
                PAGES.into_iter().filter(|(page, title)| widgets::tab(ui, title, *page == desk.page).clicked())
            {
                scene.actions.arrange(move |desk| desk.page = page);
            }
        });
        match desk.page {
            Page::Links => self.links(ui, scene, shared, preview),
            Page::Effect => self.effect(ui, scene, preview),
            Page::Gaps | Page::NearMisses if preview.rule(scene).is_none_or(|rule| rule.pairs.is_empty()) => {
                widgets::nothing(ui, "No rule to try", "Open a rule on the left, and give it a pair.")
            }
            Page::Gaps => self.gaps(ui, scene, shared, preview),
            Page::NearMisses => self.near_misses(ui, scene, shared, preview),
            Page::Why | Page::Suggest => self.two_records.show(ui, scene, shared, preview),
        }
    }

    fn links(&mut self, ui: &mut Ui, scene: &Scene<'_>, shared: &Arc<io::Result<Preview>>, preview: &Preview) {
        const MOST: usize = 500;
        let first_legs = scene.session.place.calls.iter().map(|&call| scene.model.call(call).first_leg);
        let known = first_legs.filter(|leg| leg.index() < preview.after.records.len());
        let calls = known.map(|leg| preview.after.call_of_record(leg)).collect();
        let work = |preview: &Preview, calls: &Vec<CallId>| {
            let model = &preview.after;
            let links = calls.iter().flat_map(|&call| model.links_of(call)).map(|link| (link, false));
            let context = calls.iter().flat_map(|&call| model.context_of(call)).map(|link| (link, true));
            let reason = |(link, is_context): (Link, bool)| {
                let evidence = preview.correlator.evidence(&preview.setup.rules, &link)?.join(" · ");
                Ok(Reason { link, rule: model.joins.rule_name(link.rule).to_owned(), is_context, evidence })
            };
            links.chain(context).take(MOST).map(reason).collect()
        };
        self.links.show(ui, shared, calls, work, |ui, reasons| {
            if reasons.is_empty() {
                let advice =
                    "If another leg belongs to it, click both records above. Why? and Suggest then tell what it takes.";
                return widgets::nothing(ui, "No link leads to the selected call", advice);
            }
            self.list.show(ui, "links", ROW, reasons.len(), None, |ui, at| {
                let (Reason { link, rule, is_context, evidence }, palette) = (&reasons[at], scene.palette);
                let note = match link.is_certain {
                    _ if *is_context => ("context, not joined", palette.muted),
                    true => ("✓ certain", palette.good),
                    false => ("? likely", palette.warning),
                };
                let title = format!("{rule}: records {} and {}", link.left, link.right);
                if entry(ui, &title, note, evidence).clicked() {
                    look_at(scene, &[link.left, link.right], Some(Page::Why));
                }
            });
        });
    }

    fn effect(&mut self, ui: &mut Ui, scene: &Scene<'_>, preview: &Preview) {
        let (effect, palette, after) = (&preview.effect, scene.palette, &preview.after);
        let (refused, merged) = (preview.refusals.len(), effect.merged.len());
        let numbers = |calls: &[CallId]| calls.iter().take(12).map(CallId::to_string).collect::<Vec<_>>().join(", ");
        let titles = |records: &[RecordId]| {
            records.iter().take(4).map(|&id| preview.title(scene, id)).collect::<Vec<_>>().join(" · ")
        };
        self.list.show(ui, "effect", ROW, 1 + refused + merged + effect.split.len(), None, |ui, at| {
            let (title, note, records) = if at == 0 {
                let largest = effect.largest.map_or(&[][..], |call| &after.call(call).records);
                let alone = format!(
                    "{} left alone. The largest call has {}",
                    count(effect.alone, "record"),
                    count(largest.len(), "record")
                );
                (alone, ("", palette.muted), largest.to_vec())
            } else if let Some(refusal) = preview.refusals.get(at - 1) {
                let (rule, records) =
                    (after.joins.rule_name(Some(refusal.rule)), count(refusal.records.len(), "record"));
                let title = format!("{records}: {} ({rule})", refusal.reason.explanation());
                (title, ("⚠ refused", palette.warning), refusal.records.iter().copied().take(4).collect())
            } else if let Some((call, parts)) = effect.merged.get(at - 1 - refused) {
                let records = parts.iter().map(|&part| preview.before.call(part).first_leg).collect();
                (format!("Calls {} become call {call}", numbers(parts)), ("merged", palette.good), records)
            } else {
                let (call, parts) = &effect.split[at - 1 - refused - merged];
                let records = parts.iter().map(|&part| after.call(part).first_leg).collect();
                (format!("Call {call} becomes calls {}", numbers(parts)), ("split", palette.error), records)
            };
            if entry(ui, &title, note, &titles(&records)).clicked() {
                look_at(scene, &records, None);
            }
        });
    }

    fn gaps(&mut self, ui: &mut Ui, scene: &Scene<'_>, shared: &Arc<io::Result<Preview>>, preview: &Preview) {
        let work = |preview: &Preview, at: &Option<usize>| {
            preview.correlator.gaps(&preview.setup.rules[at.unwrap_or_default()])
        };
        self.gaps.show(ui, shared, scene.session.desk.rule, work, |ui, gaps| {
            let within = gaps.horizon.map(|horizon| format!(" within {}", duration(horizon))).unwrap_or_default();
            let crowded = (gaps.crowded > 0).then(|| format!("{} agree with too many others to be counted.", count(gaps.crowded, "record")));
            if gaps.nearest.is_empty() && gaps.others.is_empty() {
                let advice = crowded.as_deref().unwrap_or("Near misses shows which pair fails.");
                return widgets::nothing(ui, &format!("No two records agree{within}"), advice);
            }
            let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::hover());
            let window = preview.rule(scene).and_then(|rule| rule.window);
            paint::shapes(&ui.painter_at(rect), rect.min, &histogram(gaps, window, rect.size().into(), scene.palette));
            let words = format!(
                "Start gaps of the records that agree on all pairs{within}: {} between each other's nearest, and {} further. \
                 The window belongs just beyond the nearest. {}",
                gaps.nearest.len(),
                gaps.others.len(),
                crowded.unwrap_or_default()
            );
            response.widget_info(|| WidgetInfo::labeled(Role::Image, true, &words));
            response.on_hover_text(words);
        });
    }

    fn near_misses(&mut self, ui: &mut Ui, scene: &Scene<'_>, shared: &Arc<io::Result<Preview>>, preview: &Preview) {
        let work = |preview: &Preview, at: &Option<usize>| {
            preview.correlator.near_misses(&preview.setup.rules[at.unwrap_or_default()], &preview.after)
        };
        self.misses.show(ui, shared, scene.session.desk.rule, work, |ui, misses| {
            if misses.is_empty() {
                return widgets::nothing(
                    ui,
                    "No near miss",
                    "No two records of different calls fail on just one demand.",
                );
            }
            self.list.show(ui, "misses", ROW, misses.len(), None, |ui, at| {
                let NearMiss { records, failed } = &misses[at];
                let title = [format!("✗ {}", failed.what), failed.findings()].join(": ");
                let detail = records.map(|record| preview.title(scene, record)).join(" · ");
                if entry(ui, title.trim_end_matches(": "), ("", scene.palette.muted), &detail).clicked() {
                    look_at(scene, records, Some(Page::Why));
                }
            });
        });
    }
}

impl<K, V> Default for Study<K, V> {
    fn default() -> Self {
        Study(Derived::default())
    }
}

impl<K: PartialEq + Clone + Send + 'static, V: Send + Sync + 'static> Study<K, V> {
    /// While the work for a new preview runs, the last result stays. That of another `key` does not.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        preview: &Arc<io::Result<Preview>>,
        key: K,
        work: impl FnOnce(&Preview, &K) -> io::Result<V> + Send + 'static,
        show: impl FnOnce(&mut Ui, &V),
    ) {
        let result = self.0.get(ui.ctx(), (Same(preview.clone()), key.clone()), |(Same(preview), key)| {
            let (preview, key) = (preview.clone(), key.clone());
            move || work(preview.as_ref().as_ref().map_err(|error| error.kind())?, &key)
        });
        match result.as_deref().filter(|_| self.0.key().is_some_and(|known| known.1 == key)) {
            Some(Ok(value)) => show(ui, value),
            Some(Err(error)) => widgets::unreadable(ui, error),
            None => widgets::nothing(ui, "Working…", ""),
        }
    }
}

impl PartialEq for Same {
    fn eq(&self, other: &Same) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
