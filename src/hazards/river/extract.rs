//! The extract of a river's flood forecast.

use crate::hazards::prelude::*;
use crate::places::prefecture_of;
use crate::telegram::river::Report;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct River {
    pub river: CodeName,
    pub kind: CodeName,
    /// Whether the river has only now reached this level.
    pub is_onset: bool,
    /// The towns that a flood would reach, or has reached. Some telegrams name none.
    pub towns: Vec<CodeName>,
    pub prefectures: Vec<CodeName>,
    /// The towns that the flood is heading for. `None` until the river has flooded.
    pub flooded: Option<Vec<Text>>,
}

impl River {
    pub fn of(body: &Report) -> Self {
        let target = body.target.as_ref();
        let river = target.map(|it| CodeName::new(&it.code, &it.name)).unwrap_or_default();
        let kind = target.map(|it| CodeName::new(&it.kind.code, &it.kind.name)).unwrap_or_default();
        let escapes: Vec<_> = body.suppositions().filter(|it| it.is_of_escaped_water()).collect();
        let condition = target.and_then(|it| it.kind.condition.as_deref()).unwrap_or_default();
        let has_escaped = !escapes.is_empty()
            || !body.flooded_waters.is_empty()
            || [condition, &kind.name].iter().any(|name| name.contains("氾濫発生"));
        let flooded =
            escapes.iter().flat_map(|it| &it.districts).filter_map(|it| it.city.code.clone());
        // DMDATA's JSON lacks the prefectures, but a river that a prefecture manages has that prefecture's code prefix.
        let manager = river.code.get(..2).map(|code| format!("{code}0000"));
        let manager = manager.and_then(|code| Some(CodeName::new(&code, prefecture_of(&code)?.ja)));
        let prefectures = match body.prefectures.is_empty() {
            true => Vec::from_iter(manager),
            false => body.prefectures.clone(),
        };
        let towns = body.cities();
        Self {
            prefectures: if towns.is_empty() { prefectures } else { Vec::new() },
            flooded: has_escaped.then(|| flooded.collect()),
            is_onset: condition.ends_with("（発表）"),
            river,
            kind,
            towns,
        }
    }

    /// `None` once lifted.
    pub fn severity(&self) -> Option<Severity> {
        match self.kind.code.as_bytes() {
            b"10" | b"" => None,
            [b'2', _] => Some(Severity::Advisory),
            [b'3', _] => Some(Severity::Warning),
            [b'4', _] => Some(Severity::Urgent),
            [b'5', _] => Some(Severity::Emergency),
            _ => Some(Severity::Unknown),
        }
    }
}

impl PayloadRules for River {
    fn subjects(&self, _: &Extract) -> Vec<Text> {
        Vec::new()
    }

    fn places(&self) -> Vec<&CodeName> {
        self.towns.iter().chain(&self.prefectures).collect()
    }

    /// The board reads back to the last lifting.
    fn depth(&self) -> usize {
        if self.severity().is_some() { usize::MAX } else { 1 }
    }
}
