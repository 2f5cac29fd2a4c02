//! Values that stand in until the user sets them.
//!
//! Such a value has the comment `# starter VALUE`. One that no longer equals its comment has been
//! set by hand, so the mark needs no removing.

use toml_edit::Value as Toml;
const MARK: &str = "# starter ";

fn written(value: &Toml) -> String {
    let mut bare = value.clone();
    bare.decor_mut().clear();
    bare.to_string()
}

fn comment(value: &Toml) -> Option<&str> {
    value.decor().suffix()?.as_str()?.trim_start().strip_prefix(MARK)
}

pub fn is_marked(value: &Toml) -> bool {
    comment(value).is_some_and(|comment| comment.split(';').next().unwrap_or("").trim() == written(value))
}

pub fn is_mark(comment: &str) -> bool {
    comment.starts_with(MARK)
}

pub fn mark(value: &mut Toml) {
    let suffix = format!("  {MARK}{}", written(value));
    value.decor_mut().set_suffix(suffix);
}

/// Keeps what the comment says after the mark.
pub fn unmark(value: &mut Toml) {
    if let Some(comment) = comment(value) {
        let rest = comment.split_once(';').map_or(String::new(), |(_, rest)| format!("  #{rest}"));
        value.decor_mut().set_suffix(rest);
    }
}
