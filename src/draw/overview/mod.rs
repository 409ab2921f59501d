//! The overview of many calls: figures, charts and tables, each of which leads to its calls.

mod bars;
mod charts;
mod table;
mod tables;
mod tiles;

pub use bars::Bars;

use std::io;

use super::{Anchor, Area, Canvas, Clock, Drawing, Font, Palette, point};
use crate::analysis::Cast;
use crate::analysis::indicators::Measures;
use crate::base::time::Span;
use crate::base::units::{count, duration};
use crate::record::CallId;
use table::Table;
use tiles::Tile;

const MARGIN: f32 = 16.0;
const GAP: f32 = 20.0;
const CHART_HEIGHT: f32 = 164.0;
const FILE_WIDTH: f32 = 1100.0;
const HEADING: Font = Font::bold(13.0);
const SMALL: Font = Font::regular(11.5);

/// All that the overview says, for any width.
pub struct Overview {
    pub title: String,
    pub period: String,
    tiles: Vec<Tile>,
    charts: Vec<Bars>,
    tables: Vec<Table>,
}

#[derive(Default)]
pub struct Figure {
    pub canvas: Canvas,
    pub targets: Vec<Target>,
    pub height: f32,
}

/// A bar, a row or a tile.
pub struct Target {
    pub area: Area,
    /// All that it shows, uncut.
    pub name: String,
    pub help: &'static str,
    pub behind: Behind,
}

/// The calls that a figure was counted from.
#[derive(Clone, Debug, PartialEq)]
pub enum Behind {
    Filter(String),
    /// Under a title, where no filter can say it.
    Calls(String, Vec<CallId>),
}

impl Overview {
    /// An attempt that waits longer than `limit` is slow. Fails if the capture can no longer be read.
    pub fn of(cast: &Cast, calls: &[CallId], limit: Span, clock: &Clock) -> io::Result<Overview> {
        let measures = Measures::of(cast.model(), calls)?;
        let period = measures.period.map(|(start, end)| {
            format!("{} from {}", duration(end - start), start.format(&clock.zone, "%Y-%m-%d %H:%M:%S %Z"))
        });
        Ok(Overview {
            title: count(calls.len(), "conversation"),
            period: period.unwrap_or_default(),
            tiles: tiles::of(&measures, limit),
            charts: charts::of(&measures, clock),
            tables: tables::of(cast, calls, &measures),
        })
    }

    pub fn draw(&self, width: f32, palette: &Palette) -> Figure {
        let (mut figure, room) = (Figure::default(), (width - 2.0 * MARGIN).max(240.0));
        let cell = |place: usize, columns: usize, gap: f32, top: f32, height: f32| {
            let each = (room + gap) / columns as f32;
            let (left, top) =
                (MARGIN + (place % columns) as f32 * each, top + (place / columns) as f32 * (height + gap));
            Area { left, top, right: left + each - gap, bottom: top + height }
        };
        // Rows of equal length, and none with a lone tile.
        let rows = self.tiles.len().div_ceil(((room / 142.0) as usize).max(1)).max(1);
        for (place, tile) in self.tiles.iter().enumerate() {
            let area = cell(place, self.tiles.len().div_ceil(rows).max(2), 8.0, 4.0, tiles::HEIGHT);
            tile.draw(&mut figure, area, palette);
            figure.height = area.bottom + GAP;
        }
        let (top, columns) = (figure.height, if room >= 560.0 { self.charts.len().min(2) } else { 1 });
        for (place, chart) in self.charts.iter().enumerate() {
            let area = cell(place, columns, GAP, top, CHART_HEIGHT);
            chart.draw(&mut figure, area, palette);
            figure.height = area.bottom + GAP;
        }
        for table in &self.tables {
            let top = figure.height;
            figure.height =
                table.draw(&mut figure, Area { left: MARGIN, top, right: MARGIN + room, bottom: top }, palette) + GAP;
        }
        figure
    }

    pub fn drawing(&self, palette: &Palette) -> Drawing {
        const TOP: f32 = 62.0;
        let (mut canvas, figure, room) = (Canvas::default(), self.draw(FILE_WIDTH, palette), FILE_WIDTH - 2.0 * MARGIN);
        canvas.text(point(MARGIN, 24.0), Anchor::Left, &self.title, Font::bold(16.0), palette.text, room);
        canvas.text(point(MARGIN, 46.0), Anchor::Left, &self.period, SMALL, palette.muted, room);
        canvas.place(figure.canvas, TOP);
        let (title, height) = (self.title.clone(), TOP + figure.height);
        Drawing { title, width: FILE_WIDTH, height, background: palette.surface, shapes: canvas.shapes }
    }
}

/// A title with a note after it.
fn heading(canvas: &mut Canvas, area: Area, title: &str, note: &str, palette: &Palette) {
    let y = area.top + 9.0;
    let used = canvas.text(point(area.left, y), Anchor::Left, title, HEADING, palette.text, area.width()) + 10.0;
    if area.width() - used > 40.0 {
        canvas.text(point(area.left + used, y + 0.5), Anchor::Left, note, SMALL, palette.muted, area.width() - used);
    }
}

#[cfg(test)]
mod tests;
