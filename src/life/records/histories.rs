//! From orders to each asset's history, and from that to lives.

use rayon::prelude::*;

use super::ages::DAY;
use super::description::Span;
use super::hints::{Hints, Times};
use super::labels::Labels;
use super::orders::{BLANK, Order, Orders};
use super::survey::flagged_date;
use crate::error::{Error, Result};
use crate::life::history::{AssetHistory, Event, EventKind};
use crate::life::observation::Observation;
use crate::text::dates::iso;
use crate::text::figures::counted;
use crate::text::names::same_name;
use crate::text::{nearest, quoted};

/// The assets times the failure codes that lives are made for.
const MOST_PAIRS: usize = 5_000_000;

#[derive(Debug, Default)]
pub struct Histories {
    pub assets: Vec<AssetHistory>,
    /// The dates of the watch. None where times are ages.
    pub watch: Option<Span>,
    /// The orders that count as one failure with an earlier one of their day.
    pub merged: usize,
    pub currency: Option<String>,
    /// How the rows were taken, in sentences.
    pub remarks: Vec<String>,
}

/// The gaps of the histories, as lives.
#[derive(Default)]
pub struct Lives {
    pub rows: Vec<Observation>,
    pub groups: Labels,
    pub modes: Labels,
}

fn by_asset(orders: &[Order]) -> impl Iterator<Item = &[Order]> {
    orders.chunk_by(|a, b| a.asset == b.asset)
}

