//! From orders to each asset's history.

use rayon::prelude::*;

use super::ages::DAY;
use super::columns::Columns;
use super::description::Span;
use super::hints::Hints;
use super::history_parts::{Part, Parts, Tag};
use super::orders::{Order, Orders};
use super::role::Role;
use super::watch::{Watches, by_asset};
use crate::error::{Error, Result};
use crate::life::history::{AssetHistory, Event, EventKind, FirstStretch, Lives};
use crate::text::figures::counted;
use crate::text::names::same_name;
use crate::text::{nearest, quoted};

/// The breakdowns of one day that a further order is compared with.
const LOOK_BACK: usize = 32;

#[derive(Debug, Default)]
pub struct Histories {
    pub assets: Vec<AssetHistory>,
    /// The dates of the records, where the file has dates.
    pub watch: Option<Span>,
    /// Whether the times count from new, and not from the start of the records.
    pub are_ages: bool,
    /// The orders that count as one failure with an earlier one of their day.
    pub merged: usize,
    pub currency: Option<String>,
    /// How the rows were taken, in sentences.
    pub remarks: Vec<String>,
    first: Option<FirstStretch>,
    parts: Parts,
}

/// A failure that later orders of its day may belong to.
struct Breakdown {
    tag: Tag,
    day: f64,
    /// Infinite where the file does not show it.
    end: f64,
}

/// By asset, and then by time. The assets are many and their histories short, so they are counted into place.
fn in_order(orders: &[Order], assets: usize) -> Vec<Order> {
    let mut starts = vec![0; assets + 1];
    orders.iter().for_each(|order| starts[order.asset as usize + 1] += 1);
    (1..=assets).for_each(|asset| starts[asset] += starts[asset - 1]);
    let mut places = vec![0u32; orders.len()];
    for (order, place) in orders.iter().zip(0..) {
        places[starts[order.asset as usize]] = place;
        starts[order.asset as usize] += 1;
    }
    let mut sorted: Vec<Order> = places.into_par_iter().map(|place| orders[place as usize]).collect();
    sorted
        .par_chunk_by_mut(|a, b| a.asset == b.asset)
        .for_each(|own| own.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.kind.cmp(&b.kind))));
    sorted
}

/// Whether a failure belongs to a breakdown of its day that may be of the same part and had not ended.
fn is_repeat(breakdowns: &mut Vec<Breakdown>, order: &Order, origin: f64) -> bool {
    let tag = Tag { mode: order.mode, codes: order.codes };
    let day = ((origin + order.time) / DAY).floor();
    let end = if order.lasted > 0.0 { order.time + f64::from(order.lasted) } else { f64::INFINITY };
    if breakdowns.last().is_some_and(|last| last.day != day) {
        breakdowns.clear();
    }
    let is_same = |own: &&mut Breakdown| own.tag.is_like(tag) && own.end > order.time + 1e-4;
    match breakdowns.iter_mut().rev().take(LOOK_BACK).find(is_same) {
        Some(same) => {
            same.end = same.end.max(end);
            true
        }
        None => {
            breakdowns.push(Breakdown { tag, day, end });
            false
        }
    }
}

impl Histories {
    /// `origin` is the date of the asset's time 0, where orders of one day are merged.
    fn add_events(&mut self, own: &[Order], origin: Option<f64>, breakdowns: &mut Vec<Breakdown>) {
        let asset = &mut self.assets[own[0].asset as usize];
        asset.events.reserve_exact(own.len());
        breakdowns.clear();
        for order in own {
            let has_failed = order.kind == EventKind::Failure;
            if has_failed {
                asset.cost += order.cost;
                asset.downtime += order.downtime;
            }
            if has_failed && origin.is_some_and(|origin| is_repeat(breakdowns, order, origin)) {
                self.merged += 1;
                continue;
            }
            for _ in 0..if has_failed { order.count } else { 1 } {
                asset.events.push(Event { time: order.time, kind: order.kind });
                if self.parts.are_any() {
                    self.parts.tags.push(Tag { mode: order.mode, codes: order.codes });
                }
            }
        }
    }

