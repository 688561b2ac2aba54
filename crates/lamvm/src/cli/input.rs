//! Where the input comes from and how it is read, for every subcommand.

use super::console;
use super::detach::detached;
use super::exit::Failure;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use lamvm::{
    Brackets, Diagnostic, Files, InputFormat, Limits, Numerals, Program, Reader, Scope, Source,
    Substitution, UnknownName, Unsupported,
};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::time::{Duration, Instant};

const HEADING: &str = "Input";

/// What messages call standard input.
pub const STDIN: &str = "<stdin>";

#[derive(clap::Args)]
pub struct Input {
    #[command(flatten)]
    origin: Origin,

    /// Take every line as a term of its own
    #[arg(long, help_heading = HEADING)]
    pub each_line: bool,

    #[command(flatten)]
    pub options: ReadOptions,
}

/// Where a program is.
#[derive(clap::Args)]
pub struct Origin {
    /// The file with the program; standard input if there is none, or it is `-`
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// The program itself, in place of a file
    #[arg(short = 'e', long = "expression", value_name = "TEXT")]
    #[arg(allow_hyphen_values = true, conflicts_with = "file", help_heading = HEADING)]
    text: Option<String>,
}

#[derive(clap::Args, Clone, Default)]
pub struct ReadOptions {
    /// The format of the input [default: by the file's extension and its look]
    #[arg(long, value_name = "FORMAT", help_heading = HEADING)]
    #[arg(value_parser = format_of(InputFormat::ALL, InputFormat::name))]
    from: Option<InputFormat>,

    /// Read each letter as a variable, as in λfx.f(fx), and each digit as an index
    #[arg(long, help_heading = HEADING)]
    letters: bool,

    /// Never cut a name into letters, even if that leaves it free
    #[arg(long, conflicts_with = "letters", help_heading = HEADING)]
    words: bool,

    /// What square brackets around one term stand for [default: list, but group in LaTeX]
    #[arg(long, value_name = "KIND", help_heading = HEADING)]
    #[arg(value_parser = one_of(Brackets::ALL, Brackets::name))]
    brackets: Option<Brackets>,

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

/// Parses a format by its name or by another that its type takes for it.
pub fn format_of<T>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + PartialEq + FromStr<Err = UnknownName>,
{
    // What `--to ski` writes is Lazy K.
    const ALIASES: [&str; 2] = ["ski", "js"];
    let values = all.iter().map(|&format| {
        let is_its = |alias: &&str| *alias != name(format) && alias.parse() == Ok(format);
        PossibleValue::new(name(format)).aliases(ALIASES.into_iter().filter(is_its))
    });
    PossibleValuesParser::new(values).try_map(|name| name.parse())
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
        let found = all.iter().find(|choice| name(**choice) == given);
        found.copied().ok_or("no such choice")
    })
}

impl ReadOptions {
    pub fn reader(&self) -> Reader {
        let mut reader = Reader::default();
        reader.from = self.from;
        reader.letters = self.letters;
        reader.words = self.words;
        reader.brackets = self.brackets;
        reader.numerals = self.numerals;
        reader.imports = Some(Arc::new(Files));
        reader
    }

    /// The calculus for a term that was read in `format`.
    pub fn substitution(&self, format: InputFormat) -> Substitution {
        self.substitution.unwrap_or(format.substitution())
    }

    /// The source in a file, which need not be text.
    pub fn open(&self, path: &Path, reader: &Reader) -> Result<Source, Diagnostic> {
        if !path.exists() || path.is_file() {
            return Files::open(path, reader, self.encoding.as_deref());
        }
        let (name, path) = (path.display().to_string(), path.to_owned());
        self.wait_for(&name, reader, move |r, code| Files::open(&path, r, code))
    }

    /// Calls `open` on a pipe or a terminal, in such a way that the limits can end the wait.
    fn wait_for(
        &self,
        name: &str,
        reader: &Reader,
        open: impl FnOnce(&Reader, Option<&str>) -> Result<Source, Diagnostic> + Send + 'static,
    ) -> Result<Source, Diagnostic> {
        /// Input that is there at once is read even under a time-out of zero.
        const PATIENCE: Duration = Duration::from_millis(100);
        let (own, encoding) = (reader.clone(), self.encoding.clone());
        let limit = || reader.supervisor.as_ref()?.check(0).err();
        let work = move || (open(&own, encoding.as_deref()), ());
        detached(work, |waited| limit().filter(|_| waited >= PATIENCE))
            .map_err(|stop| Diagnostic::stopped(stop, name))?
    }
}

