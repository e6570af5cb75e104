//! Edits the configuration's text, and keeps its other values and its comments.

use toml_edit::{Array, ArrayOfTables, DocumentMut, InlineTable, Item, Table, TableLike, Value};

use super::plan::{Destination, SetupPlan};
use crate::hazards::json_name;
use crate::lang::Lang;
use crate::places::{Place, resolve_with_rivers};

/// A channel that is to be written, with the names of the files that hold its secrets.
pub struct ChannelEntry<'a> {
    pub destination: &'a Destination,
    pub url_file: String,
    pub password_file: String,
}

/// `None` if the text is not laid out as a configuration is.
pub fn edited(
    text: &str,
    plan: &SetupPlan,
    channels: &[ChannelEntry<'_>],
    lang: Lang,
) -> Option<String> {
    let mut document: DocumentMut = text.replace("\r\n", "\n").parse().ok()?;
    if let Some(chosen) = plan.lang {
        // The sample has `lang` commented out. Uncommenting keeps the key under its explanation.
        if !document.contains_key("lang")
            && let Ok(uncommented) =
                document.to_string().replacen("\n#lang =", "\nlang =", 1).parse::<DocumentMut>()
            && uncommented.contains_key("lang")
        {
            document = uncommented;
        }
        set(document.as_table_mut(), "lang", chosen.pick("ja", "en"));
    }
    if plan.drops_places || !plan.places.is_empty() {
        set_places(table(&mut document, "places")?, plan, lang);
    }
    if !plan.places.is_empty() {
        let alarm = table(&mut document, "alarm")?;
        set(alarm, "only_mine", true);
        set(alarm, "ash_forecasts", true);
    }
    if plan.desktop {
        set(table(&mut document, "alarm")?, "desktop", true);
    }
    for entry in channels {
        set_channel(&mut document, entry)?;
    }
    let newline = if text.contains("\r\n") { "\r\n" } else { "\n" };
    Some(document.to_string().replace('\n', newline))
}

fn table<'a>(document: &'a mut DocumentMut, name: &str) -> Option<&'a mut dyn TableLike> {
    document.entry(name).or_insert_with(toml_edit::table).as_table_like_mut()
}

/// A comment beside the old value stays.
fn set(table: &mut dyn TableLike, key: &str, value: impl Into<Value>) {
    let mut value = value.into();
    match table.get_mut(key).and_then(Item::as_value_mut) {
        Some(old) => {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        None => drop(table.insert(key, Item::Value(value))),
    }
}

fn set_places(places: &mut dyn TableLike, plan: &SetupPlan, lang: Lang) {
    let mut mine = match places.get("mine").and_then(Item::as_value) {
        Some(Value::Array(mine)) if !plan.drops_places => mine.clone(),
        Some(one) if !plan.drops_places => Array::from_iter([one.clone().decorated("", "")]),
        _ => Array::new(),
    };
    for place in &plan.places {
        let is_same_place = |name: &str| resolve_with_rivers(name).is_ok_and(|it| it == *place);
        if !mine.iter().filter_map(Value::as_str).any(is_same_place) {
            mine.push(spelling(place, lang));
        }
    }
    set(places, "mine", mine);
}

/// The shortest name that resolves to this place alone.
fn spelling(place: &Place, lang: Lang) -> String {
    let mut names = [place.name(lang), place.label(lang)].into_iter();
    names
        .find(|it| resolve_with_rivers(it).is_ok_and(|it| it == *place))
        .unwrap_or(place.code().into())
}

fn set_channel(document: &mut DocumentMut, entry: &ChannelEntry<'_>) -> Option<()> {
    let is_inline = document.get("alarm").is_some_and(Item::is_inline_table);
    let none = if is_inline { toml_edit::value(Array::new()) } else { ArrayOfTables::new().into() };
    let is_own =
        |it: &dyn TableLike| it.get("url_file").and_then(Item::as_str) == Some(&entry.url_file);
    let channel: &mut dyn TableLike =
        match table(document, "alarm")?.entry("channel").or_insert(none) {
            Item::ArrayOfTables(all) => {
                if !all.iter().any(|it| is_own(it)) {
                    all.push(Table::new());
                }
                all.iter_mut().find(|it| it.is_empty() || is_own(&**it))?
            }
            Item::Value(Value::Array(all)) => {
                if !all.iter().filter_map(Value::as_inline_table).any(|it| is_own(it)) {
                    all.push(InlineTable::new());
                }
                let mut all = all.iter_mut().filter_map(Value::as_inline_table_mut);
                all.find(|it| it.is_empty() || is_own(&**it))?
            }
            _ => return None,
        };
    set(channel, "kind", json_name(entry.destination.service));
    set(channel, "url_file", &entry.url_file);
    if let Some(mail) = &entry.destination.mail {
        set(channel, "from", &mail.from);
        set(channel, "to", Array::from_iter(&mail.to));
        let password_file = mail.password.as_ref().map(|_| &entry.password_file);
        // An old password must not go to a new server.
        for (key, value) in [("user", mail.user.as_ref()), ("password_file", password_file)] {
            match value {
                Some(value) => set(channel, key, value),
                None => drop(channel.remove(key)),
            }
        }
    }
    Some(())
}
