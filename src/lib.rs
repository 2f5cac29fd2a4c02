//! How much redundancy, and how often to inspect.
//!
//! Each study is a module with a problem type that evaluates a policy and finds the best one:
//! [`lattice`], [`load_sharing`], [`one_shot`], [`standby`] and [`failure_rates`]. [`life`] holds
//! the life distributions and fits them to records. Times are in any one unit, and rates are per
//! that unit.
//!
//! Inside, each module imports only from those above it:
//!
//! | Module | Job |
//! |---|---|
//! | `text` | Encodings, tables as people save them, and figures in words |
//! | `numeric` | Quadrature, roots, minima and tail-safe probabilities |
//! | `life` | Life distributions and their fitting |
//! | `search` | Annealing and genetic search over any objective; progress and cancellation |
//! | `study` | What studies share: fields, the file format, the report, sweeps and verification |
//! | `models` | The five studies |
//! | `store` | Sessions, settings and themes in the config folder |
//! | `export` | Text, JSON, CSV, SVG, HTML and Markdown |
//! | `tui` | The dashboard |
//! | `cli` | The commands |

#![warn(missing_docs)]

mod cli;
mod error;
mod export;
pub mod life;
mod models;
mod numeric;
mod search;
mod store;
mod study;
mod text;
mod tui;

pub use cli::main;
pub use error::{Error, InputError, Result};
pub use models::{failure_rates, lattice, load_sharing, one_shot, standby};
pub use search::Interval;
pub use study::report::Accuracy;
