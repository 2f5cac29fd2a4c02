//! How a search's moves and its ladder have done, as tables.

use super::datum::Datum;
use super::table::Table;
use crate::search::{History, MoveTally};
use crate::text::figures::{counted, percent, significant};

fn share(part: f64, whole: f64) -> Datum {
    if whole > 0.0 { Datum::Text(percent(part / whole)) } else { Datum::Missing }
}

pub fn search_tables(history: &History) -> Vec<Table> {
    let gain: f64 = history.moves.iter().map(|tally| tally.gain).sum();
    let of_move = |tally: &MoveTally| {
        vec![
            Datum::Text(tally.name.replace('_', " ")),
            Datum::Count(tally.tried),
            share(tally.accepted as f64, tally.tried as f64),
            share(tally.gain, gain),
        ]
    };
    let moves = Table::new(
        "Moves",
        &["Move", "Tried", "Accepted", "Share of gain"],
        history.moves.iter().map(of_move).collect(),
    );
    let ladder = history.ladder.as_ref().map(|ladder| {
        let rows = ladder.rungs.iter().rev().map(|rung| {
            vec![
                Datum::Text(significant(rung.temperature, 3)),
                share(rung.exchanged as f64, rung.offered as f64),
            ]
        });
        let title = format!("Ladder, with {}", counted(ladder.round_trips, "round trip"));
        Table::new(title, &["Temperature", "Exchanged upwards"], rows.collect())
    });
    (!history.moves.is_empty()).then_some(moves).into_iter().chain(ladder).collect()
}
