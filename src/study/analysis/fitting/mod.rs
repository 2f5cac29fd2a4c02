//! Failure records, fitted and put into a report.

mod figures;
mod parts;
mod plot;
mod whole;

pub use whole::Fitting;
