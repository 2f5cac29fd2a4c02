//! Theme files: a look for each role, such as `accent = "bold #5fafff"`.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::folder::Store;
use super::versioned::parse_versioned;
use crate::error::{Error, Result};
use crate::study::document::FILE_LIMIT;
use crate::text::{decode, nearest, quoted};

const FORMAT: u32 = 1;
pub const DEFAULT: &str = "default";
pub const MONOCHROME: &str = "monochrome";

macro_rules! built_in {
    ($($name:literal),+) => { [$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/themes/", $name, ".toml")))),+] };
}
const BUILT_IN: [(&str, &str); 6] =
    built_in!("default", "dark", "light", "high-contrast", "colour-blind", "monochrome");

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize, strum::VariantArray)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    /// Its background is the whole screen's.
    Text,
    Faint,
    /// What has the focus.
    Accent,
    Good,
    Warning,
    Bad,
    Border,
    Selection,
    Curve,
    SecondCurve,
    ThirdCurve,
    FourthCurve,
    /// A search, from its start to its end.
    Hot,
    Warm,
    Cool,
    Cold,
}

impl Role {
    /// For a search that has cooled by this share.
    pub fn of_heat(progress: f64) -> Self {
        [Self::Hot, Self::Warm, Self::Cool, Self::Cold][((4.0 * progress) as usize).min(3)]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Colour {
    /// From the terminal's palette, whose first 16 have names.
    Indexed(u8),
    Rgb([u8; 3]),
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Look {
    pub foreground: Option<Colour>,
    pub background: Option<Colour>,
    pub bold: bool,
    pub dim: bool,
    pub underline: bool,
    pub reverse: bool,
}

fn colour(word: &str) -> Option<Colour> {
    const NAMES: [&str; 8] = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
    if let Some(digits) = word.strip_prefix('#').filter(|digits| digits.len() == 6) {
        return u32::from_str_radix(digits, 16)
            .ok()
            .map(u32::to_be_bytes)
            .map(|[_, red, green, blue]| Colour::Rgb([red, green, blue]));
    }
    let (name, brightness) = word.strip_prefix("bright-").map_or((word, 0), |name| (name, 8));
    NAMES
        .iter()
        .position(|known| *known == name)
        .map(|place| place as u8 + brightness)
        .or(word.parse().ok())
        .map(Colour::Indexed)
}

impl TryFrom<String> for Look {
    type Error = String;

    fn try_from(text: String) -> std::result::Result<Self, String> {
        let mut look = Self::default();
        let mut is_background = false;
        for word in text.to_lowercase().split_whitespace() {
            match word {
                "plain" => {}
                "bold" => look.bold = true,
                "dim" => look.dim = true,
                "underline" => look.underline = true,
                "reverse" => look.reverse = true,
                "on" => is_background = true,
                _ => {
                    let unknown = || {
                        format!(
                            "{} is not a colour (red, bright-red, 0 to 255, #ff8800), bold, dim, underline or reverse",
                            quoted(word)
                        )
                    };
                    *(if is_background { &mut look.background } else { &mut look.foreground }) =
                        Some(colour(word).ok_or_else(unknown)?);
                }
            }
        }
        Ok(look)
    }
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(default, rename = "format")]
    _format: u32,
    #[serde(default)]
    about: String,
    /// The built-in theme that supplies the roles left out.
    base: Option<String>,
    #[serde(default)]
    styles: BTreeMap<Role, Look>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Theme {
    pub name: String,
    pub about: String,
    looks: BTreeMap<Role, Look>,
}

impl Theme {
    pub fn look(&self, role: Role) -> Look {
        self.looks.get(&role).copied().unwrap_or_default()
    }

    pub fn built_in(name: &str) -> Result<Self> {
        let (name, text) =
            BUILT_IN.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).ok_or_else(|| {
                let near = nearest(name, BUILT_IN.map(|(name, _)| name)).unwrap_or(DEFAULT);
                Error::input(format!("there is no theme {}; did you mean {near}?", quoted(name)))
            })?;
        let file: File = parse_versioned(text, FORMAT)?;
        Ok(Self { name: (*name).to_owned(), about: file.about, looks: file.styles })
    }

    /// A user's theme, which patches a built-in one.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        let file: File = parse_versioned(text, FORMAT)?;
        let mut looks = Self::built_in(file.base.as_deref().unwrap_or(DEFAULT))?.looks;
        // A theme that names no colour for the first curve has it in its accent.
        looks.extend(file.styles.get(&Role::Accent).map(|accent| (Role::Curve, *accent)));
        looks.extend(file.styles);
        Ok(Self { name: name.to_owned(), about: crate::text::printable(&file.about), looks })
    }
}

impl Store {
    /// The themes that work, built-in ones first, and what is wrong with the others.
    pub fn themes(&self) -> (Vec<Theme>, Vec<Error>) {
        let mut themes: Vec<Theme> =
            BUILT_IN.iter().filter_map(|(name, _)| Theme::built_in(name).ok()).collect();
        let mut faults = Vec::new();
        let mut own = self.list("themes");
        own.sort_by(|a, b| a.name.cmp(&b.name));
        for listed in own {
            match decode::read(&listed.path, FILE_LIMIT).and_then(|text| Theme::parse(&listed.name, &text)) {
                Ok(theme) => {
                    themes.retain(|other| other.name != theme.name);
                    themes.push(theme);
                }
                Err(error) => faults.push(error.in_source(format!("themes/{}.toml", listed.name))),
            }
        }
        (themes, faults)
    }
}
