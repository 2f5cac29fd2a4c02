//! Monte Carlo evaluators. Each of a fixed number of groups has its own random stream, so a seed
//! gives the same result on any number of threads.

pub(crate) mod failure_counts;
pub(crate) mod failure_order;
pub(crate) mod long_run;
