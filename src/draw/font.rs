//! The bundled typeface, and how wide text is in it.

use std::borrow::Cow;
use std::sync::LazyLock;

use ab_glyph::{Font as _, FontRef};

pub const REGULAR_FONT: &[u8] = include_bytes!("../../assets/fonts/Inter-Regular.otf");
pub const SEMIBOLD_FONT: &[u8] = include_bytes!("../../assets/fonts/Inter-SemiBold.otf");

static FACES: LazyLock<[Option<FontRef<'static>>; 2]> =
    LazyLock::new(|| [REGULAR_FONT, SEMIBOLD_FONT].map(|file| FontRef::try_from_slice(file).ok()));

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Font {
    pub size: f32,
    pub bold: bool,
}

impl Font {
    pub const fn regular(size: f32) -> Font {
        Font { size, bold: false }
    }

    pub const fn bold(size: f32) -> Font {
        Font { size, bold: true }
    }

    /// Without kerning, so real text is this wide at most.
    pub fn width(self, text: &str) -> f32 {
        text.chars().map(|c| self.advance(c)).sum()
    }

    /// As much of `text` as fits, with an ellipsis if that is not all.
    pub fn fit(self, text: &str, width: f32) -> Cow<'_, str> {
        let (mut used, mut end) = (0.0, 0);
        let room = width - self.advance('…');
        for (at, c) in text.char_indices() {
            used += self.advance(c);
            if used <= room {
                end = at + c.len_utf8();
            } else if used > width + 0.01 {
                return format!("{}…", text[..end].trim_end()).into();
            }
        }
        text.into()
    }

    /// A character that the typeface lacks comes from another, and is given a full square.
    fn advance(self, c: char) -> f32 {
        let ems = FACES[usize::from(self.bold)].as_ref().and_then(|face| {
            let glyph = Some(face.glyph_id(c)).filter(|glyph| glyph.0 != 0)?;
            Some(face.h_advance_unscaled(glyph) / face.units_per_em()?)
        });
        ems.unwrap_or(1.0) * self.size
    }
}
