//! The process that runs the extracted machines.

use super::show::Text;
use anyhow::{Context, Result, bail, ensure};
use lamvm_core::Term;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

pub struct Model {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Model {
    /// Checks the proofs, extracts the machines and starts them.
    pub fn start() -> Result<Model> {
        let proofs = crate::root().join("proofs");
        let mut make = Command::new("make");
        let built = make.args(["-s", "model"]).current_dir(&proofs).status();
        ensure!(
            built.context("cannot run `make`")?.success(),
            "cannot build the model, which needs Coq 8.16 and OCaml"
        );
        let mut process = Command::new(proofs.join("model/extracted/model"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .context("cannot start the model")?;
        let answers = BufReader::new(process.stdout.take().expect("it is piped"));
        Ok(Model { process, answers })
    }

    /// The first `lines` lines of the transcript of `machine` on `s`.
    pub fn transcript(&mut self, machine: &str, s: &Term, lines: usize) -> Result<Vec<String>> {
        let mut request = Text::new(usize::MAX);
        request
            .put(&*format!("{machine} {lines} "))
            .put(s)
            .put("\n");
        let request = request.finish().expect("there is no limit");
        let requests = self.process.stdin.as_mut().expect("it is piped");
        requests.write_all(request.as_bytes())?;

        let mut transcript = Vec::new();
        for line in self.answers.by_ref().lines() {
            match line? {
                line if line.is_empty() => return Ok(transcript),
                line => transcript.push(line),
            }
        }
        bail!("the model stopped while it ran `{machine}` on {s}")
    }
}

impl Drop for Model {
    fn drop(&mut self) {
        // Waiting closes the model's input, which ends it. An error means that it has ended.
        let _ = self.process.wait();
    }
}
