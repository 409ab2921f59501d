//! The names that users give to nodes, and the hosts and CSV files that they import them from.

use std::collections::BTreeMap;
use std::net::{IpAddr, SocketAddr};

use serde::{Deserialize, Serialize};

use super::Node;
use crate::base::text::{decode_file, printable, shorten};

/// By address, or by address and port.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct NodeNames(BTreeMap<String, String>);

impl NodeNames {
    pub fn of(&self, node: &Node) -> Option<&str> {
        if self.0.is_empty() {
            return None;
        }
        let by_port =
            || node.ports.iter().find_map(|&port| self.get(&SocketAddr::new(node.address.ip()?, port).to_string()));
        self.get(&node.to_string()).or_else(by_port).or_else(|| self.get(&node.address.to_string()))
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.get(key).map(String::as_str)
    }

    /// Without the names of other networks, which a file that is handed on should not give away.
    pub fn only_of(&self, nodes: &[Node]) -> NodeNames {
        let known: std::collections::BTreeSet<String> = nodes.iter().map(|node| node.address.to_string()).collect();
        let is_known = |key: &String| {
            known.contains(&key.parse::<SocketAddr>().map_or_else(|_| key.clone(), |socket| socket.ip().to_string()))
        };
        NodeNames(
            self.0.iter().filter(|(key, _)| is_known(key)).map(|(key, name)| (key.clone(), name.clone())).collect(),
        )
    }

    pub fn extend(&mut self, other: &NodeNames) {
        self.0.extend(other.0.clone());
    }

    /// An empty name forgets the one before.
    pub fn set(&mut self, key: String, name: &str) {
        match name.trim() {
            "" => self.0.remove(&key),
            name => self.0.insert(key, name.to_owned()),
        };
    }

    /// Adds the names of a hosts or CSV file, and returns how many. A mistake adds none, and is told with its line.
    pub fn import(&mut self, file: &[u8]) -> Result<usize, String> {
        let text = decode_file(file)?;
        let is_content =
            |line: &str| !line.starts_with('#') && !line.trim_matches([',', ';', '"', ' ', '\t']).is_empty();
        let lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| is_content(line));
        // Spreadsheets put their separator on a line of its own.
        let lines = lines.filter(|(_, line)| !line.to_lowercase().starts_with("sep="));
        let mut found = BTreeMap::new();
        for (number, line) in lines {
            match entry(line) {
                Some((key, name)) => _ = found.entry(key).or_insert(name),
                None if found.is_empty() && is_title(line) => {}
                // An inventory may list an address that has no name yet.
                None if key(line.trim_matches([',', ';', '\t', ' '])).is_some() => {}
                None => {
                    return Err(format!(
                        "line {number} is not an address and a name: {}",
                        shorten(&printable(line), 60)
                    ));
                }
            }
        }
        if found.is_empty() {
            return Err("it holds no line with an address and a name".to_owned());
        }
        let count = found.len();
        self.0.extend(found);
        Ok(count)
    }
}

/// A title or a row of column names, and no mistyped address.
fn is_title(line: &str) -> bool {
    let is_like_address = |word: &str| {
        word.contains("::") || (word.matches('.').count() >= 2 && word.starts_with(|c: char| c.is_ascii_digit()))
    };
    !line.split([',', ';', '\t', ' ', '"']).any(is_like_address)
}

fn entry(line: &str) -> Option<(String, String)> {
    let as_hosts_line = || {
        let mut words = line.split('#').next()?.split_whitespace();
        Some((key(words.next()?)?, words.next()?.to_owned()))
    };
    let as_row = |separator: u8| {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .delimiter(separator)
            .trim(csv::Trim::All)
            .from_reader(line.as_bytes());
        let row = reader.records().next()?.ok()?;
        let address = row.iter().find_map(key)?;
        let name =
            row.iter().map(|cell| cell.trim_matches('"')).find(|cell| !cell.is_empty() && key(cell).is_none())?;
        Some((address, name.to_owned()))
    };
    // After a tab, a space may lie within a name or before an alias. Keeping both loses nothing.
    let after_tab =
        || as_row(b'\t').map(|(key, name)| (key, name.split(" #").next().unwrap_or_default().trim().to_owned()));
    as_row(b',').or_else(|| as_row(b';')).or_else(after_tab).or_else(as_hosts_line)
}

/// The address in the spelling that nodes use.
fn key(text: &str) -> Option<String> {
    let text = text.trim_matches('"');
    let without_zone = text.split('%').next().unwrap_or(text).trim_matches(['[', ']']);
    text.parse::<SocketAddr>()
        .map(|socket| socket.to_string())
        .or_else(|_| without_zone.parse::<IpAddr>().map(|ip| ip.to_string()))
        .ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn imported(file: &str) -> Result<Vec<String>, String> {
        let mut names = NodeNames::default();
        names.import(file.as_bytes())?;
        Ok(names.0.iter().map(|(key, name)| format!("{key}={name}")).collect())
    }

    #[test]
    fn hosts_files_give_the_first_name_of_each_address() {
        let file = "# lab\n192.0.2.1  edge edge.example.com # the SBC, outside\n2001:DB8:0::1\tcore\n192.0.2.1 later\n";
        assert_eq!(imported(file).unwrap(), ["192.0.2.1=edge", "2001:db8::1=core"]);
    }

    #[test]
    fn tables_are_read_with_any_separator_column_order_and_header() {
        let expected = ["192.0.2.1:5060=Edge, north"];
        assert_eq!(imported("\u{feff}IPv4 address,Name\r\n,\r\n192.0.2.1:5060,\"Edge, north\"\r\n").unwrap(), expected);
        assert_eq!(
            imported("sep=;\nNodes of 2026-01-31\nname;address\n;192.0.2.9\nEdge, north;192.0.2.1:5060").unwrap(),
            expected
        );
        assert_eq!(imported("192.0.2.1:5060\tEdge, north\n").unwrap(), expected);
    }

    #[test]
    fn a_mistake_is_told_with_its_line() {
        assert!(imported("192.0.2.1,a\n\n192.0.2.300,b").unwrap_err().starts_with("line 3 "));
        assert!(imported("192.0.2,a\n192.0.2.3,b").unwrap_err().starts_with("line 1 "));
    }
}
