//! Reads scenario files, with what they include.

mod sending;
mod words;

use std::path::{Path, PathBuf};

use super::step::{Action, Message, Step, Target};
use super::{Actor, Mistake, Narration, Node, Place, Scenario, addresses, library, play};
use crate::base::text::decode_file;
use crate::record::{NodeRole, Outcome};
use words::{Names, choose, duration, number};

const VERSION: &str = "1";
const MOST_NESTED: usize = 8;
const MOST_LINES: usize = 50_000;
const MOST_NODES: usize = 64;
const LARGEST_FILE: u64 = 4 << 20;

#[rustfmt::skip]
const STATEMENTS: [&str; 16] = [
    "version", "title", "topic", "summary", "question", "answer", "outcome", "procedure", "calls", "healthy", "node",
    "include", "begin", "wait", "delay", "media",
];

impl Scenario {
    /// A file, or else the built-in scenario of this name.
    pub fn open(name: &Path) -> Result<Scenario, Mistake> {
        let text = Text::find(name, Some(Path::new("")), library::scenario)
            .map_err(|reason| Place { file: name.display().to_string().into(), line: 0 }.mistake(reason))?;
        Scenario::of(&name.file_stem().unwrap_or_default().to_string_lossy(), text)
    }

    /// Text that includes only what is built in.
    pub fn parse(name: &str, text: &str) -> Result<Scenario, Mistake> {
        Scenario::of(name, Text { name: name.to_owned(), contents: text.to_owned(), path: None })
    }

    fn of(name: &str, text: Text) -> Result<Scenario, Mistake> {
        let mut reader = Reader::default();
        let mut statements = (1..).zip(text.contents.lines()).filter(|(_, line)| !is_blank(line));
        let (line, first) = statements.next().unwrap_or((1, ""));
        let place = Place { file: text.name.as_str().into(), line };
        if !first.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case("version")) {
            return Err(place.mistake(format!("a scenario must begin with `version {VERSION}`")));
        }
        reader.read(&text, &[], 0)?;
        let mut scenario = Scenario { name: name.to_owned(), ..reader.scenario };
        if !scenario.steps[scenario.first_step..].iter().any(|step| matches!(step.action, Action::Send(_))) {
            return Err(place.mistake("the scenario sends no message"));
        }
        if scenario.title.is_empty() {
            scenario.title = name.to_owned();
        }
        scenario.find_called_parties();
        // Whether the steps fit together shows only when they are acted out.
        let cast = addresses::Plan::of([&scenario]).cast(&scenario);
        play::play(&scenario, &cast, Default::default(), &mut fastrand::Rng::with_seed(0))?;
        Ok(scenario)
    }

    /// A request that names nobody is for the next end that a request of its kind reaches.
    fn find_called_parties(&mut self) {
        let mut next_ends: Vec<(&str, Actor)> = Vec::new();
        for step in self.steps.iter_mut().rev() {
            let Action::Send(sending) = &mut step.action else { continue };
            let Message::Request { method, is_reinvite: false } = sending.message else { continue };
            let (first, last) = (sending.path[0], sending.path[sending.path.len() - 1]);
            if self.nodes[last].is_end() && !self.nodes[last].is_back_to_back {
                next_ends.retain(|known| known.0 != method);
                next_ends.push((method, last));
            }
            if self.nodes[first].is_end() && !self.nodes[first].is_back_to_back && sending.options.to.is_none() {
                let end = next_ends.iter().find(|&&(known, end)| known == method && end != first);
                sending.options.to = end.map(|&(_, end)| Target::Node(end));
            }
        }
    }
}

struct Text {
    name: String,
    contents: String,
    /// `None` for what is built in.
    path: Option<PathBuf>,
}

impl Text {
    fn find(name: &Path, folder: Option<&Path>, built_in: fn(&str) -> Option<&'static str>) -> Result<Text, String> {
        let with_extension = PathBuf::from(format!("{}.scenario", name.display()));
        let mut paths = folder.into_iter().flat_map(|folder| [folder.join(name), folder.join(&with_extension)]);
        if let Some(path) = paths.find(|path| path.is_file()) {
            if path.metadata().is_ok_and(|file| file.len() > LARGEST_FILE) {
                return Err("this file is too large to be a scenario".to_owned());
            }
            let bytes = std::fs::read(&path).map_err(|error| format!("the file could not be read: {error}"))?;
            return Ok(Text { name: path.display().to_string(), contents: decode_file(&bytes)?, path: Some(path) });
        }
        let name = name.display().to_string();
        let contents = built_in(&name).ok_or_else(|| {
            let hint = words::nearest(&name, library::names());
            format!("there is no file or built-in scenario called {name}{hint}")
        })?;
        Ok(Text { name, contents: contents.to_owned(), path: None })
    }
}

