//! The lines of a table that are no rows of data.

use crate::text::figures::{count, counted, joined};

/// The lines that a warning lists.
const LISTED: usize = 8;

#[derive(Debug, Clone, Default)]
pub struct LeftOut {
    pub title: Vec<usize>,
    pub comments: Vec<usize>,
    pub totals: Vec<usize>,
    pub footer: Vec<usize>,
    /// Rows that could not be read, left out on request.
    pub bad: Vec<usize>,
    pub(super) first_fault: Option<String>,
    pub(super) outside_fence: Option<usize>,
}

fn listed(lines: &[usize]) -> String {
    let more = lines.len().checked_sub(LISTED).filter(|more| *more > 0);
    format!(
        "{} {}{}",
        if lines.len() == 1 { "line" } else { "lines" },
        joined(&lines[..lines.len().min(LISTED)], ", "),
        more.map_or(String::new(), |more| format!(" and {} more", count(more)))
    )
}

fn skipped(lines: &[usize], what: &str) -> Option<String> {
    let verb = if lines.len() == 1 { "was skipped" } else { "were skipped, each" };
    (!lines.is_empty()).then(|| format!("{} {verb} as {what}.", listed(lines).replacen('l', "L", 1)))
}

impl LeftOut {
    /// The lines below the header that were left out.
    pub fn rows(&self) -> usize {
        self.comments.len() + self.totals.len() + self.footer.len() + self.bad.len()
    }

    pub fn warnings(&self) -> Vec<String> {
        let bad = self.first_fault.as_ref().map(|fault| {
            format!(
                "--skip-bad left out {} that could not be read: {}. The first: {fault}.",
                counted(self.bad.len(), "row"),
                listed(&self.bad)
            )
        });
        let outside = self.outside_fence.map(|line| {
            format!("The text from line {line} on lies outside the Markdown fence, and was skipped.")
        });
        [
            bad,
            skipped(&self.comments, "a comment"),
            outside,
            skipped(&self.totals, "a row of totals"),
            skipped(&self.footer, "a footer"),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    /// One sentence on all of them.
    pub fn describe(&self) -> String {
        let kinds = [
            (&self.title, "title"),
            (&self.comments, "comment"),
            (&self.totals, "totals"),
            (&self.footer, "footer"),
            (&self.bad, "unreadable"),
        ];
        let parts: Vec<String> = kinds
            .iter()
            .filter(|(lines, _)| !lines.is_empty())
            .map(|(lines, what)| format!("{} ({what})", listed(lines)))
            .collect();
        if parts.is_empty() {
            "No row was left out.".to_owned()
        } else {
            format!("Left out: {}.", parts.join("; "))
        }
    }
}
