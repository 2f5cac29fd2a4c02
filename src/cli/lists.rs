//! `sparewise sessions` and `sparewise themes`.

use super::console;
use crate::error::Result;
use crate::export::text;
use crate::store::session::Session;
use crate::store::{Listed, Store};
use crate::study::report::{Datum, Table};
use crate::text::decode::source_name;

pub fn sessions() -> Result<()> {
    let store = Store::of_user()?;
    let row = |listed: &Listed| {
        let about =
            Session::read(&listed.path).map_or_else(|error| error.brief(), |(session, _)| session.about());
        [listed.name.clone(), listed.age(), about].map(Datum::Text).into()
    };
    let rows: Vec<Vec<Datum>> = store.sessions().iter().map(row).collect();
    if rows.is_empty() {
        console::tell(
            "note",
            &format!(
                "there are no sessions in {} yet; Ctrl-S in the dashboard saves one",
                source_name(&store.subfolder("sessions"))
            ),
        );
        return Ok(());
    }
    console::print(&text::table(&Table::new("", &["Name", "Saved", "Last result"], rows)))
}

pub fn themes() -> Result<()> {
    let store = Store::of_user()?;
    let (themes, faults) = store.themes();
    let settings = store.settings();
    let is_chosen =
        |name: &str| settings.as_ref().is_ok_and(|settings| settings.theme.eq_ignore_ascii_case(name));
    let rows = themes.iter().map(|theme| {
        [theme.name.as_str(), if is_chosen(&theme.name) { "yes" } else { "" }, &theme.about]
            .map(Datum::text)
            .into()
    });
    console::print(&text::table(&Table::new("", &["Name", "In use", "About"], rows.collect())))?;
    faults
        .iter()
        .chain(settings.as_ref().err())
        .for_each(|fault| console::tell("warning", &fault.to_string()));
    Ok(())
}
