//! Fonts, spacing, and the palette as egui's style.

use egui::{
    Color32, ColorImage, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Frame, Margin, Shadow,
    Stroke, Style, TextStyle, Theme, Ui, vec2,
};

use crate::draw::{Color, Font, Palette, REGULAR_FONT, SEMIBOLD_FONT};

pub const BODY: Font = Font::regular(13.0);
pub const STRONG: Font = Font::bold(13.0);
pub const SMALL: Font = Font::regular(11.5);
pub const TITLE: Font = Font::bold(16.0);
pub const RADIUS: u8 = 6;
const SEMIBOLD: &str = "semibold";

pub fn install(ctx: &Context) {
    let mut fonts = FontDefinitions::default();
    let built_in = fonts.families.get(&FontFamily::Monospace).cloned().unwrap_or_default();
    for (name, file, family) in [
        ("regular", REGULAR_FONT, FontFamily::Proportional),
        (SEMIBOLD, SEMIBOLD_FONT, FontFamily::Name(SEMIBOLD.into())),
    ] {
        fonts.font_data.insert(name.to_owned(), FontData::from_static(file).into());
        fonts.families.insert(family, [name.to_owned()].into_iter().chain(built_in.clone()).collect());
    }
    fonts.families.entry(FontFamily::Monospace).or_default().push("regular".to_owned());
    ctx.set_fonts(fonts);
    for theme in [Theme::Light, Theme::Dark] {
        ctx.style_mut_of(theme, |style| apply(style, palette_of(theme)));
    }
}

fn apply(style: &mut Style, palette: &Palette) {
    let styles =
        [(TextStyle::Body, BODY), (TextStyle::Button, BODY), (TextStyle::Small, SMALL), (TextStyle::Heading, TITLE)];
    style.text_styles =
        styles.into_iter().map(|(style, font)| (style, font.into())).chain([(TextStyle::Monospace, mono())]).collect();
    (style.interaction.selectable_labels, style.interaction.tooltip_delay) = (false, 0.35);
    let spacing = &mut style.spacing;
    (spacing.item_spacing, spacing.button_padding, spacing.interact_size.y) = (vec2(8.0, 6.0), vec2(9.0, 4.0), 24.0);
    (spacing.menu_margin, spacing.tooltip_width) = (Margin::same(8), 420.0);
    // A bar that shows only under the pointer hides that there is more.
    (spacing.scroll.dormant_handle_opacity, spacing.scroll.floating_width, spacing.scroll.foreground_color) =
        (0.35, 4.0, true);

    let visuals = &mut style.visuals;
    let border = Stroke::new(1.0, palette.border);
    (visuals.panel_fill, visuals.window_fill) =
        (palette.panel.into(), if palette.is_dark { palette.panel } else { palette.surface }.into());
    (visuals.extreme_bg_color, visuals.faint_bg_color) = (palette.surface.into(), palette.panel.into());
    (visuals.weak_text_color, visuals.hyperlink_color) = (Some(palette.muted.into()), palette.accent.into());
    (visuals.warn_fg_color, visuals.error_fg_color) = (palette.warning.into(), palette.error.into());
    (visuals.selection.bg_fill, visuals.selection.stroke) =
        (palette.selection.into(), Stroke::new(1.0, palette.accent));
    (visuals.window_stroke, visuals.window_corner_radius, visuals.menu_corner_radius) =
        (border, CornerRadius::same(12), CornerRadius::same(8));
    visuals.popup_shadow = Shadow {
        offset: [0, 4],
        blur: 16,
        spread: 0,
        color: Color32::from_black_alpha(if palette.is_dark { 110 } else { 32 }),
    };
    (visuals.window_shadow, visuals.slider_trailing_fill) = (visuals.popup_shadow, true);
    // A blinking cursor would keep an idle window busy.
    visuals.text_cursor.blink = false;
    visuals.text_cursor.stroke.color = palette.accent.into();
    let widgets = &mut visuals.widgets;
    let hovered = palette.text.on(palette.raised, 0.07);
    for (widget, fill, outline) in [
        (&mut widgets.noninteractive, palette.panel, border),
        (&mut widgets.inactive, palette.raised, Stroke::NONE),
        (&mut widgets.hovered, hovered, Stroke::NONE),
        (&mut widgets.active, hovered, Stroke::new(1.0, palette.accent)),
        (&mut widgets.open, palette.raised, Stroke::NONE),
    ] {
        (widget.bg_fill, widget.weak_bg_fill, widget.bg_stroke) = (fill.into(), fill.into(), outline);
        (widget.fg_stroke, widget.corner_radius, widget.expansion) =
            (Stroke::new(1.3, palette.text), CornerRadius::same(RADIUS), 0.0);
    }
    widgets.inactive.bg_fill = palette.guide.on(palette.raised, 0.45).into();
}

pub fn palette(ui: &Ui) -> &'static Palette {
    palette_of(ui.ctx().theme())
}

pub fn palette_of(theme: Theme) -> &'static Palette {
    if theme == Theme::Dark { &Palette::DARK } else { &Palette::LIGHT }
}

pub fn mono() -> FontId {
    FontId::monospace(11.5)
}

pub fn plain(fill: Color) -> Frame {
    Frame::new().fill(fill.into())
}

pub fn bar(palette: &Palette, padding: i8) -> Frame {
    plain(palette.panel).inner_margin(Margin::symmetric(10, padding))
}

pub fn icon(side: usize) -> Option<ColorImage> {
    let pixmap = crate::export::pixels(include_str!("../../assets/icon.svg"), side as f32 / 128.0).ok()?;
    Some(ColorImage::from_rgba_premultiplied([side, side], pixmap.data()))
}

impl From<Color> for Color32 {
    fn from(Color { rgb: [red, green, blue], alpha }: Color) -> Color32 {
        Color32::from_rgba_unmultiplied(red, green, blue, alpha)
    }
}

impl From<Font> for FontId {
    fn from(font: Font) -> FontId {
        FontId::new(font.size, if font.bold { FontFamily::Name(SEMIBOLD.into()) } else { FontFamily::Proportional })
    }
}
