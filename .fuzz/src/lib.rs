//! What the telegram targets check.

use hinomi::internals::telegram::{Body, decode_with_id};

/// The reader may refuse the bytes, but what it accepts must read back equal from its own JSON.
pub fn decode_and_read_back(bytes: &[u8]) {
    let Ok(mut telegram) = decode_with_id(bytes, "id") else { return };
    // DMDATA's JSON has no place for these.
    telegram.notes.clear();
    if let Body::River(report) = &mut telegram.body {
        report.prefectures.clear();
    }
    let json = serde_json::to_vec(&telegram).expect("a telegram serialises");
    let again = decode_with_id(&json, "id").expect("our own JSON is accepted");
    assert!(again == telegram, "{}", String::from_utf8_lossy(&json));
}
