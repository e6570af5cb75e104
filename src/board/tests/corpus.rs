//! The board on JMA's own telegrams.

use super::*;
use crate::document::glossary;
use crate::hazards::ash::AshClass;
use crate::hazards::warning::Phenomenon;

/// The series has gaps, so a city can be new to the board and yet 継続.
#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn the_okayama_landslide_telegrams_give_the_right_changes_and_end_clear() {
    let (mut extracts, mut before, mut total) = (Vec::new(), board(&[], 0), 0);
    let mut alerted = BTreeSet::new();
    for number in 1..=10 {
        let name = format!("pairs/17_03_{number:02}_190529_VXWW50");
        extracts.push(corpus_extract(&format!("{name}.xml")));
        let after = at_press(&extracts);
        let dmdata: Value =
            serde_json::from_slice(&std::fs::read(corpus(&format!("{name}.json"))).unwrap())
                .unwrap();
        let cities = |key: &str, value: &str| {
            let cities = dmdata["body"]["cities"]
                .as_array()
                .unwrap()
                .iter()
                .filter(|city| city["kinds"][0][key] == value);
            cities.map(|city| city["name"].as_str().unwrap().to_owned()).collect::<BTreeSet<_>>()
        };
        let was_alerted = std::mem::replace(&mut alerted, cities("code", "3"));
        let issued = alerted.difference(&was_alerted).map(|city| format!("issued {city} ->3"));
        let lifted = was_alerted.difference(&alerted).map(|city| format!("lifted {city} 3>-"));
        let found = BTreeSet::from_iter(change_words(&before, &after));
        assert_eq!(found, issued.chain(lifted).collect(), "{name}");
        let lifted = cities("status", "解除");
        assert!(after.rows.iter().all(|(_, row)| lifted.iter().all(|it| row.subject.name != *it)));
        (before, total) = (after, total + found.len());
    }
    assert!(total > 10 && rows(&before).is_empty());
    assert_eq!(coverage(&before, Category::Landslides, "岡山県"), Coverage::Confirmed);
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn every_telegram_gives_the_same_extract_from_json_and_no_unknown_code() {
    let folders = ["pairs", "official", "live", "notice-409"]
        .map(|folder| std::fs::read_dir(corpus(folder)).unwrap());
    let files: Vec<_> = folders
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().unwrap() == "xml")
        .collect();
    assert!(files.len() > 100);
    for path in files {
        let xml = std::fs::read(&path).unwrap();
        let from_xml = extract_of(&xml);
        let ours = serde_json::to_vec(&crate::telegram::decode(&xml).unwrap()).unwrap();
        // The prefectures of a river without towns are in the XML alone.
        let loses_prefectures =
            from_xml.type_code == "VXKO" && from_xml.places().iter().all(|it| it.code.len() == 6);
        for json in [ours]
            .into_iter()
            .chain(std::fs::read(path.with_extension("json")))
            .filter(|_| !loses_prefectures)
        {
            assert_eq!(
                Extract { id: from_xml.id.clone(), ..(*extract_of(&json)).clone() },
                *from_xml,
                "{path:?}"
            );
        }
        let board = at_press(&[from_xml]);
        let mut severities = board.rows.iter().map(|(_, row)| row.severity());
        assert!(severities.all(|it| it != Some(Severity::Unknown)), "{path:?}");
    }
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn every_code_in_jmas_tables_has_a_meaning() {
    let table = |name: &str| {
        let text = std::fs::read_to_string(corpus(&format!("codes/{name}.csv"))).unwrap();
        let fields = |line: &str| {
            line.trim_start_matches('\u{feff}')
                .split(',')
                .map(|field| field.trim().to_owned())
                .collect::<Vec<_>>()
        };
        let rows: Vec<_> =
            text.lines().map(fields).filter(|fields| !fields[1].is_empty()).collect();
        assert!(rows.len() > 30);
        rows.into_iter().map(|fields| (format!("{:0>2}", fields[0]), fields[1].clone()))
    };
    for (code, names) in table("WeatherWarning").filter(|(code, _)| code != "00") {
        assert!(Phenomenon::of_code(&code).is_some(), "{code}");
        assert!(
            names.split("　又は").all(|name| glossary::warning_name(name, Lang::En).is_ascii()),
            "{names}"
        );
    }
    let without_english: Vec<_> =
        table("VolcanicWarning").filter(|(_, name)| glossary::english(name).is_none()).collect();
    assert_eq!(without_english, []);
    assert!(
        table("VolcanicWarning").all(
            |(code, _)| !code.starts_with('7') || AshClass::of_code(&code) != AshClass::Unknown
        )
    );
}
