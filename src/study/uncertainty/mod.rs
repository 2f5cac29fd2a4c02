//! Carrying what is not known of the inputs into the decision.

mod deviate;
mod draws;
mod fitted;
mod report;
mod unknowns;

pub use deviate::Deviate;
pub use fitted::{FittedLife, fit_settings, inherited_doubts};
pub use report::add_to;
pub use unknowns::Unknowns;
