//! The demo: in two minutes, Sakurajima erupts, a storm crosses Chiba, and a quake sends a tsunami.

use std::time::Duration;

use jiff::{SignedDuration, Timestamp};

use super::ash::Fall;
use super::hazard::Hazard;
use super::warning_state::WarningState;
use super::xml::{floor, hours};
use super::{Draft, Named, Quake};
use crate::places::Point;

const CHIBA: Named = ("120000", "千葉県");
const IBARAKI: Named = ("080000", "茨城県");
const KANAGAWA: Named = ("140000", "神奈川県");
const ICHIHARA: Named = ("1221900", "市原市");
/// The river is real, but its code is invented.
const YORO_RIVER: Named = ("831299000100", "養老川");

const SAKURAJIMA: &str = "506";
const KAGOSHIMA: &str = "4620100";
const TARUMIZU: &str = "4621400";
const KANOYA: &str = "4620300";
const OSAKI: &str = "4646800";
const HIGASHIKUSHIRA: &str = "4648200";
const KIMOTSUKI: &str = "4649200";
const KINKO: &str = "4649000";
const KIRISHIMA: &str = "4621800";

const MINUTE: i64 = 60;
const HOUR: i64 = 60 * MINUTE;

pub struct Cue {
    /// How long after the demo's start the telegram arrives.
    pub after: Duration,
    /// A file name. The names sort in order of arrival.
    pub name: String,
    pub xml: Vec<u8>,
}

/// The demo's telegrams in order of arrival, all with the status 訓練. Each is dated when it arrives,
/// except the telegrams from before `now`, which all arrive at the start.
pub fn script(now: Timestamp) -> Vec<Cue> {
    let start = Timestamp::from_second(now.as_second()).unwrap_or(now);
    let mut builder =
        ScriptBuilder { start, drafts: Vec::new(), warnings: WarningState::default() };
    builder.volcanoes_before();
    builder.eruption();
    builder.weather_before();
    builder.storm_rises();
    builder.storm_passes();
    builder.quake_and_tsunami();
    builder.drafts.sort_by_key(|draft| draft.reported);
    let cue = |(number, draft): (usize, Draft)| Cue {
        after: start.duration_until(draft.reported).try_into().unwrap_or_default(),
        name: format!("drill-{number:02}-{}.xml", draft.type_code),
        xml: draft.drill().xml(),
    };
    std::iter::zip(1.., builder.drafts).map(cue).collect()
}

struct ScriptBuilder {
    start: Timestamp,
    drafts: Vec<Draft>,
    warnings: WarningState,
}

impl ScriptBuilder {
    fn at(&self, second: i64) -> Timestamp {
        self.start + SignedDuration::from_secs(second)
    }

    fn add(&mut self, second: i64, draft: impl FnOnce(Timestamp) -> Draft) {
        self.drafts.push(draft(self.at(second)));
    }