/// Does some reading within `limits`, and takes the time that it took off their time-out.
pub fn within<T>(limits: &mut Limits, mut reader: Reader, read: impl FnOnce(&Reader) -> T) -> T {
    let started = Instant::now();
    reader.supervisor = Some(limits.supervisor());
    let result = read(&reader);
    limits.timeout = (limits.timeout).map(|timeout| timeout.saturating_sub(started.elapsed()));
    result
}

impl Origin {
    pub fn file(path: PathBuf) -> Origin {
        let file = Some(path);
        Origin { file, text: None }
    }

    pub fn text(text: String) -> Origin {
        let text = Some(text);
        Origin { file: None, text }
    }

    /// The source. What is left of `limits` is for the work on it.
    pub fn source_within(
        &self,
        options: &ReadOptions,
        limits: &mut Limits,
    ) -> Result<Source, Diagnostic> {
        let open = |reader: &Reader| self.source(options, reader);
        if self.is_stdin() && io::stdin().is_terminal() {
            // The time-out is not for the user's typing.
            let mut untimed = limits.clone();
            untimed.timeout = None;
            return within(&mut untimed, Reader::default(), open);
        }
        within(limits, Reader::default(), open)
    }

    /// The file, unless the program is given as text or on standard input.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|path| *path != "-")
    }

    pub fn is_stdin(&self) -> bool {
        self.text.is_none() && self.path().is_none()
    }

    /// The source, within the limits of `reader`. For standard input, that is all of it.
    pub fn source(&self, options: &ReadOptions, reader: &Reader) -> Result<Source, Diagnostic> {
        match (&self.text, self.path()) {
            (Some(text), _) => Ok(Source::new("<expression>", text)),
            (None, Some(path)) => options.open(path, reader).map_err(|error| {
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
                options.wait_for(STDIN, reader, |reader, encoding| {
                    Files::open_stream(io::stdin().lock(), STDIN, reader, encoding)
                })
            }
        }
    }
}

impl Input {
    /// Refuses `--each-line`.
    pub fn check_single(&self) -> Result<(), Failure> {
        if self.each_line {
            return Err(Failure::usage(
                "this command takes one term, so `--each-line` does not apply",
            ));
        }
        Ok(())
    }

    /// Reads the one program, and shows the notes about it. What is left of `limits` is for the run.
    pub fn read(&self, limits: &mut Limits) -> Result<(Program, Source), Diagnostic> {
        let source = self.source(limits)?;
        let program = within(limits, self.options.reader(), |reader| reader.read(&source))?;
        program.notes.iter().for_each(report);
        Ok((program, source))
    }

    /// The input as one source, or with `--each-line` as one a line.
    pub fn sources(&self, limits: &mut Limits) -> Result<Vec<Source>, Diagnostic> {
        if !self.each_line {
            return Ok(vec![self.source(limits)?]);
        }
        if self.options.from == Some(InputFormat::Blc8) {
            let error = Diagnostic::error("packed bits have no lines for `--each-line`");
            return Err(error.with_help("`--from blc` reads bits as characters"));
        }
        // The limits on time and memory are for each line, not for the file that holds them.
        let mut for_file = limits.clone().with_max_memory(usize::MAX);
        for_file.timeout = None;
        Ok(self.source(&mut for_file)?.lines())
    }

    fn source(&self, limits: &mut Limits) -> Result<Source, Diagnostic> {
        self.origin.source_within(&self.options, limits)
    }
}

/// The diagnostic as it is shown on standard error: in colour at a terminal.
pub fn render(diagnostic: &Diagnostic) -> String {
    diagnostic.render(console::has_color(&io::stderr()))
}

/// Says that a machine cannot run a term, and calls the free variable by its name.
pub fn unsupported(why: &Unsupported, scope: &Scope) -> Diagnostic {
    let name = scope.free().get(why.variable.0 as usize);
    Diagnostic::error(name.map_or(why.to_string(), |name| why.naming(name)))
}

pub fn report(diagnostic: &Diagnostic) {
    console::raw(render(diagnostic));
}
