//! The tables against JMA's own code tables and telegrams.

use std::collections::BTreeSet;
use std::fs;

use crate::places::names::listed_name;
use crate::places::tables::REGIONS;
use crate::places::*;
use crate::testing::*;

fn table(name: &str) -> Vec<Vec<String>> {
    let text = fs::read_to_string(corpus("codes").join(name)).unwrap();
    text.lines().map(|line| line.split(',').map(str::to_owned).collect()).collect()
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn every_area_has_its_prefecture_and_municipality() {
    let rows = table("AreaInformationCity.csv");
    for row in &rows {
        let city = municipality_of(&row[0]).unwrap_or_else(|| panic!("{row:?}"));
        assert_eq!(prefecture_of(&row[0]), Some(city.prefecture));
        // A part described only by a legal reference follows its whole municipality in the table.
        let described = if row[1].starts_with("気象庁") {
            let whole = |other: &&Vec<String>| other[0] < row[0] && other[0].ends_with("00");
            &rows.iter().rfind(whole).unwrap()[1]
        } else {
            &row[1]
        };
        let name = [city.prefecture.ja, city.ja].concat();
        assert!(described.replace("都のうち", "都").starts_with(&name), "{name}: {row:?}");
        assert!(row[2].is_empty() || listed_name(&row[0], Lang::En).is_some(), "{row:?}");
    }
    let warned = rows.iter().filter(|row| row[5] == "1");
    let expected: Vec<_> = warned.map(|row| (row[0].as_str(), row[2].as_str())).collect();
    assert_eq!(expected.len(), 1805);
    assert_eq!(warning_areas(), expected);
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn regions_hold_exactly_their_areas() {
    let groups = table("AreaForecastLocalM_WarningTable.csv");
    let regions: BTreeSet<_> = groups.iter().flat_map(|row| [&row[0], &row[2], &row[4]]).collect();
    for row in table("AreaInformationCity.csv").iter().filter(|row| row[5] == "1") {
        let (code, area) = (&row[0], resolve(&row[0]).unwrap());
        let group = groups.iter().find(|group| group[0] == row[4]).unwrap();
        assert_eq!(forecast_area_of(code), Some((group[4].clone(), group[5].as_str())));
        for &region in &regions {
            let inside = [&group[0], &group[2], &group[4]].contains(&region);
            assert_eq!(area.touches_area(region), inside, "{code} in {region}");
            assert_eq!(encloses(region, code), inside, "{code} in {region}");
            assert_eq!(resolve(region).unwrap().covers_area(code), inside, "{code} in {region}");
        }
    }
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn every_region_has_its_name_and_its_place_in_the_tree() {
    let groups = table("AreaForecastLocalM_WarningTable.csv");
    let regions: BTreeSet<_> = groups.iter().flat_map(|row| [&row[0], &row[2], &row[4]]).collect();
    for row in &groups {
        for pair in row.chunks(2) {
            // A few have more added, as 奄美地方 is to its 北部.
            let listed = listed_name(&pair[0], Lang::Ja).unwrap_or_else(|| panic!("{pair:?}"));
            assert!(listed.contains(&pair[1]), "{pair:?} is listed as {listed}");
        }
        for &outer in &regions {
            let expected = *outer != row[0] && [&row[2], &row[4]].contains(&outer);
            assert_eq!(encloses(outer, &row[0]), expected, "{outer}: {row:?}");
        }
    }
    // The rest join forecast areas, which that table does not go above.
    for region in REGIONS.rows.iter().filter(|it| !regions.contains(&it.code.to_owned())) {
        let joined = groups.iter().filter(|row| encloses(region.code, &row[4]));
        let names: BTreeSet<_> = joined.map(|row| row[5].trim_end_matches("地方")).collect();
        assert_eq!(names, region.ja.trim_end_matches("地方").split('・').collect());
    }
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn every_volcano_has_its_name() {
    let rows = table("PointVolcano.csv");
    assert_eq!(rows.len(), VOLCANOES.rows.len());
    for row in rows {
        assert_eq!(volcano(&row[0]).map(|volcano| volcano.ja), Some(row[1].as_str()));
    }
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn every_volcano_has_its_position() {
    let text = fs::read_to_string(corpus("codes/volcano_list.json")).unwrap();
    let list: Vec<serde_json::Value> = serde_json::from_str(&text).unwrap();
    assert_eq!(list.len(), VOLCANOES.rows.len());
    for entry in list {
        let degrees = |index: usize| entry["latlon"][index].as_str().map(|it| it.parse().unwrap());
        let expected = degrees(0).zip(degrees(1)).map(|(lat, lon)| Point { lat, lon });
        assert_eq!(volcano(entry["code"].as_str().unwrap()).unwrap().point, expected, "{entry}");
    }
}

#[test]
#[ignore = "needs HINOMI_CORPUS"]
fn the_areas_in_landslide_ash_and_volcano_telegrams_are_listed() {
    let mut checked = 0;
    for file in walkdir::WalkDir::new(corpus("")) {
        let path = file.unwrap().into_path();
        let name = path.to_string_lossy().to_uppercase();
        if !name.ends_with(".XML") || !["VXWW50", "DOSHA", "VFVO"].iter().any(|t| name.contains(t))
        {
            continue;
        }
        for area in fs::read_to_string(&path).unwrap().split("<Area>").skip(1) {
            let text = |tag| area.split_once(tag).unwrap().1.split_once('<').unwrap().0;
            let (code, sent) = (text("<Code>"), text("<Name>"));
            if code.len() == 7 {
                let city = municipality_of(code).unwrap_or_else(|| panic!("{name}: {sent}"));
                let sent = sent.trim_start_matches(city.prefecture.ja);
                let listed =
                    listed_name(code, Lang::Ja).unwrap_or_else(|| panic!("{name}: {sent}"));
                assert!(listed.contains(sent), "{name}: {sent} is listed as {listed}");
                checked += 1;
            }
        }
    }
    assert!(checked > 500, "only {checked} areas");
}
