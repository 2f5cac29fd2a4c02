//! The system study as users meet it.

mod bounded;
mod charts;
mod components;
mod drawing;
mod expression;
mod fields;
mod formula_unit;
mod idle;
mod inner;
mod kind;
mod layout;
mod open_psa;
mod picture;
mod plan;
mod rearrange;
mod report;
mod solve;
mod tree;
mod verification;
mod wording;

pub use kind::{kind, plan};
pub use open_psa::write;
