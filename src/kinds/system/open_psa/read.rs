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
    if let Some(top) = reader.only_top().filter(|_| walked.paths == 0) {
        head += &format!("top = {}\n", Value::from(top));
    }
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
