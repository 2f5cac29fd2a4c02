//! From a model's gates, events and parameters to the tables of a study file.

use std::collections::{HashMap, HashSet};

use toml_edit::{Array, Key, Value};

use super::common_cause;
use super::definitions::{Definition, Definitions, Element, Sort};
use crate::study::uncertainty::Deviate;
use crate::text::figures::literal;

use crate::engine::system::problem::key_of;
use crate::engine::system::{Component, Model};
use crate::error::Result;
use crate::kinds::system::expression::{DEEPEST, Expression, Function};
use crate::kinds::system::fields::GATES;
use crate::kinds::system::plan::YEAR;
use crate::life::Life;
use crate::study::document::Origins;

use crate::study::schema::value_type::MAX_TEXT;
use crate::text::{Words, clip, quoted};

/// The tags that name an event defined elsewhere.
pub const REFERENCES: [&str; 4] = ["event", "gate", "basic-event", "house-event"];

/// The parameter that stands for the mission time, where that is not the format's usual year.
pub const MISSION: &str = "sparewise-mission-time";

pub type Keys = Vec<(&'static str, Value)>;

/// Where a walk through an event tree has got to.
#[derive(Debug, Clone, Default)]
pub struct Position {
    pub initiator: String,
    /// Each functional event that was passed, and its state.
    pub states: Vec<[String; 2]>,
}

pub struct Reader<'a> {
    pub definitions: Definitions<'a>,
    pub text: String,
    pub origins: Origins,
    pub position: Option<Position>,
    /// Whether no event has a probability.
    pub is_qualitative: bool,
    /// The parameters that have been worked out, as a deviate's arguments must be.
    values: HashMap<String, Expression>,
    /// The gates that others take as inputs.
    held: HashSet<String>,
    pub longest_test: f64,
}

/// What turns a value in an element's unit into hours, or into a rate per hour.
fn hours_in(element: Element) -> Result<f64> {
    match element.node.attribute("unit").map_or(String::new(), |unit| unit.trim().to_lowercase()).as_str() {
        "" | "bool" | "int" | "float" | "demands" | "hours" | "hours-1" => Ok(1.0),
        "years" => Ok(YEAR),
        "years-1" => Ok(1.0 / YEAR),
        "fit" => Ok(1e-9),
        other => Err(element.error(format!(
            "{} is no unit of the format; use hours, hours-1, years, years-1, fit or demands",
            quoted(other)
        ))),
    }
}

fn keys_of(expression: &Expression) -> Keys {
    let Some(Component { model: Model::Life(life), test, repair_time, failed_at_start: 0.0, .. }) =
        expression.unit()
    else {
        return vec![expression.number().map_or_else(
            || ("formula", expression.to_string().into()),
            |chance| ("unreliability", chance.into()),
        )];
    };
    let mut keys: Keys = match life {
        Life::Weibull { shape, scale, location } => vec![
            ("life.distribution", "weibull".into()),
            ("life.shape", shape.into()),
            ("life.scale", scale.into()),
            ("life.location", location.into()),
        ],
        other => vec![("life.rate", other.hazard(1.0).into())],
    };
    let times = [
        ("repair_time", repair_time),
        ("test.interval", test.map(|test| test.interval)),
        ("test.first", test.and_then(|test| test.first)),
    ];
    keys.extend(times.into_iter().filter_map(|(key, time)| Some((key, time?.into()))));
    keys
}

impl<'a> Reader<'a> {
    pub fn new(definitions: Definitions<'a>) -> Self {
        let has_data = |one: &Definition| one.sort == Sort::Group || one.element.children().next().is_some();
        let mut events = definitions
            .all
            .iter()
            .filter(|one| matches!(one.sort, Sort::BasicEvent | Sort::Group))
            .peekable();
        let is_qualitative = events.peek().is_some() && !events.any(has_data);
        Self {
            definitions,
            is_qualitative,
            text: String::new(),
            origins: Origins::new(),
            position: None,
            values: HashMap::new(),
            held: HashSet::new(),
            longest_test: 0.0,
        }
    }

