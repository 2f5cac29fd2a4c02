//! Carrying what is not known of the inputs into the decision.

mod draws;
mod fitted;
mod report;
mod unknowns;

pub use fitted::fit_settings;
pub use report::add_to;
pub use unknowns::Unknowns;
