//! `hazards::VERSION` must rise whenever stored extracts, streams, search text or the changes that they give change.

use super::*;
use crate::archive::prepare::Reading;
use crate::hazards::{Payload, VERSION};

/// The demo's telegrams, and every hazard's own samples as issued, corrected and cancelled.
fn samples() -> Vec<Vec<u8>> {
    let editions = |draft: Draft| [draft.clone().corrected(), draft.clone().cancelled(), draft];
    let demo = crate::synthetic::script(at(0)).into_iter().map(|cue| cue.xml);
    demo.chain(sample_drafts().flat_map(editions).map(|draft| draft.xml())).collect()
}

/// Each sample's extract and search text.
fn readings() -> Vec<(Extract, String)> {
    let (source, origin) = Default::default();
    let provenance = Provenance { source, origin, received: at(0), arrival: Arrival::Live };
    let read = |xml: &Vec<u8>| {
        let reading = Reading::of(xml, &"".into(), &provenance).unwrap();
        let mut extract = (*reading.extract).clone();
        // The synthetic polygons come from sines, whose last digit may differ by platform.
        if let Payload::Ash(ash) = &mut extract.payload {
            let falls = ash.periods.iter_mut().flat_map(|period| &mut period.falls);
            falls.for_each(|fall| fall.polygons.clear());
        }
        (extract, reading.search)
    };
    samples().iter().map(read).collect()
}

/// If this fails, raise `hazards::VERSION`, unless only the samples changed. Then put the new pair here.
#[test]
fn the_extract_version_rises_when_extracts_change() {
    let stored = |(extract, search): (Extract, String)| {
        let streams = (extract.streams(), extract.last_stream(), extract.is_short_lived());
        postcard::to_stdvec(&(&extract, streams, search)).unwrap()
    };
    let mut all: Vec<u8> = readings().into_iter().flat_map(stored).collect();
    let (_folder, mut archive) = scratch_archive();
    archive
        .write(&Vec::from_iter(sample_drafts().map(|it| document(it.xml(), Arrival::Import))))
        .unwrap();
    for mut step in crate::changes::tests::by_whole_boards(&archive) {
        // These rows hold coordinates, whose last digit may differ by platform.
        step.changes.retain(|it| it.change.row.category() != crate::hazards::Category::Typhoons);
        let stored = step.to_stored();
        all.extend([stored.periods, stored.changes].concat());
    }
    all.extend(include_bytes!("../derived.sql"));
    assert_eq!((VERSION, &crate::telegram::id(&all)[..12]), (6, "72d5a1418226"));
}

#[test]
fn every_kind_of_extract_has_a_sample() {
    let mut extracts: Vec<_> = readings().into_iter().map(|(extract, _)| extract).collect();
    extracts.retain(|extract| extract.payload != Payload::Nothing);
    let kinds = |extracts: &[Extract]| -> std::collections::HashSet<_> {
        extracts.iter().map(|it| std::mem::discriminant(&it.payload)).collect()
    };
    let mut every_kind = crate::golden::assert_pinned::<Extract>("extracts.jsonl");
    every_kind.retain(|extract| extract.payload != Payload::Nothing);
    assert_eq!(kinds(&extracts), kinds(&every_kind));
}