#[derive(Default)]
struct Reader {
    scenario: Scenario,
    lines_read: usize,
}

/// What indented lines add to.
#[derive(Clone, Copy)]
enum Open {
    Nothing,
    Step,
    Prose(fn(&mut Scenario) -> &mut String),
    /// A statement that an earlier one overrules.
    Overruled,
}

fn is_blank(line: &str) -> bool {
    line.trim().is_empty() || line.trim_start().starts_with('#')
}

impl Reader {
    fn read(&mut self, text: &Text, renames: &[(String, String)], depth: usize) -> Result<(), Mistake> {
        self.scenario.files.extend(text.path.clone());
        let (file, mut open) = (std::sync::Arc::from(text.name.as_str()), Open::Nothing);
        for (number, line) in (1..).zip(text.contents.lines()) {
            let place = Place { file: std::sync::Arc::clone(&file), line: number };
            self.lines_read += 1;
            if self.lines_read > MOST_LINES {
                return Err(
                    place.mistake(format!("with all that it includes, the scenario exceeds {MOST_LINES} lines"))
                );
            }
            let (word, rest) = words::first(line);
            if is_blank(line) {
                continue;
            } else if line.starts_with(char::is_whitespace) {
                self.add_detail(open, line.trim(), renames).map_err(|reason| place.mistake(reason))?;
            } else if word.eq_ignore_ascii_case("include") {
                let (part, renames) = included(rest, text, renames, depth).map_err(|reason| place.mistake(reason))?;
                self.read(&part, &renames, depth + 1)?;
                open = Open::Nothing;
            } else {
                open = self.statement(line, renames, &place).map_err(|reason| place.mistake(reason))?;
            }
        }
        Ok(())
    }

    /// Of two statements about the same thing the first holds, so that a scenario can vary one that it includes.
    fn statement(&mut self, line: &str, renames: &[(String, String)], place: &Place) -> Result<Open, String> {
        let ((word, rest), scenario) = (words::first(line), &mut self.scenario);
        let names = Names { nodes: &scenario.nodes, renames };
        let action = match word.to_lowercase().as_str() {
            "version" if rest == VERSION => return Ok(Open::Nothing),
            "version" => {
                return Err(format!("the file has format version {rest}, and this Callscope reads version {VERSION}"));
            }
            "title" => return Ok(self.prose(|scenario| &mut scenario.title, rest)),
            "topic" => return Ok(self.prose(|scenario| &mut scenario.topic, rest)),
            "summary" => return Ok(self.prose(|scenario| &mut scenario.summary, rest)),
            "question" => return Ok(self.prose(|scenario| &mut scenario.question, rest)),
            "answer" => return Ok(self.prose(|scenario| &mut scenario.answer, rest)),
            claim @ ("outcome" | "procedure" | "calls" | "healthy") => {
                return self.claim(claim, rest).map(|()| Open::Nothing);
            }
            "node" => return self.node(rest, renames).map(|()| Open::Nothing),
            "begin" if rest.is_empty() => {
                scenario.first_step = scenario.steps.len();
                return Ok(Open::Nothing);
            }
            "wait" => {
                let (least, most) = rest.split_once("..").unwrap_or((rest, rest));
                let range = duration(least)?..=duration(most)?;
                Action::Wait(Some(range).filter(|range| !range.is_empty()).ok_or("the shorter time must come first")?)
            }
            "delay" => Action::Delay(duration(rest)?),
            "media" => Action::Media(sending::talk(rest, &names)?),
            _ if line.contains('>') => Action::Send(Box::new(sending::sending(line, &names)?)),
            _ => {
                let hint = words::nearest(word, STATEMENTS);
                return Err(format!(
                    "`{word}` starts neither a statement nor a step, and narration must be indented{hint}"
                ));
            }
        };
        scenario.steps.push(Step { place: place.clone(), action, narration: Narration::default() });
        Ok(Open::Step)
    }

    fn prose(&mut self, field: fn(&mut Scenario) -> &mut String, text: &str) -> Open {
        let known = field(&mut self.scenario);
        if !known.is_empty() {
            return Open::Overruled;
        }
        text.clone_into(known);
        Open::Prose(field)
    }

