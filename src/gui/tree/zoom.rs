//! How large the tree is shown.

use egui::Ui;

use crate::gui::widgets::quiet;

/// Few sizes, since each size of text is rasterised anew.
const STEP: f32 = 0.05;
const LEAST: f32 = 0.3;
const MOST: f32 = 2.0;

#[derive(Clone, Copy)]
pub enum Zoom {
    Scale(f32),
    /// The whole width, at most at full size.
    Fit,
}

impl Default for Zoom {
    fn default() -> Zoom {
        Zoom::Scale(1.0)
    }
}

impl Zoom {
    /// `fitting` is the scale at which the tree is as wide as its room.
    pub fn scale(self, fitting: f32) -> f32 {
        match self {
            Zoom::Scale(scale) => (scale / STEP).round() * STEP,
            Zoom::Fit => ((fitting / STEP).floor() * STEP).clamp(LEAST, 1.0),
        }
    }

    pub fn multiply(&mut self, factor: f32, fitting: f32) {
        let now = if let Zoom::Scale(scale) = *self { scale } else { self.scale(fitting) };
        *self = Zoom::Scale((now * factor).clamp(LEAST, MOST));
    }

    /// From right to left.
    pub fn buttons(&mut self, ui: &mut Ui, fitting: f32) {
        ui.spacing_mut().button_padding.x = 6.0;
        let is_fitted = matches!(self, Zoom::Fit);
        if ui.add(quiet("Fit").selected(is_fitted)).on_hover_text("Show the whole width of the tree").clicked() {
            *self = if is_fitted { Zoom::default() } else { Zoom::Fit };
        }
        for (sign, name, factor) in [("+", "Zoom in", 1.25), ("−", "Zoom out", 0.8)] {
            let button = ui.add(quiet(sign)).accessible_name(name);
            if button.on_hover_text("Ctrl with the wheel zooms, and dragging pans").clicked() {
                self.multiply(factor, fitting);
            }
        }
    }
}
