//! What released versions have stored, byte for byte. Every later version must read it the same.

mod keys;
