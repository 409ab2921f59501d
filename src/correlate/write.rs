//! Writes rules files, as a person would.

use std::path::Path;

use super::Setup;
use super::file::{BUILT_IN, VERSION};
use super::rule::{Comparison, DEFAULT_MARGIN, Meet, Pair, Pick, Rule};

type Settings = Vec<(String, Option<String>)>;

impl Setup {
    /// What differs from the built-in rules, for a file in `folder`.
    pub fn to_text(&self, folder: &Path) -> String {
        let (mut disabled, mut entries) = (Vec::new(), String::new());
        for rule in &self.rules {
            match rule.as_built_in() {
                Some(original) if original == rule => {}
                Some(original) if *original == (Rule { is_enabled: true, ..rule.clone() }) => {
                    disabled.push(format!("  {},\n", quoted(&rule.name)))
                }
                _ => entries += &entry(rule, folder),
            }
        }
        let disable =
            if disabled.is_empty() { String::new() } else { format!("disable = [\n{}]\n", disabled.concat()) };
        format!("version = {VERSION}\n{disable}{entries}")
    }
}

impl Rule {
    /// The built-in rule of the same name.
    pub fn as_built_in(&self) -> Option<&'static Rule> {
        BUILT_IN.iter().find(|rule| rule.name == self.name)
    }
}

fn entry(rule: &Rule, folder: &Path) -> String {
    let (is_nearest, [left, right]) = (rule.pick == Pick::Nearest, &rule.sides);
    // A file that is read again must hold no mistake in a rule that is on.
    let is_on = rule.is_enabled && !rule.pairs.is_empty() && rule.mistake().is_none() && !lacks_table(rule);
    let meet = rule.meet.map(|meet| match meet {
        Meet::Anywhere => "anywhere",
        Meet::Onward => "onward",
        Meet::Never => "never",
    });
    let settings = [
        ("name", Some(quoted(&rule.name))),
        ("about", text(&rule.about)),
        ("enabled", (!is_on).then(|| false.to_string())),
        ("certain", (rule.is_certain == is_nearest).then(|| rule.is_certain.to_string())),
        ("left", text(left.protocol.name())),
        ("right", text(right.protocol.name())),
        ("left_filter", text(&left.filter)),
        ("right_filter", text(&right.filter)),
        ("window_s", rule.window.map(|window| window.to_string())),
        ("pick", is_nearest.then(|| quoted("nearest"))),
        ("margin_s", (rule.margin != DEFAULT_MARGIN).then(|| rule.margin.to_string())),
        ("meet", meet.map(quoted)),
        ("ordered", flag(rule.ordered)),
        ("overlap", flag(rule.overlap)),
        ("waiting", flag(rule.waiting)),
        ("unique", flag(rule.unique)),
        ("attach", flag(rule.attach)),
    ];
    let settings = joined(settings.map(|(key, value)| (key.to_owned(), value)).into(), "\n");
    let pairs: String = rule.pairs.iter().map(|pair| format!("  {{ {} }},\n", pair_entry(pair, folder))).collect();
    format!("\n[[rule]]\n{settings}\npairs = [\n{pairs}]\n")
}

fn lacks_table(rule: &Rule) -> bool {
    rule.pairs.iter().any(|pair| matches!(&pair.comparison, Comparison::Table(table) if table.len() == 0))
}

fn pair_entry(pair: &Pair, folder: &Path) -> String {
    let sides = || ["left", "right"].into_iter().zip(&pair.operands);
    let mut settings: Settings =
        sides().map(|(side, operand)| (side.to_owned(), Some(quoted(&operand.field)))).collect();
    let kind = match &pair.comparison {
        Comparison::Equal => None,
        Comparison::Suffix { digits } => Some(("suffix", "digits", digits.to_string())),
        Comparison::Prefix { chars } => Some(("prefix", "chars", chars.to_string())),
        Comparison::WithinPercent(percent) => Some(("within", "percent", format!("{percent:?}"))),
        Comparison::WithinAmount(amount) => Some(("within", "amount", format!("{amount:?}"))),
        Comparison::Table(table) => {
            Some(("table", "table", quoted(&table.path.strip_prefix(folder).unwrap_or(&table.path).to_string_lossy())))
        }
    };
    if let Some((kind, key, value)) = kind {
        settings.extend([("match".to_owned(), text(kind)), (key.to_owned(), Some(value))]);
    }
    for (side, operand) in sides() {
        let message = operand.messages.word();
        settings
            .extend([(format!("{side}_extract"), text(&operand.extract)), (format!("{side}_message"), text(message))]);
    }
    settings.push(("optional".to_owned(), flag(pair.is_optional)));
    joined(settings, ", ")
}

fn joined(settings: Settings, separator: &str) -> String {
    let given = settings.into_iter().filter_map(|(key, value)| Some(format!("{key} = {}", value?)));
    given.collect::<Vec<_>>().join(separator)
}

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}

fn text(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| quoted(text))
}

fn flag(is_set: bool) -> Option<String> {
    is_set.then(|| true.to_string())
}
