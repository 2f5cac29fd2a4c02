//! The theme, fitted to the colours and characters that the terminal has.

use anstyle::{Ansi256Color, RgbColor};
use ratatui::style::{Color, Modifier, Style};

use crate::error::{Error, Result};
use crate::store::Store;
use crate::store::settings::{Colours, Settings};
use crate::store::theme::{Colour, MONOCHROME, Role, Theme};

/// The variables that describe the terminal; empty where unset.
#[derive(Debug, Default)]
pub struct Environment {
    pub term: String,
    pub colorterm: String,
    pub no_color: bool,
    pub locale: String,
    pub is_in_tmux: bool,
}

impl Environment {
    pub fn of_process() -> Self {
        let variable = |name: &str| std::env::var(name).unwrap_or_default().to_lowercase();
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].map(variable).into_iter().find(|value| !value.is_empty());
        Self {
            term: variable("TERM"),
            colorterm: variable("COLORTERM"),
            no_color: !variable("NO_COLOR").is_empty(),
            locale: locale.unwrap_or_default(),
            is_in_tmux: !variable("TMUX").is_empty() && variable("STY").is_empty(),
        }
    }

    fn colours(&self) -> Colours {
        let is = |names: &[&str]| names.iter().any(|name| self.term.contains(name));
        if matches!(self.colorterm.as_str(), "truecolor" | "24bit")
            || is(&["direct", "kitty", "alacritty", "ghostty", "wezterm", "foot"])
        {
            Colours::True
        } else if is(&["256"]) {
            Colours::Indexed
        } else if self
            .term
            .strip_prefix("vt")
            .is_some_and(|model| model.starts_with(|c: char| c.is_ascii_digit()))
        {
            Colours::None
        } else {
            Colours::Basic
        }
    }

    /// Its fonts have no braille, and it has no clipboard.
    fn is_linux_console(&self) -> bool {
        self.term == "linux" || self.term.starts_with("linux-")
    }

    /// SSH often passes no locale at all to a terminal that does speak UTF-8.
    fn is_utf8(&self) -> bool {
        self.locale.is_empty() || self.locale.replace('-', "").contains("utf8")
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Glyphs {
    All,
    /// Drawing in ASCII, with users' own letters kept.
    Plain,
    Ascii,
}

#[derive(Debug)]
pub struct Appearance {
    themes: Vec<Theme>,
    chosen: usize,
    /// Stands in for every theme where there is no colour, as the others rely on it.
    monochrome: Theme,
    colours: Colours,
    pub glyphs: Glyphs,
    pub mouse: bool,
    pub has_clipboard: bool,
    /// tmux may call itself screen too.
    pub is_in_screen: bool,
}

impl Appearance {
    /// Also gives what is wrong with the user's themes.
    pub fn new(
        store: &Store,
        settings: &Settings,
        overrides: &Overrides,
        environment: &Environment,
    ) -> Result<(Self, Vec<Error>)> {
        let (themes, mut faults) = store.themes();
        let name = overrides.theme.as_ref().unwrap_or(&settings.theme);
        let chosen = themes.iter().position(|theme| theme.name.eq_ignore_ascii_case(name));
        if let Some(unknown) = Theme::built_in(name).err().filter(|_| chosen.is_none() && faults.is_empty()) {
            if overrides.theme.is_some() {
                return Err(unknown.in_source("--theme"));
            }
            faults.push(unknown.in_source("settings.toml"));
        }
        let colours = match settings.colours {
            Colours::Auto if environment.no_color && overrides.theme.is_none() => Colours::None,
            Colours::Auto => environment.colours(),
            set => set,
        };
        let glyphs = match (
            environment.is_utf8(),
            settings.ascii || overrides.ascii || environment.is_linux_console(),
        ) {
            (false, _) => Glyphs::Ascii,
            (true, true) => Glyphs::Plain,
            (true, false) => Glyphs::All,
        };
        let monochrome = Theme::built_in(MONOCHROME)?;
        let mouse = settings.mouse && !overrides.no_mouse;
        let has_clipboard = !environment.is_linux_console();
        let is_in_screen = environment.term.starts_with("screen") && !environment.is_in_tmux;
        Ok((
            Self {
                themes,
                chosen: chosen.unwrap_or(0),
                monochrome,
                colours,
                glyphs,
                mouse,
                has_clipboard,
                is_in_screen,
            },
            faults,
        ))
    }

    pub fn has_colour(&self) -> bool {
        self.colours != Colours::None
    }

    pub fn theme(&self) -> &Theme {
        self.themes.get(self.chosen).filter(|_| self.has_colour()).unwrap_or(&self.monochrome)
    }

    /// Takes the next of these themes, which are read afresh so that an edited one shows at once.
    pub fn next_theme(&mut self, themes: Vec<Theme>) {
        let present = themes.iter().position(|theme| theme.name == self.theme().name);
        self.chosen = present.map_or(0, |place| (place + 1) % themes.len());
        self.themes = themes;
    }

    /// A complete style, which leaves nothing of what was drawn there before.
    pub fn style(&self, role: Role) -> Style {
        let look = self.theme().look(role);
        let text = self.theme().look(Role::Text);
        let colour = |colour: Option<Colour>| colour.map_or(Color::Reset, |colour| fit(colour, self.colours));
        let modifiers = [
            (look.bold, Modifier::BOLD),
            (look.dim, Modifier::DIM),
            (look.underline, Modifier::UNDERLINED),
            (look.reverse, Modifier::REVERSED),
        ];
        let back = colour(look.background.or(text.background));
        let front = match (colour(look.foreground.or(text.foreground)), back) {
            (Color::Indexed(index), Color::Indexed(7 | 15)) if self.colours == Colours::Basic => {
                Color::Indexed(on_white(index))
            }
            (front, _) => front,
        };
        Style::reset().fg(front).bg(back).add_modifier(
            modifiers.into_iter().filter(|(is_set, _)| *is_set).map(|(_, modifier)| modifier).collect(),
        )
    }
}

fn fit(colour: Colour, colours: Colours) -> Color {
    match (colour, colours) {
        (_, Colours::None) => Color::Reset,
        (Colour::Indexed(index @ 16..), Colours::Basic) => Color::Indexed(basic(palette(index))),
        (Colour::Indexed(index), _) => Color::Indexed(index),
        (Colour::Rgb(rgb), Colours::Basic) => Color::Indexed(basic(rgb)),
        (Colour::Rgb(rgb), Colours::Indexed) => Color::Indexed(nearest_of_256(rgb)),
        (Colour::Rgb([red, green, blue]), _) => Color::Rgb(red, green, blue),
    }
}

fn palette(index: u8) -> [u8; 3] {
    let RgbColor(red, green, blue) =
        anstyle_lossy::xterm_to_rgb(Ansi256Color(index), anstyle_lossy::palette::VGA);
    [red, green, blue]
}

fn nearest_of_256([red, green, blue]: [u8; 3]) -> u8 {
    anstyle_lossy::rgb_to_xterm(RgbColor(red, green, blue)).0
}

/// Green, yellow, cyan and light grey of the first 16 can hardly be read on white.
fn on_white(index: u8) -> u8 {
    match index {
        2 | 10 => 0,
        3 | 11 => 5,
        6 | 14 => 4,
        7 => 8,
        other => other,
    }
}

/// By hue. The nearest by distance, as anstyle-lossy finds it, would turn every soft colour grey.
fn basic(rgb: [u8; 3]) -> u8 {
    let (low, high) =
        rgb.iter().fold((255, 0), |(low, high), &channel| (channel.min(low), channel.max(high)));
    if high - low < 48 {
        return [(64, 0), (160, 8), (232, 7)]
            .into_iter()
            .find(|(below, _)| high < *below)
            .map_or(15, |(_, grey)| grey);
    }
    let hue: u8 = rgb
        .iter()
        .zip([1, 2, 4])
        .filter(|(channel, _)| **channel > low.midpoint(high))
        .map(|(_, bit)| bit)
        .sum();
    hue + if high > 215 { 8 } else { 0 }
}

/// What the command line sets for one start only.
#[derive(Debug, Default)]
pub struct Overrides {
    pub ascii: bool,
    pub no_mouse: bool,
    pub theme: Option<String>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_fall_back_to_their_nearest() {
        assert!((16..=255).all(|index| palette(nearest_of_256(palette(index))) == palette(index)));
        assert_eq!(fit(Colour::Rgb([255, 135, 0]), Colours::Indexed), Color::Indexed(208));
        assert_eq!(fit(Colour::Rgb([0x98, 0xd3, 0x8a]), Colours::Basic), Color::Indexed(2));
        assert_eq!(fit(Colour::Indexed(196), Colours::Basic), Color::Indexed(9));
    }

    /// WCAG's relative luminance, with xterm's own first 16 colours.
    fn luminance(colour: Color) -> Option<f64> {
        #[rustfmt::skip]
const XTERM: [u32; 16] = [
    0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5,
    0x7f7f7f, 0xff0000, 0x00ff00, 0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
];
        let rgb = match colour {
            Color::Rgb(red, green, blue) => [red, green, blue],
            Color::Indexed(index @ ..16) => {
                [16, 8, 0].map(|shift| (XTERM[usize::from(index)] >> shift) as u8)
            }
            Color::Indexed(index) => palette(index),
            _ => return None,
        };
        let linear = |x: f64| if x <= 0.04045 { x / 12.92 } else { ((x + 0.055) / 1.055).powf(2.4) };
        Some(
            rgb.iter()
                .zip([0.2126, 0.7152, 0.0722])
                .map(|(&x, weight)| weight * linear(f64::from(x) / 255.0))
                .sum(),
        )
    }

    #[test]
    fn every_theme_has_enough_contrast_at_every_depth() {
        let folder = tempfile::tempdir().unwrap();
        let mut faint = Vec::new();
        let mut judged = 0;
        // Terminals choose their own 16 colours, so there the bar is WCAG's for large text.
        for (colours, least) in
            [(Colours::True, 4.5), (Colours::Indexed, 4.5), (Colours::Basic, 3.0), (Colours::None, 0.0)]
        {
            let store = Store::at(folder.path());
            let mut settings = Settings::default();
            settings.colours = colours;
            let mut appearance =
                Appearance::new(&store, &settings, &Overrides::default(), &Environment::default()).unwrap().0;
            for _ in store.themes().0 {
                for &role in <Role as strum::VariantArray>::VARIANTS {
                    let style = appearance.style(role);
                    let Some((front, back)) = style.fg.and_then(luminance).zip(style.bg.and_then(luminance))
                    else {
                        continue;
                    };
                    let contrast = (front.max(back) + 0.05) / (front.min(back) + 0.05);
                    judged += 1;
                    if contrast < if role == Role::Border { 2.0 } else { least } {
                        faint.push(format!("{} {role:?} {colours:?} {contrast:.1}", appearance.theme().name));
                    }
                }
                assert_ne!(appearance.style(Role::Selection), appearance.style(Role::Text));
                appearance.next_theme(store.themes().0);
            }
        }
        assert!(faint.is_empty() && judged > 100, "{judged} judged: {faint:#?}");
    }
}
