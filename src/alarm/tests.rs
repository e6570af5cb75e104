use serde_json::Value;
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::*;
use crate::board::changes;
use crate::drill::Draft;
use crate::places::resolve;
use crate::testing::*;

/// The alarm for the last of the telegrams.
fn alarm(settings: &Settings, drafts: &[Draft]) -> Option<Alarm> {
    let changes = changes(&board(&drafts[..drafts.len() - 1], 30), &board(drafts, 30));
    settings.alarm_for(&changes, at(30), &[resolve("市原市").unwrap()], at(30), Lang::En)
}

fn volcano(minute: i64, step: &str) -> Draft {
    Draft::volcano_warning(at(minute), SAKURAJIMA, step, &[KAGOSHIMA])
}

#[test]
fn by_default_warnings_rising_volcanoes_and_flashes_raise_one() {
    let fires = |drafts: &[Draft]| alarm(&Settings::default(), drafts).is_some();
    assert!(fires(&[chiba("VPWW55", 0, &["03"])]));
    assert!(fires(&[chiba("VPWW55", 0, &["42"])]));
    assert!(fires(&[volcano(0, "11>12")]));
    assert!(fires(&[volcano(0, "13"), volcano(5, "14")]));
    assert!(fires(&[Draft::eruption_flash(at(1), SAKURAJIMA, at(0), &[KAGOSHIMA])]));
    assert!(!fires(&[chiba("VPWW55", 0, &["10"])]));
    assert!(!fires(&[chiba("VPWW55", 0, &["33"]), chiba("VPWW55", 5, &["43"])]));
    assert!(!fires(&[volcano(0, "15>13")]));
    assert!(!fires(&[Draft::volcano_status(at(0), &[(SAKURAJIMA, "13")])]));
    assert!(!fires(&[Draft::eruption(at(1), SAKURAJIMA, at(0), (900, "東"))]));
}

#[test]
fn scheduled_ash_never_sounds_like_falling_ash() {
    let settings = Settings { ash_forecasts: true, ..Settings::default() };
    let fires = |type_code| {
        alarm(&settings, &[Draft::ash(type_code, at(5), SAKURAJIMA, at(0), &[(TARUMIZU, "70", 0)])])
            .is_some()
    };
    assert_eq!((fires("VFVO53"), fires("VFVO54")), (false, true));
}

#[test]
fn one_telegram_is_one_alarm_and_thresholds_and_places_narrow_it() {
    let both = || {
        [Draft::warning(
            "VPWW55",
            at(0),
            CHIBA,
            &[(ICHIHARA.0, ICHIHARA.1, &["03"]), (KIMITSU.0, KIMITSU.1, &["43"])],
        )]
    };
    let count = |settings| {
        alarm(&settings, &both()).map(|alarm| {
            serde_json::from_str::<Value>(&alarm.to_json().unwrap()).unwrap()["changes"]
                .as_array()
                .unwrap()
                .len()
        })
    };
    assert_eq!(
        alarm(&Settings::default(), &both()).unwrap().text,
        "Chiba: 1 issued L4 Rain, 1 issued L3 Rain"
    );
    assert_eq!(count(Settings::default()), Some(2));
    assert_eq!(count(Settings { only_mine: true, ..Settings::default() }), Some(1));
    assert_eq!(
        count(Settings { only_mine: true, severity: Threshold::Urgent, ..Settings::default() }),
        None
    );
    assert_eq!(
        count(Settings { places: vec![resolve("東京都").unwrap()], ..Settings::default() }),
        None
    );
}

#[test]
fn staleness_alarms_once_for_each_spell_after_it_has_lasted() {
    let mut watch = StaleWatch::new(at(0));
    let down = |source: &str, minute| Stale {
        since: at(minute),
        reason: Reason::Down { source: source.into(), cause: String::new() },
    };
    let mut fires = |reasons: &[Stale], minute| {
        watch.alarm(&Settings::default(), reasons, at(minute), Lang::En).is_some()
    };
    let both = [down("extra", 10), down("eqvol", 11)];
    assert_eq!([11, 12, 13, 30].map(|minute| fires(&both, minute)), [false, true, false, false]);
    assert!(!fires(&[], 31) && fires(&[down("extra", 40)], 42));
    assert!(!fires(&[Stale { since: at(-5), reason: Reason::Stopped }], 50));
}

async fn outcome(settings: Settings) -> Result<(), String> {
    let mut hooks = Hooks::new(settings);
    hooks.raise(&Alarm::test(Lang::En), true);
    hooks.next_outcome().await.unwrap().result
}

#[cfg(unix)]
#[tokio::test]
async fn a_command_gets_the_json_and_its_failures_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("$(no shell); out").display().to_string();
    let run = |words: &[&str]| {
        outcome(Settings {
            command: words.iter().map(|it| it.to_string()).collect(),
            timeout: 1,
            ..Settings::default()
        })
    };
    assert_eq!(
        outcome(Settings { command: vec!["tee".into(), file.clone()], ..Settings::default() })
            .await,
        Ok(())
    );
    assert_eq!(
        serde_json::from_slice::<Value>(&std::fs::read(file).unwrap()).unwrap()["alarm"],
        "test"
    );
    assert!(run(&["sh", "-c", "echo oops >&2; exit 3"]).await.unwrap_err().contains("status: 3"));
    assert!(run(&["/no/such/program"]).await.unwrap_err().contains("cannot start"));
    assert_eq!(run(&["sleep", "30"]).await, Err("timed out after 1 s".into()));
}

#[tokio::test]
async fn a_webhook_is_posted_to_and_its_url_is_kept_out_of_errors() {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let settings = Settings {
        webhook: Some(format!("http://{}/secret", listener.local_addr().unwrap())),
        ..Settings::default()
    };
    let serve = async |answer: &str| {
        let (mut stream, _) = listener.accept().await.unwrap();
        let mut request = Vec::new();
        while !request.ends_with(b"}\n") {
            request.push(stream.read_u8().await.unwrap());
        }
        stream.write_all(answer.as_bytes()).await.unwrap();
        String::from_utf8(request).unwrap()
    };
    let (result, request) =
        tokio::join!(outcome(settings.clone()), serve("HTTP/1.1 204 No Content\r\n\r\n"));
    assert!(
        result.is_ok()
            && request.starts_with("POST /secret")
            && request.contains(r#""alarm":"test""#)
    );
    let (result, _) = tokio::join!(
        outcome(settings.clone()),
        serve("HTTP/1.1 500 Oops\r\ncontent-length: 0\r\n\r\n")
    );
    assert!(result.unwrap_err().contains("500"));
    let (result, _) = tokio::join!(outcome(settings), serve(""));
    assert!(!result.unwrap_err().contains("secret"));
}

#[test]
fn a_telegram_over_the_age_limit_raises_none() {
    let fires = |hours: i64, max_age_hours| {
        let settings = Settings { max_age_hours, ..Settings::default() };
        alarm(&settings, &[chiba("VPWW55", 30 - hours * 60, &["43"])]).is_some()
    };
    assert_eq!([fires(168, 168), fires(169, 168), fires(9000, 0)], [true, false, true]);
}

#[test]
fn a_cancellation_that_brings_a_higher_level_back_raises_one() {
    let drafts =
        [volcano(-90_000, "13>15"), volcano(5, "15>13"), volcano(9, "15>13").cancelled_bare()];
    assert!(alarm(&Settings::default(), &drafts).is_some());
}
