//! The handover report's changes, gaps and formats, over a real archive.

use super::*;
use crate::archive::{CompleteRange, Evidence};
use crate::places::{municipalities, resolve_with_rivers};
use crate::testing::*;

fn archive_of(drafts: &[Draft]) -> (tempfile::TempDir, Archive) {
    let (folder, mut archive) = scratch_archive();
    import(&mut archive, drafts);
    (folder, archive)
}

fn request(place: &str, (since, until): (i64, i64)) -> Request {
    let places = Places::only((!place.is_empty()).then(|| resolve(place).unwrap())).or_everywhere();
    Request {
        places,
        sites: Arc::default(),
        since: Some(at(since)),
        until: Some(at(until)),
        drill: false,
        lang: Lang::En,
    }
}

fn written(archive: &mut Archive, request: Request, format: Format) -> String {
    let report = Report::new(archive, request, at(100_000)).unwrap();
    String::from_utf8(report.write(format).unwrap()).unwrap()
}

fn text(drafts: &[Draft], place: &str, period: (i64, i64)) -> String {
    written(&mut archive_of(drafts).1, request(place, period), Format::Text)
}

/// The lines under "Changes", each without its date.
fn listed(drafts: &[Draft], place: &str, period: (i64, i64)) -> Vec<String> {
    let text = text(drafts, place, period);
    let lines = text.lines().skip_while(|it| *it != "== Changes ==").skip(1);
    lines.map_while(|it| Some(it.strip_prefix("08-")?[3..].to_owned())).collect()
}

/// The time and the verb of each line under "Changes".
fn verbs(drafts: &[Draft], place: &str, period: (i64, i64)) -> Vec<String> {
    let short = |line: &String| line.split(" | ").take(2).collect::<Vec<_>>().join(" ");
    listed(drafts, place, period).iter().map(short).collect()
}

fn mark_complete(archive: &mut Archive, location: &str, from: i64, through: i64) {
    write_ranges(archive, location, at(from), Evidence::Whole(at(through)));
}

fn write_ranges(archive: &mut Archive, location: &str, from: Timestamp, evidence: Evidence) {
    let range = |category| {
        Write::Reception(CompleteRange { category, location: location.into(), from, evidence })
    };
    archive.write(&Category::ALL.map(range)).unwrap();
}

fn gaps(archive: &mut Archive, period: (i64, i64), now: i64) -> Vec<(&'static str, i64, i64)> {
    let report = Report::new(archive, request("市原市", period), at(now)).unwrap();
    let minute = |time: Timestamp| time.duration_since(at(0)).as_mins();
    report.gaps.iter().map(|it| (it.cause.name(), minute(it.from), minute(it.to))).collect()
}

fn storm() -> [Draft; 4] {
    [(-60, "10"), (10, "10>03"), (20, "03>43"), (30, "43>43")]
        .map(|(minute, step)| chiba("VPWW55", minute, &[step]))
}

#[test]
fn the_japanese_text_is_ready_for_a_log() {
    let request = Request { lang: Lang::Ja, ..request("市原市", (0, 60)) };
    let text = written(&mut archive_of(&storm()).1, request, Format::Text);
    for part in [
        "対象: 千葉県 市原市\n期間: 2026年8月13日 20:00 ～ 2026年8月13日 21:00（日本時間）\n",
        "（8月13日 21:00 時点）\nレベル４大雨危険警報　8月13日 20:20から　千葉県 市原市\n",
        "■ 経過\n8月13日 20:10　引上げ　レベル３大雨警報［前はレベル２大雨注意報］　千葉県 市原市\n8月13日 20:20　引上げ",
        "すべての情報　もれなく受信したという記録がありません",
    ] {
        assert!(text.contains(part), "{part}\n{text}");
    }
    assert!(!text.contains(|c: char| c.is_ascii_alphabetic()), "{text}");
}

#[test]
fn the_period_has_both_its_ends_and_only_its_places() {
    assert_eq!(verbs(&storm(), "市原市", (10, 20)), ["20:10 raised", "20:20 raised"]);
    assert_eq!(verbs(&storm(), "市原市", (11, 19)), NONE);
    assert_eq!(verbs(&storm(), "君津市", (0, 60)), NONE);
}

