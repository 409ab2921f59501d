//! Every colour, for the window and for drawings. The hues follow Okabe and Ito's set for colour blindness.

use super::Mood;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Color {
    pub rgb: [u8; 3],
    pub alpha: u8,
}

#[derive(Debug, PartialEq)]
pub struct Palette {
    pub is_dark: bool,
    /// Behind drawings, behind panels, and behind things that stand out from either.
    pub surface: Color,
    pub panel: Color,
    pub raised: Color,
    pub border: Color,
    /// For lines that guide the eye. Too weak for text.
    pub guide: Color,
    pub text: Color,
    pub muted: Color,
    pub accent: Color,
    pub selection: Color,
    /// Behind what belongs with the selection.
    pub related: Color,
    pub good: Color,
    pub warning: Color,
    pub error: Color,
    /// For late packets: lighter than `error`, so that the two differ for everyone.
    pub late: Color,
    /// None of these can be taken for `error`.
    series: [Color; 5],
}

impl Palette {
    pub const LIGHT: Palette = Palette {
        is_dark: false,
        surface: Color::hex(0xffffff),
        panel: Color::hex(0xf6f7f9),
        raised: Color::hex(0xebeef2),
        border: Color::hex(0xdde1e7),
        guide: Color::hex(0xc5ccd6),
        text: Color::hex(0x1a2130),
        muted: Color::hex(0x5b6677),
        accent: Color::hex(0x0b66c3),
        selection: Color::hex(0xd9e9fc),
        related: Color::hex(0xf0f6fe),
        good: Color::hex(0x00775a),
        warning: Color::hex(0x935e00),
        error: Color::hex(0xc2360a),
        late: Color::hex(0xe69f00),
        series: [
            Color::hex(0x0b66c3),
            Color::hex(0x008567),
            Color::hex(0x9349a8),
            Color::hex(0x917200),
            Color::hex(0x52627f),
        ],
    };

    pub const DARK: Palette = Palette {
        is_dark: true,
        surface: Color::hex(0x12151b),
        panel: Color::hex(0x191d25),
        raised: Color::hex(0x252b36),
        border: Color::hex(0x2c3340),
        guide: Color::hex(0x3d4657),
        text: Color::hex(0xe4e8ef),
        muted: Color::hex(0x98a3b5),
        accent: Color::hex(0x62adff),
        selection: Color::hex(0x1d3657),
        related: Color::hex(0x172231),
        good: Color::hex(0x45d0a3),
        warning: Color::hex(0xf0b94f),
        error: Color::hex(0xff8360),
        late: Color::hex(0xf5dd6b),
        series: [
            Color::hex(0x62adff),
            Color::hex(0x3cc79c),
            Color::hex(0xcf94e6),
            Color::hex(0xd9c35a),
            Color::hex(0x9fb0cf),
        ],
    };

    pub fn series(&self, index: usize) -> Color {
        self.series[index % self.series.len()]
    }

    pub fn of(&self, mood: Mood) -> Color {
        match mood {
            Mood::Good => self.good,
            Mood::Neutral => self.muted,
            Mood::Doubtful => self.warning,
            Mood::Bad => self.error,
        }
    }
}

impl Color {
    const fn hex(value: u32) -> Color {
        let [_, red, green, blue] = value.to_be_bytes();
        Color { rgb: [red, green, blue], alpha: 255 }
    }

    /// The solid colour that `share` of this one makes on `ground`.
    pub fn on(self, ground: Color, share: f32) -> Color {
        let mix = |channel: usize| {
            (f32::from(self.rgb[channel]) * share + f32::from(ground.rgb[channel]) * (1.0 - share)).round() as u8
        };
        Color { rgb: [0, 1, 2].map(mix), alpha: 255 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn luminance(color: Color) -> f32 {
        let [red, green, blue] = color.rgb.map(|channel| ((f32::from(channel) / 255.0 + 0.055) / 1.055).powf(2.4));
        0.2126 * red + 0.7152 * green + 0.0722 * blue
    }

    #[test]
    fn text_has_the_contrast_that_wcag_asks_for() {
        for palette in [Palette::LIGHT, Palette::DARK] {
            for ink in [palette.text, palette.muted, palette.accent, palette.good, palette.warning, palette.error] {
                for ground in [palette.surface, palette.panel, palette.related] {
                    let ratio = (luminance(ink) + 0.05) / (luminance(ground) + 0.05);
                    assert!(ratio.max(1.0 / ratio) >= 4.5, "{ink:?} on {ground:?}");
                }
            }
        }
    }
}
