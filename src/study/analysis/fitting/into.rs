//! Putting fitted lives into a study.

use super::evidence::Part;
use super::whole::Fitting;
use crate::error::{Error, Result};
use crate::study::document::{Document, Inputs, Setting};
use crate::study::kind::StudyKind;
use crate::study::report::Doubt;
use crate::study::schema::keys;
use crate::study::uncertainty::FittedLife;
use crate::text::figures::listed;
use crate::text::names::same_name;

pub const POWER_LAW: &str = "The failures have a trend, and a repair leaves the machine as old as it was, so the power law went in as its life.";

/// A study that takes fitted lives, with what its user should be told.
pub struct Recipient<'a> {
    pub kind: &'a StudyKind,
    pub document: Document,
    /// The distribution that is wanted, if not the best.
    pub life: Option<&'a str>,
    /// Whether a life goes in although there is reason to doubt it.
    pub takes_doubts: bool,
    pub warnings: Vec<String>,
    /// The doubts that went in with the lives.
    pub carried: Vec<String>,
}

fn item_named<'a>(inputs: &'a Inputs, name: &str) -> Option<&'a String> {
    let has_lives = |list: &&str| inputs.schema.field(&format!("{list}.any.life.rate")).is_some();
    let mut items =
        inputs.schema.lists.iter().map(|list| list.key).filter(has_lives).flat_map(|list| inputs.items(list));
    items.find(|item| same_name(keys::unquote(keys::split_last(item).1), name))
}

impl Recipient<'_> {
    /// Takes the best of the fits that the study accepts. `part` is an item's key with its dot.
    fn take_best(&mut self, inputs: &Inputs, part: &str, fitted: &Part) -> Result<()> {
        let mut refusal: Option<Error> = None;
        let power_law = fitted
            .power_law
            .as_ref()
            .filter(|_| self.life.is_none() && (self.kind.is_minimally_repaired)(inputs, part));
        self.warnings.extend(power_law.map(|_| POWER_LAW.to_owned()));
        let is_wanted =
            |fit: &&FittedLife| self.life.is_none_or(|life| life.eq_ignore_ascii_case(fit.life.name()));
        for fit in power_law.into_iter().chain(&fitted.lives).filter(is_wanted) {
            match self.kind.take_fit(inputs, part, fit) {
                Ok(_) if !fit.doubts.is_empty() && !self.takes_doubts => {
                    let whose =
                        if fitted.name.is_empty() { String::new() } else { format!(" of {}", fitted.name) };
                    return Err(Error::input(format!(
                        "the {} life{whose} was not put into the study. {} To use it all the same, pass --anyway; the warning \
                         then goes with it",
                        fit.life.name(),
                        Doubt::joined(&fit.doubts)
                    )));
                }
                Ok(settings) => {
                    let doubts = fit.doubts.iter().map(|doubt| doubt.text.clone());
                    self.carried.extend(doubts);
                    let second = refusal.map(|cause| {
                        format!("The {} fit went in, not the best one: {}.", fit.life.name(), cause.brief())
                    });
                    self.warnings.extend(second.into_iter().chain(inputs.removed_by(&settings)));
                    return self.document.set_all(self.kind.schema, &settings);
                }
                Err(cause) => _ = refusal.get_or_insert(cause),
            }
        }
        Err(refusal.unwrap_or(Error::input(
            "these records give no such fit; run `sparewise fit` without --into to see why",
        )))
    }

    /// The study may still lack the lives that it is about to be given.
    fn inputs(&self) -> Result<Inputs> {
        Inputs::read(self.kind.schema, &self.document).map_err(|error| self.document.locate(error))
    }

    /// Each group's life goes to the item of its name. Without any such item, the life of all goes in.
    pub fn take(&mut self, fitting: &Fitting, part: Option<&str>) -> Result<()> {
        let inputs = self.inputs()?;
        let (named, others): (Vec<_>, Vec<_>) = fitting
            .groups
            .iter()
            .map(|group| {
                (group, item_named(&inputs, &group.name).filter(|_| part.is_none() && !group.fits.is_empty()))
            })
            .partition(|(_, item)| item.is_some());
        for (group, item) in named.iter().filter_map(|(group, item)| Some((group, (*item)?))) {
            self.take_best(&self.inputs()?, &format!("{item}."), group)?;
        }
        let others: Vec<&str> = others.iter().map(|(group, _)| group.name.as_str()).collect();
        if named.is_empty() {
            let part = part.map_or(String::new(), |part| format!("{part}."));
            if !inputs.entries().iter().any(|entry| entry.key.starts_with(&part)) {
                return Err(Error::input(
                    "--part names nothing in the study; write it like subsystem.2.parts.1, unit.2 or component.pump",
                ));
            }
            self.take_best(&inputs, &part, &fitting.whole)?;
            self.warnings.extend((!others.is_empty()).then(|| {
                "The life of all groups together went in, as none has an item of its name.".to_owned()
            }));
        } else if !others.is_empty() {
            self.warnings.push(format!(
                "These groups have no fit, or no item of their name in the study: {}.",
                listed(&others, 8)
            ));
        }
        self.document.set_all(self.kind.schema, &Setting::unit_of(fitting.report.notation))
    }
}
