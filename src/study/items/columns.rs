//! Which column holds which field.

use crate::error::{Error, Result};
use crate::study::schema::declaration::Schema;
use crate::study::schema::field::{Field, FieldSection};
use crate::study::schema::value_type::{Dimension, ValueType};
use crate::text::decode::Dialect;
use crate::text::figures::listed;
use crate::text::heading::Heading;
use crate::text::measure::Measure;
use crate::text::names::same_name;
use crate::text::table::{Known, Table, is_placeholder, is_value};
use crate::text::table_file::Likeness;
use crate::text::{quoted, units};

/// The words of headings whose numbers name or place an item, or are our own answers.
const HARMLESS: &str = "id,no,nr,number,row,index,plant,werk,location,bin,group,class,vendor,supplier,manufacturer,\
    code,equipment,asset,material,tag,date,note,notes,comment,description,text,weight,criticality,recommended";

/// A list that a table can give.
#[derive(Debug, Clone, Copy)]
pub struct ItemTable {
    pub schema: &'static Schema,
    pub list: &'static str,
    /// The headings of the items' names, the best first.
    pub names: &'static str,
    /// The keys of which such a table has at least one.
    pub marks: &'static [&'static str],
    pub most: usize,
}

/// A field that a column can hold.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    pub field: &'static Field,
    /// Within its item.
    pub key: &'static str,
    /// The list that it belongs to, if that is one whose items the rows name.
    pub linked: Option<&'static str>,
}

#[derive(Debug, Clone)]
pub struct Column {
    pub place: usize,
    pub target: Target,
    /// That of its bare numbers, as a study file writes it.
    pub unit: Option<String>,
}

pub struct Columns {
    pub name: usize,
    pub used: Vec<Column>,
}

fn words(text: &str) -> String {
    Heading::new(text).name
}

impl Target {
    pub fn whole_key(self) -> String {
        self.linked.map_or(self.key.to_owned(), |list| format!("{list}.{}", self.key))
    }

    /// Whether it knows a heading, with the unit that its name gives.
    fn knows(self, heading: &Heading) -> Option<Option<String>> {
        let by_name = |name: &str| {
            let declared =
                self.field.headings.split(',').map(|entry| {
                    entry.split_once('=').map_or((entry, None), |(name, unit)| (name, Some(unit)))
                });
            let own = [words(&self.whole_key()), words(self.field.label)];
            let is_own = own[..if self.linked.is_some() { 1 } else { 2 }].iter().any(|own| own == name);
            let found =
                declared.clone().find(|(known, _)| *known == name).map(|(_, unit)| unit.map(str::to_owned));
            found.or(is_own.then_some(None)).filter(|_| !name.is_empty())
        };
        by_name(&heading.name).or_else(|| {
            let (measure, rest) = Measure::in_name(&heading.name);
            let unit = heading
                .name
                .split(' ')
                .find(|word| units::hours_in(word).or(units::of_use(word).map(|_| 1.0)).is_some())?;
            measure
                .and(by_name(&rest).or_else(|| by_name(rest.strip_suffix(" per")?)))
                .map(|_| Some(unit.to_owned()))
        })
    }

