//! A system as a fault tree, in the gates that every reader has: and, or, atleast, xor and not.

use crate::kinds::system::plan::Analysis;
use std::collections::{HashMap, HashSet};

use quick_xml::escape::escape;

use super::reader::MISSION;
use crate::engine::system::evaluate::{groups, last_moment};
use crate::engine::system::group::Group;
use crate::engine::system::logic::{Formula, Frontier, Gate, Literal};
use crate::engine::system::mode::Mode;
use crate::engine::system::state::Moment;
use crate::error::{Error, Result};
use crate::kinds::system::inner::KindOf;
use crate::kinds::system::plan::{self, Plan};
use crate::life::Life;
use crate::study::document::Inputs;
use crate::study::kind::Written;
use crate::study::observer::Observer;
use crate::text::quoted;

pub const SIGNATURE: &str = "<!-- Written by Sparewise -->";
const USUAL_MISSION: f64 = 8760.0;
/// The states of a network that are written, each as two gates.
const MOST_STATES: usize = 8000;

fn float(value: f64) -> String {
    format!("<float value=\"{value:e}\"/>")
}

/// The system over single failure modes, with no network left in it.
struct Flat {
    formula: Formula,
    /// Each event's name and expression.
    events: Vec<(String, String)>,
    names: HashMap<Literal, String>,
    /// The components that only have their chance at the mission's end.
    frozen: Vec<String>,
}

/// None where the format has no such life.
fn expression(mode: &Mode, time: &str) -> Option<String> {
    let call = |name: &str, numbers: &[f64]| {
        Some(format!("<{name}>{}{time}</{name}>", numbers.iter().copied().map(float).collect::<String>()))
    };
    match mode {
        Mode::Fixed(chance) => Some(float(*chance)),
        Mode::Ageing(own) => match own.life {
            Life::Weibull { shape, scale, location } => {
                call("Weibull", &[scale * own.share.powf(-1.0 / shape), shape, location])
            }
            _ => call("exponential", &[own.rate()?]),
        },
        Mode::Repaired { repair: 0.0, .. } => Some(float(0.0)),
        Mode::Repaired { rate, repair, failed_at_start } => {
            call("GLM", &[*failed_at_start, *rate, repair.recip()])
        }
        Mode::Hidden { unit, schedule, .. } if unit.repair == 0.0 => {
            call("periodic-test", &[unit.life.rate()?, schedule.interval, schedule.first])
        }
        Mode::Hidden { unit, schedule, .. } => call(
            "periodic-test",
            &[unit.life.rate()?, unit.repair.recip(), schedule.interval, schedule.first],
        ),
        Mode::Renewed(..) | Mode::Curve(..) => None,
    }
}

const MOST_EVENTS: usize = 1_000_000;

impl Flat {
    fn component(&mut self, name: &str, group: &Group, time: &str, end: Moment) -> Literal {
        if group.count == 1 {
            return self.group(name, group, time, end);
        }
        let copies = (1..=group.count)
            .map(|copy| self.group(&format!("{name}-copy{copy}"), group, time, end))
            .collect();
        self.formula.any(copies)
    }

    fn group(&mut self, name: &str, group: &Group, time: &str, end: Moment) -> Literal {
        let mut unit = |suffix: String, modes: &[Mode]| {
            let mut event = |mode: &Mode| {
                let sort = match mode {
                    _ if modes.len() == 1 => "",
                    Mode::Hidden { .. } => "-hidden",
                    Mode::Ageing(_) => "-unfound",
                    _ => "-revealed",
                };
                let own = expression(mode, time).unwrap_or_else(|| {
                    self.frozen.push(quoted(name));
                    float(mode.at(end).down)
                });
                self.events.push((format!("{name}{suffix}{sort}"), own));
                Formula::event(self.events.len() - 1)
            };
            let events = modes.iter().map(&mut event).collect();
            self.formula.any(events)
        };
        let units = (0..group.units)
            .map(|place| {
                unit(
                    if group.units == 1 { String::new() } else { format!("-{}", place + 1) },
                    &group.own[place % group.own.len()],
                )
            })
            .collect();
        let both = vec![
            unit("-common".to_owned(), &group.shared),
            self.formula.add(Gate::AtLeast(group.units + 1 - group.required), units),
        ];
        self.formula.any(both)
    }

    fn network(&mut self, links: &[[u32; 2]], inputs: &[Literal]) -> Result<Literal> {
        let frontier = Frontier::of(links, |states| states < MOST_STATES).ok_or_else(|| {
            Error::input("the format has no networks, and this one is too large to be written as gates")
        })?;
        let mut below = vec![Literal::FALSE, Literal::TRUE];
        for (level, &input) in frontier.levels.iter().zip(inputs).rev() {
            let own = level.iter().map(|&[cut, whole]| {
                let both = vec![
                    self.formula.add(Gate::All, vec![input, below[cut as usize]]),
                    below[whole as usize],
                ];
                self.formula.any(both)
            });
            below = [Literal::FALSE, Literal::TRUE].into_iter().chain(own).collect();
        }
        Ok(below.get(2).copied().unwrap_or(Literal::TRUE))
    }

