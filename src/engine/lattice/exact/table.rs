//! One cell's factor of the transfer matrix, and the vectors that it multiplies.

/// For each state before a cell, its place after the cell works, and after it fails.
pub type Table = Vec<[u32; 2]>;

/// The place that stands for a failed system. States count from 1.
pub const DOWN: u32 = 0;

pub const LANES: usize = 8;

/// One cache line.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub struct SimdVector(pub [f64; LANES]);

/// The values after a step, and room for those before it.
pub type Vectors = [Vec<SimdVector>; 2];
