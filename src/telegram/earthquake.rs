//! VXSE51-53, VXSE62 and VZSE40: DMDATA's `earthquake-information`. VXSE61, its
//! `earthquake-hypocenter-update`, has the same shape.

use std::cmp::Reverse;

use super::family::*;
use super::quake::{Comments, Earthquake};
use super::values::Quantity;
use super::xml::read_each;

const EARTHQUAKE: SchemaId = ("earthquake-information", "1.1.0");
const HYPOCENTER: SchemaId = ("earthquake-hypocenter-update", "1.0.0");
pub(super) const TYPES: &[TypeRow] = &[
    ("震度速報", "VXSE51", EARTHQUAKE, "Seismic intensity flash"),
    ("震源に関する情報", "VXSE52", EARTHQUAKE, "Earthquake hypocentre"),
    ("震源・震度に関する情報", "VXSE53", EARTHQUAKE, "Earthquake and seismic intensity"),
    ("顕著な地震の震源要素更新のお知らせ", "VXSE61", HYPOCENTER, "Hypocentre update"),
    ("長周期地震動に関する観測情報", "VXSE62", EARTHQUAKE, "Long-period ground motion"),
    ("地震・津波に関するお知らせ", "VZSE40", EARTHQUAKE, "Earthquake and tsunami notice"),
];

/// JMA's text for a place that has sent no reading, but where JMA estimates 5- or more.
pub const UNREPORTED: &str = "震度５弱以上未入電";

#[apply(Json)]
pub struct Report {
    pub earthquake: Option<Earthquake>,
    pub intensity: Option<Intensities>,
    pub text: Option<Str>,
    pub comments: Option<Comments>,
}

/// `Lg` is long-period ground motion.
#[apply(Json)]
pub struct Intensities {
    pub max_int: Option<Str>,
    pub max_lg_int: Option<Str>,
    pub lg_category: Option<Str>,
    pub prefectures: Vec<Shaken>,
    pub regions: Vec<Shaken>,
    pub cities: Option<Vec<Shaken>>,
    pub stations: Option<Vec<Station>>,
}

/// The greatest intensity in an area.
#[apply(Json)]
pub struct Shaken {
    pub code: Str,
    pub name: Str,
    pub max_int: Option<Str>,
    pub max_lg_int: Option<Str>,
    pub revise: Option<Str>,
    pub condition: Option<Str>,
}

#[apply(Json)]
pub struct Station {
    pub code: Str,
    pub name: Str,
    pub int: Option<Str>,
    pub lg_int: Option<Str>,
    /// The absolute velocity response spectrum.
    pub sva: Option<Quantity>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pre_periods: Vec<Period>,
    pub revise: Option<Str>,
    pub condition: Option<Str>,
}

#[apply(Json)]
pub struct Period {
    pub periodic_band: Quantity,
    pub lg_int: Str,
    pub sva: Option<Quantity>,
}

pub(super) fn missing_part(report: &Report, code: &str) -> Option<Phrase> {
    match code {
        "VZSE40" => None,
        "VXSE51" => missing_if(report.intensity.is_none(), "震度", "the intensity"),
        _ => missing_if(report.earthquake.is_none(), "地震", "the earthquake"),
    }
}

pub(super) fn read(Xml { body, type_code, .. }: Xml) -> Report {
    let observation = body.child("Intensity").child("Observation").filled();
    let earthquake = Earthquake::read(body.child("Earthquake"));
    // The schema requires `comments`, even if empty, in every report of a quake except VXSE61.
    let has_comments = type_code != "VXSE61" && (earthquake.is_some() || observation.is_some());
    Report {
        earthquake,
        intensity: observation.map(|observation| intensities(observation, type_code)),
        text: body.prose("Text"),
        comments: Comments::read(body).or(has_comments.then(Comments::default)),
    }
}

fn intensities(node: Node, type_code: &str) -> Intensities {
    let regions = || node.all("Pref").flat_map(|prefecture| prefecture.all("Area"));
    let cities = || regions().flat_map(|region| region.all("City"));
    let stations = regions().chain(cities()).flat_map(|area| area.all("IntensityStation"));
    let mut all = Intensities {
        max_int: node.get("MaxInt"),
        max_lg_int: node.get("MaxLgInt"),
        lg_category: node.get("LgCategory"),
        prefectures: node.list("Pref", shaken),
        regions: regions().filter_map(shaken).collect(),
        cities: (type_code == "VXSE53").then(|| cities().filter_map(shaken).collect()),
        stations: (type_code != "VXSE51")
            .then(|| read_each(stations.filter_map(Node::filled), station)),
    };
    all.sort();
    all
}

impl Intensities {
    /// Sorts as DMDATA does: the strongest first, then by code.
    /// In a report of long-period motion, stations sort by that class and areas by code alone.
    fn sort(&mut self) {
        let rank = |class: &Option<Str>| {
            let classes = ["0", "1", "2", "3", "4", "!5-", "5-", "5+", "6-", "6+", "7"];
            Reverse(classes.iter().position(|it| Some(*it) == class.as_deref()))
        };
        let is_long_period = self.max_lg_int.is_some();
        for areas in [&mut self.prefectures, &mut self.regions].into_iter().chain(&mut self.cities)
        {
            areas.sort_by_cached_key(|it| {
                ((!is_long_period).then(|| rank(&it.max_int)), it.code.clone())
            });
        }
        if let Some(stations) = &mut self.stations {
            stations.sort_by_cached_key(|it| {
                (rank(if is_long_period { &it.lg_int } else { &it.int }), it.code.clone())
            });
        }
    }
}

fn shaken(node: Node) -> Option<Shaken> {
    let CodeName { code, name } = CodeName::read_area(node, node)?;
    Some(Shaken {
        code,
        name,
        max_int: node.get("MaxInt"),
        max_lg_int: node.get("MaxLgInt"),
        revise: node.get("Revise"),
        condition: node.get("Condition"),
    })
}

fn station(node: Node) -> Option<Station> {
    let CodeName { code, name } = CodeName::read(node)?;
    let (int, condition) = match node.get("Int") {
        Some(int) if int == UNREPORTED => (Some("!5-".into()), Some(int)),
        int => (int, None),
    };
    // JMA lists the classes and the spectra separately, both in order of rising period.
    let mut spectra = node.all("SvaPerPeriod");
    let period = |class: Node| {
        let [value, unit] = class.attributes(["PeriodicBand", "PeriodUnit"]);
        let sva = spectra.next().filter(|sva| sva.attribute("PeriodicBand") == value);
        Period {
            periodic_band: Quantity { ref_id: None, r#type: None, unit, value, condition: None },
            lg_int: class.value().unwrap_or_default(),
            sva: sva.and_then(Quantity::read),
        }
    };
    Some(Station {
        code,
        name,
        int,
        lg_int: node.get("LgInt"),
        sva: Quantity::read(node.child("Sva")),
        pre_periods: node.all("LgIntPerPeriod").map(period).collect(),
        revise: node.get("Revise"),
        condition,
    })
}
