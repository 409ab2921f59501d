//! Applies a filter to all rows at once, column by column.

use std::cmp::Ordering;
use std::io;

use super::compare::number_in;
use super::parser::Expression;
use super::{Columns, Field, Filter, Level};
use crate::protocol::FieldType;

impl Columns {
    /// For each row of `subject`, whether it passes. A field passes if any of its values in the row does.
    pub fn select(&self, filter: &Filter, subject: Level) -> io::Result<Vec<bool>> {
        if subject.rows(&self.model) == 0 {
            return Ok(Vec::new());
        }
        self.evaluate(&filter.0, subject)
    }

    fn evaluate(&self, expression: &Expression, subject: Level) -> io::Result<Vec<bool>> {
        let (model, rows) = (&*self.model, 0..subject.rows(&self.model));
        let combine = |parts: &[Expression], neutral: bool| {
            parts.iter().try_fold(vec![neutral; rows.len()], |mut all, part| {
                all.iter_mut()
                    .zip(self.evaluate(part, subject)?)
                    .filter(|(_, passes)| *passes != neutral)
                    .for_each(|(row, passes)| *row = passes);
                Ok(all)
            })
        };
        match expression {
            Expression::All(parts) => combine(parts, true),
            Expression::Any(parts) => combine(parts, false),
            Expression::Not(inner) => Ok(self.evaluate(inner, subject)?.into_iter().map(|passes| !passes).collect()),
            Expression::Search(search) => {
                let found = search.find(model, &self.names);
                Ok(rows.map(|row| subject.any_related(model, row, Level::Record, |record| found[record])).collect())
            }
            Expression::Compare(field, tests) => {
                let column = self.get(field, subject)?;
                let passes: Vec<bool> =
                    column.strings.iter().map(|value| tests.iter().any(|test| test.passes(value))).collect();
                let has_match = |related: usize| column.symbols(related).iter().any(|symbol| passes[symbol.index()]);
                Ok(rows.map(|row| subject.any_related(model, row, column.level, has_match)).collect())
            }
        }
    }

    /// Orders rows by their first value of `field`. Rows with none come last either way.
    pub fn sort<Row: Copy>(
        &self,
        rows: &mut [Row],
        place: impl Fn(Row) -> usize,
        field: &Field,
        subject: Level,
        descending: bool,
    ) -> io::Result<()> {
        let column = self.get(field, subject)?;
        let is_figure = !matches!(field.kind, FieldType::Text | FieldType::Address);
        let with_key = |&row: &Row| {
            let text = column.values_for(&self.model, subject, place(row), 1).pop();
            (text.map(|text| (number_in(text).filter(|_| is_figure).unwrap_or(0.0), text)), row)
        };
        let mut keyed: Vec<_> = rows.iter().map(with_key).collect();
        let by_value =
            |a: &(f64, &str), b: &(f64, &str)| -> Ordering { a.0.total_cmp(&b.0).then_with(|| a.1.cmp(b.1)) };
        keyed.sort_by(|(a, _), (b, _)| match (a, b) {
            (Some(a), Some(b)) if descending => by_value(b, a),
            (Some(a), Some(b)) => by_value(a, b),
            _ => a.is_none().cmp(&b.is_none()),
        });
        rows.iter_mut().zip(keyed).for_each(|(row, (_, sorted))| *row = sorted);
        Ok(())
    }
}
