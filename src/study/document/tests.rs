use super::*;
use crate::kinds::{examples, kind_of, lattice, standby};
use crate::study::schema::value;
use crate::study::schema::value::Value;

fn lattice_paper() -> Document {
    lattice::KIND.examples[0].document().unwrap()
}

fn complaint(text: &str) -> String {
    let read =
        Document::parse(text, "wall.toml").and_then(|document| kind_of(&document)?.validate(&document));
    read.unwrap_err().to_string()
}

#[test]
fn every_example_is_valid_and_is_written_back_as_it_was() {
    for (study, example) in examples() {
        let document = example.document().unwrap();
        study.validate(&document).unwrap();
        assert_eq!(document.text(), example.text);
    }
}

#[test]
fn an_edit_changes_its_value_and_nothing_else() {
    let mut document = lattice_paper();
    document.set(lattice::KIND.schema, "COST.failure", "250").unwrap();
    assert_eq!(document.text(), lattice_paper().text().replace("failure = 100", "failure = 250"));
}

#[test]
fn setting_a_key_removes_its_alternative() {
    let mut document = lattice_paper();
    document.set(lattice::KIND.schema, "life.mtbf", "2 wk").unwrap();
    let inputs = lattice::KIND.validate(&document).unwrap();
    assert_eq!((inputs.has("life.rate"), inputs.optional("life.mtbf")), (false, Some(336.0)));
}

#[test]
fn a_copied_item_keeps_its_place_through_a_save() {
    let mut document = standby::KIND.examples[0].document().unwrap();
    document.remove("at");
    document.duplicate_item("subsystem.2");
    document.remove("subsystem.5");
    let inputs = standby::KIND.validate(&Document::parse(&document.text(), "").unwrap()).unwrap();
    let names: Vec<_> =
        (1..=5).map(|place| inputs.typed(&format!("subsystem.{place}.name")).unwrap()).collect();
    assert_eq!(names, ["1", "2", "2", "3", "5"]);
}

#[test]
fn letter_case_and_copied_spaces_do_not_matter() {
    let clean = standby::KIND.examples[1].text;
    let copied = clean
        .replace("kind = \"standby\"", "Kind =\u{a0}\"STANDBY\"")
        .replace("= true", "= TRUE")
        .replace("\"active\"", "\"Active\"");
    let values = |text: &str| {
        let document = Document::parse(text, "").unwrap();
        let inputs = kind_of(&document).unwrap().validate(&document).unwrap();
        inputs.entries()[1..].iter().map(|entry| (entry.key.clone(), entry.value.clone())).collect::<Vec<_>>()
    };
    assert_eq!(values(&copied), values(clean));
}

