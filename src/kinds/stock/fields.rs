//! The keys of a stock study.

use crate::engine::stock::problem::{
    Goal, History, Level, MAX_LIVES, MAX_ON_ORDER, MAX_ON_ORDER_WITH_SITES, MAX_PARTS, MAX_SITES,
    MAX_VARIANCE_RATIO, Part, Problem, Site,
};
use crate::engine::stock::reorder::{MAX_QUANTITY, steady_quantity};
use crate::error::{Error, Result};
use crate::numeric::range::{Counts, Range};
use crate::search::Settings;
use crate::study::common::{self, LIFE, SEED, name_of};
use crate::study::document::Inputs;
use crate::study::schema::declaration::FLEET;
use crate::study::schema::declaration::{List, Schema};
use crate::study::schema::field::Field;
use crate::study::schema::field::FieldSection::{Constraints, Cost, Search, System};
use crate::study::schema::field::Requirement::{Default, Optional, Required};
use crate::study::schema::keys;
use crate::study::schema::value_type::{
    COST_RATE, DURATION, Dimension, GOAL, MONEY, PROBABILITY, RATE, TIME, ValueType,
};
use crate::study::tuning::{self, COOLING, STEERING, STEPS, TEMPERATURE};
use crate::text::figures::{count, literal, rounded, significant};

const UNITS: ValueType = ValueType::Count(Counts(1, 100_000_000));
const GOALS: [&str; 5] =
    ["budget", "target.fill_rate", "target.availability", "target.backorders", "target.sufficiency"];
/// For a study that states no goal.
const USUAL_FILL_RATE: f64 = 0.95;

const PART: &[Field] = &[
    Field::new(System, "part.*.demand", "Use", ValueType::Number(Dimension::Rate, Range::NON_NEGATIVE), Optional("4 /y"), "How many are used, such as \"12 /y\". Or give the number installed and their life.")
        .headed("annual usage=/y,annual use=/y,annual demand=/y,annual consumption=/y,yearly usage=/y,last year s use=/y,jahresverbrauch=/y,monthly usage=/mo,usage,consumption"),
    Field::new(System, "part.*.variance_ratio", "Variance ratio", ValueType::Number(Dimension::Plain, Range::closed(1.0, MAX_VARIANCE_RATIO)), Default("1"), "The variance of the use over its mean. Above 1, parts are drawn several at a time.").headed("vmr,variance to mean ratio"),
    Field::new(System, "part.*.history.used", "Past use", ValueType::Numbers(Dimension::Plain, Range::NON_NEGATIVE), Optional("0, 3, 0, 1"), "How many were used in each past period, the earliest first. It gives the use and its variance ratio, and the stock is replayed on it."),
    Field::new(System, "part.*.history.period", "Past periods", TIME, Required("1 mo"), "The length of each of those periods."),
    Field::new(System, "part.*.installed", "Installed", UNITS, Default("1"), "How many are in service, in all systems together.").common().headed("number installed,qty installed,installed qty,installed quantity,population"),
    Field { is_common: false, ..LIFE[0].at("part.*.life.distribution") },
    Field { is_common: false, ..LIFE[1].at("part.*.life.rate") },
    Field { label: "MTBF", is_common: true, ..LIFE[2].at("part.*.life.mtbf") },
    LIFE[3].at("part.*.life.shape"),
    LIFE[4].at("part.*.life.scale"),
    LIFE[5].at("part.*.life.location"),
    LIFE[6].at("part.*.life.mu"),
    LIFE[7].at("part.*.life.sigma"),
    Field::new(System, "part.*.lead_time", "Lead time", DURATION, Required("8 wk"), "From ordering one until it is on the shelf.")
        .headed("planned delivery time=d,planned deliv time=d,pl deliv time=d,planlieferzeit=d,leadtime,delivery time,lieferzeit"),
    Field::new(System, "part.*.stock", "Stock today", ValueType::Count(Counts(0, 1_000_000_000)), Optional("2"), "How many you hold today, on the shelf and on order.").common()
        .headed("on hand,qty on hand,quantity on hand,current stock,stock on hand,unrestricted,curbal,bestand"),
    Field::new(System, "part.*.quantity", "Order today", UNITS, Default("1"), "How many you order at a time today.").headed("order quantity,lot size"),
    Field::new(System, "part.*.on_site.share", "Repaired on site", PROBABILITY, Default("0"), "The share of failed parts that a site repairs itself."),
    Field::new(System, "part.*.on_site.time", "Site repair time", DURATION, Required("1 wk"), "How long such a repair takes."),
    Field::new(Cost, "part.*.price", "Price", MONEY, Required("100"), "Of one part.").headed("unit price,unit cost,cost,moving price,moving average price,standard price,avgcost,preis,einzelpreis"),
    Field::new(Cost, "part.*.cost.shortage", "Shortage cost", COST_RATE, Required("100"), "What it costs while one demand waits for this part, such as \"€5000 /d\".").headed("downtime cost,stockout cost"),
    Field::new(Cost, "part.*.cost.order", "Order cost", MONEY, Default("0"), "Paid for each order, however many parts it has.").headed("ordering cost"),
];

