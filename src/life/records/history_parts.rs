//! The groups and the failure modes of a history, each as a history of its own.
//!
//! A class belongs to whole assets. A mode or a code names a part, whose life runs from one of its
//! failures to the next, in every asset of the classes that have it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::labels::Labels;
use super::orders::{BLANK, Codes, Order};
use super::role::MOST_GROUP_COLUMNS;
use super::watch::by_asset;
use crate::error::{Error, Result};
use crate::life::history::{AssetHistory, Event, EventKind};

/// The assets times the parts that lives are made for.
const MOST_PAIRS: usize = 5_000_000;
const UNKNOWN: &str = "unknown";

/// What an event's row says of its part.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tag {
    pub mode: u32,
    pub codes: Codes,
}

impl Tag {
    /// Whether both may be of one part. A blank may be any.
    pub fn is_like(self, other: Self) -> bool {
        let agree = |a: u32, b: u32| a == b || a == BLANK || b == BLANK;
        agree(self.mode, other.mode)
            && self.codes.iter().zip(other.codes).all(|(own, other)| agree(*own, other))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Key {
    Group(Codes),
    Mode(u32),
}

#[derive(Debug, Clone)]
pub struct Part {
    pub name: String,
    key: Key,
    /// Those of the assets that it was seen in.
    classes: FxHashSet<u32>,
}

#[derive(Debug, Default)]
pub struct Parts {
    pub groups: Vec<Part>,
    pub modes: Vec<Part>,
    /// For each event of each asset in turn. Empty where there are no parts.
    pub tags: Vec<Tag>,
    /// Which columns of `--by` hold a class.
    is_class: [bool; MOST_GROUP_COLUMNS],
    /// By asset: its labels in those columns, and its class.
    own_codes: Vec<Codes>,
    classes: Vec<u32>,
}

/// Whether every asset has one label. Planned work may leave it blank, but where all such work does, it is a failure's code.
fn is_class(orders: &[Order], column: usize) -> bool {
    let is_one = |own: &[Order]| {
        let label = own.iter().map(|order| order.codes[column]).min().unwrap_or(BLANK);
        own.iter().all(|order| {
            order.codes[column] == label || (order.codes[column] == BLANK && order.kind != EventKind::Failure)
        })
    };
    let mut others = orders.iter().filter(|order| order.kind != EventKind::Failure).peekable();
    by_asset(orders).all(is_one)
        && (others.peek().is_none() || others.any(|order| order.codes[column] != BLANK))
}

fn name_of(labels: &Labels, place: u32) -> &str {
    labels.names.get(place as usize).map_or(UNKNOWN, String::as_str)
}

impl Parts {
    /// `orders` are by asset. `is_mode` says which columns of `groups` are known to hold a failure's code.
    pub fn find(
        orders: &[Order],
        assets: usize,
        groups: &[Labels],
        is_mode: &[bool],
        modes: &Labels,
    ) -> Result<Self> {
        let mut parts = Self::default();
        if groups.is_empty() && modes.names.is_empty() {
            return Ok(parts);
        }
        (0..groups.len())
            .for_each(|column| parts.is_class[column] = !is_mode[column] && is_class(orders, column));
        parts.own_codes = vec![[BLANK; MOST_GROUP_COLUMNS]; assets];
        parts.classes = vec![BLANK; assets];
        let mut classes: FxHashMap<(u32, Codes), u32> = FxHashMap::default();
        for own in by_asset(orders) {
            let least = |of: &dyn Fn(&Order) -> u32| own.iter().map(of).min().unwrap_or(BLANK);
            let codes = std::array::from_fn(|column| {
                if parts.is_class[column] { least(&|order| order.codes[column]) } else { BLANK }
            });
            let fresh = classes.len() as u32;
            parts.own_codes[own[0].asset as usize] = codes;
            parts.classes[own[0].asset as usize] =
                *classes.entry((least(&|order| order.class), codes)).or_insert(fresh);
        }
        let has_codes = parts.has_codes(groups.len());
        let mut seen: FxHashSet<(Key, u32)> = FxHashSet::default();
        for order in orders {
            let asset = order.asset as usize;
            let has_failed = order.kind == EventKind::Failure;
            let codes = parts.codes_of(asset, order.codes);
            let is_whole = codes[..groups.len()].iter().all(|code| *code != BLANK);
            if !groups.is_empty() && (has_failed || is_whole || !has_codes) {
                seen.insert((Key::Group(codes), parts.classes[asset]));
            }
            if !modes.names.is_empty() && has_failed {
                seen.insert((Key::Mode(order.mode), parts.classes[asset]));
            }
        }
        let mut seen: Vec<(Key, u32)> = seen.into_iter().collect();
        seen.sort_unstable();
        for same in seen.chunk_by(|a, b| a.0 == b.0) {
            let key = same[0].0;
            let (list, name) = match key {
                Key::Mode(mode) => (&mut parts.modes, name_of(modes, mode).to_owned()),
                Key::Group(codes) => {
                    let names: Vec<&str> =
                        groups.iter().zip(codes).map(|(labels, code)| name_of(labels, code)).collect();
                    (&mut parts.groups, names.join(" / "))
                }
            };
            list.push(Part { name, key, classes: same.iter().map(|(_, class)| *class).collect() });
        }
        if has_codes && parts.groups.len() * assets > MOST_PAIRS {
            return Err(
                Error::input("that column has too many different codes for so many assets").in_source("--by")
            );
        }
        Ok(parts)
    }

    /// Whether some column of `--by` names a part of each asset.
    pub fn has_codes(&self, columns: usize) -> bool {
        self.is_class[..columns].contains(&false)
    }

    pub fn are_any(&self) -> bool {
        !self.classes.is_empty()
    }

    fn codes_of(&self, asset: usize, codes: Codes) -> Codes {
        std::array::from_fn(
            |column| if self.is_class[column] { self.own_codes[asset][column] } else { codes[column] },
        )
    }

    /// The histories of one part. Planned work that names no part renews them all.
    pub fn histories(&self, part: &Part, assets: &[AssetHistory]) -> Vec<AssetHistory> {
        let mut tags = &self.tags[..];
        let of_asset = |(place, asset): (usize, &AssetHistory)| {
            let own = tags.split_off(..asset.events.len())?;
            let is_of_part = |(event, tag): &(&Event, &Tag)| {
                let is_same = |own: u32, wanted: u32| {
                    own == wanted || (own == BLANK && event.kind != EventKind::Failure)
                };
                match part.key {
                    Key::Mode(mode) => is_same(tag.mode, mode),
                    Key::Group(codes) => self
                        .codes_of(place, tag.codes)
                        .into_iter()
                        .zip(codes)
                        .all(|(own, wanted)| is_same(own, wanted)),
                }
            };
            part.classes.contains(&self.classes[place]).then(|| AssetHistory {
                events: asset.events.iter().zip(own).filter(is_of_part).map(|(event, _)| *event).collect(),
                name: String::new(),
                ..*asset
            })
        };
        assets.iter().enumerate().filter_map(of_asset).collect()
    }
}
