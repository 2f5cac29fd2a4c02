//! The theme, fitted to the colours and characters that the terminal has.

use ratatui::style::{Color, Modifier, Style};

use super::Overrides;
use crate::store::Store;
use crate::store::settings::{Colours, Settings};
use crate::store::theme::{Colour, MONOCHROME, Role, Theme};
use crate::{Error, Result};

/// The variables that describe the terminal; empty where unset.
#[derive(Debug, Default)]
pub struct Environment {
    pub term: String,
    pub colorterm: String,
    pub no_color: bool,
    pub locale: String,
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
        } else if self.term.starts_with("vt") {
            Colours::None
        } else {
            Colours::Basic
        }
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
        let glyphs = match (environment.is_utf8(), settings.ascii || overrides.ascii) {
            (false, _) => Glyphs::Ascii,
            (true, true) => Glyphs::Plain,
            (true, false) => Glyphs::All,
        };
        let (monochrome, mouse) = (Theme::built_in(MONOCHROME)?, settings.mouse && !overrides.no_mouse);
        Ok((Self { themes, chosen: chosen.unwrap_or(0), monochrome, colours, glyphs, mouse }, faults))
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
        let (look, text) = (self.theme().look(role), self.theme().look(Role::Text));
        let colour = |colour: Option<Colour>| colour.map_or(Color::Reset, |colour| fit(colour, self.colours));
        let modifiers = [
            (look.bold, Modifier::BOLD),
            (look.dim, Modifier::DIM),
            (look.underline, Modifier::UNDERLINED),
            (look.reverse, Modifier::REVERSED),
        ];
        Style::reset()
            .fg(colour(look.foreground.or(text.foreground)))
            .bg(colour(look.background.or(text.background)))
            .add_modifier(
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

/// xterm's colour cube and greys, from 16 up.
fn palette(index: u8) -> [u8; 3] {
    match index {
        232.. => [8 + 10 * (index - 232); 3],
        _ => [36, 6, 1]
            .map(|place| [0, 95, 135, 175, 215, 255][usize::from(index.saturating_sub(16) / place % 6)]),
    }
}

fn nearest_of_256(rgb: [u8; 3]) -> u8 {
    let distance = |index: &u8| {
        palette(*index).iter().zip(rgb).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum::<u32>()
    };
    (16..=255).min_by_key(distance).unwrap_or(16)
}

/// By hue and not by distance, which would turn every soft colour grey.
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

    #[test]
    fn every_theme_stays_readable_at_every_depth() {
        let folder = tempfile::tempdir().unwrap();
        for colours in [Colours::True, Colours::Indexed, Colours::Basic, Colours::None] {
            let (store, mut settings) = (Store::at(folder.path()), Settings::default());
            settings.colours = colours;
            let mut appearance =
                Appearance::new(&store, &settings, &Overrides::default(), &Environment::default()).unwrap().0;
            for _ in store.themes().0 {
                for role in [
                    Role::Text,
                    Role::Faint,
                    Role::Accent,
                    Role::Good,
                    Role::Warning,
                    Role::Bad,
                    Role::Border,
                    Role::Selection,
                ] {
                    let style = appearance.style(role);
                    assert!(
                        style.fg == Some(Color::Reset) || style.fg != style.bg,
                        "{} {role:?} {colours:?}",
                        appearance.theme().name
                    );
                }
                assert_ne!(appearance.style(Role::Selection), appearance.style(Role::Text));
                appearance.next_theme(store.themes().0);
            }
        }
    }
}
