use super::*;

#[test]
fn a_band_leads_to_the_charts_and_everything_follows_the_buffer() {
    let mut window = Window::sample("Poor audio");
    window.0.set_size(egui::vec2(1280.0, 900.0));
    window.settle();
    assert!(window.shows("18 missing · 12 late · 3 early"), "a sample of audio starts on its charts");
    window.press(Modifiers::NONE, Key::Num1);
    assert!(window.shows("Key 4 pressed"));
    window.click("3.0 % missing · 2.0 % late · 0.5 % early");
    assert!(window.shows("18 missing · 12 late · 3 early"));
    window.0.get_by_role(Role::Slider).focus();
    (0..20).for_each(|_| window.press(Modifiers::NONE, Key::ArrowRight));
    assert!(window.shows("18 missing · 3 late · 0 early") && window.shows("buffer 300 ms"));
    window.click("Charts of stream 2");
    window.click("Layers");
    assert!(window.shows("RTP"));
}

#[test]
fn audio_is_saved_and_a_capture_of_media_alone_opens_on_its_charts() {
    let (folder, mut capture) = (tempfile::tempdir().unwrap(), Capture::default());
    for number in 0..50u16 {
        let header =
            [&[0x80, 8][..], &number.to_be_bytes(), &(u32::from(number) * 160).to_be_bytes(), &[0, 0, 0, 7]].concat();
        capture.udp("192.0.2.1:4000", "192.0.2.2:4002", &[header, vec![0xd5; 160]].concat()).wait_ms(10);
    }
    let mut window = Window::of(&capture);
    assert!(window.shows("Stream 1: 192.0.2.1:4000") && window.shows("0 missing · 0 late"));
    window.ask_for_path(Purpose::Export(Order::of(What::Audio)));
    window.type_path(&folder.path().join("stream.wav"));
    assert_eq!(hound::WavReader::open(folder.path().join("stream.wav")).unwrap().duration(), 8000);
}
