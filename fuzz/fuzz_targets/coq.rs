//! Coq constructor terms.
#![no_main]

use lamvm_fuzz::read;
use lamvm_syntax::InputFormat;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| read(Some(InputFormat::Coq), bytes));
