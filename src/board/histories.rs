//! Groups telegrams, given in any order, into the history of each stream.

use std::sync::Arc;

use foldhash::{HashMap, HashMapExt};

use crate::hazards::{Extract, Moment, StreamHistory, Text};

pub fn of(telegrams: &[Arc<Extract>], moment: Moment) -> Vec<StreamHistory> {
    let mut eligible: Vec<&Arc<Extract>> = telegrams.iter().collect();
    eligible.retain(|extract| extract.is_drill() == moment.drill && extract.press <= moment.cutoff);
    eligible.sort_by(|a, b| b.order().cmp(&a.order()));
    eligible.dedup_by(|a, b| a.id == b.id);
    let mut streams: HashMap<Text, Vec<&Arc<Extract>>> = HashMap::new();
    for extract in eligible {
        for stream in extract.streams() {
            streams.entry(stream).or_default().push(extract);
        }
    }
    let history = |(key, own): (&Text, &Vec<&Arc<Extract>>)| {
        let (scope, mut all) = (own[0].scope_stream(), own.clone());
        if let Some(of_scope) = streams.get(&scope).filter(|_| scope != *key) {
            all.extend(of_scope.iter().filter(|extract| extract.is_cancellation()));
            all.sort_by(|a, b| b.order().cmp(&a.order()));
        }
        StreamHistory::of(all.into_iter().cloned(), 0)
    };
    streams.iter().map(history).collect()
}
