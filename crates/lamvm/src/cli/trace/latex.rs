//! A trace as a LaTeX document, which `lamvm-view` sets for the playground too.

use super::Writer;
use super::lockstep::{Lockstep, Track};
use crate::cli::exit::Failure;
use lamvm_view::Latex;
use std::io::{self, Write};

impl Writer for Latex {
    fn begin(&mut self, out: &mut dyn Write, run: &Lockstep) -> io::Result<()> {
        let code = run.tracks.iter().find_map(Track::code);
        out.write_all(Latex::begin(code).as_bytes())
    }

    fn state(&mut self, out: &mut dyn Write, run: &mut Lockstep) -> Result<(), Failure> {
        let (step, rule) = (run.step, run.rule());
        let current = run.current()?;
        let mut rows = self.step(step, rule, &current.term, current.redex.as_deref());
        for track in &run.tracks {
            let name = (run.tracks.len() > 1).then(|| track.machine.name());
            rows += &Latex::state(self, name, |detail| track.snapshot(detail));
        }
        Ok(out.write_all(rows.as_bytes())?)
    }

    fn end(&mut self, out: &mut dyn Write, _: &Lockstep) -> io::Result<()> {
        out.write_all(Latex::END.as_bytes())
    }
}