const GOAL_FIELDS: &[Field] = &[
    Field::new(
        System,
        "site.*.share",
        "Site's share",
        PROBABILITY,
        Required("1"),
        "The site's share of every part's use. The shares add up to 1.",
    ),
    Field::new(
        System,
        "site.*.ship_time",
        "Shipping time",
        DURATION,
        Required("2 d"),
        "From the depot to the site.",
    ),
    Field::new(
        System,
        "systems",
        "Systems",
        UNITS,
        Optional("1"),
        "How many like systems the parts are installed in. With it, the study gives their availability.",
    ),
    Field::new(
        Cost,
        "cost.holding",
        "Holding cost",
        RATE,
        Optional("0.2 /y"),
        "As a share of the price, such as \"0.2 /y\". With no other goal, the study finds the least total cost.",
    ),
    Field::new(
        Constraints,
        "budget",
        "Budget",
        MONEY,
        Optional("10000"),
        "The most that the stock may be worth. The study finds the best list for it.",
    ),
    Field::new(
        Constraints,
        "target.fill_rate",
        "Fill rate",
        GOAL,
        Optional("95%"),
        "The share of demands that should find the part on the shelf, for each part.",
    ),
    Field::new(
        Constraints,
        "target.availability",
        "Availability",
        GOAL,
        Optional("99%"),
        "The share of systems that should wait for no part. The study finds the cheapest list.",
    ),
    Field::new(
        Constraints,
        "target.backorders",
        "Backorders",
        ValueType::Number(Dimension::Plain, Range::NON_NEGATIVE),
        Optional("0.1"),
        "The average number of demands that may be waiting. The study finds the cheapest list.",
    ),
    Field::new(
        Constraints,
        "target.sufficiency",
        "Chance to last",
        GOAL,
        Optional("95%"),
        "For a last buy: the chance that each part's stock lasts the horizon.",
    ),
    Field::new(
        Constraints,
        "horizon",
        "Horizon",
        TIME,
        Optional("10 y"),
        "For a last buy: how long the stock must last, with no more deliveries.",
    ),
    Field::new(
        Search,
        "search.method",
        "Search",
        ValueType::Choice(&["exact", "annealing", "tempering", "descent", "none"]),
        Default("exact"),
        "exact proves the best list. annealing can be watched, for a budget or a target. none only evaluates today's stock.",
    ),
    COOLING,
    TEMPERATURE,
    STEPS,
    STEERING,
    SEED,
];

pub static SCHEMA: Schema = Schema {
    kind: "stock",
    field_groups: &[PART, GOAL_FIELDS],
    lists: &[
        List {
            key: "part",
            label: "Parts",
            help: "Enter opens the list, which can also be read from a spreadsheet.",
            starter: &[("demand", "4 /y"), ("lead_time", "8 wk"), ("price", "100")],
        },
        List {
            key: "site",
            label: "Sites",
            help: "The sites that a depot supplies. Without any, there is one storeroom.",
            starter: &[("share", "1"), ("ship_time", "2 d")],
        },
    ],
};

