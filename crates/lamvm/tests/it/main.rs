//! Tests of the library and the command, from outside.

mod certify;
mod check;
mod compile;
mod convert;
mod course;
mod decode;
#[cfg(unix)]
mod docs;
mod embedding;
mod equal;
mod exec;
mod frame;
mod krivine;
mod layers;
#[cfg(target_os = "linux")]
mod memory;
mod pasted;
mod reading;
mod run;
mod runner;
mod service;
#[cfg(unix)]
mod sizes;
mod support;
#[cfg(unix)]
mod terminal;
mod time;
mod trace;
mod workloads;
