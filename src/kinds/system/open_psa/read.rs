//! From a model's files to a study file.

use std::path::PathBuf;

use toml_edit::Value;

use super::definitions::Definitions;
use super::reader::Reader;
use super::{event_trees, files};
use crate::error::Result;
use crate::kinds::system::plan::YEAR;
use crate::study::document::Document;
use crate::study::kind::Load;
use crate::study::schema::value_type::MAX_TEXT;
use crate::text::clip;

pub fn read(paths: &[PathBuf], load: Load) -> Result<Document> {
    let files = files::load_all(paths, load)?;
    let parsed = files.iter().map(|file| Ok((file, file.parse()?))).collect::<Result<Vec<_>>>()?;
    let mut reader = Reader::new(Definitions::of(&parsed, paths.len())?);
    (0..reader.definitions.all.len()).try_for_each(|place| reader.definition(place))?;
    let walked = event_trees::add_paths(&mut reader)?;
    let name_of = |tag: &str| {
        parsed
            .iter()
            .flat_map(|(_, document)| document.root_element().children())
            .find(|node| node.has_tag_name(tag))?
            .attribute("name")
    };
    let mut head = "kind = \"system\"\n".to_owned();
    if let Some(name) = name_of("define-event-tree").or(name_of("define-fault-tree")) {
        head += &format!("name = {}\n", Value::from(clip(name, MAX_TEXT / 2)));
    }
    let trees = parsed.iter().flat_map(|(_, document)| document.root_element().children());
    let trees: Vec<&str> = trees
        .filter(|node| node.has_tag_name("define-fault-tree"))
        .filter_map(|node| node.attribute("name"))
        .collect();
    // One tree's name is the study's.
    if trees.len() + usize::from(name_of("define-event-tree").is_some()) > 1 && !trees.is_empty() {
        head += &format!("fault_trees = {}\n", trees.into_iter().collect::<Value>());
    }
    if let Some(top) = reader.only_top().filter(|_| walked.paths == 0) {
        head += &format!("top = {}\n", Value::from(top));
    }
    // The format's mission is a year, however long the tests are apart.
    if reader.longest_test > YEAR && !reader.text.starts_with("mission_time") {
        head += &format!("mission_time = {YEAR}\n");
    }
    if reader.is_qualitative {
        head += "cut_sets.only = true\n";
    }
    let mut document = Document::parse(&(head + &reader.text), files.first().map_or("", |file| &file.name))?
        .converted_from(reader.origins);
    document.notes.extend(walked.notes);
    Ok(document)
}

#[cfg(test)]
mod tests {
    use super::*;

    use proptest::prelude::*;
    const MODEL: &str = r#"<opsa-mef> <define-fault-tree name="t"> <define-gate name="g"> <atleast min="2"> <event name="a"/> <not> <gate name="c.h"/> </not> <event name="m"/> </atleast> </define-gate>
<define-component name="c" role="private"> <define-gate name="h"> <xor> <event name="a"/> <event name="n"/> </xor> </define-gate> </define-component> </define-fault-tree>
<define-CCF-group name="x" model="MGL"> <members> <basic-event name="m"/> <basic-event name="n"/> </members> <distribution> <parameter name="p"/> </distribution> <factor level="2"> <float value="0.1"/> </factor> </define-CCF-group>
<model-data> <define-parameter name="p"> <beta-deviate> <int value="2"/> <int value="9"/> </beta-deviate> </define-parameter>
<define-basic-event name="a"> <periodic-test> <parameter name="p"/> <int value="2"/> <int value="900"/> <int value="9"/> <system-mission-time/> </periodic-test> </define-basic-event> </model-data> </opsa-mef>"#;

    fn unavailability(text: &str) -> Result<f64> {
        let document = read(&["m.xml".into()], &|_| Ok(text.to_owned()))?;
        let kind = crate::kinds::kind_of(&document)?;
        Ok(kind.solve(&kind.validate(&document)?, &crate::search::NoMonitor)?.score().value.number().unwrap())
    }

    proptest! {
            #![proptest_config(crate::numeric::property_cases(600))]
            #[test]
            fn a_damaged_model_is_refused_or_gives_a_probability(
                edits in prop::collection::vec((0..999usize, 0..999usize, 0..14usize), 0..3),
            ) {
                let mut pieces: Vec<&str> = MODEL.split('"').collect();
                let is_whole = edits.is_empty();
                for (place, other, new) in edits {
                    let place = place % pieces.len();
    let other = other % pieces.len();
                    pieces[place] = ["", "0", "-1", "1e300", "1e-300", "NaN", "g", "p", "é.'", "99999999999"]
                        .get(new)
                        .copied()
                        .unwrap_or(pieces[other]);
                }
                match unavailability(&pieces.join("\"")) {
                    Ok(chance) => assert!((0.0..=1.0).contains(&chance)),
                    Err(error) => assert!(!is_whole && matches!(error, crate::Error::Input(_)), "{error}"),
                }
            }
        }
}
