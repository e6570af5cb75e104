//! Snapshots of every page.

use super::*;

const PAGES: [(&str, &str); 14] = [
    ("overview", ""),
    ("volcanoes", "2"),
    ("volcano", "2⏎⇟"),
    ("ash", "3↓↓↓↓→→"),
    ("warnings", "4↓"),
    ("landslide", "5"),
    ("history", "6"),
    ("telegram", "6/type:VPWW55⏎⏎"),
    ("map", "7"),
    ("map of a prefecture", "7↓z"),
    ("municipality", "/ichihara⏎"),
    ("my places", "/ichihara⏎p⎋o⎋"),
    ("past", "6/type:VFVO56⏎t"),
    ("help", "?"),
];

fn all_pages(rig: &mut TestApp, lang: Lang, size: (u16, u16), ascii: bool) -> String {
    let page = |(name, keys): (&str, &str)| {
        rig.restart_screen(lang, size, ascii);
        let screen = rig.press(keys);
        if name == "my places" {
            rig.press("/ichihara⏎p");
        }
        format!("=== {name}\n{screen}")
    };
    PAGES.map(page).concat()
}

#[test]
fn every_page_in_both_languages_and_sizes() {
    let mut rig = TestApp::in_a_storm();
    for (lang, name) in [(Lang::Ja, "ja"), (Lang::En, "en")] {
        for (width, height) in [(80, 24), (120, 40)] {
            insta::assert_snapshot!(
                format!("{name}_{width}x{height}"),
                all_pages(&mut rig, lang, (width, height), false)
            );
        }
    }
}

#[test]
fn every_page_in_ascii() {
    use unicode_width::UnicodeWidthChar;
    let mut rig = TestApp::in_a_storm();
    for (lang, name, size) in
        [(Lang::Ja, "ja_80x24_ascii", (80, 24)), (Lang::En, "en_120x40_ascii", (120, 40))]
    {
        let pages = all_pages(&mut rig, lang, size, true);
        assert_eq!(pages.chars().find(|c| !c.is_ascii() && c.width() != Some(2)), None);
        insta::assert_snapshot!(name, pages);
    }
}

#[test]
fn an_empty_board_and_a_failing_source() {
    let screens = [Lang::Ja, Lang::En].map(|lang| {
        let mut rig = TestApp::new(lang, (80, 24));
        let inbox = Health {
            kind: SourceKind::Folder,
            location: "/srv/inbox".into(),
            brings_summaries: false,
            ..feed("inbox", at(0))
        };
        rig.receive(Event::Health(inbox));
        let empty = rig.text();
        rig.drop_in(chiba("VPWW55", -90, &["10"]));
        rig.drop_in(chiba("VPWW54", -5, &["03"]));
        rig.receive(Event::Delivery(delivery("/srv/inbox/notes.xml", b"shopping list".to_vec())));
        rig.receive(Event::Health(Health {
            down_since: Some(at(-3)),
            last_error: Some((at(0), "HTTP 503".into())),
            ..feed("extra", at(-9))
        }));
        rig.wait(SignedDuration::from_secs(5));
        [empty, rig.press("m"), rig.press("s"), rig.press("⎋/市原⏎"), rig.press("6")].join("===\n")
    });
    insta::assert_snapshot!("troubles", screens.join("===\n"));
}

#[test]
fn the_sources_page_names_the_log_file_only_if_there_is_one() {
    for (lang, label) in [(Lang::Ja, "ログ"), (Lang::En, "Log")] {
        let mut rig = TestApp::new(lang, (80, 24));
        assert!(!rig.press("s").contains(label));
        rig.app.log_file = Some("/srv/hinomi/hinomi.log".as_ref());
        assert_line(&rig.press("⎋s"), &[label, "/srv/hinomi/hinomi.log"]);
    }
}
