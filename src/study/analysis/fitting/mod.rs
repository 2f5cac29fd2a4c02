//! Failure records, fitted and put into a report.

mod evidence;
mod figures;
mod history;
mod into;
mod parts;
mod plot;
mod ranking;
mod whole;

pub use into::{POWER_LAW, Recipient};
pub use ranking::RANKING;
pub use whole::Fitting;