    fn of(Plan { system, structure, .. }: &Plan, time: &str) -> Result<Self> {
        let groups = groups(&system.components, &structure.is_used, system.mission_time);
        let most = groups
            .iter()
            .map(|group| group.count * (group.units * group.own[0].len() + group.shared.len()))
            .sum();
        if most > MOST_EVENTS {
            return Err(Error::input(
                "with its counts, the fault tree would have more than the limit of 1,000,000 basic events",
            ));
        }
        let mut flat = Self {
            formula: Formula::new(most),
            events: Vec::new(),
            names: HashMap::new(),
            frozen: Vec::new(),
        };
        let end = last_moment(&groups, system.mission_time);
        let (source, blocks) = structure.formula(system);
        let mut moved = vec![Literal::FALSE];
        moved.extend(
            system
                .components
                .iter()
                .zip(&groups)
                .map(|(one, group)| flat.component(&one.name, group, time, end)),
        );
        for (gate, inputs) in &source.gates {
            let inputs: Vec<Literal> =
                inputs.iter().map(|&input| moved[input.node()].signed_as(input)).collect();
            moved.push(match gate {
                Gate::Cut(links) => flat.network(links, &inputs)?,
                Gate::Parity => inputs
                    .into_iter()
                    .reduce(|odd, input| match (odd.node(), input.node()) {
                        (0, _) => input.signed_as(odd),
                        (_, 0) => odd.signed_as(input),
                        (a, b) if a == b => Literal::FALSE.signed_as(odd).signed_as(input),
                        _ => flat.formula.add(Gate::Parity, vec![odd, input]),
                    })
                    .unwrap_or(Literal::FALSE),
                other => flat.formula.add(other.clone(), inputs),
            });
        }
        let of_blocks = system
            .blocks
            .iter()
            .zip(blocks)
            .map(|(block, own)| (moved[own.node()].signed_as(own), block.name.clone()));
        flat.names = system
            .components
            .iter()
            .zip(&moved[1..])
            .map(|(one, own)| (*own, one.name.clone()))
            .chain(of_blocks)
            .collect();
        flat.formula.top = moved[source.top.node()].signed_as(source.top);
        Ok(flat)
    }
}

/// Gives each literal its identifier, and writes those that are asked for.
struct Writer<'a> {
    flat: &'a Flat,
    known: HashMap<Literal, String>,
    taken: HashSet<String>,
    /// The numbers that each stem has used up.
    tried: HashMap<String, usize>,
    pending: Vec<Literal>,
}

impl Writer<'_> {
    /// An identifier starts with a letter, and has neither dots nor doubled dashes.
    fn identifier(&mut self, name: &str) -> String {
        let words: Vec<&str> = name
            .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
            .filter(|word| !word.is_empty())
            .collect();
        let stem = if words.first().is_some_and(|word| word.starts_with(char::is_alphabetic)) {
            words.join("-")
        } else {
            [&["item"], &words[..]].concat().join("-")
        };
        let tried = self.tried.entry(stem.to_lowercase()).or_default();
        loop {
            *tried += 1;
            let name = if *tried == 1 { stem.clone() } else { format!("{stem}-{tried}") };
            if self.taken.insert(name.to_lowercase()) {
                return name;
            }
        }
    }

    fn event(&self, literal: Literal) -> Option<&(String, String)> {
        self.flat.events.get(literal.node().checked_sub(1)?).filter(|_| !literal.is_negated())
    }

    fn reference(&mut self, literal: Literal) -> String {
        if !self.known.contains_key(&literal) {
            let name = self
                .event(literal)
                .map(|(name, _)| name)
                .or(self.flat.names.get(&literal))
                .cloned()
                .unwrap_or(format!("gate{}", self.known.len()));
            let identifier = self.identifier(&name);
            self.known.insert(literal, identifier);
            self.pending.push(literal);
        }
        format!(
            "<{} name=\"{}\"/>",
            if self.event(literal).is_some() {
                "basic-event"
            } else if literal.node() == 0 {
                "house-event"
            } else {
                "gate"
            },
            self.known[&literal]
        )
    }

    fn formula(&mut self, literal: Literal) -> String {
        let (open, close, inputs): (String, &str, Vec<Literal>) =
            match (self.flat.formula.gate(literal.node()), literal.is_negated()) {
                (Some((Gate::All, inputs)), false) => ("and".to_owned(), "and", inputs.clone()),
                (Some((Gate::All, inputs)), true) => {
                    ("or".to_owned(), "or", inputs.iter().map(|&input| !input).collect())
                }
                (Some((Gate::AtLeast(least), inputs)), false) => {
                    (format!("atleast min=\"{least}\""), "atleast", inputs.clone())
                }
                (Some((_, inputs)), false) => ("xor".to_owned(), "xor", inputs.clone()),
                _ => ("not".to_owned(), "not", vec![!literal]),
            };
        format!(
            "<{open}>{}</{close}>",
            inputs.into_iter().map(|input| self.reference(input)).collect::<String>()
        )
    }
}

