//! How much redundancy, and how often to inspect.
//!
//! Each study is a module with a problem type that evaluates a policy and finds the best one:
//! [`lattice`], [`load_sharing`], [`one_shot`], [`standby`], [`failure_rates`] and [`system`]. [`life`] holds
//! the life distributions and fits them to records. Times are in any one unit, and rates are per
//! that unit.
//!
//! The `terminal` feature, on by default, adds the `sparewise` program. Without it the library has
//! no terminal, runtime or argument parser among its dependencies.
//!
//! Inside, each module imports only from those above it:
//!
//! | Module | Job |
//! |---|---|
//! | `error` | The one error type |
//! | `text` | Encodings, numerals, units, and tables as people save them |
//! | `numeric` | Quadrature, roots, minima and tail-safe probabilities |
//! | `life` | Life distributions, records and fitting |
//! | `search` | Annealing and genetic search over any objective; progress and cancellation |
//! | `engine` | The mathematics of each study |
//! | `study` | What every kind shares: schema, document, report, solution and analyses |
//! | `kinds` | Each study as users meet it |
//! | `workspace` | The open studies, their undo and their runs |
//! | `store` | Sessions, settings and themes on disk |
//! | `export` | Text, JSON, CSV, SVG, HTML and Markdown |
//! | `tui` | The dashboard |
//! | `cli` | The commands |

#![warn(missing_docs)]
#![cfg_attr(
    not(feature = "terminal"),
    allow(dead_code, unused_imports, reason = "the program uses the rest")
)]

mod error;

mod text;

mod numeric;

pub mod life;

mod search;

mod engine;

#[cfg(feature = "terminal")]
mod study;

#[cfg(feature = "terminal")]
mod kinds;

#[cfg(feature = "terminal")]
mod workspace;

#[cfg(feature = "terminal")]
mod store;

#[cfg(feature = "terminal")]
mod export;

#[cfg(feature = "terminal")]
mod tui;

#[cfg(feature = "terminal")]
mod cli;

#[cfg(feature = "terminal")]
pub use cli::main;
pub use engine::{failure_rates, lattice, load_sharing, one_shot, standby, system};
pub use error::{Error, InputError, Result};
pub use numeric::accuracy::Accuracy;
pub use search::Interval;
