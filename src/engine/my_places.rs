//! The user's own places: those of the configuration, and those toggled on the screen, which the archive keeps.

use std::sync::Arc;

use crate::archive::{self, Archive};
use crate::places::{Place, resolve};
use crate::sources::Checkpoint;

pub const PREFIX: &str = "mine/";
pub const ON: &str = "on";
pub const OFF: &str = "off";

pub fn load(archive: &Archive, configured: &[Place]) -> Result<Arc<[Place]>, archive::Error> {
    let mut places = configured.to_vec();
    for (key, value) in archive.notes(PREFIX)? {
        let code = &key[PREFIX.len()..];
        places.retain(|place| place.code() != code);
        // A damaged value keeps the place, so that no alarm for the place is missed.
        if value != OFF {
            places.push(resolve(code).unwrap_or_else(|_| Place::Area(code.to_owned())));
        }
    }
    places.sort();
    places.dedup();
    Ok(places.into())
}

pub fn toggled(mine: &[Place], place: Place) -> (Arc<[Place]>, Checkpoint) {
    let mut places: Vec<Place> = mine.iter().filter(|other| **other != place).cloned().collect();
    let added = places.len() == mine.len();
    let note = Checkpoint {
        key: format!("{PREFIX}{}", place.code()),
        value: Some(if added { ON } else { OFF }.into()),
    };
    places.extend(added.then_some(place));
    places.sort();
    (places.into(), note)
}
