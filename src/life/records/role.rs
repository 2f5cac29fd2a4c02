//! What a column can stand for, and the headings by which it is known.

use strum::{VariantArray, VariantNames};

use crate::text::heading::Heading;
use crate::text::is_among;
use crate::text::measure::Measure;
use crate::text::unit_phrase::UnitPhrase;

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
    /// The unit of each row's ages.
    Unit,
    /// Several rows of one asset are its repair history.
    Asset,
    /// Of a work order.
    Date,
    /// Several columns may have it, and are summed.
    Cost,
    Downtime,
    /// When an order's breakdown ended.
    Finished,
    /// Stands for the asset where an order names none.
    Location,
    /// Of the asset, which decides the modes that it can have.
    Class,
    WatchedFrom,
    WatchedTo,
    /// The age by which a unit had to fail to be in the records.
    RightTruncation,
    /// The user has said that it does not matter.
    Unused,
}

pub const MOST_GROUP_COLUMNS: usize = 3;

/// The parts of an order's cost, which are summed where there is no total.
pub const COST_PARTS: &str = "labour cost,labor cost,labour costs,labor costs,material cost,material costs,materials cost,parts cost,\
    service cost,services cost,tool cost,contractor cost,actlabcost,actmatcost,actservcost,acttoolcost,lohnkosten,materialkosten";
/// The times under these run on from one failure to the next.
pub const CUMULATIVE: &str =
    "cumulative time,cumulative times,cumulative hours,cumulative test time,cum time,cum hours";

/// Under these a 1 is a failure.
pub const FAILED_IF_ONE: &str =
    "status,state,event,failed,failure,f s,f or s,outcome,상태,zustand,statut,état,estado,stato";
