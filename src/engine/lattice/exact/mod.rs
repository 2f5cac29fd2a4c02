//! Exact reliability, by a transfer matrix, cell by cell, that remembers only what can still matter.

mod importance;
mod layout;
mod product;
mod table;
mod tiles;
mod transfer_matrix;

pub use layout::Layout;
pub use transfer_matrix::TransferMatrix;
