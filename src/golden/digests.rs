//! Digests are stored with postcard, which keeps the order of fields and variants and not their names.

use super::{assert_pinned, lines};
use crate::hazards::Digest;

/// `digests.jsonl` names the values whose bytes are in `digests.hex`, so a rename is made there too.
/// The bytes may change only together with `hazards::VERSION`.
#[test]
fn digests_of_every_hazard_keep_their_bytes() {
    let (digests, stored) = (assert_pinned::<Digest>("digests.jsonl"), lines("digests.hex"));
    let encode = |digest| hex::encode(postcard::to_stdvec(digest).unwrap());
    let encoded: Vec<_> = digests.iter().map(encode).collect();
    assert!(encoded == stored, "the digests are now stored as:\n{}", encoded.join("\n"));
    for (digest, bytes) in digests.iter().zip(stored) {
        assert_eq!(postcard::from_bytes::<Digest>(&hex::decode(bytes).unwrap()).unwrap(), *digest);
    }
}
