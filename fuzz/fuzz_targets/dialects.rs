//! The pure fragments of other languages.
#![no_main]

use lamvm_fuzz::read;
use lamvm_syntax::InputFormat::{Agda, JavaScript, OCaml, Python, Scheme, Sml};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for format in [Python, JavaScript, Scheme, Sml, OCaml, Agda] {
        read(Some(format), bytes);
    }
});
