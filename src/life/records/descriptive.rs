//! The headings that are known to describe a record, and not to say what became of it. A heading that
//! is missing here costs a question or a warning, and never a wrong figure.

use super::role::{self, Role};
use crate::text::heading::Heading;
use crate::text::is_among;

/// These name a thing, which may be an asset that is repaired.
const NAMING: &str = "id,no,nr,row,index,unit,serial,sn,item,tag,name,asset,equipment,machine,pump,motor,engine,\
vehicle,part,component,position,location";
/// These sort things into kinds.
const SORTING: &str = "site,plant,area,line,train,building,maker,make,manufacturer,supplier,vendor,brand,model,batch,lot,size,\
material,group,fleet,customer,operator,technician,shift,cost,costs,price,currency,downtime,repair,year,month,priority,\
anlage,standort,hersteller,lieferant,kosten,werk";
/// These are conditions of a test, or readings.
const MEASURING: &str = "temperature,temp,celsius,voltage,volts,kv,load,stress,pressure,speed,weight,mass";
/// These belong to the paperwork of an order.
const CLERICAL: &str = "order,wo,wonum,ticket,notification,number,num,auftrag,meldung,ref,reference,prio,priorität,wopriority,\
center,centre,ctr,workctr,planner,crew,craft,trade,team,department,dept,supervisor,lead,owner,by,user,siteid,orgid,\
arbeitsplatz,planergruppe,criticality,abc,rank,week,quarter,period";
const NOTES: &str =
    "note,notes,comment,comments,remark,remarks,description,text,beschreibung,kurztext,bemerkung";
/// These dates tell when work was planned or filed.
const FILING: &str = "target,targstartdate,targcompdate,scheduled,sched,schedstart,schedfinish,planned,due,required,changed,\
changedate,statusdate,modified,updated,entered,closed,exported,printed,manufactured,built,purchased,delivered,shipped";

fn has_word_of(heading: &Heading, lists: &[&str]) -> bool {
    heading.name.split(' ').any(|word| lists.iter().any(|list| is_among(list, word)))
}

fn may_tell_outcome(heading: &Heading) -> bool {
    is_among(role::WORK_TYPES, &heading.name) || has_word_of(heading, &["status,state,failed,reason,result"])
}

pub fn is_descriptive(heading: &Heading) -> bool {
    !may_tell_outcome(heading) && has_word_of(heading, &[NAMING, SORTING, MEASURING, CLERICAL])
}

pub fn is_sorting(heading: &Heading) -> bool {
    has_word_of(heading, &[SORTING, MEASURING])
}

pub fn is_measuring(heading: &Heading) -> bool {
    has_word_of(heading, &[MEASURING])
}

/// Whether its numbers name or place a record. "No. of failures" counts something.
pub fn is_numbering(heading: &Heading) -> bool {
    has_word_of(
        heading,
        &[NAMING, CLERICAL, "site,plant,line,batch,lot,year,month,priority,shift,werk,group"],
    ) && !has_word_of(heading, &["of,cost,costs,hours,price,count,qty"])
}

pub fn is_note(heading: &Heading) -> bool {
    has_word_of(heading, &[NOTES])
}

pub fn is_filing(heading: &Heading) -> bool {
    has_word_of(heading, &[FILING])
}

/// Whether it heads the states that an order goes through.
pub fn is_of_states(heading: &Heading) -> bool {
    ["status", "state", "statut", "estado"].iter().any(|word| heading.name.contains(word))
}

/// Whether any role or any list here knows it.
pub fn is_known(heading: &Heading) -> bool {
    is_descriptive(heading)
        || is_note(heading)
        || is_filing(heading)
        || is_of_states(heading)
        || is_among(role::WORK_TYPES, &heading.name)
        || <Role as strum::VariantArray>::VARIANTS.iter().any(|role| role.rank(heading).is_some())
}
