//! Reports as text, JSON, CSV, SVG, HTML and Markdown.

pub mod csv;
mod format;
mod html;
pub mod json;
mod markdown;
mod outline;
mod svg;
pub mod text;
mod version;

pub use format::Format;
