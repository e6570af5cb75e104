//! The owner of the user's places: those in the configuration, and those added on the screen,
//! which the archive keeps. The screen and the alarms read them from the engine's snapshot.

use crate::archive::{self, Archive};
use crate::places::{Place, Places, resolve_with_rivers};
use crate::sources::Checkpoint;

pub const PREFIX: &str = "mine/";
pub const ON: &str = "on";
pub const OFF: &str = "off";

pub struct MyPlaces {
    configured: Vec<Place>,
    pub all: Places,
    /// The configured places that are switched off in the archive. Only earlier releases switched one off.
    pub removed: Vec<Place>,
}

impl MyPlaces {
    pub fn new(configured: Vec<Place>) -> Self {
        Self { all: Places::only(configured.clone()), configured, removed: Vec::new() }
    }

    pub fn load(&mut self, archive: &Archive) -> Result<(), archive::Error> {
        let (mut places, mut removed) = (self.configured.clone(), Vec::new());
        for (key, value) in archive.checkpoints(PREFIX)? {
            let code = &key[PREFIX.len()..];
            // A damaged value keeps the place, so that no alarm for the place is missed.
            if value == OFF {
                removed.extend(places.extract_if(.., |place| place.code() == code));
            } else if places.iter().all(|place| place.code() != code) {
                places.push(
                    resolve_with_rivers(code).unwrap_or_else(|_| Place::Area(code.to_owned())),
                );
            }
        }
        self.removed = removed;
        self.set(places);
        Ok(())
    }

    pub fn add(&mut self, place: Place) -> Checkpoint {
        // A configured place gets no record, so that it goes when the configuration no longer names it.
        let checkpoint = checkpoint(&place, (!self.configured.contains(&place)).then_some(ON));
        self.removed.retain(|it| *it != place);
        self.set([self.all.named(), &[place]].concat());
        checkpoint
    }

    pub fn remove(&mut self, place: &Place) -> Checkpoint {
        let stays = |it: &&Place| *it != place || self.configured.contains(place);
        self.set(self.all.named().iter().filter(stays).cloned().collect());
        checkpoint(place, None)
    }

    fn set(&mut self, mut places: Vec<Place>) {
        places.sort();
        places.dedup();
        if places != self.all.named() {
            self.all = Places::only(places);
        }
    }
}

fn checkpoint(place: &Place, value: Option<&str>) -> Checkpoint {
    Checkpoint { key: format!("{PREFIX}{}", place.code()), value: value.map(Into::into) }
}

/// The user's places, for a command that runs no engine.
pub fn my_places(archive: &Archive, configured: &[Place]) -> Result<Places, archive::Error> {
    let mut places = MyPlaces::new(configured.to_vec());
    places.load(archive).map(|()| places.all)
}
