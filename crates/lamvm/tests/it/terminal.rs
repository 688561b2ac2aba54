//! The REPL, hints, progress and Ctrl-C, through a real pseudo-terminal.

use crate::support::{lamvm_with_input, root};
use rexpect::session::{PtySession, spawn_command};
use std::path::Path;
use std::process::Command;

const OMEGA: &str = r"(\x. x x) (\x. x x)";
const PROGRESS: &str = "million";

struct Terminal(PtySession);

impl Terminal {
    /// The shell gives the terminal a size, and shows the exit code.
    fn start(args: &[&str], home: &Path) -> Terminal {
        let script = r#"stty rows 40 cols 200; trap : INT; "$0" "$@"; echo "exit $?.""#;
        let mut shell = Command::new("sh");
        shell.args(["-c", script, env!("CARGO_BIN_EXE_lamvm")]);
        shell.args(args).current_dir(root()).env("TERM", "xterm");
        shell
            .env("XDG_STATE_HOME", home)
            .env_remove("LAMVM_HISTORY");
        Terminal(spawn_command(shell, Some(60_000)).unwrap())
    }

    /// rexpect reads bytes as characters, so only ASCII can be awaited.
    fn shows(&mut self, text: &str) -> &mut Self {
        self.0.exp_string(text).unwrap();
        self
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
        self
    }

    /// Waits for the editor, which turns bracketed paste on when it starts to read a line.
    fn at_prompt(&mut self, keys: &str) -> &mut Self {
        self.shows("\x1b[?2004h").press(keys)
    }

    fn enter(&mut self, line: &str) -> &mut Self {
        self.at_prompt(line).press("\r").shows("\x1b[?2004l")
    }
}

#[test]
fn a_session_with_editing_completion_interruption_and_history() {
    let home = tempfile::tempdir().unwrap();
    let mut repl = Terminal::start(&[], home.path());
    repl.shows(":help").enter("import church");
    repl.enter("squared n = (mul").enter("n n)");
    repl.enter("squar\t 12")
        .shows("reads as 144 with --as church");
    repl.enter("add it 1").shows("reads as 145");
    // Ctrl-A goes to the start of the line.
    repl.enter("3\x01squared ").shows("reads as 9 ");
    repl.enter(":mac\t hea\t").shows("machine heap");
    repl.enter(":machine vm").enter(OMEGA).shows(PROGRESS);
    repl.press("\x03").shows("interrupted after");
    repl.at_prompt("abandoned\x03");
    repl.enter(":as church squared it").shows("81");
    repl.at_prompt("\x04").shows("exit 0.");

    let mut again = Terminal::start(&["repl"], home.path());
    again.at_prompt("\x1b[A").shows(":as church squared it");
}

#[test]
fn a_long_run_shows_progress_and_ctrl_c_reports_the_count() {
    let home = tempfile::tempdir().unwrap();
    for command in ["run", "normalize"] {
        let mut run = Terminal::start(&[command, "-e", OMEGA, "--json"], home.path());
        run.shows(PROGRESS).press("\x03");
        run.shows(r#"{"status":"interrupted","beta":"#)
            .shows("exit 130.");
    }
}

#[test]
fn hints_appear_only_at_a_terminal() {
    let home = tempfile::tempdir().unwrap();
    let args = ["run", "-e", r"yes t f = t; (\x. x) yes"];
    Terminal::start(&args, home.path()).shows("hint: this equals `yes`");
    assert_eq!(lamvm_with_input(&args, "").stderr, "");
}

#[test]
fn commands_work_in_a_piped_script_and_errors_do_not_end_it() {
    for (script, result, message) in [
        (
            ":load examples/queens.lam\n:as scott scott c5",
            "5\n",
            "definitions",
        ),
        (
            "i x = x\n:step i i (i i)\n:step\n:step\n:step",
            "λx. x\nλx. x\n",
            "is a value",
        ),
        ("i x = x\n:trace i (i i)", "2 β app  i\n", ""),
        (":m closure\n:trace λ 0", "V  (var 0; ret/[]) :: []\n", ""),
        (":n \\a. (\\x. x) a", "λa. a\n", ""),
        ("k x y = x\nk x y = y\n:def k", "k = λx y. y\n", ""),
        (
            ":fuel 5\n(λ 0 0) (λ 0 0)",
            "(λ 0 0) (λ 0 0)\n",
            "out of fuel after 5",
        ),
        (":load nowhere.lam\nλ 0", "λ 0\n", "nowhere.lam"),
        (":frobnicate\n)\n(λ 0\n\nλ 0", "λ 0\n", ":frobnicate"),
        (
            ":step\n:machine cek\n:help\nλ 0\n:quit\nλ λ 0",
            "\nλ 0\n",
            "no result yet",
        ),
    ] {
        let output = lamvm_with_input(&["repl"], script);
        assert_eq!(output.code, 0, "{script}: {output:?}");
        assert!(output.stdout.ends_with(result), "{script}: {output:?}");
        assert!(output.stderr.contains(message), "{script}: {output:?}");
    }
}
