//! What events do to the state.

mod bench;
mod dialogs;
mod disk;
mod editing;
mod events;
mod fitting;
mod grid;
mod mouse;
mod opening;
mod outline;
mod panes;
mod revising;
mod saving;
mod studies;
mod tables;
mod tools;
