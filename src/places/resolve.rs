//! Resolves typed text to exactly one place, or explains why it cannot.

use std::fmt;

use super::index::{INDEX, MatchRank, by_code, key, places_keyed, qualified, with_check_digit};
use super::{Place, Prefecture, RiverName, is_number, prefecture_of, search};
use crate::lang::{Lang, tr};
use crate::text::{fold, printable};

const SUGGESTIONS: usize = 5;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PlaceError {
    Ambiguous {
        query: String,
        candidates: Vec<Place>,
    },
    Unknown {
        query: String,
        suggestions: Vec<Place>,
    },
    /// A name that ends like a river's, but is more likely a mistake for one of `similar`.
    DoubtfulRiver {
        query: String,
        similar: Vec<Place>,
    },
    /// A local government code whose last digit does not fit the others.
    CheckDigit {
        code: String,
        near: Place,
        right: String,
    },
    /// A six-digit code that starts with a prefecture's, but that the tables lack.
    UnlistedRegion {
        code: String,
        prefecture: &'static Prefecture,
    },
}

/// Reads a code, or a name in Japanese, kana or Latin letters with or without its prefecture.
pub fn resolve(query: &str) -> Result<Place, PlaceError> {
    let query = query.trim();
    let digits = fold(query);
    if is_number(&digits) {
        return by_code(&digits).ok_or_else(|| {
            match (with_check_digit(&digits), prefecture_of(&digits)) {
                (Some((near, right)), _) if !matches!(near, Place::Prefecture(_)) => {
                    PlaceError::CheckDigit { code: digits, near, right }
                }
                (_, Some(prefecture)) => PlaceError::UnlistedRegion { code: digits, prefecture },
                (_, None) => PlaceError::Unknown { query: digits, suggestions: Vec::new() },
            }
        });
    }
    match <[Place; 1]>::try_from(by_name(query)) {
        Ok([place]) => Ok(place),
        Err(none) if none.is_empty() => {
            Err(PlaceError::Unknown { query: query.to_owned(), suggestions: suggest(query) })
        }
        Err(candidates) => Err(PlaceError::Ambiguous { query: query.to_owned(), candidates }),
    }
}

/// Like [`resolve`], for the user's own places: a name that is no other place's may be a river's.
pub fn resolve_with_rivers(query: &str) -> Result<Place, PlaceError> {
    match RiverName::read(query).filter(|it| it.is_plausible() && by_name(query.trim()).is_empty())
    {
        None => resolve(query),
        Some(river) => {
            let mut similar = river.likely_meant();
            similar.truncate(SUGGESTIONS);
            match similar.is_empty() {
                true => Ok(Place::River(river.into())),
                false => Err(PlaceError::DoubtfulRiver { query: query.trim().to_owned(), similar }),
            }
        }
    }
}

/// The municipality whose local government code this is, if [`resolve`] takes it for another place.
pub fn hidden_by_code(query: &str) -> Option<Place> {
    let code = Some(fold(query.trim())).filter(|code| is_number(code))?;
    let (place, _) = with_check_digit(&code).filter(|(_, right)| *right == code)?;
    (by_code(&code).as_ref() != Some(&place)).then_some(place)
}

pub(super) fn by_name(query: &str) -> Vec<Place> {
    let found = best_matches(query, MatchRank::Weak);
    if found.is_empty() { best_matches(query, MatchRank::LastResort) } else { found }
}

/// The places that match a name with the best rank. Ranks after `weakest` are ignored.
fn best_matches(query: &str, weakest: MatchRank) -> Vec<Place> {
    let mut found = ranked_matches(&key(query), weakest, |_| true);
    // "Mino, Osaka" is not Minoosaka: a comma always sets off a prefecture, if one is there.
    if found.is_empty() || query.contains(',') {
        let within = qualified(query).into_iter().flat_map(|(prefecture, name)| {
            ranked_matches(&name, weakest, |place| {
                !matches!(place, Place::Prefecture(_)) && place.is_in(prefecture)
            })
        });
        let within: Vec<_> = within.collect();
        if !within.is_empty() {
            found = within;
        }
    }
    found.sort();
    let strongest = found.first().map(|(rank, _)| *rank);
    found.retain(|(rank, _)| Some(*rank) == strongest);
    found.dedup();
    found.into_iter().map(|(_, place)| place).collect()
}

