use super::*;
use crate::base::time::Span;
use crate::correlate::Gaps;
use crate::draw::{Canvas, Drawing, Palette, Shape};
use crate::testing::script;

fn drawing(canvas: Canvas, width: f32, height: f32) -> Drawing {
    Drawing { title: String::new(), width, height, background: Palette::LIGHT.surface, shapes: canvas.shapes }
}

#[test]
fn a_likely_link_is_dashed_and_a_certain_one_is_not() {
    let lines = "a>b INVITE 1 id=1 | b>c INVITE 1 id=2 | d>e INVITE 1 id=3 X-CID:2 called=7 wait=90000";
    let model = script(lines).model();
    let rows = [0, 1, 2].map(RecordId::at);
    for width in [360.0, 590.0, 1400.0] {
        let (names, applied) = (&NodeNames::default(), &|id| model.call_of_record(id));
        let timeline = Timeline {
            model: &model,
            names,
            rows: &rows,
            applied,
            marked: &rows[..2],
            selected: &|_| true,
            window: None,
            width,
        };
        let drawing = drawing(timeline.draw(&Palette::LIGHT), width, 3.0 * Timeline::ROW + Timeline::AXIS);
        drawing.assert_legible();
        let elbows = drawing.shapes.iter().filter_map(|shape| match shape {
            Shape::Line { points, dashed, .. } if points.len() == 3 => Some(*dashed),
            _ => None,
        });
        assert_eq!(elbows.collect::<Vec<_>>(), [true, false]);
    }
}

#[test]
fn the_histogram_counts_what_the_window_takes_in() {
    let spans = |millis: &[i64]| millis.iter().copied().map(Span::from_millis).collect();
    let gaps = Gaps { nearest: spans(&[0, 20, 3000]), others: spans(&[900, 9000, i64::MAX]), ..Gaps::default() };
    for width in [480.0, 1400.0] {
        let canvas = histogram(&gaps, Some(Span::from_secs(1)), (width, 200.0), &Palette::LIGHT);
        let drawing = drawing(canvas, width, 200.0);
        drawing.assert_legible();
        let texts: Vec<&str> = drawing.texts().into_iter().map(|(text, _)| text).collect();
        assert!(texts.contains(&"Nearest: 2 of 3 inside") && texts.contains(&"Further: 1 of 3 inside"), "{texts:?}");
    }
}
