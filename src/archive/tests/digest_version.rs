//! Stored digests and search text are trusted while `hazards::VERSION` stands.

use super::*;
use crate::archive::prepare::Reading;
use crate::hazards::{Content, Digest, HAZARDS, VERSION};

/// The demo's telegrams, and one of each kind that the demo lacks.
fn samples() -> Vec<Vec<u8>> {
    let track = [(0, 33.0, 140.0, 300), (24, 35.5, 140.0, 90)];
    let ash = |type_code| Draft::ash(type_code, at(5), SAKURAJIMA, at(0), &[(TARUMIZU, "70", 0)]);
    let drafts = [
        ash("VFVO53"),
        ash("VFVO54"),
        Draft::ash_warning(at(0), SAKURAJIMA, &[(TARUMIZU, "02")]),
        Draft::marine_warning(at(0), SAKURAJIMA, ("6020", "鹿児島海域"), true),
        Draft::outlook(at(0), CHIBA, &[(ICHIHARA.0, ICHIHARA.1, &[("rain", "23454321")])]),
        chiba("VPWW54", 0, &["03"]),
        chiba("VPWW55", 0, &["03"]).corrected(),
        chiba("VPWW55", 0, &["03"]).cancelled(),
        Draft::megaquake(at(0), Some("130")),
        Draft::tornado("VPHW51", at(0), CHIBA, &[(ICHIHARA, true), (KIMITSU, false)])
            .sighted_in(CHIBA),
        Draft::typhoon(at(0), &track, ""),
        Draft::notice("VPFJ50", at(0), "大雨に関する千葉県気象情報"),
    ];
    let demo = crate::drill::script(at(0)).into_iter().map(|cue| cue.xml);
    demo.chain(drafts.iter().map(Draft::xml)).collect()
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

/// If this fails, raise `hazards::VERSION`, and then put the new pair here.
#[test]
fn the_digest_version_rises_when_digests_change() {
    let stored = |(digest, search): (Digest, String)| {
        [postcard::to_stdvec(&digest).unwrap(), search.into_bytes()].concat()
    };
    let mut all: Vec<u8> = readings().into_iter().flat_map(stored).collect();
    all.extend(include_bytes!("../derived.sql"));
    assert_eq!((VERSION, &crate::telegram::id(&all)[..12]), (5, "80aa1a87523c"));
}

#[test]
fn every_hazard_and_every_kind_of_digest_has_a_sample() {
    let mut digests: Vec<_> = readings().into_iter().map(|(digest, _)| digest).collect();
    digests.retain(|digest| digest.content != Content::Nothing);
    for (number, hazard) in HAZARDS.iter().enumerate() {
        let is_of_hazard = |digest: &Digest| {
            let own = crate::hazards::type_of(&digest.type_code).unwrap();
            hazard.telegrams().types.iter().any(|it| it.code == own.code)
        };
        assert!(digests.iter().any(is_of_hazard), "HAZARDS[{number}] has no sample");
    }
    let kinds = |digests: &[Digest]| -> std::collections::HashSet<_> {
        digests.iter().map(|it| std::mem::discriminant(&it.content)).collect()
    };
    let mut every_kind = crate::golden::assert_pinned::<Digest>("digests.jsonl");
    every_kind.retain(|digest| digest.content != Content::Nothing);
    assert_eq!(kinds(&digests), kinds(&every_kind));
}
