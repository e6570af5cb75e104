//! The areas that a map can colour: municipalities, and the parts into which JMA divides some.

use std::sync::LazyLock;

use foldhash::{HashMap, HashMapExt};

use crate::places::{
    Municipality, Outline, Place, Point, municipality_of, outlines, point_of, prefecture_of,
};

pub struct Area {
    pub place: Place,
    pub town: &'static Municipality,
    /// Where the area is drawn when it is smaller than a dot.
    pub point: Point,
}

pub struct Atlas {
    pub areas: Vec<Area>,
    /// Each ring with its area's index, largest first: rings have no holes, so an enclave is drawn later.
    pub rings: Vec<(usize, &'static Outline)>,
    by_town: HashMap<&'static str, Vec<usize>>,
}

pub static ATLAS: LazyLock<Atlas> = LazyLock::new(Atlas::new);

impl Atlas {
    fn new() -> Self {
        let mut atlas = Self { areas: Vec::new(), rings: Vec::new(), by_town: HashMap::new() };
        for rings in outlines().chunk_by(|a, b| a.code == b.code) {
            let (Outline { code, municipality: town, .. }, index) = (&rings[0], atlas.areas.len());
            let place = match *code == town.code {
                true => Place::Municipality(town),
                false => Place::Area((*code).to_owned()),
            };
            let middle = rings[0].north_west.towards(rings[0].south_east, 0.5);
            atlas.areas.push(Area { place, town, point: point_of(code).unwrap_or(middle) });
            atlas.rings.extend(rings.iter().map(|ring| (index, ring)));
            atlas.by_town.entry(town.code).or_default().push(index);
        }
        let extent = |it: &Outline| {
            (it.north_west.lat - it.south_east.lat) * (it.south_east.lon - it.north_west.lon)
        };
        atlas.rings.sort_by(|a, b| extent(b.1).total_cmp(&extent(a.1)));
        atlas
    }

    /// The indexes of the areas on which a row for this code bears.
    pub fn touched_by(&self, code: &str) -> Vec<usize> {
        let touches = |index: &usize| self.areas[*index].place.touches_area(code);
        // Nearly every code is a whole town's, so try that before looking up the town of a part.
        match self.by_town.get(code).or_else(|| self.by_town.get(municipality_of(code)?.code)) {
            Some(parts) => parts.iter().copied().filter(touches).collect(),
            None if code.len() == 6 => {
                let home = prefecture_of(code);
                let is_near = |index: &usize| Some(self.areas[*index].town.prefecture) == home;
                (0..self.areas.len()).filter(is_near).filter(touches).collect()
            }
            None => Vec::new(),
        }
    }
}
