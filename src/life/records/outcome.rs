//! What became of a unit, and the words and codes that say it.

use crate::text::is_among;
use crate::text::narrow;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Failed,
    Suspended,
    /// Failed at some time before the look.
    FoundFailed,
    /// Failed between the row's two ages.
    Between,
}

pub const PASSES: &str = "pass,passed,p,go,success,합격";

/// These end the watch of an asset.
pub const ENDS: &str = "end,ended,end of observation,end of test,end of record,end of study";

pub fn lowered(cell: &str) -> String {
    narrow(cell)
        .to_lowercase()
        .replace('_', " ")
        .replace(|c| c == '-' && !cell.ends_with(char::is_numeric), " ")
}

impl Outcome {
    /// Takes a word that is `lowered`.
    pub fn of_word(word: &str) -> Option<Self> {
        [
            (
                Self::Failed,
                "f,failed,fail,failure,dead,died,broken,exact,event,breakdown,corrective,unplanned,no \
                 go,고장,불합격,ausfall,ausgefallen,defekt,panne,fallo",
            ),
            (
                Self::Suspended,
                "s,c,suspended,suspension,susp,censored,right censored,right,survived,survivor,running,still \
                 running,working,alive,ok,good,in \
                 service,active,operating,preventive,planned,scheduled,pm,retired,중단,관측중단,정상,läuft,in \
                 betrieb,en service,en servicio",
            ),
            (Self::Suspended, PASSES),
(Self::Suspended, ENDS),
            (Self::FoundFailed, "left,left censored,l"),
            (Self::Between, "interval,interval censored,i"),
        ]
        .into_iter()
        .find(|(_, words)| is_among(words, word))
        .map(|(outcome, _)| outcome)
    }

    /// Reads a legend such as "2=left, 3=interval".
    pub fn legend(text: &str) -> Option<Vec<(String, Self)>> {
        let entry = |entry: &str| {
            let (cell, word) = entry.split_once(['=', ':'])?;
            Some((lowered(cell.trim()), Self::of_word(&lowered(word.trim()))?))
        };
        text.split([',', ';', '/']).map(entry).collect()
    }
}

/// A whole number, however many zeros follow its decimal mark.
pub fn number(word: &str) -> Option<i32> {
    let (whole, zeros) = word.split_once(['.', ',']).unwrap_or((word, ""));
    whole.parse().ok().filter(|_| zeros.bytes().all(|byte| byte == b'0'))
}

/// A number, or yes and no as 1 and 0.
pub fn code(word: &str) -> Option<i32> {
    match word {
        "false" | "f" | "no" | "n" | "nein" | "non" | "falsch" | "faux" => Some(0),
        "true" | "t" | "yes" | "y" | "ja" | "oui" | "wahr" | "vrai" => Some(1),
        _ => number(word),
    }
}

/// Whether a cell under a mode says that the unit has not failed.
pub fn is_no_failure(cell: &str) -> bool {
    let cell = lowered(cell);
    is_among(", ,none,n/a,na,no failure", &cell)
        || (cell.chars().count() > 1 && Outcome::of_word(&cell) == Some(Outcome::Suspended))
}
