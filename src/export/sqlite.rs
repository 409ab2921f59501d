//! The tables of an excerpt as a SQLite database.

use std::io::{self, Write};

use rusqlite::types::Value as Stored;
use rusqlite::{Connection, params_from_iter};
use serde_json::Value;

use super::table::{Cell, Table};
use super::{Excerpt, ExportError};

/// SQLite writes only to a file that it opens itself, so the database is built aside and then copied to `out`.
pub fn write_database(excerpt: &Excerpt, out: &mut dyn Write) -> Result<(), ExportError> {
    let aside = |error: io::Error| ExportError::Write("The temporary folder".to_owned(), error.kind().to_string());
    let mut draft = tempfile::NamedTempFile::new().map_err(aside)?;
    let database = Connection::open(draft.path())?;
    database.execute_batch("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA foreign_keys = OFF; BEGIN")?;
    Table::ALL.into_iter().try_for_each(|table| add_table(&database, table, excerpt))?;
    database.execute_batch("COMMIT")?;
    database.close().map_err(|(_, error)| error)?;
    io::copy(&mut draft, out)?;
    Ok(())
}

/// Only our own names enter a statement. What comes from the capture is bound as a value.
fn add_table(database: &Connection, table: Table, excerpt: &Excerpt) -> Result<(), ExportError> {
    let (name, columns) = (table.name(), table.columns());
    let declare = |&column: &&str| match column {
        "id" => "id INTEGER PRIMARY KEY".to_owned(),
        "call" => "call INTEGER REFERENCES calls".to_owned(),
        "record" | "left" | "right" => format!("\"{column}\" INTEGER REFERENCES records"),
        _ => format!("\"{column}\""),
    };
    let declared: Vec<String> = columns.iter().map(declare).collect();
    database.execute_batch(&format!("CREATE TABLE {name} ({})", declared.join(", ")))?;
    let mut insert =
        database.prepare(&format!("INSERT INTO {name} VALUES ({})", vec!["?"; columns.len()].join(", ")))?;
    let added = table.rows(excerpt, &mut |cells| {
        insert.execute(params_from_iter(cells.iter().map(stored))).map(drop).map_err(io::Error::other)
    });
    added.map_err(|error| error.downcast().map_or_else(ExportError::Read, ExportError::Database))?;
    if columns.contains(&"call") {
        database.execute_batch(&format!("CREATE INDEX {name}_by_call ON {name} (call)"))?;
    }
    Ok(())
}

fn stored(cell: &Cell<'_>) -> Stored {
    // By way of its digits, so that it is the very number that a reader of JSON lines gets.
    let seconds = |digits: String| digits.parse().map_or(Stored::Null, Stored::Real);
    match cell {
        Cell::Null | Cell::Json(Value::Null) => Stored::Null,
        Cell::Count(count) => Stored::Integer(i64::try_from(*count).unwrap_or(i64::MAX)),
        Cell::Text(text) => Stored::Text(text.to_string()),
        Cell::Time(time) => seconds(time.to_string()),
        Cell::Duration(span) => seconds(span.to_string()),
        Cell::Json(Value::Bool(holds)) => Stored::Integer((*holds).into()),
        Cell::Json(Value::Number(number)) => {
            number.as_i64().map(Stored::Integer).or(number.as_f64().map(Stored::Real)).unwrap_or(Stored::Null)
        }
        Cell::Json(Value::String(text)) => Stored::Text(text.clone()),
        Cell::Words(words) => Stored::Text(Value::from(&words[..]).to_string()),
        Cell::Json(list) => Stored::Text(list.to_string()),
    }
}
