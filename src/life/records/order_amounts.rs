//! The cost and the downtime of an order.

use super::ages::{Cells, Read};
use super::columns::Columns;
use super::role::{Role, named_unit};
use crate::error::Result;
use crate::text::amount::Amount;
use crate::text::currency::same_currency;
use crate::text::measure::Unit;
use crate::text::quoted;
use crate::text::table::{Measured, MeasuredColumn, Row, Table, is_placeholder};
use crate::text::unit_phrase::UnitPhrase;

pub struct Amounts {
    /// They are summed.
    costs: Vec<MeasuredColumn>,
    downtime: Option<MeasuredColumn>,
    pub currency: Option<String>,
}

pub fn is_money(unit: &UnitPhrase) -> bool {
    unit.unit.is_none() && unit.per.is_none() && !unit.is_percent
}

pub fn is_duration(unit: &UnitPhrase) -> bool {
    matches!(unit.unit, None | Some(Unit::Time { .. }))
        && unit.per.is_none()
        && unit.currency.is_none()
        && !unit.is_percent
}

pub fn measured(table: &Table, columns: &Columns, role: Role, place: usize) -> Result<MeasuredColumn> {
    let heading = &table.headings()[place];
    let (fits, wanted): (fn(&UnitPhrase) -> bool, &str) = match role {
        Role::Cost => (is_money, "money; write a sign or a code, such as € or kEUR"),
        _ => (is_duration, "time; write h, min or d"),
    };
    let in_name = heading.endings().filter_map(|(_, ending)| UnitPhrase::read(ending)).filter(fits).last();
    let named = in_name
        .filter(|unit| !unit.is_plain() && !heading.is_unit_stated)
        .or(named_unit(heading).map(UnitPhrase::from).filter(fits));
    let in_bracket = heading.unit.as_deref().map_or(Some(UnitPhrase::default()), UnitPhrase::read);
    // "Cost (labour)" is a name, but a number or a sign in the bracket must be understood.
    let is_qualifier = |bracket: &String| role == Role::Cost && is_among_qualifiers(bracket);
    let unit = in_bracket.or(heading.unit.clone().filter(is_qualifier).map(|_| UnitPhrase::default()));
    let unit = unit.filter(fits).and_then(|unit| unit.and(&named.unwrap_or_default()));
    let unit = unit.ok_or_else(|| {
        table.at_header(format!("the heading {} gives no one unit of {wanted}", quoted(&heading.whole())))
    })?;
    Ok(MeasuredColumn { place, unit, unit_column: columns.unit_column_of(place), is_rate: false })
}

fn is_among_qualifiers(bracket: &str) -> bool {
    let known = "actual,act,total,net,gross,labour,labor,material,materials,parts,services,internal,external,ist,netto,local,currency,lc";
    bracket.split([' ', '.']).all(|word| word.is_empty() || crate::text::is_among(known, word))
}

impl Amounts {
    pub fn find(table: &Table, columns: &Columns) -> Result<Self> {
        let costs: Vec<MeasuredColumn> = columns
            .each(Role::Cost)
            .map(|place| measured(table, columns, Role::Cost, place))
            .collect::<Result<_>>()?;
        let currency_of = |column: &MeasuredColumn| {
            let beside =
                || table.telling(column.unit_column?).find_map(|cell| UnitPhrase::read(cell)?.currency);
            let within = || table.telling(column.place).find_map(|cell| Amount::read(cell)?.currency);
            column.unit.currency.clone().or_else(beside).or_else(within)
        };
        Ok(Self {
            currency: costs.iter().find_map(currency_of),
            costs,
            downtime: columns
                .of(Role::Downtime)
                .map(|place| measured(table, columns, Role::Downtime, place))
                .transpose()?,
        })
    }

    pub fn cost(&self, cells: &Cells, row: &Row) -> Read<f64> {
        let one = |column: &MeasuredColumn| {
            let is_own = |unit: &UnitPhrase| {
                unit.currency
                    .as_ref()
                    .zip(self.currency.as_ref())
                    .is_none_or(|(own, first)| same_currency(own, first))
            };
            if let Some(number) = column.bare(row, cells.mark).filter(|_| self.costs.len() == 1) {
                return Ok(number * column.unit.multiple);
            }
            match column.read(row, cells.mark).filter(|own| is_money(&own.unit)) {
                Some(Measured { number, unit }) if is_own(&unit) => Ok(unit.in_base_units(number)),
                Some(Measured { unit, .. }) => {
                    let first = self.currency.as_deref().unwrap_or("");
                    let wanted = format!("in {first}, as the other costs are, and not in {}", unit.suffix());
                    Err(cells.wrong(row, column.place, &wanted).unskippable())
                }
                None => Err(cells.wrong(row, column.place, "a cost in the unit of its column, or blank")),
            }
        };
        self.costs.iter().filter(|column| !is_placeholder(row.cell(column.place))).map(one).sum()
    }

    pub fn downtime(&self, cells: &Cells, row: &Row) -> Read<f64> {
        let Some(column) = self.downtime.as_ref().filter(|column| !is_placeholder(row.cell(column.place)))
        else {
            return Ok(0.0);
        };
        let with_unit = || {
            let own = column.read(row, cells.mark).filter(|own| is_duration(&own.unit))?;
            Some(own.unit.in_base_units(own.number))
        };
        let hours =
            column.bare(row, cells.mark).map(|number| column.unit.in_base_units(number)).or_else(with_unit);
        hours
            .filter(|hours| *hours >= 0.0)
            .ok_or_else(|| cells.wrong(row, column.place, "a time of 0 or more, or blank"))
    }
}
