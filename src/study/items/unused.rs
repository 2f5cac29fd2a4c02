//! The columns of a list that hold no field. Each is harmless, or gets a warning, or stops the reading.

use super::target::Target;
use crate::error::Result;
use crate::study::schema::value_type::ValueType;
use crate::text::figures::listed;
use crate::text::heading::Heading;
use crate::text::table::{Content, Table};
use crate::text::{is_among, quoted};

/// The words of headings that name or place an item, or are our own answers.
const HARMLESS: &str = "id,no,nr,number,row,index,plant,werk,location,bin,group,class,vendor,supplier,manufacturer,\
code,equipment,asset,material,tag,date,note,notes,comment,comments,remarks,description,text,weight,criticality,recommended";
/// These sort items by words, though a number under them would be a figure.
const SORTING: &str =
    "abc,area,site,siteid,status,category,model,maker,make,name,uom,priority,owner,department,system";
/// With one of these, a heading's numbers count or measure something.
const MEASURING: &str =
    "of,qty,quantity,count,cost,costs,price,hours,time,life,age,rate,use,usage,stock,value,installed";

fn has_word_of(heading: &Heading, list: &str) -> bool {
    heading.name.split(' ').any(|word| is_among(list, word))
}

pub fn is_harmless(heading: &Heading) -> bool {
    heading.name.starts_with("recommended")
        || (has_word_of(heading, HARMLESS) && !has_word_of(heading, MEASURING))
}

pub struct Unused<'a> {
    pub table: &'a Table<'a>,
    /// Those whose heading is not known to be harmless.
    pub columns: Vec<usize>,
    /// The fields that no column holds.
    pub vacant: Vec<Target>,
    pub kind: &'static str,
}

impl Unused<'_> {
    /// SAP gives a price for 1, 10 or 100 pieces.
    fn is_one(&self, column: usize) -> bool {
        self.table.telling(column).all(|cell| cell == "1")
    }

    /// The field whose words a column holds, or that may be the one that its names stand for.
    fn worded(&self, column: usize) -> Option<Target> {
        let table = self.table;
        let cells = || table.telling(column).map(str::to_lowercase);
        let is_named = !has_word_of(&table.headings()[column], SORTING);
        let repeats = table.distinct(column) < table.telling(column).count() || table.sample.len() < 5;
        let holds = |target: &&Target| match target.field.value_type {
            ValueType::Choice(words) => cells().all(|cell| words.iter().any(|word| cell.contains(word))),
            ValueType::Flag => cells().all(|cell| is_among("yes,no,y,n,x,true,false", &cell)) && is_named,
            ValueType::Number(..) if target.is_time() => cells()
                .all(|cell| cell == "never" || crate::text::unit_phrase::interval_in_words(&cell).is_some()),
            _ => false,
        };
        let is_reference = |target: &&Target| {
            target.field.value_type == ValueType::Text
                && target.key != "label"
                && is_named
                && repeats
                && (table.content(column) != Content::Prose
                    || 2 * table.distinct(column) <= table.telling(column).count())
        };
        self.vacant.iter().find(holds).or_else(|| self.vacant.iter().find(is_reference)).copied()
    }

    /// Gives the warnings, where nothing stops the reading.
    pub fn check(&self) -> Result<Vec<String>> {
        let table = self.table;
        let holding = |kinds: &'static [Content]| {
            self.columns.iter().copied().filter(move |&column| kinds.contains(&table.content(column)))
        };
        let (ones, numbers): (Vec<usize>, Vec<usize>) =
            holding(&[Content::Numbers, Content::SerialNumbers, Content::Dates])
                .partition(|&column| self.is_one(column));
        let names = |columns: &[usize]| {
            listed(&columns.iter().map(|&column| table.name(column)).collect::<Vec<_>>(), 8)
        };
        let advice = |column: usize, key: &str| {
            format!(
                "Head such a column with its key, or pass --column {key}={}; `sparewise keys {}` lists the keys. If they do not \
                 matter, pass --column other=none",
                table.flag(column),
                self.kind
            )
        };
        if let Some(&first) = numbers.first() {
            let cause = format!(
                "the numbers under {} may bear on the answer, but their meaning is not known",
                names(&numbers)
            );
            return Err(table.at_header(format!("{cause}. {}", advice(first, "KEY"))));
        }
        for column in
            holding(&[Content::Units, Content::Constant, Content::Categories, Content::Names, Content::Prose])
        {
            let example = quoted(table.telling(column).next().unwrap_or(""));
            let cause = match self.worded(column) {
                Some(target) => format!("may give each row's {}. {}", target.whole_key(), advice(column, &target.whole_key())),
                None if table.content(column) == Content::Units => {
                    "are units, but no column beside them is known to have them. Move them to the right of their numbers, or pass \
                     --column other=none"
                        .to_owned()
                }
                None => continue,
            };
            return Err(table
                .at_header(format!("the words under {}, such as {example}, {cause}", table.name(column))));
        }
        Ok(ones
            .first()
            .map(|_| format!("Not used: {}, where every row has 1.", names(&ones)))
            .into_iter()
            .collect())
    }
}