    pub fn item(&mut self, list: &str, name: &str, element: Element, mut keys: Keys) {
        keys.extend(element.label().filter(|_| matches!(list, "component" | "block")).map(|label| {
            ("label", clip(&label.split_whitespace().collect::<Vec<_>>().join(" "), MAX_TEXT / 2).into())
        }));
        let intervals =
            keys.iter().filter(|(key, _)| *key == "test.interval").filter_map(|(_, value)| value.as_float());
        self.longest_test = intervals.fold(self.longest_test, f64::max);
        self.text += &format!("\n[{list}.{}]\n", Key::new(name));
        keys.into_iter().for_each(|(key, value)| self.text += &format!("{key} = {value}\n"));
        self.origins.insert(key_of(list, name), (element.file.name.clone(), element.file.line(element.node)));
    }

    /// The name of the gate or the event that a formula is.
    pub fn input(&mut self, formula: Element<'a>, within: &str) -> Result<String> {
        if REFERENCES.contains(&formula.tag()) {
            let found = self.definitions.resolve(formula)?;
            if found.sort == Sort::BasicEvent
                && found.element.children().next().is_none()
                && !self.is_qualitative
            {
                return Err(found.element.error(format!("{} has no probability", quoted(&found.name))));
            }
            self.held.extend((found.sort == Sort::Gate).then(|| found.name.clone()));
            return Ok(found.name.clone());
        }
        let name = self.definitions.fresh(&format!("{within}/{}", formula.tag()));
        self.gate(&name, formula, formula).map(|()| name)
    }

    pub fn gate(&mut self, name: &str, owner: Element, formula: Element<'a>) -> Result<()> {
        self.gate_with(name, owner, formula, &mut |reader, input| reader.input(input, name))
    }

