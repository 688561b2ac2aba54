//! The default reader: named programs, in any encoding, and the recognition of other formats.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lamvm_fuzz::read(None, bytes));
