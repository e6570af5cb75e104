//! What the pages on earthquakes and tsunami share.

use super::writer::{Writer, join};
use crate::lang::{Lang, tr};
use crate::places::english_epicentre;
use crate::telegram::quake::{Comments, Earthquake};

pub fn epicentre(code: &str, name: &str, lang: Lang) -> String {
    lang.pick(None, english_epicentre(code)).unwrap_or(name).to_owned()
}

/// `M6.1`, or why there is no figure.
pub fn magnitude(value: Option<&str>, condition: Option<&str>, lang: Lang) -> String {
    match (value, condition) {
        (Some(value), _) => format!("M{value}"),
        (None, Some("Ｍ８を超える巨大地震")) => tr!(lang, "M8超の巨大地震", "above M8"),
        (None, _) => tr!(lang, "M不明", "M unknown"),
    }
}

pub fn depth(km: Option<&str>, lang: Lang) -> String {
    match km {
        None => tr!(lang, "深さ不明", "depth unknown"),
        Some("0") => tr!(lang, "ごく浅い", "very shallow"),
        Some("700") => tr!(lang, "深さ700km以上", "700 km deep or more"),
        Some(km) => tr!(lang, "深さ{km}km", "{km} km deep"),
    }
}

/// A class of intensity as JMA writes it in prose: 5弱 for `5-`.
pub fn intensity(class: &str, lang: Lang) -> String {
    match class {
        "!5-" => tr!(lang, "5弱以上未入電", "5- or more, unreported"),
        _ => lang.pick(class.replace('-', "弱").replace('+', "強"), class.to_owned()),
    }
}

pub fn origin(page: &mut Writer, earthquake: &Earthquake) {
    let (Earthquake { hypocenter: at, .. }, lang) = (earthquake, page.lang);
    page.title("地震", "Earthquake");
    let time = earthquake.origin_time.as_ref().or(earthquake.arrival_time.as_ref());
    page.field("発生", "Time", time.map(|time| page.full_time(time)).unwrap_or_default());
    let finer =
        at.detailed.as_ref().map(|it| &it.name).or(at.auxiliary.as_ref().map(|it| &it.text));
    let name = epicentre(&at.code, &at.name, lang);
    page.field("震央", "Epicentre", page.qualified(&name, finer.map(|it| it.as_str())));
    let angles = at.coordinate.latitude.iter().chain(&at.coordinate.longitude);
    let position =
        angles.map(|angle| angle.text.to_string()).chain([depth(at.depth.value.as_deref(), lang)]);
    page.field("位置", "Position", join(position, "  "));
    let size = earthquake.magnitude.as_ref();
    let size = size.map(|it| magnitude(it.value.as_deref(), it.condition.as_deref(), lang));
    page.field("規模", "Magnitude", size.unwrap_or_default());
    page.field("震源の決定", "Located by", at.source.as_deref().unwrap_or_default());
    if earthquake.condition.is_some() {
        let notice =
            lang.pick("震源と規模は仮の値です", "The hypocentre and magnitude are stand-ins");
        page.field("注意", "Caution", notice);
    }
}

pub fn comments(page: &mut Writer, comments: Option<&Comments>) {
    let texts = join(comments.into_iter().flat_map(Comments::texts), "\n");
    page.section("付加文", "Comments", Some(&texts));
}