    fn warn(
        &mut self,
        second: i64,
        area: Named,
        hazard: &'static str,
        codes: &[(&'static str, &str)],
    ) {
        self.warnings.set(area, hazard, codes);
        let type_code = Hazard::by_key(hazard).map_or("", |hazard| hazard.type_code);
        self.add_warning_telegram(second, area, type_code);
    }

    /// Adds a telegram of this type that reports the latest change of warnings.
    fn add_warning_telegram(&mut self, second: i64, area: Named, type_code: &str) {
        self.drafts.push(self.warnings.telegram(type_code, self.at(second), area));
    }

    fn river(&mut self, second: i64, kind: &str) {
        self.add(second, |at| Draft::river(at, YORO_RIVER, kind, &[ICHIHARA.0, "1244100"]));
    }

    fn volcanoes_before(&mut self) {
        let levels = [
            ("511", "12"),
            ("551", "12"),
            ("306", "12"),
            (SAKURAJIMA, "12"),
            ("326", "23"),
            ("105", "11"),
            ("207", "11"),
            ("314", "11"),
            ("503", "11"),
        ];
        self.add(-70 * HOUR, |at| Draft::volcano_status(at, &levels));
        self.add(-41 * HOUR, |at| Draft::volcano_warning(at, SAKURAJIMA, "12>13", &[KAGOSHIMA]));
        self.add(-30 * HOUR, |at| Draft::marine_warning(at, "326", ("3010", "関東海域南部"), true));
        for (minutes_ago, volcano, plume) in [
            (3500, SAKURAJIMA, (800, "東")),
            (2700, SAKURAJIMA, (1300, "北東")),
            (2100, SAKURAJIMA, (1000, "東")),
            (1600, SAKURAJIMA, (1800, "東")),
            (700, SAKURAJIMA, (1600, "南東")),
            (310, "511", (1100, "南東")),
            (18, SAKURAJIMA, (2400, "南東")),
        ] {
            let erupted = self.at(-minutes_ago * MINUTE);
            self.add((4 - minutes_ago) * MINUTE, |at| Draft::eruption(at, volcano, erupted, plume));
        }
        let first_period = floor(self.start, 3);
        let mut falls: Vec<_> = (0..6).map(|period| ("4621800", "70", period)).collect();
        falls.extend([("4520200", "70", 0), ("4520200", "70", 1), ("4536100", "70", 3)]);
        falls.extend([("4534100", "70", 1), ("4536100", "70", 4), ("4520500", "70", 5)]);
        let issued = first_period - hours(1);
        self.drafts.push(Draft::ash("VFVO53", issued, "551", first_period, &falls));
        let erupted = self.at(-18 * MINUTE);
        let falls = [(KAGOSHIMA, "72", 0), (KAGOSHIMA, "75", 0), (TARUMIZU, "71", 0)];
        self.add(-10 * MINUTE, |at| Draft::ash("VFVO54", at, SAKURAJIMA, erupted, &falls));
    }

    fn eruption(&mut self) {
        let near = [KAGOSHIMA, TARUMIZU];
        let erupted = self.at(13);
        let plume = (8500, "南東");
        self.add(2, |at| Draft::volcano_warning(at, SAKURAJIMA, "13>14", &[KAGOSHIMA]));
        self.add(14, |at| {
            Draft::eruption_flash(at, SAKURAJIMA, erupted, &[KAGOSHIMA, TARUMIZU, KIRISHIMA])
        });
        self.add(19, |at| Draft::volcano_warning(at, SAKURAJIMA, "14>15", &near));
        self.add(22, |at| Draft::eruption(at, SAKURAJIMA, erupted, plume));
        self.add(24, |at| Draft::plume_direction(at, SAKURAJIMA, erupted, plume));
        let mut falls: Vec<Fall> = vec![
            (KAGOSHIMA, "35", 0),
            (KAGOSHIMA, "40", 0),
            (TARUMIZU, "33", 0),
            (KANOYA, "31", 0),
        ];
        self.add(29, |at| Draft::ash("VFVO54", at, SAKURAJIMA, erupted, &falls));
        let warned = [(KAGOSHIMA, "02"), (TARUMIZU, "01")];
        self.add(41, |at| Draft::ash_warning(at, SAKURAJIMA, &warned));
        falls.extend([(KANOYA, "32", 1), (KIMOTSUKI, "31", 1), (HIGASHIKUSHIRA, "31", 1)]);
        falls.extend([(OSAKI, "31", 3), (KINKO, "31", 3)]);
        self.add(54, |at| Draft::ash("VFVO55", at, SAKURAJIMA, erupted, &falls));
        self.add(62, |at| Draft::marine_warning(at, SAKURAJIMA, ("5220", "鹿児島海域"), true));
        let warned = [(KAGOSHIMA, "02>02"), (TARUMIZU, "01>01"), (KANOYA, "01")];
        self.add(70, |at| Draft::ash_warning(at, SAKURAJIMA, &warned));
        let again = self.at(96);
        self.add(99, |at| Draft::eruption(at, SAKURAJIMA, again, (3200, "南東")));
    }

    fn quake_and_tsunami(&mut self) {
        let point = Point { lat: 31.8, lon: 131.9 };
        let quake =
            Quake { time: self.at(71), epicentre: ("791", "日向灘"), point, magnitude: 7.3 };
        let regions = [
            (("762", "宮崎県南部平野部"), "6-"),
            (("771", "鹿児島県大隅"), "5+"),
            (("770", "鹿児島県薩摩"), "4"),
        ];
        self.add(73, |at| Draft::quake_flash(at, quake, &regions));
        let (miyazaki, kochi) = (("760", "宮崎県"), ("610", "高知県"));
        let (bungo, osumi) = (("751", "大分県豊後水道沿岸"), ("770", "鹿児島県東部"));
        let coasts =
            [(miyazaki, "00>51", 3), (kochi, "00>62", 1), (bungo, "00>62", 1), (osumi, "00>62", 1)];
        self.add(78, |at| Draft::tsunami(at, quake, &coasts));
        let towns = [
            ("4520400", "6-"),
            ("4520100", "5+"),
            ("4520700", "5+"),
            (OSAKI, "5+"),
            ("4520200", "5-"),
            (KANOYA, "5-"),
            (HIGASHIKUSHIRA, "!5-"),
            (TARUMIZU, "4"),
            (KAGOSHIMA, "4"),
            (KIRISHIMA, "4"),
            ("4520300", "3"),
        ];
        self.add(86, |at| Draft::quake(at, quake, &towns, "0211"));
        let seen = [(miyazaki, "日南市油津", 1.4), (osumi, "志布志港", 0.5)];
        self.add(94, |at| Draft::tsunami_information(at, quake, &coasts, &seen));
        let coasts =
            [(miyazaki, "51>62", 1), (kochi, "62>60", 0), (bungo, "62>60", 0), (osumi, "62>62", 1)];
        self.add(114, |at| Draft::tsunami(at, quake, &coasts));
    }

    fn weather_before(&mut self) {
        let warnings = &mut self.warnings;
        for area in [CHIBA, IBARAKI, KANAGAWA] {
            warnings.set(area, "thunder", &[("14", "*")]);
        }
        warnings.set(
            CHIBA,
            "rain",
            &[("10", "市原市 君津市 富津市 木更津市 鴨川市 大多喜町 茂原市")],
        );
        warnings.set(CHIBA, "landslide", &[("29", "君津市 富津市 鴨川市 南房総市")]);
        warnings.set(CHIBA, "wind", &[("15", "銚子市 館山市 勝浦市 鴨川市 南房総市")]);
        warnings.set(CHIBA, "wave", &[("16", "銚子市 館山市 勝浦市 鴨川市 南房総市")]);
        warnings.set(("011000", "宗谷地方"), "fog", &[("20", "稚内市 礼文町 利尻町")]);
        warnings.set(("471000", "沖縄本島地方"), "wave", &[("16", "那覇市 糸満市 南城市")]);
        self.drafts.push(self.warnings.summary(self.at(-MINUTE), self.at(-47 * MINUTE)));
    }

    fn storm_rises(&mut self) {
        self.warn(1, CHIBA, "rain", &[("03", "市原市 君津市 富津市"), ("10", "*")]);
        self.add_warning_telegram(1, CHIBA, "VPWW53");
        self.add_warning_telegram(1, CHIBA, "VPWW54");
        let hills = "市原市 鴨川市 南房総市 大多喜町 鋸南町";
        self.warn(3, CHIBA, "landslide", &[("09", "君津市 富津市"), ("29", hills)]);
        let worst = [("rain", "45432211"), ("landslide", "45443221"), ("thunder", "22221111")];
        let coast = [("rain", "33221111"), ("wind", "33322111"), ("wave", "33332221")];
        let outlook = [
            (ICHIHARA.0, ICHIHARA.1, &worst[..]),
            ("1222500", "君津市", &worst),
            ("1222600", "富津市", &worst),
            ("1220500", "館山市", &coast),
            ("1222300", "鴨川市", &coast),
        ];
        self.add(6, |at| Draft::outlook(at, CHIBA, &outlook));
        self.warn(8, CHIBA, "wind", &[("05", "館山市 鴨川市 南房総市"), ("15", "銚子市 勝浦市")]);
        self.warn(10, CHIBA, "wave", &[("07", "館山市 勝浦市 鴨川市 南房総市"), ("16", "銚子市")]);
        self.warn(
            17,
            KANAGAWA,
            "rain",
            &[("03", "横浜市南部 横須賀市"), ("10", "横浜市北部 三浦市")],
        );
        self.river(26, "20");
        self.add(32, |at| Draft::rainband(at, CHIBA));
        let around = "富津市 木更津市 袖ケ浦市 鴨川市 大多喜町 茂原市 千葉市";
        self.warn(35, CHIBA, "rain", &[("43", "市原市 君津市"), ("03", around), ("10", "*")]);
        self.warn(38, CHIBA, "landslide", &[("49", "君津市 富津市"), ("09", hills)]);
        self.add_warning_telegram(38, CHIBA, "VXWW50");
        self.river(44, "30");
        for type_code in ["VPBS50", "VPOA50"] {
            self.add(47, |at| Draft::record_rain(type_code, at, CHIBA, ICHIHARA, 110));
        }
        self.warn(51, CHIBA, "surge", &[("08", "木更津市"), ("19", "千葉市 市原市 袖ケ浦市")]);
        self.warn(
            58,
            CHIBA,
            "rain",
            &[("33", "市原市"), ("43", "君津市"), ("03", around), ("10", "*")],
        );
        self.warn(
            64,
            CHIBA,
            "landslide",
            &[("39", "君津市"), ("49", "富津市 市原市"), ("09", hills)],
        );
        self.add_warning_telegram(64, CHIBA, "VXWW50");
        self.river(67, "40");
    }

    fn storm_passes(&mut self) {
        self.warn(75, IBARAKI, "rain", &[("03", "鹿嶋市 神栖市"), ("10", "潮来市 行方市 鉾田市")]);
        self.warn(80, KANAGAWA, "rain", &[]);
        self.warn(84, CHIBA, "surge", &[]);
        self.warn(
            88,
            CHIBA,
            "rain",
            &[("03", "市原市 君津市 銚子市"), ("10", "富津市 茂原市 香取市")],
        );
        self.warn(92, CHIBA, "landslide", &[("49", "君津市"), ("09", "富津市 市原市")]);
        self.add_warning_telegram(92, CHIBA, "VXWW50");
        self.warn(96, CHIBA, "wind", &[("15", "銚子市")]);
        self.river(102, "21");
        self.warn(105, KANAGAWA, "thunder", &[]);
        self.warn(108, CHIBA, "wave", &[("16", "銚子市 勝浦市")]);
        self.warn(112, CHIBA, "landslide", &[("09", "君津市"), ("29", "富津市 市原市")]);
        self.add_warning_telegram(112, CHIBA, "VXWW50");
        self.warn(116, CHIBA, "rain", &[("03", "銚子市"), ("10", "市原市 君津市 香取市")]);
        self.river(120, "10");
    }
}