pub const ALSO_FAILED_IF_ONE: &str = "dead,died,death,fail,broken,is failed,has failed,is dead,failure flag,failed flag,event observed,observed,delta,state f or s,status f s,event type,condition";
pub const WORKING_IF_ONE: &str = "alive,survived,running,working,in service,still running,is alive";
/// Tools disagree on what 1 means under these.
pub const UNCLEAR: &str = "censor,censoring,cens,censoring indicator,censor code";
/// Under these a yes is no failure, but tools disagree on a 1.
pub const WORKING_IF_YES: &str = "censored,is censored,right censored,suspended,suspension";
/// These tell planned work from breakdowns.
pub const WORK_TYPES: &str = "order type,work type,worktype,wo type,work order type,job type,maintenance type,activity type,notification type,auftragsart,reason,removal reason,reason for removal";
/// What stands beside a unit in the heading of a life, as in "Days to failure".
const OF_A_LIFE: &str = ",to failure,until failure,before failure,at failure,to event,at removal,in service,in operation,of service,of operation,since new,since installation,run,operated,operating,operation,running,service,flight,total";
/// These may as well be the length of a repair, or a time of day.
pub const VAGUE_TIMES: &str = "time,times,t,duration,hours,hrs,days,minutes,weeks,months,years,시간";
pub const RESULTS: &str = "result,test result,pass fail,pass or fail";
/// These may as well be dates, or the ages between which a unit was watched.
pub const STARTS: &str = "start,start time,from,begin";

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
                    CUMULATIVE,
                    "state end time,time to f or s,time to event,survival time,age at failure,age at test,storage time,service time,time in service,running hours,run hours,service hours,hours run,cycles to failure,hrs,minutes,weeks,months,years,miles,mileage,km,kilometres,kilometers,kilomiles,kilocycles,distance,odometer,usage,laufzeit,standzeit,lebensdauer,durée de vie,vida útil",
                ],
            ],
            Self::Status => &[
                &["status"],
                &[FAILED_IF_ONE, UNCLEAR, WORKING_IF_YES],
                &[ALSO_FAILED_IF_ONE, WORKING_IF_ONE, RESULTS],
                &["reason,removal reason,reason for removal"],
            ],
            Self::Count => &[
                &["count"],
                &["counts,n,quantity,qty,frequency,freq,수량,개수,anzahl,quantité,cantidad"],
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
                "installed,install date,installed on,installation,installation date,date installed,commissioned,commissioning date,in service date,in service since,start date,fitted,install,at installation,at install,설치일,einbau,einbaudatum",
            ]],
            Self::Removed => &[
                &[
                    "removed,removal date,removed on,removal,date removed,end date,replaced,replacement date,at removal,철거일,ausbau,ausbaudatum",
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
            Self::Mode => &[
                &["mode,failure mode"],
                &["cause,failure cause,cause of failure"],
                &["failurecode,failure code"],
            ],
            Self::Asset => &[
                &[
                    "asset,assetnum,asset id,asset no,asset number,asset tag,equipment,equipment id,equipment no,equipment number,equipment tag,equnr,équipement,equipo,설비",
                ],
                &[
                    "machine,machine id,maschine,pump,pump id,engine,engine id,compressor,motor,turbine,vehicle,vehicle id,truck,tag,tag no,unit,unit id,system,system id",
                ],
                &["functional location,functional loc,func location,floc,technischer platz,techn platz"],
            ],
            Self::Date => &[
                &[
                    "malfunction start,malfunct start,malfunction start date,malf start,störungsbeginn,faildate,failure date,date of failure,date failed,breakdown date",
                ],
                &[
                    "reportdate,report date,reported,reported date,date reported,notification date,notif date,meldungsdatum",
                ],
                &[
                    "date,datum,fecha,날짜,repair date,order date,work date,event date,bas start date,basic start date,basic start,eckstarttermin,actual start,actstart",
                ],
                &[
                    "created on,created,actfinish,actual finish,finish date,bas finish date,completed,completion date",
                ],
            ],
            Self::Cost => &[
                &[
                    "total act costs,total actual costs,total actual cost,acttotalcost,actual cost,actual costs,total cost,total costs,istkosten,summe istkosten",
                ],
                &["cost,costs,repair cost,kosten,coût,coste,비용"],
            ],
            Self::Downtime => &[&[
                "downtime,down time,downtime hours,breakdown duration,breakdown dur,outage,outage hours,ausfalldauer,ausfallzeit",
            ]],
            Self::Finished => &[
                &[
                    "malfunction end,malfunct end,malfunction end date,malf end,störungsende,finished,restored",
                ],
                &["actfinish,actual finish,finish date,completed,completion date,end date,end,end time"],
            ],
            Self::Location => &[
                &["functional location,functional loc,func location,floc,technischer platz,techn platz"],
                &["location"],
            ],
            Self::Class => &[
                &[
                    "class,asset class,equipment class,asset type,assettype,equipment type,object type,objektart,klasse,classe,clase",
                ],
                &["category,equipment category,family"],
            ],
            Self::WatchedFrom => {
                &[&["watched from,watch start,observed from,observation start,start of observation"]]
            }
            Self::WatchedTo => &[&[
                "watched to,watched until,watch end,observed to,observed until,observation end,end of observation,decommissioned,retired",
            ]],
            Self::RightTruncation => {
                &[&["right truncation,right truncated,right truncation time,truncated at,tr"]]
            }
            Self::Group | Self::Unit | Self::Unused => &[],
        }
    }

    /// The tier in which it knows a heading.
    pub fn rank(self, heading: &Heading) -> Option<usize> {
        let tier = |name: &str| {
            self.headings().iter().position(|tier| tier.iter().any(|names| is_among(names, name)))
        };
        let of_money = || {
            let priced = |(_, ending): &(String, &str)| {
                UnitPhrase::read(ending).is_some_and(|unit| unit.currency.is_some())
            };
            heading.endings().filter(priced).find_map(|(name, _)| tier(&name))
        };
        tier(&heading.name).or_else(|| (self == Self::Cost).then(of_money)?).or_else(|| {
            let (measure, rest) = Measure::in_name(&heading.name);
            let measure = measure.filter(|_| self.may_hold_ages())?;
            let of_a_life =
                (self == Self::Time && measure.unit.is_some() && is_among(OF_A_LIFE, &rest)).then_some(2);
            tier(&rest).map(|tier| tier.max(1)).or(of_a_life)
        })
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Time => "the age",
            Self::Status => "the status",
            Self::Count => "the number of units",
            Self::LastGood => "when last seen working",
            Self::FoundFailed => "when found failed",
            Self::Entry => "when first observed",
            Self::Installed => "the installation",
            Self::Removed => "the removal",
            Self::Tested => "the units tested",
            Self::Failed => "the failures",
            Self::Suspended => "the suspensions",
            Self::Passed => "the units that passed",
            Self::Mode => "the failure mode",
            Self::Group => "the group",
            Self::Unit => "the unit",
            Self::Asset => "the asset",
            Self::Date => "the date",
            Self::Cost => "the cost",
            Self::Downtime => "the downtime",
            Self::Finished => "the end of the repair",
            Self::Location => "the location",
            Self::Class => "the class",
            Self::Unused => "unused",
            Self::WatchedFrom => "the start of the watch",
            Self::WatchedTo => "the end of the watch",
            Self::RightTruncation => "the right truncation",
        }
    }

    /// Whether several columns may have it.
    pub fn may_repeat(self) -> bool {
        matches!(self, Self::Cost | Self::Group | Self::Unused)
    }

    fn may_hold_ages(self) -> bool {
        !matches!(
            self,
            Self::Status
                | Self::Count
                | Self::Tested
                | Self::Passed
                | Self::Mode
                | Self::Asset
                | Self::Date
                | Self::Cost
                | Self::Finished
                | Self::Location
                | Self::Class
        )
    }
}

/// What a heading's name says of its unit.
pub fn named_unit(heading: &Heading) -> Option<Measure> {
    let whole = || Measure::read(&heading.name).filter(|own| heading.name.len() > 1 && own.unit.is_some());
    Measure::in_name(&heading.name).0.or_else(whole).filter(|_| !heading.is_unit_stated)
}
