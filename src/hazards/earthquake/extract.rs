//! The extract of a telegram about one quake.

use crate::hazards::extract::{credible, located};
use crate::hazards::prelude::*;
use crate::places::{Point, municipality_of, seismic_region};
use crate::telegram::Head;
use crate::telegram::earthquake::{Intensities, Report};
use crate::telegram::quake::Earthquake;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Quake {
    /// When the quake was detected.
    pub detected: Timestamp,
    pub origin: Option<Origin>,
    pub shaking: Option<Shaking>,
    pub tsunami: Option<TsunamiComment>,
    /// The greatest class of long-period ground motion.
    pub long_period: Option<Text>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    pub time: Timestamp,
    pub hypocenter: CodeName,
    pub point: Option<Point>,
    pub depth_km: Option<Text>,
    pub magnitude: Option<Text>,
    /// Why there is no magnitude.
    pub magnitude_condition: Option<Text>,
    /// JMA reports a great eruption abroad as a distant quake.
    pub is_eruption: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shaking {
    /// The greatest measured intensity.
    pub measured: Option<Intensity>,
    /// Strongest first.
    pub towns: Arc<[(CodeName, Intensity)]>,
    /// Whether each town has only its region's intensity, as in the first minutes.
    pub is_by_region: bool,
    /// The regions' intensities by region code. Empty once the towns have their own.
    #[serde(default)]
    regions: Arc<[(Text, Intensity)]>,
}

/// What JMA says of a tsunami in Japan.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Eq, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TsunamiComment {
    Checking,
    None,
    Slight,
    Possible,
    /// An advisory or a warning was in force.
    Warned,
}

impl Quake {
    pub fn of(head: &Head, body: &Report) -> Self {
        let press = head.press_date_time.timestamp();
        let quake = body.earthquake.as_ref();
        let detected =
            quake.and_then(|it| it.arrival_time.as_ref()).or(head.target_date_time.as_ref());
        let detected = credible(detected, press).unwrap_or(press);
        let comments = body.comments.as_ref();
        let codes = comments.iter().flat_map(|it| &it.forecast).flat_map(|it| &it.codes);
        let is_eruption =
            comments.and_then(|it| it.free.as_ref()).is_some_and(|it| it.contains("大規模な噴火"));
        Self {
            detected,
            origin: quake.map(|quake| {
                let time = credible(quake.origin_time.as_ref(), press).unwrap_or(detected);
                Origin::of(quake, time, is_eruption && body.intensity.is_none())
            }),
            shaking: body.intensity.as_ref().map(Shaking::of),
            tsunami: codes.filter_map(|code| TsunamiComment::of(code)).max(),
            long_period: body.intensity.as_ref().and_then(|it| it.max_lg_int.clone()),
        }
    }
}

impl Origin {
    fn of(quake: &Earthquake, time: Timestamp, is_eruption: bool) -> Self {
        let Earthquake { hypocenter, magnitude, .. } = quake;

        Self {
            time,
            hypocenter: CodeName::new(&hypocenter.code, &hypocenter.name),
            point: located(&hypocenter.coordinate),
            depth_km: hypocenter.depth.value.clone(),
            magnitude: magnitude.as_ref().and_then(|it| it.value.clone()),
            magnitude_condition: magnitude.as_ref().and_then(|it| it.condition.clone()),
            is_eruption,
        }
    }
}

impl Shaking {
    fn of(all: &Intensities) -> Self {
        let cities = all.cities.as_deref().unwrap_or_default();
        let mut towns: BTreeMap<CodeName, Intensity> = BTreeMap::new();
        let mut add = |town: CodeName, intensity: Intensity| {
            towns.entry(town).and_modify(|it| *it = intensity.max(*it)).or_insert(intensity);
        };
        for (city, intensity) in cities.iter().filter_map(|it| Some((it, Intensity::of(it)?))) {
            add(CodeName::new(&city.code, &city.name), intensity);
        }
        let regions = all.regions.iter().filter(|_| cities.is_empty());
        let regions: Arc<[_]> =
            regions.filter_map(|it| Some((it.code.clone(), Intensity::of(it)?))).collect();
        for &(ref region, intensity) in regions.iter() {
            match seismic_region(region) {
                Some(own) => own.iter().for_each(|town| add(CodeName::of_town(town), intensity)),
                // An unknown region must lie in a prefecture that was shaken at least as hard.
                None => {
                    let prefectures = all.prefectures.iter().take(47);
                    for it in prefectures.filter(|it| Intensity::of(it) >= Some(intensity)) {
                        add(CodeName::new(&format!("{}0000", it.code), &it.name), intensity);
                    }
                }
            }
        }
        let mut towns = Vec::from_iter(towns);
        towns.sort_by_key(|(_, intensity)| std::cmp::Reverse(*intensity));
        let measured = all.max_int.as_deref().and_then(Intensity::parse);
        Self { measured, towns: towns.into(), is_by_region: cities.is_empty(), regions }
    }

    /// This shaking, raised in each region where a later flash is stronger than every town. `None` if no region is.
    pub fn raised_by(&self, flash: &Self) -> Option<Self> {
        let mut raised = Vec::new();
        for &(ref region, intensity) in flash.regions.iter() {
            let Some(towns) = seismic_region(region) else {
                let prefectures =
                    flash.towns.iter().filter(|it| municipality_of(&it.0.code).is_none());
                raised.extend(prefectures.filter(|_| self.strongest() < Some(intensity)).cloned());
                continue;
            };
            let is_in =
                |town: &CodeName| municipality_of(&town.code).is_some_and(|it| towns.contains(&it));
            if !self.towns.iter().any(|(town, it)| *it >= intensity && is_in(town)) {
                raised.extend(towns.iter().map(|town| (CodeName::of_town(town), intensity)));
            }
        }
        if raised.is_empty() {
            return None;
        }
        let mut towns = [&raised[..], &self.towns[..]].concat();
        towns.sort_by_key(|(_, intensity)| std::cmp::Reverse(*intensity));
        let mut listed = BTreeSet::new();
        towns.retain(|(town, _)| listed.insert(town.code.clone()));
        Some(Self {
            measured: self.measured.max(flash.measured),
            towns: towns.into(),
            ..flash.clone()
        })
    }

    /// The same shaking with only the towns that `keeps` accepts.
    pub fn in_towns(&self, keeps: impl Fn(&CodeName) -> bool) -> Self {
        let towns = self.towns.iter().filter(|(town, _)| keeps(town)).cloned().collect();
        Self { towns, ..self.clone() }
    }

    /// The greatest intensity, measured or estimated.
    pub fn strongest(&self) -> Option<Intensity> {
        self.measured.max(self.towns.first().map(|(_, intensity)| *intensity))
    }
}

impl TsunamiComment {
    /// From the code of a set comment. `None` for a comment on other countries' coasts.
    fn of(code: &str) -> Option<Self> {
        Some(match code {
            "0211" => Self::Warned,
            "0212" | "0213" | "0214" => Self::Slight,
            "0215" | "0230" => Self::None,
            "0216" => Self::Possible,
            "0217" | "0229" => Self::Checking,
            _ => return None,
        })
    }
}

impl PayloadRules for Quake {
    fn subjects(&self, _: &Extract) -> Vec<Text> {
        Vec::new()
    }

    fn places(&self) -> Vec<&CodeName> {
        self.shaking.iter().flat_map(|it| it.towns.iter()).map(|(town, _)| town).collect()
    }

    fn is_short_lived(&self) -> bool {
        true
    }

    fn is_event(&self) -> bool {
        true
    }
}
