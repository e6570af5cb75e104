//! Tests of the columns of `status --csv`.

use super::*;
use crate::testing::*;

/// The named cells of the draft's first row, as the row reads in Ichihara.
fn cells(draft: Draft, names: &str) -> Vec<String> {
    let board = board(&[draft], 1);
    let row = board.situation(&Places::Everywhere).rows().next().unwrap();
    let record = record(&row.in_places(&Places::one(&resolve("市原市").unwrap())), None);
    let cell = |name| record[COLUMNS.iter().position(|it| it.0 == name).unwrap()].clone();
    names.split(' ').map(cell).collect()
}

#[test]
fn the_released_columns_come_first_and_the_manual_describes_all_in_order() {
    let names = Vec::from_iter(COLUMNS.iter().map(|it| it.0));
    assert_eq!(
        names[..19].join(","),
        "list,prefecture,code,name,hazard,kind_code,kind_name,severity,level,doubtful,volcano,\
         forecast,stones,time_jst,until_jst,issued_jst,telegram,unconfirmed,since_jst"
    );
    let mut sections = include_str!("../../../../docs/json.md").split("\n## ");
    let section = sections.find(|it| it.starts_with("CSV")).unwrap();
    let first_cells = section.lines().filter_map(|it| it.strip_prefix("| ")?.split(" | ").next());
    let documented = first_cells.flat_map(|cell| cell.split('`').skip(1).step_by(2));
    assert_eq!(Vec::from_iter(documented), names);
}

#[test]
fn every_single_value_of_every_hazard_has_a_column() {
    // Under `code`, `name`, `kind_*`, `volcano`, `time_jst` or `until_jst`.
    let elsewhere =
        "area river region event title hypocenter kind headline volcano time by arrival until";
    for row in sample_rows() {
        let json = row.to_json();
        for (field, _) in json.as_object().unwrap().iter().filter(|(_, it)| !it.is_array()) {
            let has_column = COLUMNS.iter().any(|(_, source)| {
                matches!(source, Json(it) | JsonTime(it) if it.split('/').nth(1) == Some(field))
            });
            assert!(has_column || elsewhere.split(' ').any(|it| it == field), "{field}");
        }
    }
}

#[test]
fn a_warning_has_an_alert_level_and_a_volcano_has_a_level() {
    let names = "level alert_level municipality areas issued_jst";
    let issued = "2026-08-13 20:00:00";
    assert_eq!(cells(chiba("VPWW55", 0, &["43"]), names), ["", "4", "市原市", "", issued]);
    let volcano = Draft::volcano_warning(at(0), SAKURAJIMA, "13", &[KAGOSHIMA]);
    assert_eq!(cells(volcano, names), ["3", "", "", "", issued]);
    let river = Draft::river(at(0), ("830000000001", "養老川"), "30", &[ICHIHARA.0, KIMITSU.0]);
    assert_eq!(cells(river, names), ["", "3", "", "市原市 君津市", issued]);
}

#[test]
fn a_quake_has_its_intensities_and_its_numbers_stay_numbers() {
    let south = Quake { point: Point { lat: -20.5, lon: 140.1 }, ..quake(0) };
    let draft = Draft::quake(at(0), south, &[(KIMITSU.0, "6+"), (ICHIHARA.0, "5-")], "0215");
    assert_eq!(
        cells(draft, "max_intensity intensity magnitude latitude tsunami alert_level"),
        ["6+", "5-", "6.5", "-20.5", "none", ""]
    );
}

#[test]
fn a_tsunami_has_its_heights_and_a_typhoon_has_no_json_in_a_cell() {
    let (coast, seen) = ([(IZU_ISLANDS, "62", 1)], [(IZU_ISLANDS, "八重根", 0.5)]);
    let tsunami = Draft::tsunami_information(at(0), quake(0), &coast, &seen);
    assert_eq!(cells(tsunami, "height_m observed_m observed_station"), ["1.0", "0.5", "八重根"]);
    let typhoon = Draft::typhoon(at(0), &[(0, 35.0, 140.0, 200), (24, 38.0, 143.0, 80)], "");
    assert_eq!(cells(typhoon, "forecast latitude in_gale_area"), ["", "35.0", "true"]);
}
