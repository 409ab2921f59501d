//! All that a view may read during one pass.

use super::action::{Action, Actions};
use super::correlator::Rulebook;
use super::keys::Keys;
use super::session::{Pane, Session};
use super::settings::Settings;
use crate::draw::{Clock, Palette};
use crate::model::Model;

pub struct Scene<'a> {
    pub session: &'a Session,
    pub model: &'a Model,
    pub settings: &'a Settings,
    pub rulebook: &'a Rulebook,
    pub clock: &'a Clock,
    pub palette: &'static Palette,
    pub keys: Keys,
    pub actions: &'a Actions,
}

impl Scene<'_> {
    pub fn ask(&self, action: Action) {
        self.actions.ask(action);
    }

    /// The keys, if they are meant for `pane`.
    pub fn keys_for(&self, pane: Pane) -> Keys {
        if self.session.pane == pane { self.keys } else { Keys::default() }
    }
}
