mod choosing;
mod day;
mod faults;
mod gaps;
mod mock;
mod notes;
mod vouching;