#[derive(Debug, Clone, PartialEq)]
pub enum Method {
    Exact,
    Moves(Settings),
    None,
}

#[derive(Debug, Clone)]
pub struct Plan {
    pub problem: Problem,
    /// By part.
    pub today: Vec<Option<Level>>,
    pub method: Method,
    pub is_goal_stated: bool,
}

fn has_life(inputs: &Inputs, item: &str) -> bool {
    ["rate", "mtbf", "scale", "shape", "mu", "sigma"]
        .iter()
        .any(|name| inputs.has(&format!("{item}.life.{name}")))
}

fn read_goal(inputs: &Inputs) -> Result<Option<Goal>> {
    let given: Vec<&str> = GOALS.into_iter().filter(|key| inputs.has(key)).collect();
    let needs = |key: &str, why: &str| {
        if inputs.has(key) { Ok(()) } else { Err(Error::at_key(key, format!("this key is missing; {why}"))) }
    };
    Ok(Some(match given[..] {
        [first, second, ..] => {
            return Err(Error::at_key(second, format!("give either this or {first}; a study has one goal")));
        }
        [key @ "target.sufficiency"] => needs("horizon", "a last buy needs the time that it must last")
            .and(inputs.get(key).map(Goal::Sufficiency))?,
        [other] if inputs.has("horizon") => {
            return Err(Error::at_key(
                other,
                "with a horizon there are no more deliveries, and the goal is target.sufficiency",
            ));
        }
        [] if inputs.has("horizon") && !common::only_evaluates(inputs) => {
            Goal::Sufficiency(inputs.get("target.sufficiency")?)
        }
        [key @ "budget"] => Goal::Budget(inputs.get(key)?),
        [key @ "target.availability"] => needs("systems", "an availability needs the number of like systems")
            .and(inputs.get(key).map(Goal::Availability))?,
        [key @ "target.backorders"] if inputs.get::<f64>(key)? == 0.0 => {
            return Err(Error::at_key(
                key,
                "no stock can reach 0, since any number of parts may fail at once; give a small number such as 0.01",
            ));
        }
        [key @ "target.backorders"] => Goal::Backorders(inputs.get(key)?),
        [key] => Goal::FillRate(inputs.get(key)?),
        [] if inputs.has("cost.holding") => Goal::LeastCost,
        [] => return Ok(None),
    }))
}

