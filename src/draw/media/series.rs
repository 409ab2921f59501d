//! One stream's packets, reduced to what a chart of a given width can show.

use std::ops::Range;

use super::Sheet;
use crate::base::HashSet;
use crate::media::Category;

/// The lengths that a bar of the loss chart can stand for, in seconds.
const BIN_LENGTHS: [f64; 12] = [0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 30.0, 60.0, 120.0, 300.0, 600.0];
const NARROWEST_BAR: f64 = 7.0;

pub struct Series {
    pub bin_seconds: f64,
    pub bins: Vec<Bin>,
    /// One for each point of width that has packets.
    pub columns: Vec<Column>,
    /// Times and offsets of packets outside the buffer, and times of those that never came.
    pub outside: Vec<(f64, f64)>,
    pub missing: Vec<f64>,
}

#[derive(Clone, Copy, Default)]
pub struct Bin {
    pub start: f64,
    expected: u64,
    /// Missing, late and early.
    lost: [u64; 3],
}

#[derive(Clone, Copy)]
pub struct Column {
    pub time: f64,
    /// The least and the greatest offset of the packets within the buffer.
    pub offsets: Option<(f64, f64)>,
    pub jitter: f64,
}

impl Series {
    pub fn of(sheet: &Sheet, track: usize, times: &Range<f64>, width: f32) -> Series {
        let (analysis, per_point) = (sheet.analysis(track), (times.end - times.start) / f64::from(width.max(1.0)));
        let wanted = per_point * NARROWEST_BAR;
        let bin_seconds = BIN_LENGTHS.into_iter().find(|&length| length >= wanted).unwrap_or(wanted.ceil());
        // Bars keep their place on the axis, so that they do not change while it is dragged.
        let first = (times.start / bin_seconds).floor() * bin_seconds;
        let starts =
            (0..((times.end - first) / bin_seconds).ceil() as usize).map(|bin| first + bin as f64 * bin_seconds);
        let mut bins: Vec<Bin> = starts.map(|start| Bin { start, ..Bin::default() }).collect();
        let mut count = |time: f64, category: Option<usize>| {
            if let Some(bin) = bins.get_mut(((time - first) / bin_seconds) as usize).filter(|_| time >= first) {
                bin.expected += 1;
                category.into_iter().for_each(|category| bin.lost[category] += 1);
            }
        };
        let mut columns: Vec<Option<Column>> = vec![None; width as usize + 2];
        let column_of = |time: f64| times.contains(&time).then(|| ((time - times.start) / per_point) as usize);
        let (mut outside, mut missing, mut marked) = (Vec::new(), Vec::new(), HashSet::default());
        for packet in &analysis.packets {
            let time = sheet.tracks.due(packet);
            count(
                time,
                [Category::Late, Category::Early]
                    .iter()
                    .position(|&category| category == packet.category)
                    .map(|place| place + 1),
            );
            let Some(((place, offset), slot)) = column_of(time)
                .zip(packet.offset_ms.map(f64::from))
                .and_then(|found| Some((found, columns.get_mut(found.0)?)))
            else {
                continue;
            };
            let column = slot.get_or_insert(Column {
                time: times.start + (place as f64 + 0.5) * per_point,
                offsets: None,
                jitter: 0.0,
            });
            column.jitter = column.jitter.max(packet.jitter_ms.into());
            if packet.category == Category::OnTime {
                column.offsets =
                    Some(column.offsets.map_or((offset, offset), |(low, high)| (low.min(offset), high.max(offset))));
            } else if marked.insert((place / 3, (offset.abs().ln() * 12.0).copysign(offset) as i32)) {
                outside.push((time, offset));
            }
        }
        for time in analysis.gaps.iter().flat_map(|gap| gap.times()).map(|time| sheet.tracks.since(time)) {
            count(time, Some(0));
            missing.extend(
                column_of(time)
                    .filter(|&place| missing.last().is_none_or(|&last| column_of(last) != Some(place)))
                    .map(|_| time),
            );
        }
        Series { bin_seconds, bins, columns: columns.into_iter().flatten().collect(), outside, missing }
    }
}

impl Bin {
    /// Missing, late and early, as percentages of the packets that were due.
    pub fn percentages(&self) -> [f64; 3] {
        self.lost.map(|lost| 100.0 * lost as f64 / self.expected.max(1) as f64)
    }
}
