//! Carries out what is asked for about rules.

use std::path::Path;
use std::sync::Arc;

use super::Tuning;
use crate::correlate::{Comparison, Rule, Setup, Table};
use crate::gui::action::Notice;
use crate::gui::app::App;
use crate::gui::commands::Command;
use crate::gui::dialogs::{Dialog, Purpose};

impl App {
    pub fn tune(&mut self, continues: bool, change: impl FnOnce(&mut Tuning)) {
        if continues && self.undo.undone.is_empty() {
            let mut tuning = self.rulebook.tuning.clone();
            change(&mut tuning);
            self.take_tuning(tuning);
        } else {
            self.edit(|edits| change(&mut edits.tuning));
        }
    }

    /// Rules that only the command line named are not remembered until the user changes something.
    pub fn take_tuning(&mut self, tuning: Tuning) {
        let old = std::mem::replace(&mut self.rulebook.tuning, tuning);
        let new = &self.rulebook.tuning;
        if !self.casework.owns_rules && (&old.applied.rules, &old.draft.rules) != (&new.applied.rules, &new.draft.rules)
        {
            self.settings.rules = self.rulebook.kept();
        }
    }

    pub fn run_on_rules(&mut self, ctx: &egui::Context, command: Command) {
        match (command, self.rulebook.file.clone()) {
            (Command::LoadRules, _) => self.dialog = Some(Dialog::choose(ctx, Purpose::LoadRules, &self.settings, "")),
            (Command::ResetRules, _) => {
                self.rulebook.forget_file();
                self.use_rules(Setup::built_in().rules);
            }
            (Command::SaveRules, Some(file)) => self.use_rules_path(Purpose::SaveRules, &file),
            _ => self.dialog = Some(Dialog::choose(ctx, Purpose::SaveRules, &self.settings, "rules.toml")),
        }
    }

    pub fn use_rules_path(&mut self, purpose: Purpose, path: &Path) {
        let done = match purpose {
            Purpose::MappingTable(pair) => self.use_table(pair, path).map(|()| "Read the table in"),
            Purpose::LoadRules => {
                self.rulebook.load(path).map(|rules| self.use_rules(rules)).map(|()| "Loaded the rules in")
            }
            _ => {
                let inputs = self.open.as_ref().map_or(&[][..], |(session, _)| &session.inputs);
                let saved = self.rulebook.save(path, inputs);
                saved
                    .map(|()| self.use_rules(self.rulebook.tuning.draft.rules.clone()))
                    .map(|()| "Applied the rules, and saved them in")
            }
        };
        self.notice =
            Some(done.map_or_else(Notice::Trouble, |done| Notice::Done(format!("{done} {}", path.display()))));
    }

    fn use_rules(&mut self, rules: Vec<Rule>) {
        self.tune(false, |tuning| tuning.in_both(|setup| setup.rules.clone_from(&rules)));
        self.settings.rules = self.rulebook.kept();
    }

    /// For a pair of the rule that is open.
    fn use_table(&mut self, pair: usize, path: &Path) -> Result<(), String> {
        let table = Table::read(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()))?;
        let rule = self.open.as_ref().and_then(|(session, _)| session.desk.rule);
        self.tune(false, |tuning| {
            if let Some(pair) = rule.and_then(|rule| tuning.draft.rules.get_mut(rule)?.pairs.get_mut(pair)) {
                pair.comparison = Comparison::Table(Arc::new(table));
            }
        });
        Ok(())
    }
}
