//! The system study as users meet it.

mod bounded;
mod charts;
mod components;
mod dependence;
mod drawing;
mod draws;
mod event_tree;
mod expression;
mod fields;
mod formula_unit;
mod idle;
mod inner;
mod kind;
mod layout;
mod open_psa;
mod paths;
mod picture;
mod plan;
mod plant;
mod plant_fields;
mod playback;
mod qualitative;
mod rearrange;
mod report;
mod safety_fields;
mod sheet;
mod solution;
mod solve;
mod tree;
mod verification;
mod wording;

pub use kind::{kind, plan};
pub use open_psa::write;