/// Times that always rise may be ages, or gaps that happen to.
fn times_of(orders: &[Order], hints: &Hints) -> Result<Times> {
    let rises = |own: &[Order]| own.is_sorted_by(|a, b| a.time <= b.time);
    let ends_once = |own: &[Order]| {
        let mut ends = own.iter().filter(|order| order.kind == EventKind::Other);
        ends.next().is_some_and(|end| own.iter().all(|order| order.time <= end.time)) && ends.next().is_none()
    };
    let falls = |own: &[Order]| own.is_sorted_by(|a, b| a.time >= b.time);
    match hints.times {
        Some(times) => Ok(times),
        None if by_asset(orders).all(ends_once) => Ok(Times::Ages),
        None if by_asset(orders).all(rises)
            || (by_asset(orders).all(falls) && by_asset(orders).any(|own| own.len() > 2)) =>
        {
            Err(Error::input(
                "each asset has several times, and they are in order. Pass --times ages if they are the asset's age at each repair, or --times gaps if each is the time since the last one. If the rows are separate units, pass --column asset=none",
            ))
        }
        None => Ok(Times::Gaps),
    }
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

impl Histories {
    /// Sets the clock of dated orders, and leaves out those that it does not cover.
    fn start_clock(&mut self, orders: &mut Vec<Order>, hints: &Hints) -> Result<()> {
        let since = flagged_date("--since", hints.since, hints)?;
        let as_of = flagged_date("--as-of", hints.as_of, hints)?;
        let days = || orders.iter().map(|order| (order.time / DAY).floor() * DAY);
        let from = since.unwrap_or_else(|| days().fold(f64::INFINITY, f64::min));
        let to = as_of.unwrap_or_else(|| days().fold(f64::NEG_INFINITY, f64::max));
        if to <= from {
            return Err(Error::input(format!(
                "the history would run from {} to {}, which is no time at all; give its start with --since and its end with --as-of",
                iso(from),
                iso(to)
            )));
        }
        let start = if since.is_some() { "" } else { ", the file's first date (--since gives another)," };
        let end = if as_of.is_some() { "" } else { ", the file's last date (--as-of gives another)" };
        self.remarks.push(format!(
            "Every asset counts as watched from {}{start} to {}{end}.",
            iso(from),
            iso(to)
        ));
        let is_outside = |order: &Order| order.time < from || order.time >= to + DAY;
        let outside = orders.iter().filter(|order| is_outside(order)).count();
        self.remarks.extend(
            (outside > 0)
                .then(|| format!("Left out, as outside those dates: {}.", counted(outside, "order"))),
        );
        orders.retain(|order| !is_outside(order));
        orders.iter_mut().for_each(|order| order.time = order.time.min(to) - from);
        self.watch = Some(Span { from, to });
        Ok(())
    }

    /// `orders` are by asset, and each asset's in the order of the file.
    fn take_times(&mut self, orders: &mut [Order], hints: &Hints) -> Result<()> {
        if times_of(orders, hints)? == Times::Ages {
            self.remarks.push("The times are each asset's ages at its repairs.".to_owned());
            return Ok(());
        }
        self.remarks.push("The times are gaps between each asset's repairs, in the order of the file; --times ages says otherwise.".to_owned());
        for own in orders.chunk_by_mut(|a, b| a.asset == b.asset) {
            let mut age = 0.0;
            for order in own {
                age += order.time;
                order.time = age;
                order.kind = order.kind.min(EventKind::Renewal);
            }
        }
        Ok(())
    }

    /// Whether a failure belongs to the same breakdown as the last.
    fn is_repeat(&self, last: Option<f64>, time: f64) -> bool {
        self.watch.is_some() && last.is_some_and(|last| (last / DAY).floor() == (time / DAY).floor())
    }

    fn add_events(&mut self, own: &[Order]) {
        let mut last_failure = None;
        let mut events = Vec::with_capacity(own.len());
        for &Order { time, kind, .. } in own {
            if kind == EventKind::Failure && self.is_repeat(last_failure.replace(time), time) {
                self.merged += 1;
            } else {
                events.push(Event { time, kind });
            }
        }
        let failures = || own.iter().filter(|order| order.kind == EventKind::Failure);
        let asset = &mut self.assets[own[0].asset as usize];
        asset.end = asset.end.max(own[own.len() - 1].time);
        asset.cost = failures().map(|order| order.cost).sum();
        asset.downtime = failures().map(|order| order.downtime).sum();
        asset.events = events;
    }

    /// The gaps of one asset, from its orders of one group and its renewals of none.
    fn add_lives(&self, lives: &mut Lives, own: &[Order], group: Option<u32>) {
        let unknown = (!lives.modes.names.is_empty()).then_some(0);
        let mut add = |life: Observation, mode: u32| {
            if life.end() > 0.0 {
                lives.rows.push(life);
                lives.groups.of_rows.extend(group);
                let mode = unknown.map(|any| {
                    if mode != BLANK {
                        mode
                    } else if life.has_failed() {
                        lives.modes.place("")
                    } else {
                        any
                    }
                });
                lives.modes.of_rows.extend(mode);
            }
        };
        let counts = |order: &&Order| match order.kind {
            EventKind::Failure => group.is_none_or(|group| order.group == group),
            EventKind::Renewal => group.is_none_or(|group| [group, BLANK].contains(&order.group)),
            EventKind::Other => false,
        };
        // With dates, the age at the start of the watch is not known.
        let mut start = self.watch.is_none().then_some(0.0);
        let mut last_failure = None;
        for order in own.iter().filter(counts) {
            let has_failed = order.kind == EventKind::Failure;
            if has_failed && self.is_repeat(last_failure.replace(order.time), order.time) {
                continue;
            }
            if let Some(gap) = start.replace(order.time).map(|start| order.time - start) {
                add(
                    if has_failed { Observation::failed(gap) } else { Observation::survived(gap) },
                    order.mode,
                );
            }
        }
        let end = self.assets[own[0].asset as usize].end;
        start.into_iter().for_each(|start| add(Observation::survived(end - start), BLANK));
    }

    /// A class belongs to whole assets. A failure code names a part that each asset has.
    fn add_grouped_lives(&mut self, lives: &mut Lives, orders: &mut [Order]) -> Result<()> {
        let label = |own: &[Order]| own.iter().map(|order| order.group).min().unwrap_or(BLANK);
        let is_class = by_asset(orders).all(|own| {
            let class = label(own);
            own.iter().all(|order| {
                order.group == class || (order.group == BLANK && order.kind != EventKind::Failure)
            })
        });
        for own in orders.chunk_by_mut(|a, b| a.asset == b.asset) {
            let is_unlabelled = is_class && label(own) == BLANK;
            for order in own
                .iter_mut()
                .filter(|order| order.group == BLANK && (order.kind == EventKind::Failure || is_unlabelled))
            {
                order.group = lives.groups.place("");
            }
        }
        let groups = lives.groups.names.len();
        if !is_class && groups * self.assets.len() > MOST_PAIRS {
            return Err(
                Error::input("that column has too many different codes for so many assets").in_source("--by")
            );
        }
        self.remarks.extend((!is_class).then(|| "Each group is taken as a part of its own, whose life runs from one of its failures to the next.".to_owned()));
        for own in by_asset(orders) {
            let own_groups = if is_class { label(own)..label(own) + 1 } else { 0..groups as u32 };
            own_groups.for_each(|group| self.add_lives(lives, own, Some(group)));
        }
        Ok(())
    }

    fn keep_only(&mut self, wanted: &str, orders: &mut Vec<Order>) -> Result<()> {
        let place = self.assets.iter().position(|asset| same_name(&asset.name, wanted)).ok_or_else(|| {
            let near = nearest(wanted, self.assets.iter().map(|asset| asset.name.as_str())).unwrap_or("");
            Error::input(format!("there is no asset {}; did you mean {}?", quoted(wanted), quoted(near)))
                .in_source("--asset")
        })?;
        self.assets = vec![self.assets.swap_remove(place)];
        orders.retain(|order| order.asset as usize == place);
        orders.iter_mut().for_each(|order| order.asset = 0);
        Ok(())
    }

    pub fn of(orders: Orders, is_dated: bool, hints: &Hints) -> Result<(Self, Lives)> {
        let Orders { mut all, assets, groups, modes, cancelled, currency, .. } = orders;
        let mut histories = Self { currency, ..Self::default() };
        histories.remarks.extend(
            (cancelled > 0).then(|| format!("Left out, as cancelled: {}.", counted(cancelled, "order"))),
        );
        if is_dated {
            histories.start_clock(&mut all, hints)?;
        } else {
            all.par_sort_by_key(|order| order.asset);
            histories.take_times(&mut all, hints)?;
        }
        let end = histories.watch.map_or(0.0, |watch| watch.to - watch.from);
        let names = if assets.names.is_empty() { vec!["the machine".to_owned()] } else { assets.names };
        histories.assets =
            names.into_iter().map(|name| AssetHistory { name, end, ..AssetHistory::default() }).collect();
        hints.asset.iter().try_for_each(|wanted| histories.keep_only(wanted, &mut all))?;
        all = in_order(&all, histories.assets.len());
        by_asset(&all).for_each(|own| histories.add_events(own));
        let mut lives = Lives { rows: Vec::with_capacity(all.len()), groups, modes };
        if lives.groups.names.is_empty() {
            by_asset(&all).for_each(|own| histories.add_lives(&mut lives, own, None));
        } else {
            histories.add_grouped_lives(&mut lives, &mut all)?;
        }
        let merged = histories.merged;
        histories.remarks.extend((merged > 0).then(|| {
            format!("Merged with another failure of the same asset and day: {}.", counted(merged, "order"))
        }));
        Ok((histories, lives))
    }
}