    /// The unit of a bare number under a heading. `named` is what the heading's name gives.
    fn unit(
        self,
        heading: &Heading,
        named: Option<String>,
        dialect: &Dialect,
    ) -> std::result::Result<Option<String>, String> {
        let (ValueType::Number(dimension, _) | ValueType::Numbers(dimension, _)) = self.field.value_type
        else {
            return Ok(None);
        };
        let stated = heading.unit.clone().filter(|unit| !unit.is_empty());
        let unknown = |unit: &str, wanted: &str| {
            format!("{} in {} is no unit of {wanted}", quoted(unit), quoted(&heading.whole()))
        };
        // A heading that is a study file's own key has that file's units.
        let is_key = heading.written.contains(['_', '.']) && same_name(&heading.written, &self.whole_key());
        match dimension {
            Dimension::Time | Dimension::Interval => {
                match stated.or(named).or(dialect.time_unit.clone()).or(is_key.then(|| "h".to_owned())) {
                    Some(unit) if units::hours_in(&unit).is_none() && units::of_use(&unit).is_none() => {
                        Err(unknown(&unit, "time; use h, d, wk, mo or y"))
                    }
                    unit => Ok(unit),
                }
            }
            Dimension::Rate | Dimension::CostRate => {
                let per = |unit: String| {
                    let time = unit.rsplit(['/', ' ']).next().filter(|time| units::hours_in(time).is_some());
                    let own =
                        time.map(|time| format!("/{time}")).or(units::hours_per(&unit).map(|_| unit.clone()));
                    own.ok_or_else(|| unknown(&unit, "rate; use /h, /y, fpmh or FIT"))
                };
                let is_per_hour = is_key || self.key == "life.rate";
                let named = named.or(is_per_hour.then(|| "/h".to_owned()));
                // "Annual usage (pcs)" has its time in its name.
                stated
                    .map_or(named.clone().map(per), |unit| {
                        Some(
                            per(unit).or_else(|cause| named.filter(|_| !is_per_hour).map_or(Err(cause), per)),
                        )
                    })
                    .transpose()
            }
            Dimension::Share => Ok(heading.whole().contains('%').then(|| "%".to_owned())),
            Dimension::Money => match stated {
                Some(unit)
                    if crate::text::amount::Amount::read(&format!("1 {}", unit.to_uppercase()))
                        .is_none_or(|one| {
                            one.currency.is_none() || one.value != 1.0 || !one.unit.is_empty()
                        }) =>
                {
                    Err(unknown(
                        &unit,
                        "money; give the amounts in whole units, with a sign such as € or a code such as EUR",
                    ))
                }
                unit => Ok(unit.map(|unit| unit.to_uppercase())),
            },
            Dimension::Plain | Dimension::Amount => match stated {
                Some(unit) if units::hours_in(&unit).is_some_and(|hours| hours != 1.0) => {
                    Err(unknown(&unit, "this column; give it in hours"))
                }
                _ => Ok(None),
            },
        }
    }
}

impl ItemTable {
    pub fn targets(&self) -> Vec<Target> {
        let of = |list: &'static str, linked: Option<&'static str>| {
            let fields = self.schema.own_fields().filter(|field| field.section != FieldSection::Choices);
            fields.filter_map(move |field| {
                Some(Target { field, key: field.key.strip_prefix(list)?.strip_prefix(".*.")?, linked })
            })
        };
        let own: Vec<Target> = of(self.list, None).collect();
        let linked = self.schema.lists.iter().filter(|list| own.iter().any(|target| target.key == list.key));
        own.iter().copied().chain(linked.flat_map(|list| of(list.key, Some(list.key)))).collect()
    }

    fn name_rank(&self, heading: &Heading) -> Option<usize> {
        self.names.split(',').position(|name| name == heading.name)
    }

