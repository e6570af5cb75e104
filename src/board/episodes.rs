//! From any heap of telegrams to the episode of each stream.

use std::sync::Arc;

use foldhash::{HashMap, HashMapExt};

use crate::hazards::{Digest, Episode, Moment, Text};

pub fn of(telegrams: &[Arc<Digest>], moment: Moment) -> Vec<Episode> {
    let mut counted: Vec<&Arc<Digest>> = telegrams.iter().collect();
    counted.retain(|digest| digest.is_drill() == moment.drill && digest.press <= moment.horizon);
    counted.sort_by(|a, b| b.order().cmp(&a.order()));
    counted.dedup_by(|a, b| a.id == b.id);
    let mut streams: HashMap<Text, Vec<&Arc<Digest>>> = HashMap::new();
    for digest in counted {
        for stream in digest.streams() {
            streams.entry(stream).or_default().push(digest);
        }
    }
    let episode = |(key, own): (&Text, &Vec<&Arc<Digest>>)| {
        let (scope, mut all) = (own[0].scope_stream(), own.clone());
        if let Some(bare) = streams.get(&scope).filter(|_| scope != *key) {
            all.extend(bare.iter().filter(|digest| digest.is_cancellation()));
            all.sort_by(|a, b| b.order().cmp(&a.order()));
        }
        Episode::of(all.into_iter().cloned(), 0)
    };
    streams.iter().map(episode).collect()
}
