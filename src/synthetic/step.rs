//! The short notation for how a warning or a level moves.

#[derive(Clone, Copy, Debug)]
pub struct Step<'a> {
    pub before: Option<&'a str>,
    pub after: Option<&'a str>,
    /// Written as a trailing `+`. VPWW53 and VPWW54 then announce a likely upgrade.
    pub rising: bool,
}

impl<'a> Step<'a> {
    pub fn parse(text: &'a str) -> Self {
        let codes = text.trim_end_matches('+');
        let (before, after) = codes.split_once('>').unwrap_or(("", codes));
        let filled = |code: &'a str| (!code.is_empty()).then_some(code);
        Self { before: filled(before), after: filled(after), rising: codes != text }
    }

    /// The code in the telegram. A lifted warning keeps the code that it had.
    pub fn code(&self) -> &'a str {
        self.after.or(self.before).unwrap_or("00")
    }

    pub fn changes(&self) -> bool {
        self.before != self.after
    }

    pub fn status(&self) -> &'static str {
        match self.after {
            None => "解除",
            Some(_) if self.changes() => "発表",
            Some(_) => "継続",
        }
    }
}