pub fn write(inputs: &Inputs, kind_of: KindOf, observer: &dyn Observer) -> Result<Written> {
    let plan = plan::read(inputs, kind_of)?.with_studies(observer)?;
    let lacking = match plan.analysis {
        Analysis::System => None,
        Analysis::Plant(_) => {
            Some("Open-PSA has no standby, crews, spares or capacities, so the file would give other figures")
        }
        Analysis::EventTrees(_) => Some(
            "event trees are not written as Open-PSA; name one of the gates with top to write its fault tree",
        ),
        Analysis::Qualitative => Some("a study with cut_sets.only has no probabilities to write as Open-PSA"),
    };
    if let Some(cause) = lacking {
        return Err(Error::input(cause));
    }
    let mission = plan.system.mission_time;
    let mut gates = String::new();
    let mut data = String::new();
    let time = if mission == USUAL_MISSION {
        "<system-mission-time/>".to_owned()
    } else {
        data += &format!("    <define-parameter name=\"{MISSION}\">{}</define-parameter>\n", float(mission));
        format!("<parameter name=\"{MISSION}\"/>")
    };
    let mut flat = Flat::of(&plan, &time)?;
    let mut writer = Writer {
        flat: &flat,
        known: HashMap::new(),
        taken: HashSet::from([MISSION.to_owned()]),
        tried: HashMap::new(),
        pending: Vec::new(),
    };
    let top = writer.reference(flat.formula.top);
    if !top.starts_with("<gate") {
        gates += &format!("    <define-gate name=\"{}\">{top}</define-gate>\n", writer.identifier("top"));
    }
    while let Some(literal) = writer.pending.pop() {
        let name = writer.known[&literal].clone();
        match writer.event(literal) {
            Some((own, expression)) => {
                let label = if *own == name {
                    String::new()
                } else {
                    format!("<label>{}</label>", escape(own.as_str()))
                };
                data += &format!(
                    "    <define-basic-event name=\"{name}\">{label}{expression}</define-basic-event>\n"
                );
            }
            None if literal.node() == 0 => {
                data += &format!(
                    "    <define-house-event name=\"{name}\"><constant value=\"{}\"/></define-house-event>\n",
                    literal.is_negated()
                )
            }
            None => {
                gates +=
                    &format!("    <define-gate name=\"{name}\">{}</define-gate>\n", writer.formula(literal))
            }
        }
    }
    let tree = writer.identifier(inputs.typed("name").unwrap_or("system"));
    let text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{SIGNATURE}\n<opsa-mef>\n  <define-fault-tree name=\"{tree}\">\n{gates}  </define-fault-tree>\n  <model-data>\n{data}  </model-data>\n</opsa-mef>\n"
    );

    flat.frozen.dedup();
    let has = |part: &str| inputs.entries().iter().any(|entry| entry.field.key.contains(part));
    let lost: Vec<&str> = [
        ("cost.", "costs"),
        ("choose.", "choices (the design as it stands is written, not the best one)"),
        ("target.", "the target"),
        ("now.", "what is down now"),
        ("uncertain.", "uncertainty"),
        (".deviate", "the parameters' distributions"),
        (".safe_", "safe failures"),
        ("demand_mode", "the demand mode"),
        ("parameter.", "parameters (their values are written)"),
        (".label", "labels"),
        ("display.", "the unit of time and the currency (every time is written as hours)"),
        ("search.", "the search's settings"),
        ("cut_sets.", "the number of cut sets to list"),
        (".network", "networks (they are written as gates)"),
        (".units", "components of several units (each unit is an event, so importance is by unit)"),
    ]
    .into_iter()
    .filter(|(part, _)| has(part))
    .map(|(_, words)| words)
    .collect();
    let has_instant_repair = groups(&plan.system.components, &plan.structure.is_used, mission)
        .iter()
        .flat_map(Group::modes)
        .any(|mode| matches!(mode, Mode::Repaired { repair: 0.0, .. }));
    let notes = [
        (!flat.frozen.is_empty()).then(|| {
            format!(
                "The format has no such life as that of {}, so the file has its chance at the mission's end.",
                flat.frozen.join(", ")
            )
        }),
        (!lost.is_empty()).then(|| format!("The file does not hold: {}.", lost.join("; "))),
        has_instant_repair.then(|| {
            "A failure that is repaired in no time is written as the chance 0, so its outages are lost."
                .to_owned()
        }),
        (mission != USUAL_MISSION).then(|| {
            format!("The format has no mission time, so the file has it as the parameter {MISSION}.")
        }),
    ];
    Ok(Written { text, notes: notes.into_iter().flatten().chain(plan.warnings(observer)?).collect() })
}