#[test]
fn by_default_it_is_the_twelve_hours_up_to_the_end_which_is_never_ahead() {
    let (_folder, mut archive) = scratch_archive();
    for (until, end) in [(None, 60), (Some(at(30)), 30), (Some(at(900)), 60)] {
        let request = Request { since: None, until, ..request("", (0, 0)) };
        let report = Report::new(&mut archive, request, at(60)).unwrap();
        assert_eq!((report.since, report.until), (at(end - 720), at(end)));
    }
}

#[test]
fn one_event_in_several_types_is_one_change_whichever_comes_first() {
    for lag in [-20, 20] {
        let old = chiba("VPWW54", 10, &["03"]).pressed(at(10) + SignedDuration::from_secs(lag));
        let drafts = [old, chiba("VPWW55", 10, &["43"]), summary(20, 10, &["43"])];
        let listed = listed(&drafts, "市原市", (0, 60));
        assert!(
            listed.len() == 1 && listed[0].starts_with("20:10 | issued | Level 4"),
            "{listed:?}"
        );
    }
}

#[test]
fn what_only_a_summary_tells_has_its_own_time() {
    let drafts = [summary(0, -60, &[]), summary(20, 13, &["03"]), summary(30, 27, &["03"])];
    assert!(text(&drafts, "市原市", (0, 60)).contains("| since 08-13 20:13 |"));
    assert_eq!(verbs(&drafts, "市原市", (0, 60)), ["20:13 issued"]);
}

#[test]
fn only_what_its_telegram_says_goes_on_is_called_continued() {
    assert_eq!(verbs(&[chiba("VPWW55", 10, &["03>03"])], "市原市", (0, 60)), ["20:10 continued"]);
    let tsunami = Draft::tsunami(at(10), quake(0), &[(IZU_ISLANDS, "62", 1)]);
    assert_eq!(verbs(&[tsunami], "", (0, 60)), ["20:10 issued"]);
}

#[test]
fn a_row_runs_out_at_its_own_time_though_no_telegram_follows() {
    let drafts = [Draft::record_rain("VPBS50", at(10), CHIBA, ICHIHARA, 110)];
    assert_eq!(verbs(&drafts, "市原市", (0, 600)), ["20:10 issued", "23:10 expired"]);
    assert_eq!(verbs(&drafts, "市原市", (60, 600)), ["23:10 expired"]);
}

#[test]
fn a_cancellation_names_what_it_cancels_and_what_that_leaves() {
    let cancellation = chiba("VPWW55", 20, &["03>43"]).cancelled().pressed(at(25));
    let listed = listed(&[&storm()[..3], &[cancellation]].concat(), "市原市", (21, 60));
    assert!(
        listed.len() == 1 && listed[0].starts_with("20:25 | cancelled | Level 4"),
        "{listed:?}"
    );
    assert!(listed[0].contains("leaving Level 3"), "{listed:?}");
}

#[test]
fn a_quake_reads_as_it_was_felt_in_the_place() {
    let towns = [(ICHIHARA.0, "6-"), (KIMITSU.0, "3")];
    let drafts = [Draft::quake(at(5), quake(0), &towns, "0215")];
    assert!(text(&drafts, "君津市", (0, 60)).contains("| at 08-13 20:00 |"));
    let listed = listed(&drafts, "君津市", (0, 60));
    assert!(listed.len() == 1 && listed[0].contains("| Intensity 3 ["), "{listed:?}");
}

#[test]
fn towns_with_the_same_change_share_a_line() {
    let towns = [ICHIHARA, KIMITSU].map(|(code, name)| (code, name, &["03"][..]));
    let listed = listed(&[Draft::warning("VPWW55", at(10), CHIBA, &towns)], "千葉県", (0, 60));
    assert!(listed.len() == 1 && listed[0].ends_with("| Ichihara, Kimitsu (Chiba)"), "{listed:?}");
}

#[test]
fn calm_is_claimed_only_where_it_is_confirmed() {
    let unheard = text(&[], "市原市", (0, 60));
    assert!(unheard.contains("No change in what was received") && unheard.contains("no data"));
    assert!(!unheard.contains("Nothing in force") && !unheard.contains("No gap"), "{unheard}");

    let (_folder, mut archive) = archive_of(&[summary(55, -600, &[])]);
    mark_complete(&mut archive, "feed", -20_000, 70);
    let calm = written(&mut archive, request("市原市", (0, 60)), Format::Text);
    for part in ["* Nothing in force", "* No change\n", "* No gap in reception"] {
        assert!(calm.contains(part), "{calm}");
    }
    let later = written(&mut archive, request("市原市", (0, 600)), Format::Text);
    assert!(!later.contains("Nothing in force") && later.contains("A gap in"), "{later}");
}