fn read_part(inputs: &Inputs, item: &str, goal: Goal, most_on_order: f64) -> Result<Part> {
    let key = |name: &str| format!("{item}.{name}");
    let horizon: Option<f64> = inputs.given("horizon");
    let installed = match inputs.given(&key("installed")) {
        Some(installed) => installed,
        None if inputs.has("systems") && horizon.is_none() => {
            return Err(Error::at_key(
                key("installed"),
                "this key is missing; the availability of the systems needs it",
            ));
        }
        None => 1,
    };
    let life = has_life(inputs, item).then(|| common::read_life_under(inputs, &key(""))).transpose()?;
    let history = |used| Ok::<_, Error>(History { used, period: inputs.get(&key("history.period"))? });
    let history = inputs.given(&key("history.used")).map(history).transpose()?;
    let variance_ratio =
        inputs.given(&key("variance_ratio")).or(history.as_ref().map(History::variance_ratio)).unwrap_or(1.0);
    let refusal = match () {
        () if variance_ratio > MAX_VARIANCE_RATIO => Some(format!(
            "its use has a variance ratio of {}, and the limit is {}; count it in packs",
            significant(variance_ratio, 3),
            count(MAX_VARIANCE_RATIO as usize)
        )),
        () if variance_ratio > 1.0 && !inputs.items("site").is_empty() => {
            Some("its use is lumpy, but a depot with sites takes parts as drawn one at a time; set its variance_ratio to 1".to_owned())
        }
        () if variance_ratio > 1.0 && horizon.is_some() && life.is_some_and(|life| life.constant_rate().is_none()) => {
            Some("in a last buy, a life that wears already says how its use varies; set its variance_ratio to 1".to_owned())
        }
        () => None,
    };
    refusal.map_or(Ok(()), |cause| Err(Error::at_key(item, cause)))?;
    let demand = match (inputs.given(&key("demand")), life) {
        (Some(demand), None) => demand,
        (None, Some(life)) => installed as f64 / life.mean(),
        (Some(_), Some(_)) => {
            return Err(Error::at_key(key("demand"), "give either this or a life, not both"));
        }
        (None, None) if let Some(history) = &history => history.demand(),
        (None, None) => {
            return Err(Error::at_key(
                key("demand"),
                "this part has no use and no life; give its demand, such as \"4 /y\", or life.mtbf with the number installed",
            ));
        }
    };
    let lead_time = if horizon.is_some() { 0.0 } else { inputs.get(&key("lead_time"))? };
    if demand * horizon.unwrap_or(lead_time) > most_on_order {
        let cause = format!(
            "{} would be needed at a time, and the limit is {}; check the units of its use and its lead time",
            significant(demand * horizon.unwrap_or(lead_time), 3),
            count(most_on_order as usize)
        );
        return Err(Error::at_key(item, cause));
    }
    if life.zip(horizon).is_some_and(|(life, horizon)| {
        life.constant_rate().is_none() && horizon > MAX_LIVES * life.mean().min(life.age_at(0.7))
    }) {
        return Err(Error::at_key(
            item,
            format!(
                "the horizon is longer than the limit of {MAX_LIVES} lives of a part that wears; give its demand instead"
            ),
        ));
    }
    let repaired_on_site =
        inputs.given(&key("on_site.share")).filter(|_| !inputs.items("site").is_empty()).unwrap_or(0.0);
    Ok(Part {
        name: name_of(item).to_owned(),
        price: inputs.get(&key("price"))?,
        lead_time,
        demand,
        variance_ratio,
        history,
        life,
        installed,
        shortage_cost: if goal == Goal::LeastCost {
            inputs.get(&key("cost.shortage"))?
        } else {
            inputs.given(&key("cost.shortage")).unwrap_or(0.0)
        },
        order_cost: inputs.given(&key("cost.order")).unwrap_or(0.0),
        repaired_on_site,
        repair_time: if repaired_on_site > 0.0 { inputs.get(&key("on_site.time"))? } else { 0.0 },
    })
}

fn read_sites(inputs: &Inputs, goal: Goal) -> Result<Vec<Site>> {
    let site = |item: &String| {
        Ok(Site {
            name: name_of(item).to_owned(),
            share: inputs.get(&format!("{item}.share"))?,
            ship_time: inputs.get(&format!("{item}.ship_time"))?,
        })
    };
    let mut sites = inputs.items("site").iter().map(site).collect::<Result<Vec<Site>>>()?;
    let total: f64 = sites.iter().map(|site| site.share).sum();
    match inputs.items("site").last() {
        Some(last) if (total - 1.0).abs() > 1e-3 * (1.0 + 1e-9) => Err(Error::at_key(
            format!("{last}.share"),
            format!("the shares of the sites add up to {}, and must add up to 1", literal(total)),
        )),
        Some(last) if inputs.has("horizon") || (!goal.is_shared() && !common::only_evaluates(inputs)) => {
            Err(Error::at_key(
                last,
                "a depot with sites needs a budget, target.availability or target.backorders as its goal",
            ))
        }
        _ => {
            sites.iter_mut().for_each(|site| site.share /= total);
            Ok(sites)
        }
    }
}

