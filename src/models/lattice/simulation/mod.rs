//! Monte Carlo evaluators. Each of a fixed number of groups has its own random stream, so a seed
//! gives the same result on any number of threads.

pub mod field;
pub mod long_run;
pub mod tally;
