//! Stored digests and search text are trusted while `hazards::VERSION` stands.

use super::*;
use crate::archive::prepare::Reading;
use crate::hazards::{Content, Digest, VERSION};

/// The demo's telegrams, and every hazard's own samples as issued, corrected and cancelled.
fn samples() -> Vec<Vec<u8>> {
    let editions = |draft: Draft| [draft.clone().corrected(), draft.clone().cancelled(), draft];
    let demo = crate::synthetic::script(at(0)).into_iter().map(|cue| cue.xml);
    demo.chain(sample_drafts().flat_map(editions).map(|draft| draft.xml())).collect()
}

/// Each sample's digest and search text.
fn readings() -> Vec<(Digest, String)> {
    let (source, origin) = Default::default();
    let provenance = Provenance { source, origin, received: at(0), arrival: Arrival::Live };
    let read = |xml: &Vec<u8>| {
        let reading = Reading::of(xml, &"".into(), &provenance).unwrap();
        let mut digest = (*reading.digest).clone();
        // The drill's polygons come from sines, whose last digit may differ by platform.
        if let Content::Ash(ash) = &mut digest.content {
            let falls = ash.periods.iter_mut().flat_map(|period| &mut period.falls);
            falls.for_each(|fall| fall.polygons.clear());
        }
        (digest, reading.search)
    };
    samples().iter().map(read).collect()
}

/// If this fails, raise `hazards::VERSION`, unless only the samples changed. Then put the new pair here.
#[test]
fn the_digest_version_rises_when_digests_change() {
    let stored = |(digest, search): (Digest, String)| {
        [postcard::to_stdvec(&digest).unwrap(), search.into_bytes()].concat()
    };
    let mut all: Vec<u8> = readings().into_iter().flat_map(stored).collect();
    all.extend(include_bytes!("../derived.sql"));
    assert_eq!((VERSION, &crate::telegram::id(&all)[..12]), (5, "241c32abf8f3"));
}

#[test]
fn every_kind_of_digest_has_a_sample() {
    let mut digests: Vec<_> = readings().into_iter().map(|(digest, _)| digest).collect();
    digests.retain(|digest| digest.content != Content::Nothing);
    let kinds = |digests: &[Digest]| -> std::collections::HashSet<_> {
        digests.iter().map(|it| std::mem::discriminant(&it.content)).collect()
    };
    let mut every_kind = crate::golden::assert_pinned::<Digest>("digests.jsonl");
    every_kind.retain(|digest| digest.content != Content::Nothing);
    assert_eq!(kinds(&digests), kinds(&every_kind));
}