    pub fn find<'a>(&self, text: &'a str, dialect: &Dialect) -> Result<Table<'a>> {
        let targets = self.targets();
        let is_stated = |heading: &Heading| {
            dialect
                .columns
                .iter()
                .any(|stated| stated.split_once('=').is_some_and(|(_, name)| words(name) == heading.name))
        };
        let knows = |heading: &Heading| match targets.iter().find(|target| target.knows(heading).is_some()) {
            Some(target)
                if matches!(target.field.value_type, ValueType::Number(..) | ValueType::Count(_)) =>
            {
                Known::Value
            }
            None if self.name_rank(heading).is_none() && !is_stated(heading) => Known::No,
            _ => Known::Label,
        };
        Table::find(
            text,
            &format!("a column of names, such as {}, and {}", quoted(self.list), self.marks.join(" or ")),
            dialect,
            &knows,
        )
    }

    pub fn likeness(&self, text: &str) -> Likeness {
        let Ok(table) = self.find(text, &Dialect::default()) else { return Likeness::NoTable };
        let marks: Vec<Target> = self
            .targets()
            .into_iter()
            .filter(|target| self.marks.contains(&target.key) && target.linked.is_none())
            .collect();
        let is_marked =
            table.headings().iter().any(|heading| marks.iter().any(|target| target.knows(heading).is_some()));
        match (is_marked, table.headings().iter().any(|heading| self.name_rank(heading).is_some())) {
            (true, true) => Likeness::Likely,
            (true, false) => Likeness::Possible,
            _ => Likeness::NoTable,
        }
    }

    /// Each key that the user has given a column, or none.
    fn stated(
        &self,
        table: &Table,
        dialect: &Dialect,
        targets: &[Target],
    ) -> Result<Vec<(String, Option<usize>)>> {
        let one = |assignment: &String| {
            let keys: Vec<String> = ["name".to_owned(), "other".to_owned()]
                .into_iter()
                .chain(targets.iter().map(|target| target.whole_key()))
                .collect();
            let parts =
                assignment.split_once('=').map(|(key, heading)| (key.trim().to_lowercase(), heading.trim()));
            let (key, heading) = parts.filter(|(key, _)| keys.contains(key)).ok_or_else(|| {
                Error::input(format!(
                    "{} is not KEY=HEADING with one of {}",
                    quoted(assignment),
                    keys.join(", ")
                ))
                .in_source("--column")
            })?;
            let place =
                table.headings().iter().position(|own| own.name == words(heading) && !own.name.is_empty());
            match place {
                None if !heading.eq_ignore_ascii_case("none") => {
                    Err(table.at_header(format!("there is no column {} for {key}", quoted(heading))))
                }
                place => Ok((key, place)),
            }
        };
        dialect.columns.iter().map(one).collect()
    }

    pub fn columns(&self, table: &Table, dialect: &Dialect) -> Result<Columns> {
        let targets = self.targets();
        let headings = table.headings();
        let stated = self.stated(table, dialect, &targets)?;
        let statement = |key: &str| stated.iter().find(|(own, _)| own == key).map(|(_, place)| *place);
        let is_free = |place: &usize| stated.iter().all(|(_, own)| *own != Some(*place));
        let ranked = (0..headings.len())
            .filter(is_free)
            .filter_map(|place| Some((self.name_rank(&headings[place])?, place)));
        let name = statement("name").unwrap_or(ranked.min().map(|(_, place)| place)).ok_or_else(|| {
            table.at_header(format!(
                "no column is known to name each {}; head one {}, or pass --column name=HEADING",
                self.list,
                quoted(self.list)
            ))
        })?;
        let mut used: Vec<Column> = Vec::new();
        for target in targets {
            let key = target.whole_key();
            let is_open = |place: &usize| {
                *place != name && is_free(place) && used.iter().all(|column| column.place != *place)
            };
            let known: Vec<usize> = (0..headings.len())
                .filter(is_open)
                .filter(|&place| target.knows(&headings[place]).is_some())
                .collect();
            let place = match (statement(&key), &known[..]) {
                (Some(Some(place)), _) | (None, &[place]) => place,
                (Some(None), _) | (None, []) => continue,
                (None, [first, second, ..]) => {
                    let cause = format!(
                        "both {} and {} could be the {key}; rename one, or pass --column {key}={}",
                        table.name(*first),
                        table.name(*second),
                        table.flag(*first)
                    );
                    return Err(table.at_header(cause));
                }
            };
            let unit = target
                .unit(&headings[place], target.knows(&headings[place]).flatten(), dialect)
                .map_err(|cause| table.at_header(cause))?;
            used.push(Column { place, target, unit });
        }
        let may_matter = |&place: &usize| {
            let cells = || table.sampled(place).filter(|cell| !is_placeholder(cell));
            let heading = &headings[place].name;
            let is_harmless = heading.split(' ').any(|word| HARMLESS.split(',').any(|known| known == word))
                || self.name_rank(&headings[place]).is_some();
            // SAP gives a price for 1, 10 or 100 pieces.
            let is_one = cells().all(|cell| cell == "1");
            place != name
                && is_free(&place)
                && table.is_own(place)
                && used.iter().all(|column| column.place != place)
                && !is_harmless
                && !is_one
                && 2 * cells().filter(|cell| is_value(cell)).count() > cells().count()
        };
        let unknown: Vec<usize> = (0..headings.len()).filter(may_matter).collect();
        if let Some(&first) = unknown.first().filter(|_| statement("other").is_none()) {
            let names: Vec<String> = unknown.iter().map(|&place| table.name(place)).collect();
            return Err(table.at_header(format!(
                "the numbers under {} may bear on the answer, but their meaning is not known. Head such a column with its key, or pass --column KEY={}; `sparewise keys {}` lists the keys. If they do not matter, pass --column other=none",
                listed(&names, 8), table.flag(first), self.schema.kind
            )));
        }
        Ok(Columns { name, used })
    }
}
