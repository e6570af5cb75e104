//! English for JMA's set terms. A term that is not here is shown in Japanese.

use crate::lang::Lang;

pub fn english(term: &str) -> Option<&'static str> {
    let phenomena = PHENOMENA.iter().map(|(term, english, _)| (term, english));
    let mut terms = GLOSSARY.iter().map(|(term, english)| (term, english)).chain(phenomena);
    terms.find(|(ja, _)| **ja == term).map(|(_, en)| *en)
}

/// A phenomenon's name where there is little room.
pub fn short(term: &'static str, lang: Lang) -> &'static str {
    PHENOMENA.iter().find(|it| it.0 == term).map_or(term, |(.., (ja, en))| lang.pick(ja, en))
}

/// The hazard's name in a risk type: 風 or "Wind" for 風危険度.
pub fn hazard(risk_type: &str, lang: Lang) -> &str {
    let hazard = risk_type.strip_suffix("危険度").filter(|h| !h.is_empty()).unwrap_or(risk_type);
    lang.pick(None, english(hazard)).unwrap_or(hazard)
}

pub fn warning_name(name: &str, lang: Lang) -> String {
    (lang == Lang::En).then(|| english_warning(name)).flatten().unwrap_or_else(|| name.to_owned())
}

/// レベル４大雨危険警報 is "Level 4 Urgent Warning (Heavy rain)".
pub fn english_warning(name: &str) -> Option<String> {
    const RANKS: [(&str, &str); 4] = [
        ("特別警報", "Emergency Warning"),
        ("危険警報", "Urgent Warning"),
        ("警報", "Warning"),
        ("注意報", "Advisory"),
    ];
    const LEVELS: [(&str, &str); 5] = [
        ("レベル２", "Level 2 "),
        ("レベル３", "Level 3 "),
        ("レベル４", "Level 4 "),
        ("レベル５", "Level 5 "),
        ("", ""),
    ];
    let composed = || {
        let (rest, level) =
            LEVELS.iter().find_map(|(ja, en)| Some((name.strip_prefix(ja)?, en)))?;
        let (hazard, rank) =
            RANKS.iter().find_map(|(ja, en)| Some((rest.strip_suffix(ja)?, en)))?;
        Some(format!("{level}{rank} ({})", english(hazard)?))
    };
    english(name).map(str::to_owned).or_else(composed)
}

/// JMA's term, the English, and the short form in both languages.
#[rustfmt::skip]
const PHENOMENA: &[(&str, &str, (&str, &str))] = &[
    ("大雨", "Heavy rain", ("大雨", "Rain")), ("土砂災害", "Landslide", ("土砂", "Landslide")),
    ("洪水", "Flood", ("洪水", "Flood")), ("高潮", "Storm surge", ("高潮", "Surge")), ("風", "Wind", ("風", "Wind")),
    ("風雪", "Wind and snow", ("風雪", "Snowstorm")), ("波浪", "High waves", ("波浪", "High waves")),
    ("大雪", "Heavy snow", ("大雪", "Snow")), ("雷", "Thunderstorm", ("雷", "Thunderstorm")), ("融雪", "Snowmelt", ("融雪", "Snowmelt")),
    ("濃霧", "Dense fog", ("濃霧", "Fog")), ("乾燥", "Dry air", ("乾燥", "Dry")), ("なだれ", "Avalanche", ("なだれ", "Avalanche")),
    ("低温", "Cold", ("低温", "Cold")), ("霜", "Frost", ("霜", "Frost")), ("着氷", "Icing", ("着氷", "Icing")),
    ("着雪", "Snow accretion", ("着雪", "Wet snow")), ("その他の", "Other", ("その他", "Other")),
    ("不明", "unknown", ("不明", "Unknown")),
];

#[rustfmt::skip]
const GLOSSARY: &[(&str, &str)] = &[
    // Statuses.
    ("訓練", "Drill"), ("試験", "Test"), ("訂正", "Correction"), ("遅延", "Delayed"), ("取消", "Cancelled"),
    ("発表", "Issued"), ("継続", "Continued"), ("解除", "Lifted"), ("切替", "Replaced"),
    ("引上げ", "Raised"), ("引下げ", "Lowered"), ("なし", "None"), ("警戒", "Alert"),
    ("警報から注意報", "Lowered"), ("危険警報から警報", "Lowered"), ("危険警報から注意報", "Lowered"),
    ("特別警報から危険警報", "Lowered"), ("特別警報から警報", "Lowered"), ("特別警報から注意報", "Lowered"),
    // Hazards.
    ("大雨浸水", "Heavy rain"), ("浸水害", "Inundation"), ("土砂災害、浸水害", "Landslide, inundation"), ("洪水害", "Flood"),
    ("氾濫", "Flood"), ("強風", "Gale"), ("暴風", "Storm"), ("暴風雪", "Snowstorm"), ("波", "Waves"), ("雪", "Snow"),
    ("火山灰", "Ash"), ("記録的短時間大雨情報", "Record rainfall"),
    // What to watch for.
    ("土砂災害警戒", "landslides (warning)"), ("土砂災害注意", "landslides (advisory)"),
    ("浸水警戒", "inundation (warning)"), ("浸水注意", "inundation (advisory)"),
    ("竜巻", "tornadoes"), ("突風", "gusts"), ("ひょう", "hail"), ("うねり", "swell"), ("副振動", "seiches"),
    ("潮位変動大", "large tidal swings"), ("氾濫発生", "flooding has begun"),
    ("記録的短時間大雨", "Record rainfall"), ("線状降水帯直前予測", "Linear rain band imminent"),
    ("線状降水帯発生", "Linear rain band"), ("線状降水帯直前", "Linear rain band imminent"),
    ("線状降水帯予想", "Linear rain band expected"), ("記録雨", "Record rainfall"), ("短時間大雪", "Intense snowfall"),
    // Degrees of risk.
    ("注意報級未満", "below advisory"), ("注意報級", "advisory level"), ("警報級", "warning level"),
    ("特別警報級", "emergency level"), ("警戒レベル２未満", "below level 2"), ("警戒レベル２", "level 2"),
    ("警戒レベル２相当", "level 2"), ("警戒レベル３相当", "level 3"), ("警戒レベル４相当", "level 4"),
    ("警戒レベル５相当", "level 5"),
    // Quantities.
    ("１時間最大雨量", "Rain 1 h"), ("３時間最大雨量", "Rain 3 h"), ("２４時間最大雨量", "Rain 24 h"),
    ("６時間最大降雪量", "Snow 6 h"), ("１２時間最大降雪量", "Snow 12 h"), ("２４時間最大降雪量", "Snow 24 h"),
    ("前１時間解析雨量", "Rain 1 h (radar)"), ("前１時間降水量", "Rain 1 h"), ("６時間の降雪深さ", "Snow 6 h"),
    ("風向", "Wind from"), ("最大風速", "Wind"), ("波高", "Waves"), ("潮位", "Tide"), ("最高潮位", "Top tide"),
    ("うちあげ高水位", "Wave run-up"), ("視程", "Visibility"), ("実効湿度", "Eff. humidity"), ("最小湿度", "Min. humidity"),
    ("高潮基準超過", "over the criterion"), ("高潮ピーク", "peak"), ("観測", "observed"),
    ("堤防天端高", "Top of the wall"), ("設計高潮位", "Design tide"),
    ("以上", "or more"), ("以下", "or less"), ("未満", "or under"), ("値なし", "no value"),
    ("欠測", "missing"), ("未計算", "no forecast"), ("付近", "near"), ("現況", "Now"),
    ("ミリ", "mm"), ("ノット", "kt"), ("度（真方位）", "deg"), ("立方メートル毎秒", "m3/s"),
    // Gauges, and the sections of a report.
    ("レベル１水防団待機水位", "L1"), ("レベル２氾濫注意水位", "L2"), ("レベル３避難判断水位", "L3"), ("レベル４氾濫危険水位", "L4"),
    ("レベル１水防団待機流量", "L1"), ("レベル２氾濫注意流量", "L2"), ("レベル３避難判断流量", "L3"), ("レベル４氾濫危険流量", "L4"),
    ("レベル４計画高水位等", "design level"), ("レベル２氾濫注意報解除", "Lifted"),
    ("概況", "Situation"), ("観測実況", "Observed"), ("予想", "Forecast"), ("防災事項", "Precautions"), ("付加情報", "Further information"),
    // Parts of an area, of a day and of the compass.
    ("陸上", "land"), ("海上", "sea"), ("外海", "open sea"), ("内海", "inland sea"), ("平地", "plains"),
    ("山地", "mountains"), ("山沿い", "foothills"), ("（高潮予報区間以外）", "other coasts"),
    ("未明", "00-03"), ("明け方", "03-06"), ("朝", "06-09"), ("昼前", "09-12"), ("昼過ぎ", "12-15"),
    ("夕方", "15-18"), ("夜のはじめ頃", "18-21"), ("夜遅く", "21-24"), ("満潮時頃", "around high tide"),
    ("北", "N"), ("北東", "NE"), ("東", "E"), ("南東", "SE"), ("南", "S"), ("南西", "SW"), ("西", "W"), ("北西", "NW"),
    ("直上", "straight up"), ("流向不明", "unknown"), ("火口近傍", "near the crater"), ("方向不定", "variable"),
    ("北北東", "NNE"), ("東北東", "ENE"), ("東南東", "ESE"), ("南南東", "SSE"), ("南南西", "SSW"), ("西南西", "WSW"),
    ("西北西", "WNW"), ("北北西", "NNW"), ("不定", "variable"),
    // Tsunami.
    ("大津波警報", "Major Tsunami Warning"), ("大津波警報：発表", "Major Tsunami Warning"), ("津波警報", "Tsunami Warning"),
    ("津波注意報", "Tsunami Advisory"), ("津波予報（若干の海面変動）", "Slight sea-level change"), ("津波なし", "No tsunami"),
    ("警報解除", "Warning lifted"), ("津波注意報解除", "Advisory lifted"), ("巨大", "huge"), ("高い", "high"),
    ("ただちに津波来襲と予測", "imminent"), ("津波到達中と推測", "arriving"), ("既に津波到達と推測", "arriving"),
    ("第１波の到達を確認", "arrived"), ("早いところでは既に津波到達と推定", "arriving"), ("第１波識別不能", "not discernible"),
    ("観測中", "being measured"), ("推定中", "being estimated"), ("微弱", "faint"), ("上昇中", "rising"), ("重要", "important"),
    ("押し", "rise"), ("引き", "fall"),
    // Earthquakes.
    ("巨大地震警戒", "Megaquake Warning"), ("巨大地震注意", "Megaquake Advisory"), ("調査中", "Under investigation"),
    ("調査終了", "Investigation ended"), ("定例解説", "Regular commentary"), ("臨時解説", "Special commentary"),
    ("後発地震注意情報", "Subsequent Earthquake Advisory"), ("南海トラフ", "Nankai Trough"), ("北海道・三陸沖", "Off Hokkaido and Sanriku"),
    ("１時間地震回数", "in an hour"), ("累積地震回数", "in all"), ("地震回数", "in the period"), ("既に主要動到達と推測", "arrived"),
    // Typhoons and tornadoes.
    ("台風", "Typhoon"), ("熱帯低気圧", "Tropical depression"), ("温帯低気圧", "Extratropical cyclone"), ("ハリケーン", "Hurricane"),
    ("発達した熱帯低気圧", "Tropical storm"), ("強い", "strong"), ("非常に強い", "very strong"), ("猛烈な", "violent"),
    ("大型", "large"), ("超大型", "very large"), ("ゆっくり", "slowly"), ("ほとんど停滞", "almost stationary"),
    ("実況", "Now"), ("推定", "Estimate"), ("予報", "Forecast"), ("中心付近", "near the centre"),
    ("台風発生", "Has formed"), ("台風発生予想", "Expected to form"), ("台風発生の可能性が小さくなった", "No longer expected to form"),
    ("台風消滅（温帯低気圧化）", "Has become extratropical"), ("台風消滅（熱帯低気圧化）", "Has weakened to a depression"),
    ("台風消滅（域外へ出る）", "Has left JMA's area"), ("温帯低気圧化しつつある", "Becoming extratropical"),
    ("竜巻注意情報", "Tornado Advisory"),
    // Unusual weather.
    ("かなりの高温", "Very warm"), ("かなりの低温", "Very cold"), ("梅雨入り", "Rainy season begins"), ("梅雨明け", "Rainy season ends"),
    // Volcanoes.
    ("レベル１（活火山であることに留意）", "Level 1 (Potential for increased activity)"),
    ("レベル２（火口周辺規制）", "Level 2 (Keep away from the crater)"),
    ("レベル３（入山規制）", "Level 3 (Keep off the volcano)"),
    ("レベル４（高齢者等避難）", "Level 4 (The elderly and infirm evacuate)"),
    ("レベル４（避難準備）", "Level 4 (Prepare to evacuate)"), ("レベル５（避難）", "Level 5 (Evacuate)"),
    ("活火山であることに留意", "Potential for increased activity"),
    ("活火山であることに留意（海底火山）", "Potential for increased activity (submarine)"),
    ("火口周辺危険", "Danger near the crater"), ("入山危険", "Danger on the volcano"),
    ("山麓厳重警戒", "Extreme caution at the foot"), ("居住地域厳重警戒", "Extreme caution in residential areas"),
    ("周辺海域警戒", "Caution in nearby waters"), ("噴火警報", "Volcanic warning"), ("火口周辺警報", "Near-crater warning"),
    ("噴火警報（周辺海域）", "Volcanic warning (sea area)"), ("噴火予報：警報解除", "Warning lifted"),
    ("噴火予報", "Volcanic forecast"), ("噴火警報：避難等", "Evacuation"), ("噴火警報：入山規制等", "Entry restricted"),
    ("火口周辺警報：入山規制等", "Entry restricted"), ("海上警報（噴火警報）", "Marine warning"),
    ("海上予報（噴火予報）", "Marine forecast"), ("海上警報（噴火警報解除）", "Marine warning lifted"),
    ("海上警報解除（噴火警報解除）", "Marine warning lifted"),
    ("噴火警報（周辺海域）：周辺海域警戒", "Caution in nearby waters"),
    ("噴火警報：当該居住地域厳重警戒", "Extreme caution in the residential areas concerned"),
    ("噴火警報：当該山麓厳重警戒", "Extreme caution at the foot"),
    ("噴火警報：火口周辺警戒", "Caution near the crater"), ("火口周辺警報：火口周辺警戒", "Caution near the crater"),
    ("降灰予報（定時）", "Ash forecast (scheduled)"), ("降灰予報（速報）", "Ash forecast (quick)"),
    ("降灰予報（詳細）", "Ash forecast (detailed)"), ("その他の現象", "Other phenomenon"),
    ("噴火開始", "Eruption began"), ("噴火開始したもよう", "Eruption probably began"),
    ("連続噴火が継続しているもよう", "Probably still erupting"), ("連続噴火は停止したもよう", "Eruption probably stopped"),
    ("爆発", "Explosion"), ("噴火", "Eruption"), ("噴火多発", "Repeated eruptions"),
    ("連続噴火継続", "Continuous eruption"), ("連続噴火停止", "Continuous eruption stopped"),
    ("爆発したもよう", "Probable explosion"), ("噴火したもよう", "Probable eruption"),
    ("噴煙なし", "no plume"), ("雲に入る", "into cloud"),
    ("累積火山灰量０．１ｍｍ以上", "0.1 mm or more in all"), ("累積火山灰量３ｃｍ以上", "3 cm or more in all"),
    ("累積火山灰量３０ｃｍ以上", "30 cm or more in all"),
    ("降灰", "Ash"), ("少量の降灰", "Light ash"), ("やや多量の降灰", "Moderate ash"), ("多量の降灰", "Heavy ash"),
    ("小さな噴石の落下", "Small stones"), ("０．１ｍｍ未満の火山灰", "Ash under 0.1 mm"), ("０．１ｍｍ以上の火山灰", "Ash 0.1 mm+"),
    ("１ｍｍ以上の火山灰", "Ash 1 mm+"), ("１ｃｍ以上の火山灰", "Ash 1 cm+"), ("３ｃｍ以上の火山灰", "Ash 3 cm+"),
    ("１０ｃｍ以上の火山灰", "Ash 10 cm+"), ("３０ｃｍ以上の火山灰", "Ash 30 cm+"), ("火山灰警報・注意報発表なし", "No ash warning"),
];
