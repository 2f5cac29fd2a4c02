pub struct Overrides {
    pub ascii: bool,
    pub no_mouse: bool,
    pub theme: Option<String>,
}
pub fn run(
    _: crate::store::Store,
    _: Option<crate::store::source::Source>,
    _: Overrides,
) -> crate::Result<()> {
    Ok(())
}
