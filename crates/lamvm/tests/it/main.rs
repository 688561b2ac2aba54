//! Tests of the library and the command, from outside.

mod frame;
mod support;
