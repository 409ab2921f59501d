//! Reads rules files. The format is a contract: `tests/formats/rules-1.toml` must always load.

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use serde::Deserialize;
use toml::Spanned;

use super::Setup;
use super::rule::{Comparison, DEFAULT_MARGIN, Meet, Operand, Pair, Pick, Rule, Side};
use super::table::Table;
use crate::base::text::decode_file;
use crate::base::time::Span;
use crate::protocol::ProtocolId;
use crate::query::Messages;

pub const VERSION: u32 = 1;

pub static BUILT_IN: LazyLock<Vec<Rule>> = LazyLock::new(|| {
    let file: File = toml::from_str(include_str!("../../assets/rules.toml")).expect("the built-in rules are TOML");
    // A test looks for mistakes in them, which spares every run the work.
    let rules = file.rule.iter().map(|entry| entry.get_ref().rule(Path::new("")));
    rules.collect::<Result<_, _>>().expect("the built-in rules are sound")
});

/// The bytes of the file that are at fault, and what is wrong there.
type Mistake = (Range<usize>, String);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    version: Option<Spanned<u32>>,
    /// The names of rules to switch off.
    #[serde(default)]
    disable: Vec<Spanned<String>>,
    #[serde(default)]
    rule: Vec<Spanned<RuleEntry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RuleEntry {
    name: Spanned<String>,
    about: Option<String>,
    enabled: Option<bool>,
    certain: Option<bool>,
    left: Spanned<String>,
    right: Spanned<String>,
    left_filter: Option<Spanned<String>>,
    right_filter: Option<Spanned<String>>,
    window_s: Option<Spanned<f64>>,
    pick: Option<Pick>,
    margin_s: Option<Spanned<f64>>,
    meet: Option<Meet>,
    ordered: Option<bool>,
    overlap: Option<bool>,
    waiting: Option<bool>,
    unique: Option<bool>,
    attach: Option<bool>,
    pairs: Spanned<Vec<Spanned<PairEntry>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PairEntry {
    left: Spanned<String>,
    right: Spanned<String>,
    r#match: Option<Match>,
    digits: Option<usize>,
    chars: Option<usize>,
    percent: Option<f64>,
    amount: Option<f64>,
    table: Option<String>,
    left_extract: Option<String>,
    right_extract: Option<String>,
    left_message: Option<String>,
    right_message: Option<String>,
    optional: Option<bool>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Match {
    Equal,
    Suffix,
    Prefix,
    Within,
    Table,
}

impl Setup {
    pub fn built_in() -> Setup {
        Setup { rules: BUILT_IN.clone(), ..Setup::default() }
    }

    /// A rule with the name of a known one takes its place. After a mistake, nothing has changed.
    pub fn add_file(&mut self, path: &Path) -> Result<(), String> {
        let text = std::fs::read(path).map_err(|error| error.to_string()).and_then(|bytes| decode_file(&bytes));
        let text = text.map_err(|reason| format!("The rules in {} could not be read: {reason}.", path.display()))?;
        let folder = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        self.add_text(&text, folder.parent().unwrap_or(path))
            .map_err(|mistake| format!("{}, {mistake}", path.display()))
    }

    /// Tables are looked for in `folder`.
    pub fn add_text(&mut self, text: &str, folder: &Path) -> Result<(), String> {
        self.rules = merged(self.rules.clone(), text, folder).map_err(|(place, reason)| {
            let line = text.bytes().take(place.start).filter(|&byte| byte == b'\n').count() + 1;
            format!("line {line}: {reason}")
        })?;
        Ok(())
    }
}

fn merged(mut rules: Vec<Rule>, text: &str, folder: &Path) -> Result<Vec<Rule>, Mistake> {
    let as_mistake =
        |error: toml::de::Error| (error.span().unwrap_or_default(), format!("{}.", error.message().trim()));
    // A later version may have settings that this one would stumble over first.
    #[derive(Deserialize)]
    struct Head {
        version: Option<Spanned<u32>>,
    }
    let file: Result<File, _> = toml::from_str(text);
    let version =
        file.as_ref().map_or_else(|_| toml::from_str::<Head>(text).ok()?.version, |file| file.version.clone());
    if let Some(version) = version.filter(|version| *version.get_ref() != VERSION) {
        let reason =
            format!("The file is of version {}, and this Callscope reads version {VERSION}.", version.get_ref());
        return Err((version.span(), reason));
    }
    let file = file.map_err(as_mistake)?;
    for (at, entry) in file.rule.iter().map(Spanned::get_ref).enumerate() {
        let rule = entry.rule(folder)?;
        entry.check(&rule)?;
        if file.rule[..at].iter().any(|earlier| earlier.get_ref().name.get_ref().trim() == rule.name) {
            return Err((entry.name.span(), format!("An earlier rule is also called \"{}\".", rule.name)));
        }
        match rules.iter_mut().find(|known| known.name == rule.name) {
            Some(known) => *known = rule,
            None => rules.push(rule),
        }
    }
    for name in &file.disable {
        let known = || rules.iter().chain(&*BUILT_IN).map(|rule| &rule.name);
        if !known().any(|known| known == name.get_ref()) {
            let nearest = known().min_by_key(|known| strsim::levenshtein(known, name.get_ref()));
            let hint = nearest.map(|nearest| format!(" Did you mean \"{nearest}\"?")).unwrap_or_default();
            return Err((name.span(), format!("No rule is called \"{}\".{hint}", name.get_ref())));
        }
        rules.iter_mut().filter(|rule| rule.name == *name.get_ref()).for_each(|rule| rule.is_enabled = false);
    }
    Ok(rules)
}

impl RuleEntry {
    fn rule(&self, folder: &Path) -> Result<Rule, Mistake> {
        let side = |name: &Spanned<String>, filter: &Option<Spanned<String>>| {
            let protocol = ProtocolId::named(name.get_ref().trim()).ok_or_else(|| {
                let all = ProtocolId::all().map(|protocol| protocol.name()).collect::<Vec<_>>().join(", ");
                (name.span(), format!("There is no protocol \"{}\". The protocols are: {all}.", name.get_ref()))
            })?;
            Ok(Side { protocol, filter: filter.clone().map(Spanned::into_inner).unwrap_or_default() })
        };
        let span = |seconds: &Spanned<f64>| match *seconds.get_ref() {
            value @ 0.0..=1e9 => Ok(Span::from_seconds(value)),
            _ => Err((seconds.span(), "This must be a number of seconds, 0 or more.".to_owned())),
        };
        let (is_enabled, pick) = (self.enabled.unwrap_or(true), self.pick.unwrap_or_default());
        if self.pairs.get_ref().is_empty() && is_enabled {
            return Err((self.pairs.span(), "A rule needs at least one pair.".to_owned()));
        }
        let pair =
            |entry: &Spanned<PairEntry>| entry.get_ref().pair(folder, is_enabled).map_err(|why| (entry.span(), why));
        Ok(Rule {
            name: self.name.get_ref().trim().to_owned(),
            about: self.about.clone().unwrap_or_default(),
            is_enabled,
            is_certain: self.certain.unwrap_or(pick == Pick::All),
            sides: [side(&self.left, &self.left_filter)?, side(&self.right, &self.right_filter)?],
            pairs: self.pairs.get_ref().iter().map(pair).collect::<Result<_, _>>()?,
            window: self.window_s.as_ref().map(span).transpose()?,
            pick,
            margin: self.margin_s.as_ref().map_or(Ok(DEFAULT_MARGIN), span)?,
            meet: self.meet,
            ordered: self.ordered.unwrap_or_default(),
            overlap: self.overlap.unwrap_or_default(),
            waiting: self.waiting.unwrap_or_default(),
            unique: self.unique.unwrap_or_default(),
            attach: self.attach.unwrap_or_default(),
        })
    }

    /// A rule that is switched off may be unfinished.
    fn check(&self, rule: &Rule) -> Result<(), Mistake> {
        let filters = [&self.left_filter, &self.right_filter].into_iter().zip(&rule.sides);
        let of_filters = filters.filter_map(|(filter, side)| Some((filter.as_ref()?.span(), side.mistake()?)));
        let fields = self.pairs.get_ref().iter().flat_map(|pair| [&pair.get_ref().left, &pair.get_ref().right]);
        let of_fields = fields
            .zip(rule.operands())
            .filter_map(|(field, (protocol, operand))| Some((field.span(), operand.mistake(protocol)?)));
        of_filters.chain(of_fields).find(|_| rule.is_enabled).map_or(Ok(()), Err)
    }
}

impl PairEntry {
    fn pair(&self, folder: &Path, is_enabled: bool) -> Result<Pair, String> {
        let operand = |field: &Spanned<String>, extract: &Option<String>, message: &Option<String>| Operand {
            field: field.get_ref().trim().to_lowercase(),
            extract: extract.clone().unwrap_or_default(),
            messages: Messages::named(message.as_deref().unwrap_or_default()),
        };
        let settings = (self.digits, self.chars, self.percent, self.amount, self.table.as_deref());
        let comparison = match (self.r#match.unwrap_or(Match::Equal), settings) {
            (Match::Equal, (None, None, None, None, None)) => Comparison::Equal,
            (Match::Suffix, (Some(digits @ 1..), None, None, None, None)) => Comparison::Suffix { digits },
            (Match::Prefix, (None, Some(chars @ 1..), None, None, None)) => Comparison::Prefix { chars },
            (Match::Within, (None, None, Some(share @ 0.0..100.0), None, None)) => Comparison::WithinPercent(share),
            (Match::Within, (None, None, None, Some(amount @ 0.0..=f64::MAX), None)) => {
                Comparison::WithinAmount(amount)
            }
            (Match::Table, (None, None, None, None, Some(table))) => {
                let path = folder.join(table);
                let table =
                    Table::read(&path).or_else(|why| if is_enabled { Err(why) } else { Ok(Table::unread(&path)) });
                Comparison::Table(Arc::new(table?))
            }
            (kind, _) => return Err(kind.needs().to_owned()),
        };
        let operands = [
            operand(&self.left, &self.left_extract, &self.left_message),
            operand(&self.right, &self.right_extract, &self.right_message),
        ];
        Ok(Pair { operands, comparison, is_optional: self.optional.unwrap_or_default() })
    }
}

impl Match {
    fn needs(self) -> &'static str {
        match self {
            Match::Equal => {
                "digits, chars, percent, amount and table each need their kind of match, such as match = \"suffix\"."
            }
            Match::Suffix => "match = \"suffix\" takes digits alone, 1 or more.",
            Match::Prefix => "match = \"prefix\" takes chars alone, 1 or more.",
            Match::Within => "match = \"within\" takes either percent, from 0 to below 100, or amount, 0 or more.",
            Match::Table => "match = \"table\" takes table alone, the name of a file.",
        }
    }
}
