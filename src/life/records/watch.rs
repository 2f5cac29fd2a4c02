//! When each asset was watched, and the clock of its history.

use super::ages::DAY;
use super::description::Span;
use super::hints::{Hints, Times};
use super::orders::{Order, Orders, OwnWatch};
use super::survey::flagged_date;
use crate::error::{Error, Result};
use crate::life::history::{AssetHistory, EventKind};
use crate::text::dates::iso;
use crate::text::figures::counted;
use crate::text::quoted;

/// The assets with their watches, and no events yet.
pub struct Watches {
    pub assets: Vec<AssetHistory>,
    /// The dates of the records. None where the file has ages.
    pub dates: Option<Span>,
    /// For each asset, the date at which its clock shows 0. Empty where the file has ages.
    pub origins: Vec<f64>,
    pub are_ages: bool,
    pub remarks: Vec<String>,
}

pub fn by_asset(orders: &[Order]) -> impl Iterator<Item = &[Order]> {
    orders.chunk_by(|a, b| a.asset == b.asset)
}

fn day_of(hours: f64) -> f64 {
    (hours / DAY).floor() * DAY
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

impl Watches {
    fn unwatched(orders: &Orders) -> Vec<AssetHistory> {
        let named = |name: &String| AssetHistory { name: name.clone(), ..AssetHistory::default() };
        match &orders.assets.names[..] {
            [] => vec![named(&"the machine".to_owned())],
            names => names.iter().map(named).collect(),
        }
    }

    fn check(asset: &AssetHistory) -> Result<()> {
        if asset.end < asset.start {
            return Err(Error::input(format!("the watch of {} ends before it begins", quoted(&asset.name))));
        }
        Ok(())
    }

    /// Leaves out the orders outside their asset's watch.
    fn keep(&mut self, orders: &mut Vec<Order>, is_inside: impl Fn(&Order) -> bool, outside: &str) {
        let all = orders.len();
        orders.retain(is_inside);
        let left_out = all - orders.len();
        self.remarks.extend(
            (left_out > 0)
                .then(|| format!("Left out, as outside {outside}: {}.", counted(left_out, "order"))),
        );
    }

    fn dates(orders: &Orders, hints: &Hints) -> Result<(Span, String)> {
        let since = flagged_date("--since", hints.since, hints)?;
        let as_of = flagged_date("--as-of", hints.as_of, hints)?;
        let stated = orders.watches.iter().flat_map(|own| [own.from, own.to]).flatten();
        let (first, last) = (orders.all.iter().map(|order| order.time).chain(stated))
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(first, last), time| {
                (first.min(time), last.max(time))
            });
        let dates = Span { from: since.unwrap_or(day_of(first)), to: as_of.unwrap_or(day_of(last)) };
        let start = if since.is_some() { "" } else { ", the file's first date (--since gives another)," };
        let end = if as_of.is_some() { "" } else { ", the file's last date (--as-of gives another)" };
        let own = if orders.watches.is_empty() { "" } else { ", as far as its own dates allow" };
        let remark = format!(
            "Every asset counts as watched from {}{start} to {}{end}{own}.",
            iso(dates.from),
            iso(dates.to)
        );
        Ok((dates, remark))
    }

    /// Sets the clock of dated orders, and leaves out those that it does not cover.
    pub fn of_dates(orders: &mut Orders, hints: &Hints) -> Result<Self> {
        let (dates, remark) = Self::dates(orders, hints)?;
        // Where orders have a time of day, the last day is watched to its end.
        let has_clock = orders.all.iter().any(|order| order.time != day_of(order.time));
        let end_of = |date: f64| if has_clock && date == day_of(date) { date + DAY } else { date };
        if end_of(dates.to) <= dates.from {
            return Err(Error::input(format!(
                "the history would run from {} to {}, which is no time at all; give its start with --since and its end with --as-of",
                iso(dates.from),
                iso(dates.to)
            )));
        }
        let are_ages = orders.watches.iter().any(|own| own.installed.is_some());
        let mut watches = Self {
            assets: Self::unwatched(orders),
            dates: Some(dates),
            origins: Vec::new(),
            are_ages,
            remarks: vec![remark],
        };
        for (place, asset) in watches.assets.iter_mut().enumerate() {
            let OwnWatch { installed, from, to } = orders.watches.get(place).copied().unwrap_or_default();
            if are_ages && installed.is_none() {
                return Err(Error::input(format!(
                    "{} has no date of installation; give it one, or pass --column installed=none",
                    quoted(&asset.name)
                )));
            }
            let origin = installed.unwrap_or(dates.from);
            let start = from.into_iter().chain(installed).fold(f64::NEG_INFINITY, f64::max);
            asset.start = start;
            asset.end = to.unwrap_or(f64::INFINITY);
            Self::check(asset)?;
            asset.start = start.max(dates.from) - origin;
            asset.end = (end_of(asset.end.min(dates.to)) - origin).max(asset.start);
            asset.is_new = are_ages && asset.start == 0.0;
            watches.origins.push(origin);
        }
        orders.all.iter_mut().for_each(|order| order.time -= watches.origins[order.asset as usize]);
        let spans: Vec<_> = watches.assets.iter().map(|asset| asset.start..=asset.end).collect();
        let is_inside = |order: &Order| {
            let span = &spans[order.asset as usize];
            span.start() < span.end()
                && span.contains(&order.time)
                && !(has_clock && order.time == *span.end())
        };
        watches.keep(&mut orders.all, is_inside, "those dates");
        watches
            .remarks
            .extend(are_ages.then(|| "The times count from each asset's installation.".to_owned()));
        Ok(watches)
    }

    /// Turns any gaps into ages. `orders` are by asset, and each asset's in the order of the file.
    pub fn of_times(orders: &mut Orders, is_cumulative: bool, hints: &Hints) -> Result<Self> {
        let is_settled = hints.times.is_none() && (is_cumulative || !orders.watches.is_empty());
        let remark = if is_settled || times_of(&orders.all, hints)? == Times::Ages {
            "The times are each asset's ages at its repairs."
        } else {
            for own in orders.all.chunk_by_mut(|a, b| a.asset == b.asset) {
                let mut age = 0.0;
                for order in own {
                    age += order.time;
                    order.time = age;
                    order.kind = order.kind.min(EventKind::Renewal);
                }
            }
            "The times are gaps between each asset's repairs, in the order of the file; --times ages says otherwise."
        };
        let mut assets = Self::unwatched(orders);
        for order in &orders.all {
            let asset = &mut assets[order.asset as usize];
            asset.end = asset.end.max(order.time);
        }
        for (place, asset) in assets.iter_mut().enumerate() {
            let own = orders.watches.get(place).copied().unwrap_or_default();
            asset.start = own.from.unwrap_or(0.0);
            asset.end = own.to.unwrap_or(asset.end);
            asset.is_new = asset.start == 0.0;
            Self::check(asset)?;
        }
        let spans: Vec<_> = assets.iter().map(|asset| asset.start..=asset.end).collect();
        let mut watches = Self {
            assets,
            dates: None,
            origins: Vec::new(),
            are_ages: true,
            remarks: vec![remark.to_owned()],
        };
        watches.keep(
            &mut orders.all,
            |order| spans[order.asset as usize].contains(&order.time),
            "their asset's watch",
        );
        Ok(watches)
    }
}
