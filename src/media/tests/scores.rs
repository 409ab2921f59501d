use super::*;
use crate::media::codec::Band;
use crate::media::score::Scores;
use crate::media::{Assumption, DEFAULT_BUFFER, Timeline};

fn scores(packets: Vec<Sent>, is_lost: impl Fn(u16) -> bool) -> Scores {
    figures(&without(packets, is_lost)).scores.unwrap()
}

#[track_caller]
fn assert_near(score: f64, wanted: f64) {
    assert!((score - wanted).abs() < 0.001, "{score} is not {wanted}");
}

#[test]
fn the_e_model_gives_its_test_values() {
    assert_near(scores(speech(500), |_| false).e_model, 4.409);
    assert_near(scores(speech(500), |n| n % 20 == 10).e_model, 3.923);
    assert_near(scores(coded(500, 18, 160, &[0; 20]), |n| n % 50 == 10).e_model, 3.787);
    // R = (129 - 5) / 1.29
    assert_near(scores(coded(500, 9, 160, &[0; 160]), |_| false).e_model, 4.459);
}

#[test]
fn the_window_formula_gives_its_test_values() {
    assert_near(scores(speech(500), |_| false).window, 5.0);
    assert_near(scores(speech(500), |n| n % 50 == 10).window, 4.507);
    assert_near(scores(speech(500), |n| matches!(n % 5, 1 | 3)).window, 4.077);
    assert_near(scores(speech(500), |n| (100..110).contains(&n)).window, 4.507 - 5.0 * 0.012);
}

#[test]
fn mos_follows_the_fitted_curve() {
    assert_near(scores(speech(500), |_| false).mos, 4.322);
    let damage = 3.0 + 10f64.powf(0.99);
    let wanted = 1.0 + 3.322 / (1.0 + (damage / 33.99).powf(1.191));
    assert_near(scores(speech(500), |n| matches!(n, 7 | 50 | 90 | 200..210)).mos, wanted);
}

#[test]
fn mos_is_the_mean_of_its_stretches_by_time() {
    let model = unsignalled(&without(speech(1250), |n| (600..650).contains(&n)));
    let analysis = Timeline::of(only_stream(&model), &model.index).analyse(DEFAULT_BUFFER);
    let [first, second, third] = analysis.stretches[..] else { panic!("{:?}", analysis.stretches) };
    let scores = analysis.figures.scores.unwrap();
    assert!(second.mos < 2.5 && scores.worst.start == second.start);
    assert_near((third.end - third.start).seconds(), 5.0);
    assert_near(scores.mos, (first.mos * 10.0 + second.mos * 10.0 + third.mos * 5.0) / 25.0);
}

#[test]
fn borrowed_constants_are_marked() {
    let g722 = unsignalled(&coded(50, 9, 160, &[0; 160]));
    assert_eq!(only_stream(&g722).assumed(), [Assumption::Mos]);
    assert_eq!(only_stream(&g722).figures.scores.unwrap().band, Band::Wide);
    assert_eq!(only_stream(&unsignalled(&speech(50))).assumed(), []);
}
