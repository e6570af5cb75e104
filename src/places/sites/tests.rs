//! Sites, as spreadsheets and people write them.