pub fn read(inputs: &Inputs) -> Result<Plan> {
    for (list, limits) in [("part", Counts(1, MAX_PARTS)), ("site", Counts(0, MAX_SITES))] {
        common::check_items(inputs, list, limits)?;
    }
    let items = inputs.items("part");
    let stated = read_goal(inputs)?;
    let goal = stated.unwrap_or(Goal::FillRate(USUAL_FILL_RATE));
    let sites = read_sites(inputs, goal)?;
    let most = if sites.is_empty() { MAX_ON_ORDER } else { MAX_ON_ORDER_WITH_SITES };
    let parts: Vec<Part> =
        items.iter().map(|item| read_part(inputs, item, goal, most)).collect::<Result<_>>()?;
    let holding =
        inputs.given("cost.holding").filter(|_| goal == Goal::LeastCost && !common::only_evaluates(inputs));
    for (item, quantity) in
        items.iter().zip(&parts).filter_map(|(item, part)| Some((item, steady_quantity(part, holding?))))
    {
        if quantity > 0.99 * MAX_QUANTITY as f64 {
            let cause = format!(
                "its best order would be about {}, and the limit is {}; count it in packs",
                rounded(quantity),
                count(MAX_QUANTITY)
            );
            return Err(Error::at_key(item, cause));
        }
    }
    let is_batched = sites.is_empty() && !inputs.has("horizon");
    let today = |item: &String| {
        let Some(stock) = inputs.given::<usize>(&format!("{item}.stock")) else { return Ok(None) };
        let key = format!("{item}.quantity");
        let quantity = inputs.given(&key).filter(|_| is_batched).unwrap_or(1);
        Counts(1, stock + 1).check(&key, quantity).map(|()| Some(Level { stock, quantity }))
    };
    let today: Vec<Option<Level>> = items.iter().map(today).collect::<Result<_>>()?;
    let method = match inputs.get("search.method")? {
        "none" if today.iter().all(Option::is_none) => {
            return Err(common::nothing_to_evaluate("part.NAME.stock"));
        }
        "none" => Method::None,
        _ if tuning::is_asked_for(inputs) && !goal.is_shared() => {
            return Err(Error::at_key(
                "search.method",
                "each part has its own exact answer here; annealing goes with a budget, target.availability or target.backorders",
            ));
        }
        _ if tuning::is_asked_for(inputs) => Method::Moves(tuning::read(inputs)?),
        _ => Method::Exact,
    };
    let problem = Problem {
        parts,
        sites,
        systems: inputs.given("systems"),
        goal,
        holding: inputs.given("cost.holding"),
        horizon: inputs.given("horizon"),
    };
    Ok(Plan { problem, today, method, is_goal_stated: stated.is_some() })
}

pub fn is_idle(inputs: &Inputs, key: &str) -> bool {
    if key == FLEET {
        return inputs.has("horizon");
    }
    let is_last_buy = inputs.has("horizon");
    let Some(rest) = key.strip_prefix("part.") else {
        return match key {
            "systems" | "cost.holding" | "site" => is_last_buy && inputs.items(key).is_empty(),
            _ => GOALS.contains(&key) && common::only_evaluates(inputs),
        };
    };
    let (name, field) = keys::split_first(rest);
    let item = &key[.."part.".len() + name.len()];
    let has = |name: &str| inputs.has(&format!("{item}.{name}"));
    let has_sites = !inputs.items("site").is_empty();
    match field.unwrap_or("") {
        "lead_time" => is_last_buy,
        "history.period" => !has("history.used"),
        "history.used" => {
            (is_last_buy || has_sites) && has("variance_ratio") && (has("demand") || has_life(inputs, item))
        }
        "installed" => {
            (has("demand") || (has("history.used") && !has_life(inputs, item)))
                && (!inputs.has("systems") || is_last_buy)
        }
        "demand" => (has_life(inputs, item) || has("history.used")) && !has("demand"),
        "variance_ratio" => has("history.used") && !has("variance_ratio"),
        "cost.shortage" | "cost.order" => !inputs.has("cost.holding") || is_last_buy,
        "quantity" => !has("stock") || has_sites || is_last_buy,
        "on_site.share" => !has_sites,
        "on_site.time" => {
            !has_sites
                || inputs.given::<f64>(&format!("{item}.on_site.share")).is_none_or(|share| share == 0.0)
        }
        field => {
            field.starts_with("life.") && (has("demand") || has("history.used")) && !has_life(inputs, item)
        }
    }
}
