//! The keys of a safety function beyond its proof tests, and those of event trees.

use crate::numeric::range::Range;
use crate::study::schema::field::Field;
use crate::study::schema::field::FieldSection::{Constraints, System, UnitLife, Upkeep};
use crate::study::schema::field::Requirement::{Default, Optional, Required};
use crate::study::schema::value_type::{Dimension, PROBABILITY, RATE, TIME, ValueType};

const FIT: ValueType = ValueType::Number(Dimension::Plain, Range::closed(0.0, 1e9));
/// The keys of a certificate that take the place of a life.
pub const CERTIFIED: [&str; 2] = ["certificate.du_fit", "certificate.dd_fit"];

pub const SAFETY: &[Field] = &[
    Field::new(
        UnitLife,
        "component.*.certificate.du_fit",
        "λDU (FIT)",
        FIT,
        Optional("100"),
        "Dangerous undetected failures in 1e9 hours, as a certificate prints them. It takes the place of a life.",
    ),
    Field::new(
        UnitLife,
        "component.*.certificate.dd_fit",
        "λDD (FIT)",
        FIT,
        Optional("0"),
        "Dangerous detected failures in 1e9 hours, as a certificate prints them.",
    ),
    Field::new(
        UnitLife,
        "component.*.certificate.safe_fit",
        "λS (FIT)",
        FIT,
        Optional("0"),
        "Safe failures in 1e9 hours: the certificate's λSD and λSU together.",
    ),
    Field::new(
        UnitLife,
        "component.*.safe_rate",
        "Safe failure rate",
        ValueType::Number(Dimension::Rate, Range::NON_NEGATIVE),
        Optional("1e-6"),
        "Failures of one unit that ask for a trip without cause (λS). They give the spurious trip rate.",
    ),
    Field::new(
        Upkeep,
        "component.*.test.partial.interval",
        "Partial test",
        TIME,
        Optional("730"),
        "The time between partial tests, such as a valve's partial stroke.",
    ),
    Field::new(
        Upkeep,
        "component.*.test.partial.coverage",
        "Partial coverage",
        PROBABILITY,
        Required("0.6"),
        "The share of hidden failures that the partial test finds.",
    ),
    Field::new(
        System,
        "demand_mode",
        "Demand mode",
        ValueType::Choice(&["low", "high"]),
        Default("low"),
        "high is more than one demand a year. The SIL band then follows the PFH, not the PFDavg.",
    )
    .common(),
    Field::new(
        Constraints,
        "target.pfh",
        "Target PFH",
        RATE,
        Optional("1e-7"),
        "The highest frequency of dangerous failures that a design may have.",
    )
    .common(),
];

pub const PATH: &[Field] = &[
Field::new(System, "path.*.initiator", "Initiating event", ValueType::Text, Required("demand"), "The event with which this path through an event tree begins."),
Field::new(System, "path.*.sequence", "Sequence", ValueType::Text, Required("damage"), "The sequence in which the path ends. Several paths may end in one."),
Field::new(System, "path.*.working", "Working", ValueType::Names, Optional(""), "The blocks and components that work along the path.").common(),
Field::new(System, "path.*.failed", "Failed", ValueType::Names, Optional(""), "The blocks and components that have failed along the path.").common(),
Field::new(System, "path.*.factor", "Factor", ValueType::Number(Dimension::Plain, Range::NON_NEGATIVE), Optional("1"), "Multiplies the path's probability: a branch's own chance, or the initiating event's frequency.").instead_of("formula"),
Field::new(System, "path.*.formula", "Factor's formula", ValueType::Formula, Optional(""), "The factor, from parameters.").instead_of("factor"),
Field::new(System, "path.*.steps", "Steps", ValueType::Names, Optional(""), "The words on the path's branches, in order. They only shape the drawing."),
Field::new(System, "sequence", "Main sequence", ValueType::Text, Optional(""), "The sequence that the answer, sweeps and ranges follow. Left empty: the likeliest that needs a failure.").common(),
];
