//! What a column can stand for, and the headings by which it is known.

use strum::{VariantArray, VariantNames};

use crate::text::heading::Heading;
use crate::text::units;

#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum Role {
    Time,
    Status,
    Count,
    LastGood,
    FoundFailed,
    Entry,
    Installed,
    Removed,
    Tested,
    /// With a time, a number of units; without one, a list of ages. So is the next.
    Failed,
    Suspended,
    Passed,
    Mode,
    Group,
}

/// Under these a 1 is a failure.
pub const FAILED_IF_ONE: &str = "status,state,event,failed,failure,f s,f or s,outcome,상태";
pub const ALSO_FAILED_IF_ONE: &str = "dead,died,death,fail,broken,is failed,has failed,is dead,failure flag,failed flag,event observed,observed,delta,state f or s,status f s,event type,condition";
pub const WORKING_IF_ONE: &str = "alive,survived,running,working,in service,still running,is alive";
/// Tools disagree on what 1 means under these.
pub const UNCLEAR: &str = "censored,is censored,right censored,suspended,suspension,censor,censoring,cens,censoring indicator,censor code";
pub const RESULTS: &str = "result,test result,pass fail,pass or fail";
/// These may as well be dates, or the ages between which a unit was watched.
pub const STARTS: &str = "start,start time,from,begin";

pub fn is_among(names: &str, name: &str) -> bool {
    names.split(',').any(|known| known == name)
}

impl Role {
    /// In tiers: a heading of an earlier one wins over any of a later one.
    pub fn headings(self) -> &'static [&'static [&'static str]] {
        match self {
            Self::Time => &[
                &["time"],
                &[
                    "times,t,age,life,lifetime,duration,ttf,time to failure,failure time,operating time,operating hours,run time,runtime,hours,days,cycles,시간,고장시간,수명",
                ],
                &[
                    "state end time,time to f or s,time to event,survival time,age at failure,age at test,storage time,service time,time in service,running hours,run hours,service hours,hours run,cycles to failure,hrs,minutes,weeks,months,years,miles,mileage,km,kilometres,kilometers,kilomiles,kilocycles,distance,odometer,usage",
                ],
            ],
            Self::Status => &[
                &["status"],
                &[FAILED_IF_ONE, UNCLEAR],
                &[ALSO_FAILED_IF_ONE, WORKING_IF_ONE, RESULTS],
                &["reason,removal reason,reason for removal"],
            ],
            Self::Count => &[
                &["count"],
                &["counts,n,quantity,qty,frequency,freq,수량,개수"],
                &["number in state,number in group,number of units,weight,weights"],
            ],
            Self::LastGood => &[
                &["last good,last inspected,last inspection,last ok,last seen working"],
                &["lower,left,lower bound,interval start,xl", STARTS],
            ],
            Self::FoundFailed => &[
                &["found failed,first failed,failed by"],
                &["upper,right,upper bound,interval end,xr,end,end time,stop,to"],
            ],
            Self::Entry => &[&[
                "entry,entry age,entry time,age at entry,age at start,entered,truncation,truncation time,left truncation,tl",
            ]],
            Self::Installed => &[&[
                "installed,install date,installed on,installation,installation date,date installed,commissioned,commissioning date,in service date,in service since,start date,fitted,설치일",
            ]],
            Self::Removed => &[
                &[
                    "removed,removal date,removed on,removal,date removed,end date,replaced,replacement date,철거일",
                ],
                &["failure date,date failed,failed on,date of failure,고장일"],
            ],
            Self::Tested => &[&["tested,number tested,n tested,units tested,trials,inspected,sample size"]],
            Self::Failed => &[&[
                "failed,failures,number failed,n failed,units failed,time failed,times failed,failure times,failure time,fails",
            ]],
            Self::Suspended => &[&[
                "suspended,suspensions,survivors,survived,censored,right censored,number suspended,number censored,time suspended,times suspended,suspension time,suspension times,censored times",
            ]],
            Self::Passed => &[&["passed,passes,number passed"]],
            Self::Mode => &[&["mode,failure mode"], &["cause,failure cause,cause of failure"]],
            Self::Group => &[],
        }
    }

    /// The tier in which it knows a heading.
    pub fn rank(self, heading: &Heading) -> Option<usize> {
        let tier = |name: &str| {
            self.headings().iter().position(|tier| tier.iter().any(|names| is_among(names, name)))
        };
        tier(&heading.name).or_else(|| tier(split_unit(heading)?.0).map(|tier| tier.max(1)))
    }
}

fn is_unit(word: &str) -> bool {
    units::hours_in(word).is_some() || units::of_use(word).is_some()
}

/// As in `time_days` or "age in years".
fn split_unit(heading: &Heading) -> Option<(&str, &str)> {
    heading
        .name
        .rsplit_once(' ')
        .filter(|(_, unit)| is_unit(unit))
        .map(|(name, unit)| (name.trim_end_matches(" in"), unit))
}

/// The unit of ages that a heading states, as in "Time (d)", `time_days` or "Months".
pub fn unit_of(heading: &Heading) -> Option<&str> {
    let named = || heading.name.split(' ').find(|word| word.len() > 1 && is_unit(word));
    heading
        .unit
        .as_deref()
        .or(split_unit(heading).map(|(_, unit)| unit).filter(|_| !heading.name.ends_with("or s")))
        .or_else(named)
}
