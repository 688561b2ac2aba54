//! A `let` without `in` is taken as a definition at once, but later lines may yet go on with it.

use lamvm::Scope;

pub struct OpenLet {
    /// The entries from the `let` on, none of which had a term.
    text: String,
    /// The definitions before it.
    before: Scope,
    /// Whether the `let` is the last entry.
    is_last: bool,
}

impl OpenLet {
    /// The state after `entry`, which had no term. If it starts with `let`, `before` has the
    /// definitions that it was read with.
    pub fn after(open: Option<OpenLet>, entry: &str, before: Option<Scope>) -> Option<OpenLet> {
        match before {
            Some(before) => Some(OpenLet {
                text: entry.to_owned(),
                before,
                is_last: true,
            }),
            None => open.map(|mut open| {
                open.text.extend(["\n  ", entry]);
                open.is_last = false;
                open
            }),
        }
    }

    pub fn starts(entry: &str) -> bool {
        words(entry).next() == Some("let")
    }

    /// Whether `line` belongs to the `let`: it has the `in`, or is indented under it.
    pub fn goes_on(&self, line: &str) -> bool {
        let count = |keyword| words(line).filter(|word| *word == keyword).count();
        let is_indented = line.starts_with([' ', '\t']) && words(line).next().is_some();
        !line.trim_start().starts_with(':')
            && (count("in") > count("let")
                || words(line).next() == Some("in")
                || self.is_last && is_indented && !OpenLet::starts(line))
    }

    /// The whole entry, and the definitions to read it with.
    pub fn join(self, line: &str) -> (String, Scope) {
        (format!("{}\n  {line}", self.text), self.before)
    }
}

/// The words before any comment.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let code = ["--", "# ", "//", "(*", "/*", "{-", ";; "]
        .iter()
        .fold(line, |line, sign| line.split(sign).next().unwrap_or(line));
    code.split(|c: char| !c.is_alphanumeric() && !"_-'?".contains(c))
        .filter(|word| !word.is_empty())
}
