//! An ordinary day's traffic. Every ten minutes it has a summary of all 1,805 areas in which two
//! prefectures have changed, those prefectures' own telegrams, and two others.

use std::sync::LazyLock;

use hinomi::internals::places::Point;
use hinomi::internals::synthetic::{Draft, Quake};
use jiff::{SignedDuration, Timestamp};
use rayon::prelude::*;

use super::traffic::{REGIONS, warning};

/// Of ten minutes.
pub const SLOTS: i64 = 144;
const SLOT: SignedDuration = SignedDuration::from_mins(10);
/// A midnight in Japan. Every other day is this one with its dates changed, which is quicker than writing it.
const MODEL_DAY: Timestamp = Timestamp::constant(1_786_546_800, 0);

static MODEL: LazyLock<Vec<Vec<Vec<u8>>>> =
    LazyLock::new(|| (0..SLOTS).into_par_iter().map(drafts_of).collect());

/// The number of the last slot that is over.
pub fn slot_before(time: Timestamp) -> i64 {
    time.duration_since(MODEL_DAY).as_secs() / SLOT.as_secs() - 1
}

pub fn time_of(slot: i64) -> Timestamp {
    MODEL_DAY + SLOT * slot as i32
}

/// The summary first.
pub fn telegrams(slot: i64) -> impl Iterator<Item = Vec<u8>> {
    MODEL[slot.rem_euclid(SLOTS) as usize].iter().map(move |xml| moved(xml, slot.div_euclid(SLOTS)))
}

/// Stands in for a summary where only the number of rows matters.
pub fn small_summary(slot: i64) -> Vec<u8> {
    let cities = REGIONS.values().flat_map(|(_, cities)| cities).take(12);
    let cities: Vec<_> = cities.map(|it| (it.0, it.1, time_of(slot - 1), &["14"][..])).collect();
    Draft::summary(time_of(slot), &cities).xml()
}

fn moved(xml: &[u8], days: i64) -> Vec<u8> {
    let mut xml = xml.to_vec();
    for format in [">%Y-%m-%dT", ">%Y%m%d"] {
        let date = |day: i64| (time_of(day * SLOTS + SLOTS / 2)).strftime(format).to_string();
        let dates: Vec<_> = (-2..=2).map(|day| (date(day), date(day + days))).collect();
        for start in Vec::from_iter(memchr::memmem::find_iter(&xml, b">2026")) {
            if let Some((_, to)) = dates.iter().find(|it| xml[start..].starts_with(it.0.as_bytes()))
            {
                xml[start..][..to.len()].copy_from_slice(to.as_bytes());
            }
        }
    }
    xml
}

fn changes_at(slot: i64, region: usize) -> bool {
    slot.rem_euclid(SLOTS) as usize % REGIONS.len().div_ceil(2) == region / 2
}

/// Rain, wind and the rest, as the telegrams of `slot` have them. Neighbours are mostly alike.
fn kinds(slot: i64, region: usize, city: usize) -> [&'static str; 3] {
    let seed = (slot.rem_euclid(SLOTS) as usize * 100 + region) * 100 + city / 4;
    let mut random = fastrand::Rng::with_seed(seed as u64);
    let mut maybe = |percent, code| if random.u8(..100) < percent { code } else { "" };
    [maybe(2, "03").max(maybe(10, "10")), maybe(37, "15"), maybe(62, "14")]
}

fn summary(slot: i64) -> Draft {
    let mut cities = Vec::new();
    for (region, (_, named)) in REGIONS.values().enumerate() {
        let changed =
            (1..).map(|back| slot - back).find(|it| changes_at(*it, region)).expect("a slot");
        for (city, (code, name)) in named.iter().enumerate() {
            let mut steps = kinds(changed, region, city).to_vec();
            steps.retain(|it| !it.is_empty());
            cities.push((*code, *name, time_of(changed) + SLOT / 2, steps));
        }
    }
    let cities: Vec<_> = cities.iter().map(|it| (it.0, it.1, it.2, &it.3[..])).collect();
    Draft::summary(time_of(slot), &cities)
}

fn drafts_of(slot: i64) -> Vec<Vec<u8>> {
    let (time, n) = (time_of(slot) + SLOT / 2, slot as usize);
    let mut drafts = vec![summary(slot)];
    for (region, code) in REGIONS.keys().enumerate().filter(|(it, _)| changes_at(slot, *it)) {
        for (type_code, part) in [("VPWW55", 0), ("VPWW58", 1), ("VPWW61", 2), ("VPWW54", 2)] {
            drafts.push(warning(type_code, time, code, |city| kinds(slot, region, city)[part]));
        }
    }
    let quiet = ["VPWW56", "VPWW57", "VPWW59", "VPWW60"][n / REGIONS.len() % 4];
    drafts.push(warning(
        quiet,
        time,
        REGIONS.keys().nth(n % REGIONS.len()).expect("a region"),
        |_| "",
    ));
    let point = Point { lat: 35.6, lon: 140.1 };
    let quake = Quake { time, epicentre: ("341", "千葉県北西部"), point, magnitude: 4.2 };
    let ash = [("4620100", "72", 0), ("4621400", "71", 0)];
    drafts.extend(match n % 12 {
        0 => Some(Draft::quake(time, quake, &[("1221900", "3"), ("1222500", "2")], "0215")),
        2 => Some(Draft::eruption(time, "506", time, (1500, "南東"))),
        4 => Some(Draft::volcano_status(time, &[("506", "13")])),
        6 | 8 | 10 => Some(Draft::ash("VFVO54", time, "506", time, &ash)),
        _ => None,
    });
    drafts.iter().map(Draft::xml).collect()
}
