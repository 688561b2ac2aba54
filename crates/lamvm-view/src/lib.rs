//! Runs L and its machines in lockstep, and turns each step into a frame for the viewer in
//! `viewer/`. The playground asks for frames as they are needed; a [`Page`] holds them all.
//! The plain and the LaTeX notation of states are here too.
//!
//! This crate serves the `lamvm` binary and the playground, and its API changes with them. It does
//! no I/O.
#![forbid(unsafe_code)]

mod frame;
mod latex;
mod lockstep;
pub mod notation;
mod page;
mod position;
mod timeline;

pub use frame::Frame;
pub use latex::Latex;
pub use lockstep::{Bounds, End, Lockstep, Target};
pub use page::Page;
pub use timeline::Timeline;
