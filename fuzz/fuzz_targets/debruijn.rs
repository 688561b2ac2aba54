//! De Bruijn indices, from 0 and from 1.
#![no_main]

use lamvm_fuzz::read;
use lamvm_syntax::InputFormat;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    read(Some(InputFormat::DeBruijn), bytes);
    read(Some(InputFormat::DeBruijn1), bytes);
});
