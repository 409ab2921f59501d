//! What a session knows about joining, and how it follows the applied rules.

use std::io;
use std::sync::Arc;

use crate::correlate::{Correlator, Rule, Setup};
use crate::gui::derived::Derived;
use crate::gui::session::Session;
use crate::model::Model;
use crate::record::RecordId;

/// How a model's calls came about.
pub struct Joined {
    pub correlator: Arc<Correlator>,
    setup: Setup,
    anew: Derived<Setup, io::Result<Arc<Model>>>,
}

/// What the Correlator view is looking at.
#[derive(Default)]
pub struct Desk {
    /// The place of the rule that is being edited.
    pub rule: Option<usize>,
    pub page: Page,
    /// At most two.
    pub marks: Vec<RecordId>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Page {
    #[default]
    Links,
    Effect,
    Gaps,
    NearMisses,
    Why,
    Suggest,
}

impl Joined {
    /// If the capture cannot be read again, its legs stay apart, and the Correlator view says why.
    pub fn of(unjoined: Model, setup: &Setup) -> (Arc<Model>, Joined) {
        let correlator = Arc::new(Correlator::new(unjoined));
        let model = correlator.correlate(setup).map_or_else(|_| correlator.model().clone(), |joined| joined.model);
        (Arc::new(model), Joined { correlator, setup: setup.clone(), anew: Derived::default() })
    }
}

impl Session {
    /// Joins the records anew when other rules are applied. Returns what went wrong, once.
    pub fn follow_rules(&mut self, ctx: &egui::Context, applied: &Setup) -> Option<String> {
        let Joined { correlator, setup, anew } = &mut self.joined;
        if setup == applied {
            return None;
        }
        let model = anew.get(ctx, applied.clone(), |setup| {
            let (correlator, setup) = (correlator.clone(), setup.clone());
            move || Ok(Arc::new(correlator.correlate(&setup)?.model))
        });
        let model = model.filter(|_| anew.key() == Some(applied))?;
        *setup = applied.clone();
        match &*model {
            Ok(model) => self.replace_model(model.clone()),
            Err(error) => {
                return Some(format!("The rules were not applied: the capture can no longer be read ({error})."));
            }
        }
        None
    }
}

impl Desk {
    pub fn rule<'a>(&self, setup: &'a Setup) -> Option<(usize, &'a Rule)> {
        Some((self.rule?, setup.rules.get(self.rule?)?))
    }

    pub fn two_marks(&self, model: &Model) -> Option<[RecordId; 2]> {
        <[RecordId; 2]>::try_from(&self.marks[..])
            .ok()
            .filter(|marks| marks.iter().all(|id| id.index() < model.records.len()))
    }

    /// A third mark begins a new pair.
    pub fn toggle_mark(&mut self, record: RecordId) {
        match self.marks.iter().position(|&marked| marked == record) {
            Some(at) => _ = self.marks.remove(at),
            None if self.marks.len() == 2 => self.marks = vec![record],
            None => self.marks.push(record),
        }
        if self.marks.len() == 2 && self.page != Page::Suggest {
            self.page = Page::Why;
        }
    }
}