    fn keep_only(watches: &mut Watches, wanted: &str, orders: &mut Vec<Order>) -> Result<()> {
        let assets = &watches.assets;
        let place = assets.iter().position(|asset| same_name(&asset.name, wanted)).ok_or_else(|| {
            let near = nearest(wanted, assets.iter().map(|asset| asset.name.as_str())).unwrap_or("");
            Error::input(format!("there is no asset {}; did you mean {}?", quoted(wanted), quoted(near)))
                .in_source("--asset")
        })?;
        watches.assets = vec![watches.assets.swap_remove(place)];
        watches.origins = watches.origins.get(place).copied().into_iter().collect();
        orders.retain(|order| order.asset as usize == place);
        orders.iter_mut().for_each(|order| order.asset = 0);
        Ok(())
    }

    pub fn of(mut orders: Orders, columns: &Columns, hints: &Hints) -> Result<Self> {
        let mut watches = if columns.has(Role::Date) {
            Watches::of_dates(&mut orders, hints)?
        } else {
            orders.all.par_sort_by_key(|order| order.asset);
            Watches::of_times(&mut orders, columns.is_cumulative, hints)?
        };
        if hints.first.is_some() && watches.assets.iter().all(|asset| asset.is_new) {
            return Err(Error::input(
                "every asset is watched from new, so no stretch begins at an unknown age",
            )
            .in_source("--first"));
        }
        hints.asset.iter().try_for_each(|wanted| Self::keep_only(&mut watches, wanted, &mut orders.all))?;
        let Watches { assets, dates, origins, are_ages, remarks } = watches;
        let all = in_order(&std::mem::take(&mut orders.all), assets.len());
        let parts = Parts::find(&all, assets.len(), &orders.groups, &orders.is_mode, &orders.modes)?;
        let mut histories = Self {
            assets,
            watch: dates,
            are_ages,
            merged: 0,
            currency: orders.currency.take(),
            remarks: [orders.remarks(), remarks].concat(),
            first: hints.first,
            parts,
        };
        let mut breakdowns = Vec::new();
        for own in by_asset(&all) {
            let origin = origins.get(own[0].asset as usize).copied().filter(|_| !columns.has(Role::Count));
            histories.add_events(own, origin, &mut breakdowns);
        }
        let has_codes = histories.parts.has_codes(orders.groups.len());
        let is_unclassed = (has_codes || histories.modes().len() > 1)
            && !columns.has(Role::Class)
            && orders.groups.len() <= usize::from(has_codes);
        let merged = histories.merged;
        let remarks = [
            has_codes.then(|| "Each group is taken as a part of its own, whose life runs from one of its failures to the next.".to_owned()),
            (is_unclassed && histories.assets.len() > 1).then(|| {
                let part = if has_codes { "such part" } else { "failure mode" };
                format!("Every asset is taken to have every {part}; --column class=HEADING sorts a mixed fleet.")
            }),
            (merged > 0).then(|| format!("Merged with another failure of the same asset and day: {}.", counted(merged, "order"))),
        ];
        histories.remarks.extend(remarks.into_iter().flatten());
        Ok(histories)
    }

    pub fn groups(&self) -> &[Part] {
        &self.parts.groups
    }

    pub fn modes(&self) -> &[Part] {
        &self.parts.modes
    }

    pub fn of_part(&self, part: &Part) -> Vec<AssetHistory> {
        self.parts.histories(part, &self.assets)
    }

    pub fn lives(&self, assets: &[AssetHistory]) -> Lives {
        Lives::of(assets, self.first)
    }

    /// Those of all groups together.
    pub fn all_lives(&self) -> Lives {
        if self.groups().is_empty() {
            return self.lives(&self.assets);
        }
        self.groups().iter().fold(Lives::default(), |mut all, group| {
            all.extend(self.lives(&self.of_part(group)));
            all
        })
    }
}