#[test]
fn errors_give_the_file_the_line_the_key_and_what_is_valid() {
    let paper = lattice_paper().text();
    for (from, to, expected) in [
        (
            "rate = 0.02",
            "rate = -1",
            "wall.toml, line 9: life.rate: -1 is not valid; it must be a rate above 0",
        ),
        (
            "failure = 100",
            "falure = 100",
            "wall.toml, line 12: cost.falure: unknown key in a lattice study; did you mean cost.failure?",
        ),
        ("block = [3, 3]", "block = [3, 6]", "wall.toml, line 5: block: "),
        ("\"lattice\"", "“lattice”", "wall.toml, line 2: "),
        ("size = [5, 5]", "format = 2\nsize = [5, 5]", "wall.toml, line 4: format: "),
    ] {
        let message = complaint(&paper.replacen(from, to, 1));
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn varied_inputs_are_those_of_the_edited_file() {
    let schema = lattice::KIND.schema;
    let mut document = lattice_paper();
    let edits = [
        ("cost.failure", "250"),
        ("life.mtbf", "336"),
        ("design.1.block", "2 × 3"),
        ("design.1.unit_cost", "4"),
    ];
    let change = |(key, typed): (&str, &str)| Change {
        key: key.to_owned(),
        value: value::parse(schema.field(key).unwrap().value_type, typed).unwrap(),
    };
    let inputs = Inputs::read(schema, &document).unwrap();
    let varied = inputs.with(&edits.map(change)).unwrap();
    edits.iter().for_each(|(key, typed)| document.set(schema, key, typed).unwrap());
    let values = |inputs: &Inputs| {
        let entries = inputs
            .entries()
            .iter()
            .map(|entry| (entry.key.clone(), (entry.value.clone(), entry.typed.clone())));
        (entries.collect::<std::collections::BTreeMap<_, _>>(), inputs.items("design").to_vec())
    };
    assert_eq!(values(&varied), values(&Inputs::read(schema, &document).unwrap()));
    for (key, value) in [
        ("life.rate", Value::Number(-1.0)),
        ("life.rate", Value::Count(1)),
        ("design.2.unit_cost", Value::Number(1.0)),
    ] {
        assert!(
            inputs.with(&[Change { key: key.to_owned(), value }]).unwrap_err().to_string().starts_with(key)
        );
    }
}

#[test]
fn no_edit_takes_a_comment_away() {
    let text = r##"# the yard
kind = "lattice"
name = "# no comment"
size = [ # as built
    5, # rows
    5,
]
block = [3, 3]
# from the 2019 audit
at.interval = 26 # agreed with operations

[life]
# from the data sheet
rate = 0.02 # per hour

[cost]
failure = 100
unit = 1
preventive = 0.1

# the wide lens
[[design]]
block = [2, 2] # two by two
unit_cost = 1
"##;
    let edits: [&dyn Fn(&mut Document); 5] = [
        &|document| document.set(lattice::KIND.schema, "life.mtbf", "50").unwrap(),
        &|document| document.set(lattice::KIND.schema, "size", "6x6").unwrap(),
        &|document| document.set(lattice::KIND.schema, "at.interval", "").unwrap(),
        &|document| document.set(lattice::KIND.schema, "name", "").unwrap(),
        &|document| document.remove("design.1"),
    ];
    let mut document = Document::parse(text, "").unwrap();
    for edit in edits {
        edit(&mut document);
        lattice::KIND.validate(&Document::parse(&document.text(), "").unwrap()).unwrap();
        for comment in text.lines().filter_map(|line| line.find("# ").map(|start| &line[start..])) {
            let times = document.text().matches(comment).count();
            assert!(times == 1 || comment.contains("no comment"), "{comment} in\n{}", document.text());
        }
    }
    let edited = document.text();
    assert!(
        edited.contains("[life]\n# from the data sheet\n# per hour\nmtbf = 50\n")
            && !edited.contains("no comment"),
        "{edited}"
    );
}

#[test]
fn a_starter_value_stays_marked_inside_an_inline_table() {
    for (text, key) in [
        (
            "kind = \"system\"\n[component.a]\nlife = { distribution = \"weibull\" } # worn\nunits = 2\n[cost]\nfailure = 1\n",
            "component.a.life.shape",
        ),
        ("kind = \"system\"\n[component.a]\nunits = 2 # worn\n", "component.a.life.rate"),
        (
            "kind = \"standby\"\n[[subsystem]] # worn\nparts = [{ reliability = 0.9 }]\nname = \"a\"\n[[subsystem]]\nname = \"b\"\n",
            "subsystem.1.parts.1.uses.kg",
        ),
    ] {
        let mut document = Document::parse(text, "").unwrap();
        let schema = crate::kinds::kind_of(&document).unwrap().schema;
        let before = Inputs::read(schema, &document).unwrap().entries().len();
        document.set_starter(schema, key, "2").unwrap();
        let text = document.text();
        let inputs = Inputs::read(schema, &Document::parse(&text, "").unwrap()).unwrap();
        assert!(
            inputs.is_starter(key) && inputs.entries().len() == before + 1 && text.contains("# worn"),
            "{text}"
        );
    }
}