#[test]
fn a_hole_is_what_no_source_covers() {
    let (_folder, mut archive) = scratch_archive();
    assert_eq!(gaps(&mut archive, (0, 100), 500), [("unvouched", 0, 100)]);
    mark_complete(&mut archive, "feed", 10, 30);
    mark_complete(&mut archive, "feed", 60, 90);
    mark_complete(&mut archive, "socket", 20, 40);
    assert_eq!(
        gaps(&mut archive, (0, 100), 500),
        [("gap", 0, 10), ("gap", 40, 60), ("gap", 90, 100)]
    );
    // The minutes since the last poll are not a gap.
    assert_eq!(gaps(&mut archive, (60, 92), 92), []);
    assert_eq!(gaps(&mut archive, (30, 50), 92), [("gap", 40, 50)]);
}

#[test]
fn a_folders_first_range_says_nothing_of_the_time_before_it_began() {
    let (_folder, mut archive) = scratch_archive();
    for evidence in
        [Evidence::Whole(at(0)), Evidence::FirstHeard(at(-30)), Evidence::Whole(at(600))]
    {
        write_ranges(&mut archive, "inbox", Timestamp::UNIX_EPOCH, evidence);
    }
    assert_eq!(gaps(&mut archive, (-900, -600), 600), [("unvouched", -900, -600)]);
    assert_eq!(gaps(&mut archive, (-60, 300), 600), [("gap", -60, -30)]);
    let mut ash = |minute| {
        let board = board_at(&mut archive, Moment::past(at(minute), false)).unwrap();
        coverage(&board, Category::Ash, "垂水市").name()
    };
    assert_eq!([ash(-600), ash(0)], ["none", "confirmed"]);
}

#[test]
fn telegrams_that_were_unreadable_or_are_pruned_are_gaps_too() {
    let (_folder, mut archive) =
        archive_of(&[-90, -80, -70].map(|it| chiba("VPWW55", it, &["10"])));
    mark_complete(&mut archive, "feed", -200, 200);
    let whole = chiba("VPWW55", 0, &["03"]).xml();
    archive.write(&[document(whole[..whole.len() / 2].to_vec(), Arrival::Live)]).unwrap();
    archive.prune(at(-20), at(500)).unwrap();
    assert_eq!(gaps(&mut archive, (-100, 100), 500), [("pruned", -100, -20), ("unreadable", 0, 0)]);
}

#[test]
fn a_period_that_is_not_indexed_again_yet_is_a_gap() {
    let (_folder, mut archive) = archive_of(&[-90, -80].map(|it| chiba("VPWW55", it, &["10"])));
    mark_complete(&mut archive, "feed", -200, 200);
    make_older(archive.path());
    let mut archive = Archive::open(archive.path()).unwrap();
    assert_eq!(gaps(&mut archive, (-100, 100), 500), [("reindexing", -100, -80)]);
}

#[test]
fn drills_have_a_report_of_their_own() {
    let (_folder, mut archive) = archive_of(&[chiba("VPWW55", 10, &["03"]).drill()]);
    let real = written(&mut archive, request("", (0, 60)), Format::Text);
    let drill =
        written(&mut archive, Request { drill: true, ..request("", (0, 60)) }, Format::Text);
    assert!(!real.contains("Ichihara") && drill.contains("Ichihara") && drill.starts_with("DRILL"));
}

#[test]
fn a_telegrams_text_is_escaped_in_csv_and_markdown() {
    let river = Draft::river(at(10), ("830000000001", "=A1|*川"), "30", &[ICHIHARA.0]);
    let (_folder, mut archive) = archive_of(&[river]);
    let request = Request { lang: Lang::Ja, ..request("市原市", (0, 60)) };
    let csv = written(&mut archive, request.clone(), Format::Csv);
    assert!(csv.starts_with("\u{feff}区分,日時,") && csv.contains(",'=A1|*川,"), "{csv}");
    assert!(
        csv.contains("\r\n経過,2026-08-13 20:10:00,,発表,") && csv.contains("\r\n受信,"),
        "{csv}"
    );
    let markdown = written(&mut archive, request, Format::Markdown);
    assert!(markdown.contains("| =A1\\|\\*川 |\n"), "{markdown}");
}