fn ranked_matches(
    name: &str,
    weakest: MatchRank,
    wanted: impl Fn(&Place) -> bool,
) -> Vec<(MatchRank, Place)> {
    let found = places_keyed(name).iter().filter(|(rank, place)| *rank <= weakest && wanted(place));
    found.map(|&(rank, place)| (rank, place.clone())).collect()
}

/// Places whose names contain the query, or else are one or two typos away from it.
pub(super) fn suggest(query: &str) -> Vec<Place> {
    let partial = search(query, SUGGESTIONS);
    if !partial.is_empty() {
        return partial;
    }
    let mut names = vec![key(query)];
    names.extend(qualified(query).into_iter().map(|(_, name)| name));
    let mut near = Vec::new();
    for name in &names {
        let length = name.chars().count();
        let allowed = if name.is_ascii() { length / 4 } else { length / 3 }.min(2);
        for entry in INDEX.iter() {
            let keys = entry.keys.iter().filter(|(key, _)| key.len().abs_diff(name.len()) <= 6);
            let typos = keys.map(|(key, _)| strsim::osa_distance(key, name)).min();
            near.extend(typos.filter(|typos| *typos <= allowed).map(|typos| (typos, &entry.place)));
        }
    }
    near.sort();
    let fewest = near.first().map(|(typos, _)| *typos);
    near.retain(|(typos, _)| Some(*typos) == fewest);
    near.dedup();
    near.into_iter().take(SUGGESTIONS).map(|(_, place)| place.clone()).collect()
}

impl PlaceError {
    pub fn message(&self, lang: Lang) -> String {
        let list = |places: &[Place]| {
            let labels = Vec::from_iter(places.iter().map(|it| it.label_with_code(lang)));
            labels.join(lang.pick("、", "; "))
        };
        let message = match self {
            Self::Ambiguous { query, candidates } => tr!(
                lang,
                "「{query}」に当たる場所が複数あります: {}。都道府県名を添えるか、コードで指定してください",
                "\"{query}\" could be several places: {}. Add the prefecture, or give the code",
                list(candidates)
            ),
            Self::Unknown { query, suggestions } if suggestions.is_empty() => tr!(
                lang,
                "「{query}」という場所はありません。都道府県、市町村、火山の名前かコードを指定してください",
                "\"{query}\" is no known place. Give the name or code of a prefecture, municipality or volcano"
            ),
            Self::Unknown { query, suggestions } => tr!(
                lang,
                "「{query}」という場所はありません。近い名前: {}",
                "\"{query}\" is no known place. Similar names: {}",
                list(suggestions)
            ),
            Self::DoubtfulRiver { query, similar } => tr!(
                lang,
                "「{query}」という場所はなく、洪水予報のある河川の一覧にもありません。近い名前: {}。別の河川なら、都道府県名を前に付けてください",
                "\"{query}\" is no known place, and no listed river. Similar names: {}. For another river, put its prefecture first",
                list(similar)
            ),
            Self::CheckDigit { code, near, right } => tr!(
                lang,
                "{code} は末尾の検査数字が合いません。{} なら {right} です",
                "the check digit of {code} does not fit; {} is {right}",
                near.label(lang)
            ),
            Self::UnlistedRegion { code, prefecture } => tr!(
                lang,
                "{code} にどの市町村が含まれるかは分かりません。{}全体 ({}) か、市町村を指定してください",
                "which municipalities make up {code} is not known. Give all of {} ({}), or the municipalities",
                prefecture.name(lang),
                prefecture.code
            ),
        };
        let of_rivers = match self {
            Self::Unknown { query, .. } if query.ends_with('川') => lang.pick(
                "。河川名は、その洪水予報を受信したあと、--area で使えます",
                ". A river can be given to --area once a flood forecast for it has been received",
            ),
            _ => "",
        };
        printable(&(message + of_rivers)).into_owned()
    }
}

impl fmt::Display for PlaceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message(Lang::En))
    }
}

impl std::error::Error for PlaceError {}
