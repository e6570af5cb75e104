//! The owner of the user's places: those in the configuration, and those toggled on the screen,
//! which the archive keeps. The screen and the alarms read them from the engine's snapshot.

use crate::archive::{self, Archive};
use crate::places::{Place, Places, resolve};
use crate::sources::Checkpoint;

pub const PREFIX: &str = "mine/";
pub const ON: &str = "on";
pub const OFF: &str = "off";

pub fn load(archive: &Archive, configured: &[Place]) -> Result<Places, archive::Error> {
    let mut places = configured.to_vec();
    for (key, value) in archive.checkpoints(PREFIX)? {
        let code = &key[PREFIX.len()..];
        places.retain(|place| place.code() != code);
        // A damaged value keeps the place, so that no alarm for the place is missed.
        if value != OFF {
            places.push(resolve(code).unwrap_or_else(|_| Place::Area(code.to_owned())));
        }
    }
    places.sort();
    places.dedup();
    Ok(Places::only(places))
}

pub fn toggled(mine: &Places, place: Place) -> (Places, Checkpoint) {
    let mut places: Vec<Place> = mine.named().iter().filter(|it| **it != place).cloned().collect();
    let added = places.len() == mine.named().len();
    let checkpoint = Checkpoint {
        key: format!("{PREFIX}{}", place.code()),
        value: Some(if added { ON } else { OFF }.into()),
    };
    places.extend(added.then_some(place));
    places.sort();
    (Places::only(places), checkpoint)
}