    /// The same, with the name of each input from `name_of`.
    pub fn gate_with(
        &mut self,
        name: &str,
        owner: Element,
        formula: Element<'a>,
        name_of: &mut dyn FnMut(&mut Self, Element<'a>) -> Result<String>,
    ) -> Result<()> {
        let (gate, inputs) = match formula.tag() {
            tag if REFERENCES.contains(&tag) => ("or", vec![formula]),
            "constant" => (if formula.attribute("value")? { "true" } else { "false" }, Vec::new()),
            gate if GATES[..GATES.len() - 2].contains(&gate) => (gate, formula.children().collect()),
            _ => return Err(formula.lacking()),
        };
        let inputs = inputs.into_iter().map(|input| name_of(self, input)).collect::<Result<Array>>()?;
        let mut keys: Keys = vec![("gate", gate.into()), ("inputs", inputs.into())];
        for key in ["min", "max"]
            .into_iter()
            .take(usize::from(gate == "atleast") + 2 * usize::from(gate == "cardinality"))
        {
            keys.push((key, formula.attribute::<i64>(key)?.into()));
        }
        self.item("block", name, owner, keys);
        Ok(())
    }

    /// A parameter's definition, in hours.
    fn parameter(
        &mut self,
        definition: Element<'a>,
        within: &str,
        depth: Option<usize>,
    ) -> Result<Expression> {
        let content = definition.only_child()?;
        let value = self.expression(content, within, depth)?;
        let factor = hours_in(definition)?;
        // Other parameters and the mission time are in hours already.
        let is_converted = |node: roxmltree::Node| match node.tag_name().name() {
            "parameter" => self.definitions.resolve(content.with(node)).is_ok_and(|found| {
                hours_in(found.element).is_ok_and(|own| own != 1.0)
                    || found.element.node.attribute("unit").is_some_and(|unit| unit.starts_with("hours"))
            }),
            tag => tag.ends_with("mission-time"),
        };
        if factor == 1.0 || content.node.descendants().any(is_converted) {
            return Ok(value);
        }
        Expression::call(Function::Mul, vec![Expression::Number(factor), value])
            .map_err(|cause| definition.error(cause))
    }

    /// With `depth`, parameters are worked out too, and a deviate is just its mean.
    pub fn expression(
        &mut self,
        element: Element<'a>,
        within: &str,
        depth: Option<usize>,
    ) -> Result<Expression> {
        // A branch that has no value is a fault only if it is chosen, which is known later.
        let is_in_branch = element
            .node
            .ancestors()
            .skip(1)
            .any(|node| node.has_tag_name("ite") || node.has_tag_name("switch"));
        let call = |function: Function, arguments: Vec<Expression>| {
            let deferred = is_in_branch.then(|| Expression::Call(function, arguments.clone()));
            Expression::call(function, arguments)
                .or_else(|cause| deferred.ok_or_else(|| element.error(cause)))
        };
        match element.tag() {
            "float" | "int" => element.attribute("value").and_then(|x: f64| {
                if x.is_finite() {
                    Ok(Expression::Number(x))
                } else {
                    Err(element.error("the value must be finite"))
                }
            }),
            "bool" => Ok(Expression::Number(f64::from(element.attribute::<bool>("value")?))),
            "pi" => Ok(Expression::Number(std::f64::consts::PI)),
            "system-mission-time" | "mission-time" => {
                // A rate per year has become one per hour, so the time stays in hours whatever its unit.
                hours_in(element).map(|_| Ok(Expression::Time))?
            }
            "parameter" => {
                let (name, definition) =
                    self.definitions.resolve(element).map(|found| (found.name.clone(), found.element))?;
                if element.node.has_attribute("unit") && hours_in(element)? != hours_in(definition)? {
                    return Err(element
                        .error(format!("{} has another unit here than where it is defined", quoted(&name))));
                }
                match (depth, self.values.get(&name)) {
                    _ if name == MISSION => Ok(Expression::Time),
                    (None, _) => Ok(Expression::Parameter(name)),
                    (_, Some(known)) => Ok(known.clone()),
                    (Some(depth), _) if depth > DEEPEST => Err(element
                        .error(format!("the parameter {} needs itself, or nests too deeply", quoted(&name)))),
                    (Some(depth), _) => self
                        .parameter(definition, within, Some(depth + 1))
                        .inspect(|value| _ = self.values.insert(name, value.clone())),
                }
            }
            "switch" => {
                let mut parts: Vec<Element> = element.children().collect();
                let otherwise = self.expression(
                    parts.pop().ok_or_else(|| element.error("a switch needs a default"))?,
                    within,
                    depth,
                )?;
                parts.into_iter().rev().try_fold(otherwise, |otherwise, case| {
                    let own = case
                        .children()
                        .map(|part| self.expression(part, within, depth.map(|depth| depth + 1)))
                        .collect::<Result<Vec<_>>>()?;
                    call(Function::Ite, [own, vec![otherwise]].concat())
                })
            }
            "test-initiating-event" | "test-functional-event" if let Some(position) = &self.position => {
                let name: String = element.attribute("name")?;
                let holds = if element.tag() == "test-initiating-event" {
                    position.initiator == name
                } else {
                    position.states.contains(&[name, element.attribute("state")?])
                };
                Ok(Expression::Number(f64::from(holds)))
            }
            tag if tag.ends_with("-deviate") || tag == "histogram" => {
                let parts = element.children().flat_map(|part| {
                    if part.tag() == "bin" { part.children().collect() } else { vec![part] }
                });
                let arguments = parts
                    .map(|part| {
                        Ok(self.expression(part, within, Some(depth.map_or(0, |depth| depth + 1)))?.number())
                    })
                    .collect::<Result<Option<Vec<f64>>>>()?;
                let distribution = tag.trim_end_matches("-deviate");
                let arguments = arguments.unwrap_or_default();
                let mean = Deviate::new(distribution, &arguments)
                    .ok_or_else(|| {
                        element
                            .error(format!("the arguments of <{tag}> are too many, too few or out of range"))
                    })?
                    .mean();
                if depth.is_some() {
                    return Ok(Expression::Number(mean));
                }
                let name = self.definitions.fresh(&format!("{within}/mean"));
                let deviate = format!(
                    "{distribution}({})",
                    arguments.into_iter().map(literal).collect::<Vec<_>>().join(", ")
                );
                self.item(
                    "parameter",
                    &name,
                    element,
                    vec![("value", mean.into()), ("deviate", deviate.into())],
                );
                Ok(Expression::Parameter(name))
            }
            "periodic-test" if element.children().count() > 5 => Err(element.error(
                "Sparewise has no <periodic-test> with more than five arguments, so the model is not read",
            )),
            tag => {
                let function = Function::from_word(&tag.to_lowercase()).ok_or_else(|| element.lacking())?;
                call(
                    function,
                    element
                        .children()
                        .map(|part| self.expression(part, within, depth.map(|depth| depth + 1)))
                        .collect::<Result<_>>()?,
                )
            }
        }
    }

    fn group(&mut self, name: &str, element: Element<'a>) -> Result<()> {
        let part = |tag: &'static str| element.children().filter(move |child| child.tag() == tag);
        let members = part("members")
            .flat_map(Element::children)
            .map(|member| Ok(self.definitions.resolve(member)?.name.clone()))
            .collect::<Result<Vec<_>>>()?;
        let model: String = element.attribute("model")?;
        let most = common_cause::most_members(&model);
        if !(2..=most).contains(&members.len()) {
            return Err(
                element.error(format!("a common-cause group of this model has from 2 to {most} members"))
            );
        }
        if let Some(other) = element
            .children()
            .find(|child| !matches!(child.tag(), "members" | "distribution" | "factors" | "factor"))
        {
            return Err(other.lacking());
        }
        let mut factors = vec![None; members.len()];
        let total = self.expression(
            part("distribution")
                .next()
                .ok_or_else(|| element.error("the group has no distribution"))?
                .only_child()?,
            name,
            None,
        )?;
        let mut level = usize::from(model == "MGL");
        let mut means = vec![None; members.len()];
        for factor in part("factor").chain(part("factors").flat_map(Element::children)) {
            level = if factor.node.has_attribute("level") { factor.attribute("level")? } else { level + 1 };
            let slot =
                level.checked_sub(1).and_then(|place| factors.get_mut(place)).filter(|slot| slot.is_none());
            *slot.ok_or_else(|| factor.error("this level is given twice, or is more than the members"))? =
                Some(self.expression(factor.only_child()?, name, None)?);
            means[level - 1] = Some(self.expression(factor.only_child()?, name, Some(0))?.number());
        }
        common_cause::check(&model, &means).map_err(|cause| element.error(cause))?;
        let chances =
            common_cause::chances(&model, &total, &factors).map_err(|cause| element.error(cause))?;
        let mut causes = vec![Array::new(); members.len()];
        for places in common_cause::subsets(&model, members.len())
            .into_iter()
            .filter(|set| chances[set.len() - 1].number() != Some(0.0))
        {
            let names: Vec<&str> = places.iter().map(|&place| members[place].as_str()).collect();
            let event = self.definitions.fresh(&if names.len() > 10 {
                format!("(all of {name})")
            } else {
                format!("({})", names.join("+"))
            });
            self.item("component", &event, element, keys_of(&chances[places.len() - 1]));
            places.into_iter().for_each(|place| causes[place].push(&event));
        }
        for (member, causes) in members.iter().zip(causes) {
            self.item(
                "block",
                member,
                element,
                vec![
                    ("gate", if causes.is_empty() { "false" } else { "or" }.into()),
                    ("inputs", causes.into()),
                ],
            );
        }
        Ok(())
    }

    /// The one gate that no other uses. A member of a common-cause group is no gate here.
    pub fn only_top(&self) -> Option<&str> {
        let mut free = self
            .definitions
            .all
            .iter()
            .filter(|one| one.sort == Sort::Gate && !self.held.contains(&one.name));
        free.next()
            .filter(|top| free.next().is_none() && top.name.chars().count() <= MAX_TEXT)
            .map(|top| top.name.as_str())
    }

    pub fn definition(&mut self, place: usize) -> Result<()> {
        let own = &self.definitions.all[place];
        let sort = own.sort;
        let element = own.element;
        let name = own.name.clone();
        match sort {
            Sort::HouseEvent if element.children().next().is_none() => {
                self.item("block", &name, element, vec![("gate", "false".into())])
            }
            Sort::Gate | Sort::HouseEvent => self.gate(&name, element, element.only_child()?)?,
            Sort::BasicEvent if element.children().next().is_some() => {
                let keys = keys_of(&self.expression(element.only_child()?, &name, None)?);
                self.item("component", &name, element, keys);
            }
            Sort::Parameter => match self.parameter(element, &name, None)? {
                Expression::Number(time) if name == MISSION => {
                    self.text.insert_str(0, &format!("mission_time = {time:?}\n"))
                }
                Expression::Number(value) => {
                    self.item("parameter", &name, element, vec![("value", value.into())])
                }
                other => self.item("parameter", &name, element, vec![("formula", other.to_string().into())]),
            },
            Sort::Group => self.group(&name, element)?,
            Sort::BasicEvent if self.is_qualitative => self.item("component", &name, element, Vec::new()),
            Sort::BasicEvent | Sort::Member => {}
        }
        Ok(())
    }
}
