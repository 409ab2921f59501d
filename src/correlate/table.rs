//! Mapping tables: two columns, as a spreadsheet or a person saves them.

use std::path::{Path, PathBuf};

use crate::base::text::decode_file;

/// A header row needs no telling apart: it maps a word that no record has.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Table {
    pub path: PathBuf,
    /// Sorted, and spelled as by [`plain`].
    rows: Vec<[String; 2]>,
}

impl Table {
    pub fn read(path: &Path) -> Result<Table, String> {
        let table = std::fs::read(path).map_err(|error| error.to_string()).and_then(|bytes| Table::parse(path, &bytes));
        table.map_err(|reason| format!("The table {} could not be read: {reason}.", path.display()))
    }

    pub fn parse(path: &Path, file: &[u8]) -> Result<Table, String> {
        Ok(Table { path: path.to_owned(), rows: rows(&decode_file(file)?)? })
    }

    /// For a rule that is switched off, whose table need not exist yet.
    pub fn unread(path: &Path) -> Table {
        Table { path: path.to_owned(), rows: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// The right values that a left one maps to.
    pub fn lookup(&self, left: &str) -> impl Iterator<Item = &str> {
        let left = plain(left);
        let from_first = &self.rows[self.rows.partition_point(|row| row[0] < left)..];
        from_first.iter().take_while(move |row| row[0] == left).map(|row| &*row[1])
    }
}

/// Spreadsheets add a quote or decimals to numbers, and drop their plus sign and leading zeros.
pub fn plain(value: &str) -> String {
    let value = value.trim().trim_start_matches(['\'', '=']).trim_matches('"');
    let whole = value.split_once(['.', ',']).filter(|(_, decimals)| matches!(*decimals, "0" | "00"));
    let digits = whole.map_or(value, |(whole, _)| whole).trim_start_matches('+');
    match digits.bytes().all(|byte| byte.is_ascii_digit()) && !digits.is_empty() {
        true => digits[digits.find(|digit| digit != '0').unwrap_or(digits.len() - 1)..].to_owned(),
        false => value.to_lowercase(),
    }
}

/// The first two columns that are in use count. Further ones may hold remarks.
fn rows(text: &str) -> Result<Vec<[String; 2]>, String> {
    let is_row = |cells: &[String]| cells.iter().filter(|cell| !cell.is_empty()).count() > 1;
    let readings = [b',', b';', b'\t', b'|'].map(|separator| cells(text, separator));
    let lines = readings.into_iter().max_by_key(|lines| lines.iter().filter(|line| is_row(&line.1)).count());
    // What comes before the first row is a title.
    let lines: Vec<_> = lines.unwrap_or_default().into_iter().skip_while(|line| !is_row(&line.1)).collect();
    let heading = lines.first().ok_or("it has no row of two columns, parted by a comma, semicolon or tab")?;
    let columns: Vec<usize> = (0..heading.1.len()).filter(|&at| !heading.1[at].is_empty()).collect();
    let row = |(line, cells): &(usize, Vec<String>)| {
        let row = [columns[0], columns[1]].map(|at| cells.get(at).cloned().unwrap_or_default());
        let is_rounded = |cell: &&String| cell.contains("e+") && cell.replace(',', ".").parse::<f64>().is_ok();
        match row.iter().find(is_rounded) {
            Some(cell) => {
                Err(format!("line {line} has {cell}, which a spreadsheet rounded; format the column as text"))
            }
            None if row.iter().any(String::is_empty) => Err(format!("line {line} lacks one of its two values")),
            None => Ok(row),
        }
    };
    let mut rows = lines.iter().map(row).collect::<Result<Vec<_>, _>>()?;
    rows.sort_unstable();
    Ok(rows)
}

/// The cells of each line that is neither empty nor a comment, with its number.
fn cells(text: &str, separator: u8) -> Vec<(usize, Vec<String>)> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator);
    let of_line = |line: &str| -> Vec<String> {
        if !line.contains('"') {
            return line.split(char::from(separator)).map(plain).collect();
        }
        let row = builder.from_reader(line.as_bytes()).into_records().flatten().next().unwrap_or_default();
        row.iter().map(plain).collect()
    };
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.starts_with("# ") && !line.starts_with("sep="));
    let lines = lines.map(|(number, line)| (number, of_line(line)));
    lines.filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty())).collect()
}