#[test]
fn the_json_has_its_documented_fields() {
    let json = written(&mut archive_of(&storm()).1, request("市原市", (0, 60)), Format::Json);
    let json: Value = serde_json::from_str(&json).unwrap();
    let manual = include_str!("../../../docs/report.md");
    for object in [&json, &json["inForce"][0], &json["changes"][0], &json["doubts"][0]] {
        for key in object.as_object().unwrap().keys() {
            assert!(manual.contains(&format!("`{key}`")), "{key}");
        }
    }
    assert_eq!(json["inForce"][0]["since"], "2026-08-13T20:20:00+09:00");
    assert_eq!(json["changes"][1]["after"]["kind"]["code"], "43");
    assert_eq!(json["coverage"]["tsunami"], "none");
}

fn site(name: &str, place: &str) -> Site {
    Site { name: name.into(), group: None, place: resolve_with_rivers(place).unwrap() }
}

#[test]
fn a_river_has_its_own_rows_and_changes() {
    let flood =
        |minute, kind| Draft::river(at(minute), ("830000000001", "養老川"), kind, &[ICHIHARA.0]);
    let other = Draft::river(at(6), ("830000000002", "村田川"), "30", &[ICHIHARA.0]);
    let drafts = [flood(5, "30"), other, chiba("VPWW55", 7, &["03"]), flood(9, "40").serial(2)];
    let places = Places::one(&resolve_with_rivers("養老川").unwrap());
    let request = Request { places, ..request("", (0, 60)) };
    let json = written(&mut archive_of(&drafts).1, request, Format::Json);
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    let column = |list: &str, field: &str| {
        Vec::from_iter(json[list].as_array().unwrap().iter().map(|it| it[field].as_str().unwrap()))
    };
    assert_eq!(column("inForce", "place"), ["養老川"]);
    assert_eq!(column("changes", "change"), ["issued", "raised"]);
    assert_eq!(json["coverage"].as_object().unwrap().len(), 1);
}

#[test]
fn a_line_names_a_few_sites_of_the_reports_places_and_puts_their_towns_first() {
    let towns = [(ICHIHARA.0, ICHIHARA.1, &["03"][..]), (KIMITSU.0, KIMITSU.1, &["03"])];
    let flood = Draft::river(at(6), ("830000000001", "養老川"), "40", &[ICHIHARA.0, KIMITSU.0]);
    let (_folder, mut archive) =
        archive_of(&[Draft::warning("VPWW55", at(5), CHIBA, &towns), flood]);
    let sites = ["A", "B", "C", "D", "E"].map(|name| site(name, "君津市"));
    let mut text = |place| {
        let request =
            Request { sites: sites.clone().into(), lang: Lang::Ja, ..request(place, (0, 60)) };
        written(&mut archive, request, Format::Text)
    };
    let all = text("");
    for end in
        ["　千葉県 君津市（A、B、C ほか2拠点）、千葉県 市原市\n", "　養老川（A、B、C ほか2拠点）\n"]
    {
        assert_eq!(all.matches(end).count(), 2, "{all}");
    }
    assert!(text("市原市").contains("　養老川\n"));
}

#[test]
fn the_places_of_many_sites_are_counted() {
    let heading = |count: usize| {
        let sites: Arc<[Site]> =
            municipalities()[..count].iter().map(|it| site("A", it.code)).collect();
        let of_sites = sites.iter().map(|site| site.place.clone());
        let places = Places::only(of_sites.chain([resolve("市原市").unwrap()]));
        let request = Request { places, sites, lang: Lang::Ja, ..request("", (0, 60)) };
        let text = written(&mut archive_of(&[]).1, request, Format::Text);
        text.lines().nth(1).unwrap().to_owned()
    };
    assert_eq!(heading(1), "対象: 北海道 札幌市、千葉県 市原市");
    assert_eq!(heading(11), "対象: 千葉県 市原市、11拠点の所在地");
}
