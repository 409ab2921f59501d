use super::series::Series;
use super::*;
use crate::draw::{Shape, TimeMode};
use crate::media::{Category, DEFAULT_BUFFER};
use crate::testing::model_of;

fn sheet(buffer: Span) -> Sheet {
    let model = Arc::new(model_of(include_bytes!("../../../samples/poor-audio.pcap").to_vec()));
    let streams: Vec<StreamId> = model.media.streams_of(CallId::at(0)).map(|stream| stream.id).collect();
    Sheet::new(Arc::new(Tracks::of(model, &NodeNames::default(), &[CallId::at(0)], &streams)), buffer)
}

fn sight(sheet: &Sheet, width: f32) -> Sight {
    Sight { times: sheet.tracks.whole.clone(), width, height: 500.0, other_scores: true }
}

#[test]
fn the_drawing_names_each_loss_and_its_scale_and_follows_the_buffer() {
    let texts = |buffer| {
        sheet(buffer)
            .drawing(&Clock::new(TimeMode::Utc), false, &Palette::DARK)
            .texts()
            .iter()
            .map(|(text, _)| format!("{text}|"))
            .collect::<String>()
    };
    let [tight, wide] = [DEFAULT_BUFFER, Span::from_millis(300)].map(texts);
    assert!(
        ["18 missing|", "12 late|", "3 early|", "narrowband scale|", "BYE|"].iter().all(|text| tight.contains(text)),
        "{tight}"
    );
    assert!(wide.contains("|3 late|") && !wide.contains("|3 early|"), "{wide}");
}

#[test]
fn no_text_overlaps_at_any_width_or_zoom() {
    let sheet = sheet(DEFAULT_BUFFER);
    for (width, times) in [(330.0, 0.0..14.0), (640.0, 0.0..14.0), (640.0, 3.0..3.2), (1900.0, 0.0..4000.0)] {
        let figure = sheet.draw(&Sight { times, ..sight(&sheet, width) }, &Palette::LIGHT);
        Drawing {
            title: String::new(),
            width,
            height: figure.height,
            background: Palette::LIGHT.surface,
            shapes: figure.canvas.shapes,
        }
        .assert_legible();
    }
}

#[test]
fn the_pointer_finds_a_late_packet_where_it_is_drawn() {
    let sheet = sheet(DEFAULT_BUFFER);
    let figure = sheet.draw(&sight(&sheet, 1200.0), &Palette::LIGHT);
    let (panel, late) =
        (&figure.panels[1], sheet.analysis(1).packets.iter().find(|packet| packet.category == Category::Late).unwrap());
    let place = figure.place_of(&sheet, panel, late);
    assert_eq!(figure.packet_at(&sheet, panel, place).unwrap().frame, late.frame);
    let is_its_mark = |shape: &Shape| matches!(shape, Shape::Polygon { points, .. } if (points[0].x - place.x).abs() < 1.0 && (points[0].y + 4.0 - place.y).abs() < 1.0);
    assert!(figure.canvas.shapes.iter().any(is_its_mark));
}

#[test]
fn a_narrow_chart_keeps_the_share_of_every_category() {
    let series = Series::of(&sheet(DEFAULT_BUFFER), 1, &(0.0..20.0), 7.0);
    assert_eq!((series.bins.len(), series.bins[0].percentages()), (1, [3.0, 2.0, 0.5]));
}

#[test]
fn garbled_frame_times_still_give_a_legible_drawing() {
    let mut capture = crate::testing::Capture::default();
    for number in 0..40u8 {
        let packet =
            [&[0x80, 8, 0, number][..], &(u32::from(number) * 160).to_be_bytes(), &[0, 0, 0, 7], &[0xd5; 160]].concat();
        capture.at_ms(f64::from(number) * 20.0 + if number % 7 == 6 { 2e12 } else { 0.0 }).udp(
            "192.0.2.1:4000",
            "192.0.2.2:4002",
            &packet,
        );
    }
    let tracks = Tracks::of(Arc::new(capture.model()), &NodeNames::default(), &[], &[StreamId::at(0)]);
    Sheet::new(Arc::new(tracks), DEFAULT_BUFFER)
        .drawing(&Clock::new(TimeMode::Utc), true, &Palette::LIGHT)
        .assert_legible();
}

#[test]
fn video_whose_frame_times_lie_years_apart_is_still_drawn() {
    let mut capture = crate::testing::Capture::default();
    for number in 0..40u8 {
        let timestamp = (u32::from(number) * 160).to_be_bytes();
        let packet = [&[0x80, 34, 0, number][..], &timestamp, &[0, 0, 0, 7], &[0xd5; 160]].concat();
        capture.at_ms(f64::from(u32::from(number) * 7 % 40) * 5e10).udp("192.0.2.1:4000", "192.0.2.2:4002", &packet);
    }
    let tracks = Tracks::of(Arc::new(capture.model()), &NodeNames::default(), &[], &[StreamId::at(0)]);
    let drawing =
        Sheet::new(Arc::new(tracks), DEFAULT_BUFFER).drawing(&Clock::new(TimeMode::Utc), true, &Palette::LIGHT);
    assert!(drawing.texts().iter().any(|(text, _)| *text == "Arrival"));
}