    fn claim(&mut self, claim: &str, value: &str) -> Result<(), String> {
        use Outcome::*;
        let claims = &mut self.scenario.claims;
        match claim {
            "outcome" => {
                let (word, status) = words::first(value);
                let outcomes = [Answered, Succeeded, Cancelled, Redirected, Failed, Unfinished];
                let outcome = choose("outcome", word, outcomes.map(|outcome| (outcome.name(), outcome)))?;
                let status = (!status.is_empty()).then(|| number(status, 0..=9999)).transpose()?;
                if claims.outcome.is_none() {
                    (claims.outcome, claims.status) = (Some(outcome), status);
                }
            }
            "procedure" => _ = claims.procedure.get_or_insert(value.to_owned()),
            "calls" => _ = claims.calls.get_or_insert(number(value, 1..=1000)? as usize),
            _ => _ = claims.is_healthy.get_or_insert(choose("answer", value, [("yes", true), ("no", false)])?),
        }
        Ok(())
    }

    fn node(&mut self, text: &str, renames: &[(String, String)]) -> Result<(), String> {
        let (names, (name, rest)) = (Names { nodes: &self.scenario.nodes, renames }, words::first(text));
        let name = words::label(names.renamed(name))?;
        if STATEMENTS.iter().any(|word| word.eq_ignore_ascii_case(name)) {
            return Err(format!("`{name}` starts a statement, so no node can have that name"));
        }
        let (mut role, mut network, mut is_back_to_back) = (None, "home", false);
        let (mut address, mut private, mut number, mut user, mut gateway) = (None, None, None, None, None);
        for (key, value) in words::options(rest) {
            match (key.to_lowercase().as_str(), value) {
                ("back-to-back", None) => is_back_to_back = true,
                (_, None) if role.is_none() => {
                    role = Some(choose("role", key, NodeRole::ALL.iter().map(|&role| (role.name(), role)))?);
                }
                ("network", Some(value)) => network = words::label(value)?,
                ("address", Some(value)) => address = Some(words::address(value)?),
                ("private", Some(value)) => private = Some(words::address(value)?),
                ("number", Some(value)) => number = Some(words::phone_number(value)?),
                ("user", Some(value)) => user = Some(names.actor(value)?),
                ("gateway", Some(value)) => gateway = Some(names.actor(value)?),
                _ => {
                    let known = ["network=", "address=", "private=", "number=", "user=", "gateway=", "back-to-back"];
                    return Err(words::unknown_option(key, "a node", &known));
                }
            }
        }
        if names.actor(name).is_ok() {
            return Ok(());
        } else if let Some(other) = names.nodes.iter().find(|other| address.is_some() && other.address == address) {
            return Err(format!("{} has this address already", other.name));
        } else if names.nodes.len() == MOST_NODES {
            return Err(format!("a scenario can have at most {MOST_NODES} nodes"));
        }
        let domain = format!("{}.example", network.to_lowercase());
        let (name, host) = (name.to_owned(), format!("{}.{domain}", name.to_lowercase()));
        is_back_to_back |= role == Some(NodeRole::B2bua);
        self.scenario.nodes.push(Node {
            name,
            role,
            domain,
            host,
            address,
            private,
            number,
            user,
            gateway,
            is_back_to_back,
        });
        Ok(())
    }

    fn add_detail(&mut self, open: Open, line: &str, renames: &[(String, String)]) -> Result<(), String> {
        let scenario = &mut self.scenario;
        match (open, scenario.steps.last_mut()) {
            (Open::Step, Some(step)) => sending::add_detail(step, line, &Names { nodes: &scenario.nodes, renames })?,
            (Open::Prose(field), _) => words::append(field(scenario), line),
            (Open::Overruled, _) => {}
            _ => return Err("an indented line belongs under a step or a text, and there is none above it".to_owned()),
        }
        Ok(())
    }
}

/// The text that an `include` names, and what its nodes are called here.
fn included(
    statement: &str,
    within: &Text,
    renames: &[(String, String)],
    depth: usize,
) -> Result<(Text, Vec<(String, String)>), String> {
    if depth == MOST_NESTED {
        return Err(format!("includes are nested more than {MOST_NESTED} deep; does a file include itself?"));
    }
    let (name, rest) = words::first(statement);
    let outer = Names { nodes: &[], renames };
    let rename = |(from, to): (&str, Option<&str>)| {
        let to = to.ok_or_else(|| format!("`{from}` must rename a node, as in UEa=UEb"))?;
        Ok((from.to_owned(), outer.renamed(to).to_owned()))
    };
    let inner =
        words::options(rest).map(rename).chain(renames.iter().cloned().map(Ok)).collect::<Result<_, String>>()?;
    let folder = within.path.as_deref().and_then(Path::parent);
    let text = Text::find(Path::new(name), folder, library::text_of)?;
    // A changed copy of a built-in scenario may keep its name, and still build on the original.
    match library::text_of(name).filter(|_| text.path.is_some() && text.path == within.path) {
        Some(original) => Ok((Text { name: name.to_owned(), contents: original.to_owned(), path: None }, inner)),
        None => Ok((text, inner)),
    }
}
