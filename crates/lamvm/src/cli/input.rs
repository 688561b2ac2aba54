//! Where the input comes from and how it is read, for every subcommand.

use super::console;
use super::exit::Failure;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use lamvm::{Files, Substitution, Unsupported};
use lamvm_syntax::{Diagnostic, InputFormat, Numerals, Program, Reader, Scope, Source};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const HEADING: &str = "Input";

#[derive(clap::Args)]
pub struct Input {
    /// The file with the program; standard input if there is none, or it is `-`
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// The program itself, in place of a file
    #[arg(
        short = 'e',
        long = "expression",
        value_name = "TEXT",
        allow_hyphen_values = true
    )]
    #[arg(conflicts_with = "file", help_heading = HEADING)]
    text: Option<String>,

    /// Take every line as a term of its own
    #[arg(long, help_heading = HEADING)]
    pub each_line: bool,

    #[command(flatten)]
    pub options: ReadOptions,
}

#[derive(clap::Args, Clone, Default)]
pub struct ReadOptions {
    /// The format of the input [default: named or debruijn, by its look]
    #[arg(long, value_name = "FORMAT", help_heading = HEADING)]
    #[arg(value_parser = one_of(InputFormat::ALL, InputFormat::name))]
    from: Option<InputFormat>,

    /// Read each letter as a variable, as in λfx.f(fx), and each digit as an index
    #[arg(long, help_heading = HEADING)]
    letters: bool,

    /// What numbers stand for [default: as the program chooses, or church]
    #[arg(long, value_name = "KIND", help_heading = HEADING)]
    #[arg(value_parser = one_of(Numerals::ALL, Numerals::name))]
    numerals: Option<Numerals>,

    /// The calculus for open terms: simple is L and may capture, full never does [default: full
    /// for named input, simple for nameless]
    #[arg(long, value_name = "KIND", help_heading = HEADING)]
    #[arg(value_parser = one_of(&[Substitution::Simple, Substitution::Full], substitution_name))]
    substitution: Option<Substitution>,

    /// The encoding of a file that is not Unicode, such as windows-1252 or iso-8859-7
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    encoding: Option<String>,
}

fn substitution_name(substitution: Substitution) -> &'static str {
    match substitution {
        Substitution::Simple => "simple",
        Substitution::Full => "full",
    }
}

/// Parses one of `all` by its name, and lists them in the help and in completions.
pub fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(move |given| {
        all.iter()
            .copied()
            .find(|choice| name(*choice) == given)
            .ok_or("no such choice")
    })
}

impl ReadOptions {
    pub fn reader(&self) -> Reader {
        let mut reader = Reader::default();
        reader.from = self.from;
        reader.letters = self.letters;
        reader.numerals = self.numerals;
        reader.imports = Some(Arc::new(Files));
        reader
    }

    /// The calculus for a term that was read in `format`.
    pub fn substitution(&self, format: InputFormat) -> Substitution {
        self.substitution.unwrap_or(format.substitution())
    }

    pub fn load(&self, path: &Path) -> Result<Source, Diagnostic> {
        Files::read(path, self.encoding.as_deref())
    }
}

impl Input {
    /// Reads the one program, and shows the notes about it.
    pub fn read(&self) -> Result<Program, Failure> {
        Ok(self.read_with_source()?.0)
    }

    /// Like [`read`](Self::read), and gives the program's text too.
    pub fn read_with_source(&self) -> Result<(Program, Source), Failure> {
        if self.each_line {
            return Err(Failure::usage(
                "this command takes one term, so `--each-line` does not apply",
            ));
        }
        let source = self.source()?;
        let program = self.options.reader().read(&source)?;
        program.notes.iter().for_each(report);
        Ok((program, source))
    }

    /// The input as one source, or with `--each-line` as one a line.
    pub fn sources(&self) -> Result<Vec<Source>, Diagnostic> {
        let source = self.source()?;
        Ok(if self.each_line {
            source.lines()
        } else {
            vec![source]
        })
    }

    fn source(&self) -> Result<Source, Diagnostic> {
        match (&self.text, self.file.as_deref().filter(|path| *path != "-")) {
            (Some(text), _) => Ok(Source::new("<expression>", text)),
            (None, Some(path)) => self.options.load(path).map_err(|error| {
                if !path.exists() && path.to_string_lossy().contains(['λ', '\\', '(', ' ']) {
                    error.with_help("to give the program itself, put `-e` before it")
                } else {
                    error
                }
            }),
            (None, None) => {
                if io::stdin().is_terminal() {
                    console::note("reading the program from the terminal; end it with Ctrl-D");
                }
                Files::read_from(
                    io::stdin().lock(),
                    "<stdin>",
                    self.options.encoding.as_deref(),
                )
            }
        }
    }
}

/// The diagnostic as it is shown on standard error: in colour at a terminal.
pub fn render(diagnostic: &Diagnostic) -> String {
    diagnostic.render(console::has_color(&io::stderr()))
}

/// Says that a machine cannot run a term, and calls the free variable by its name.
pub fn unsupported(unsupported: &Unsupported, scope: &Scope) -> Diagnostic {
    match scope.free().get(unsupported.variable.0 as usize) {
        Some(name) => Diagnostic::error(unsupported.naming(name)),
        None => Diagnostic::error(unsupported.to_string()),
    }
}

pub fn report(diagnostic: &Diagnostic) {
    console::raw(render(diagnostic));
}
