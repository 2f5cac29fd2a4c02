//! The dashboard. Events change the `state` in `update`, which asks for effects, and `view` draws
//! the state. Those three know no terminal, disk or clock, so tests drive them directly.

mod appearance;
mod autosaver;
mod commands;
mod dashboard;
mod disk_queue;
mod job;
mod layouts;
mod state;
mod terminal;
#[cfg(test)]
mod tests;
mod update;
mod view;

pub use appearance::Overrides;
pub use dashboard::run;
