//! The names and formats of AVPs: ours, and those that the user adds.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{LazyLock, PoisonError, RwLock};

use serde::Deserialize;

use super::syntax::AvpId;
use crate::base::HashMap;
use crate::base::text::decode_file;

const VERSION: u32 = 1;

/// A dictionary is never freed, since layer trees borrow its help. One is made only when the user picks files.
static CURRENT: LazyLock<RwLock<&'static Dictionary>> =
    LazyLock::new(|| RwLock::new(Box::leak(Box::new(Dictionary::built_in()))));

#[derive(Default)]
pub struct Dictionary(HashMap<AvpId, Definition>);

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Definition {
    pub name: Name,
    #[serde(rename = "type")]
    pub format: Format,
    pub help: Option<String>,
    #[serde(default)]
    values: BTreeMap<Number, String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Format {
    #[serde(alias = "UTF8String", alias = "DiameterIdentity", alias = "DiameterURI", alias = "IPFilterRule")]
    Text,
    #[serde(alias = "OctetString")]
    Bytes,
    #[serde(alias = "Unsigned32", alias = "Unsigned64", alias = "Enumerated")]
    Unsigned,
    #[serde(alias = "Integer32", alias = "Integer64")]
    Signed,
    #[serde(alias = "Float32", alias = "Float64")]
    Float,
    #[serde(alias = "Grouped")]
    Grouped,
    #[serde(alias = "Address")]
    Address,
    Ipv6Prefix,
    #[serde(alias = "Time")]
    Time,
    Digits,
    Plmn,
}

/// Holds only what a filter can spell.
#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Name(pub String);

/// TOML keys are text.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
struct Number(u32);

#[derive(Deserialize)]
#[serde(try_from = "u32")]
struct Version;

/// Read first, since a file of a later version may hold anything else.
#[derive(Deserialize)]
struct Heading {
    version: Option<Version>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: Version,
    /// By vendor and code.
    #[serde(default)]
    avps: BTreeMap<Number, BTreeMap<Number, Definition>>,
}

/// From now on, the AVPs of these files are known beside the built-in ones, in place of any files given before.
/// A mistake changes nothing, and is told with its file and line.
pub fn use_dictionaries(paths: &[PathBuf]) -> Result<(), String> {
    let mut dictionary = Dictionary::built_in();
    for path in paths {
        std::fs::read(path)
            .map_err(|error| error.to_string())
            .and_then(|file| dictionary.add(&file))
            .map_err(|reason| format!("The dictionary {} could not be read: {reason}.", path.display()))?;
    }
    *CURRENT.write().unwrap_or_else(PoisonError::into_inner) = Box::leak(Box::new(dictionary));
    Ok(())
}

pub fn current() -> &'static Dictionary {
    *CURRENT.read().unwrap_or_else(PoisonError::into_inner)
}

impl Dictionary {
    pub fn built_in() -> Dictionary {
        let file = toml::from_str(include_str!("../../../assets/diameter.toml"));
        let mut dictionary = Dictionary::default();
        dictionary.extend(file.expect("the built-in dictionary is tested"));
        dictionary
    }

    pub fn add(&mut self, file: &[u8]) -> Result<(), String> {
        let text = decode_file(file)?;
        let with_line = |error: toml::de::Error| {
            let before = text.bytes().take(error.span().map_or(0, |span| span.start));
            format!("line {}: {}", before.filter(|&byte| byte == b'\n').count() + 1, error.message().trim_end())
        };
        if toml::from_str::<Heading>(&text).map_err(with_line)?.version.is_none() {
            return Err(format!("line 1: the file must begin with `version = {VERSION}`"));
        }
        toml::from_str(&text).map(|file| self.extend(file)).map_err(with_line)
    }

    fn extend(&mut self, file: File) {
        for (Number(vendor), avps) in file.avps {
            self.0.extend(avps.into_iter().map(|(Number(code), definition)| (AvpId { vendor, code }, definition)));
        }
    }

    pub fn all(&self) -> impl Iterator<Item = (AvpId, &Definition)> {
        self.0.iter().map(|(&id, definition)| (id, definition))
    }

    pub fn get(&self, id: AvpId) -> Option<&Definition> {
        self.0.get(&id)
    }
}

impl Definition {
    pub fn value_of(&self, name: &str) -> Option<u32> {
        self.values.iter().find(|(_, known)| known.eq_ignore_ascii_case(name)).map(|(number, _)| number.0)
    }

    pub fn name_of(&self, value: u32) -> Option<&str> {
        self.values.get(&Number(value)).map(String::as_str)
    }
}

impl TryFrom<String> for Name {
    type Error = String;

    fn try_from(name: String) -> Result<Name, String> {
        match !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c)) {
            true => Ok(Name(name)),
            false => Err(format!("the name `{name}` must be made of letters, digits, - and _")),
        }
    }
}

impl TryFrom<String> for Number {
    type Error = String;

    fn try_from(key: String) -> Result<Number, String> {
        key.parse().map(Number).map_err(|_| format!("`{key}` is not a number from 0 to {}", u32::MAX))
    }
}

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Version, String> {
        match version {
            VERSION => Ok(Version),
            _ => Err(format!("the file has format version {version}, and this Callscope reads version {VERSION}")),
        }
    }
}
