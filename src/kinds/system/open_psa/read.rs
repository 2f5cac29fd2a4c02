//! From a model's definitions to a study file.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use toml_edit::{Array, Key, Value};

use super::common_cause::{self, MOST_MEMBERS};
use super::definitions::{Definitions, Element, Sort};
use super::{deviates, files};
use crate::engine::system::problem::key_of;
use crate::engine::system::{Component, Model};
use crate::error::Result;
use crate::kinds::system::expression::{DEEPEST, Expression, Function};
use crate::kinds::system::fields::GATES;
use crate::kinds::system::plan::YEAR;
use crate::life::Life;
use crate::study::document::{Document, Origins};
use crate::study::kind::Load;
use crate::study::schema::value_type::MAX_TEXT;
use crate::text::{Words, clip, quoted};

/// The parameter that stands for the mission time, where that is not the format's usual year.
pub const MISSION: &str = "sparewise-mission-time";

type Keys = Vec<(&'static str, Value)>;

struct Reader<'a> {
    definitions: Definitions<'a>,
    text: String,
    ranges: String,
    origins: Origins,
    /// The parameters that have been worked out, as a deviate's arguments must be.
    values: HashMap<String, Expression>,
    /// The gates that others take as inputs.
    held: HashSet<String>,
    longest_test: f64,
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
    fn item(&mut self, list: &str, name: &str, element: Element, mut keys: Keys) {
        keys.extend(element.label().filter(|_| list != "parameter").map(|label| {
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
    fn input(&mut self, formula: Element<'a>, within: &str) -> Result<String> {
        if matches!(formula.tag(), "event" | "gate" | "basic-event" | "house-event") {
            let found = self.definitions.resolve(formula)?;
            if found.sort == Sort::BasicEvent && found.element.children().next().is_none() {
                return Err(found.element.error(format!("{} has no probability", quoted(&found.name))));
            }
            self.held.extend((found.sort == Sort::Gate).then(|| found.name.clone()));
            return Ok(found.name.clone());
        }
        let name = self.definitions.fresh(&format!("{within}/{}", formula.tag()));
        self.gate(&name, formula, formula).map(|()| name)
    }

    fn gate(&mut self, name: &str, owner: Element, formula: Element<'a>) -> Result<()> {
        let (gate, inputs) = match formula.tag() {
            "event" | "gate" | "basic-event" | "house-event" => ("or", vec![formula]),
            "constant" => (if formula.attribute("value")? { "true" } else { "false" }, Vec::new()),
            gate if GATES[..GATES.len() - 2].contains(&gate) => (gate, formula.children().collect()),
            _ => return Err(formula.lacking()),
        };
        let inputs = inputs.into_iter().map(|input| self.input(input, name)).collect::<Result<Array>>()?;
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
    fn expression(&mut self, element: Element<'a>, within: &str, depth: Option<usize>) -> Result<Expression> {
        let call = |function: Function, arguments: Vec<Expression>| {
            Expression::call(function, arguments).map_err(|cause| element.error(cause))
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
            tag if deviates::is_deviate(tag) => {
                let parts = element.children().flat_map(|part| {
                    if part.tag() == "bin" { part.children().collect() } else { vec![part] }
                });
                let arguments = parts
                    .map(|part| {
                        Ok(self.expression(part, within, Some(depth.map_or(0, |depth| depth + 1)))?.number())
                    })
                    .collect::<Result<Option<Vec<f64>>>>()?;
                let [low, mean, high] =
                    arguments.and_then(|arguments| deviates::spread(tag, &arguments)).ok_or_else(|| {
                        element
                            .error(format!("the arguments of <{tag}> are too many, too few or out of range"))
                    })?;
                if depth.is_some() {
                    return Ok(Expression::Number(mean));
                }
                let name = self.definitions.fresh(&format!("{within}/mean"));
                self.item("parameter", &name, element, vec![("value", mean.into())]);
                self.ranges += &format!(
                    "{} = [{low:?}, {high:?}]\n",
                    Key::new(format!("{}.value", key_of("parameter", &name)))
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
        if !(2..=MOST_MEMBERS).contains(&members.len()) {
            return Err(element.error(format!("a common-cause group has from 2 to {MOST_MEMBERS} members")));
        }
        if let Some(other) = element
            .children()
            .find(|child| !matches!(child.tag(), "members" | "distribution" | "factors" | "factor"))
        {
            return Err(other.lacking());
        }
        let model: String = element.attribute("model")?;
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
        for set in (1..1usize << members.len())
            .filter(|set| chances[set.count_ones() as usize - 1].number() != Some(0.0))
        {
            let places: Vec<usize> = (0..members.len()).filter(|place| set >> place & 1 == 1).collect();
            let event = self.definitions.fresh(&format!(
                "({})",
                places.iter().map(|&place| members[place].as_str()).collect::<Vec<_>>().join("+")
            ));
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
    fn only_top(&self) -> Option<&str> {
        let mut free = self
            .definitions
            .all
            .iter()
            .filter(|one| one.sort == Sort::Gate && !self.held.contains(&one.name));
        free.next()
            .filter(|top| free.next().is_none() && top.name.chars().count() <= MAX_TEXT)
            .map(|top| top.name.as_str())
    }

    fn definition(&mut self, place: usize) -> Result<()> {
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
            Sort::BasicEvent | Sort::Member => {}
        }
        Ok(())
    }
}

pub fn read(paths: &[PathBuf], load: Load) -> Result<Document> {
    let files = files::load_all(paths, load)?;
    let parsed = files.iter().map(|file| Ok((file, file.parse()?))).collect::<Result<Vec<_>>>()?;
    let mut reader = Reader {
        definitions: Definitions::of(&parsed, paths.len())?,
        text: String::new(),
        ranges: String::new(),
        origins: Origins::new(),
        values: HashMap::new(),
        held: HashSet::new(),
        longest_test: 0.0,
    };
    (0..reader.definitions.all.len()).try_for_each(|place| reader.definition(place))?;

    let mut trees = parsed
        .iter()
        .flat_map(|(_, document)| document.root_element().children())
        .filter(|node| node.has_tag_name("define-fault-tree"));
    let name = trees
        .next()
        .and_then(|tree| tree.attribute("name"))
        .map_or(String::new(), |name| format!("name = {}\n", Value::from(clip(name, MAX_TEXT / 2))));
    let uncertain =
        if reader.ranges.is_empty() { String::new() } else { format!("\n[uncertain]\n{}", reader.ranges) };
    let top = reader.only_top().map_or(String::new(), |top| format!("top = {}\n", Value::from(top)));
    // The format's mission is a year, however long the tests are apart.
    let is_stretched = reader.longest_test > YEAR && !reader.text.starts_with("mission_time");
    let mission = if is_stretched { format!("mission_time = {YEAR}\n") } else { String::new() };
    let mut document = Document::parse(
        &format!("kind = \"system\"\n{name}{top}{mission}{}{uncertain}", reader.text),
        files.first().map_or("", |file| &file.name),
    )?
    .converted_from(reader.origins);
    document.notes.extend((!uncertain.is_empty()).then(|| {
        "Each random deviate stands for its mean, and is drawn as a lognormal with its own central 90%."
            .to_owned()
    }));
    Ok(document)
}

#[cfg(test)]
mod tests {
    use super::*;

    use proptest::prelude::*;
    const MODEL: &str = r#"<opsa-mef> <define-fault-tree name="t"> <define-gate name="g"> <atleast min="2"> <event name="a"/> <not> <gate name="c.h"/> </not> <event name="m"/> </atleast> </define-gate>
<define-component name="c" role="private"> <define-gate name="h"> <xor> <event name="a"/> <event name="n"/> </xor> </define-gate> </define-component> </define-fault-tree>
<define-CCF-group name="x" model="MGL"> <members> <basic-event name="m"/> <basic-event name="n"/> </members> <distribution> <parameter name="p"/> </distribution> <factor level="2"> <float value="0.1"/> </factor> </define-CCF-group>
<model-data> <define-parameter name="p"> <beta-deviate> <int value="2"/> <int value="9"/> </beta-deviate> </define-parameter>
<define-basic-event name="a"> <periodic-test> <parameter name="p"/> <int value="2"/> <int value="900"/> <int value="9"/> <system-mission-time/> </periodic-test> </define-basic-event> </model-data> </opsa-mef>"#;

    fn unavailability(text: &str) -> Result<f64> {
        let document = read(&["m.xml".into()], &|_| Ok(text.to_owned()))?;
        let kind = crate::kinds::kind_of(&document)?;
        Ok(kind.solve(&kind.validate(&document)?, &crate::search::NoMonitor)?.score().value.number().unwrap())
    }

    proptest! {
            #![proptest_config(crate::numeric::property_cases(600))]
            #[test]
            fn a_damaged_model_is_refused_or_gives_a_probability(
                edits in prop::collection::vec((0..999usize, 0..999usize, 0..14usize), 0..3),
            ) {
                let mut pieces: Vec<&str> = MODEL.split('"').collect();
                let is_whole = edits.is_empty();
                for (place, other, new) in edits {
                    let place = place % pieces.len();
    let other = other % pieces.len();
                    pieces[place] = ["", "0", "-1", "1e300", "1e-300", "NaN", "g", "p", "é.'", "99999999999"]
                        .get(new)
                        .copied()
                        .unwrap_or(pieces[other]);
                }
                match unavailability(&pieces.join("\"")) {
                    Ok(chance) => assert!((0.0..=1.0).contains(&chance)),
                    Err(error) => assert!(!is_whole && matches!(error, crate::Error::Input(_)), "{error}"),
                }
            }
        }
}
