//! The states that an order goes through, and those of an order that was never carried out.

use super::columns::Columns;
use super::descriptive::{is_note, is_of_states};
use super::role::Role;
use crate::text::is_among;
use crate::text::table::{Content, Row, Table};

/// These can mean nothing else, in any column of codes.
const CANCELLED: &str = "cancel,cancelled,canceled,dlfl,ncmp,storniert,storno,lövm,nabg,annulé,annulée,anulada,anulado,cancelada,\
    cancelado,annullato,geannuleerd,отменён,отменен,취소,取消";
/// These may as well be a country or a line.
const CANCELLED_STATES: &str = "can,dlt,void,voided,deleted,rejected,duplicate";
/// SAP's and Maximo's other states.
const OTHER_STATES: &str =
    "crtd,rel,teco,clsd,cnf,pcnf,wappr,appr,inprg,comp,close,closed,wmatl,wsch,completed,complete,open,done";

/// Whether a column's cells are the states of orders.
pub fn holds_states(table: &Table, column: usize) -> bool {
    let is_state = |word: &str| is_among(OTHER_STATES, word) || is_among(CANCELLED, word);
    let has_state = |cell: &&str| cell.to_lowercase().split(' ').any(is_state);
    is_of_states(&table.headings()[column])
        || (table
            .telling(column)
            .all(|cell| cell.len() < 60 && !(cell.contains(' ') && cell.contains(char::is_lowercase)))
            && 2 * table.telling(column).filter(has_state).count() > table.telling(column).count())
}

/// The columns that may say that an order was cancelled.
pub struct Cancellations {
    states: Vec<usize>,
    codes: Vec<usize>,
    /// The cells of the first rows that cancel nothing, so that most cells need no second look.
    harmless: Vec<String>,
}

fn cancels(cell: &str, is_state: bool) -> bool {
    let lower = cell.to_lowercase();
    match is_state {
        true => lower
            .split([' ', ',', ';'])
            .any(|word| is_among(CANCELLED, word) || is_among(CANCELLED_STATES, word)),
        false => is_among(CANCELLED, &lower),
    }
}

impl Cancellations {
    pub fn find(table: &Table, columns: &Columns) -> Self {
        let is_free =
            |&column: &usize| matches!(columns.role(column), None | Some(Role::Status | Role::Unused));
        let (states, others): (Vec<usize>, Vec<usize>) =
            (0..table.width()).filter(is_free).partition(|&column| holds_states(table, column));
        let is_of_codes = |&column: &usize| {
            matches!(table.content(column), Content::Empty | Content::Constant | Content::Categories)
                && !is_note(&table.headings()[column])
        };
        let codes: Vec<usize> = others.into_iter().filter(is_of_codes).collect();
        let cells = states.iter().chain(&codes).flat_map(|&column| table.sampled(column));
        let mut harmless: Vec<String> =
            cells.filter(|cell| !cancels(cell, true)).map(str::to_owned).collect();
        harmless.sort();
        harmless.dedup();
        harmless.truncate(32);
        Self { states, codes, harmless }
    }

    pub fn hold_for(&self, row: &Row) -> bool {
        let cancels = |column: usize, is_state: bool| {
            let cell = row.cell(column);
            !cell.is_empty() && !self.harmless.iter().any(|known| known == cell) && cancels(cell, is_state)
        };
        self.states.iter().any(|&column| cancels(column, true))
            || self.codes.iter().any(|&column| cancels(column, false))
    }
}
