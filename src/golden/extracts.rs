//! Extracts are stored with postcard, which keeps the order of fields and variants and not their names.

use super::{assert_pinned, lines};
use crate::hazards::Extract;

/// `extracts.jsonl` names the values whose bytes are in `extracts.hex`, so a rename is made there too.
/// The bytes may change only together with `hazards::VERSION`.
#[test]
fn extracts_of_every_hazard_keep_their_bytes() {
    let (extracts, stored) = (assert_pinned::<Extract>("extracts.jsonl"), lines("extracts.hex"));
    let encode = |extract| hex::encode(postcard::to_stdvec(extract).unwrap());
    let encoded: Vec<_> = extracts.iter().map(encode).collect();
    assert!(encoded == stored, "the extracts are now stored as:\n{}", encoded.join("\n"));
    for (extract, bytes) in extracts.iter().zip(stored) {
        assert_eq!(
            postcard::from_bytes::<Extract>(&hex::decode(bytes).unwrap()).unwrap(),
            *extract
        );
    }
}
