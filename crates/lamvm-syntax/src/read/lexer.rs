//! From text to tokens, for every format but bits.

use super::cursor::{Cursor, Semicolons};
use super::effort::{self, Effort};
use super::fold::Folder;
use super::latex::{self, Markup};
use super::nodes::LARGE;
use super::token::{self, Kind, Symbols, Token, Tokens};
use super::{dollars, unexpected};
use crate::chars::{is_invisible, is_line_end, is_name, plain};
use crate::diagnostic::quote;
use crate::text::Span;
use crate::{Diagnostic, InputFormat, Severity, Source};
use lamvm_core::Index;
use unicode_normalization::UnicodeNormalization;

/// Bounds the memory that reading takes.
pub(super) const MAX_TOKENS: usize = 64_000_000;

/// With `may_fold`, a closed part of a large named program is [one token](super::fold).
pub(super) fn tokenize<'a>(
    source: &'a Source,
    format: InputFormat,
    semicolons: Semicolons,
    may_fold: bool,
    effort: &'a Effort<'a>,
) -> Result<Tokens<'a>, Diagnostic> {
    let new = |latex| Lexer::new(source, format, semicolons, latex, effort);
    let mut lexer = new(false);
    let has_names = matches!(format, InputFormat::Named | InputFormat::Ait);
    if may_fold && has_names && source.text().len() >= LARGE {
        lexer.folder = Some(Folder::new(format == InputFormat::Ait, effort));
    }
    match lexer.run() {
        Err(Stop::Latex) => new(true).run(),
        other => other,
    }
    .map_err(|stop| match stop {
        Stop::Error(error) => error,
        Stop::Latex => unreachable!("the second pass knows that it reads LaTeX"),
    })
}

pub(super) fn too_many(source: &Source, span: Span) -> Diagnostic {
    source.error(
        span,
        format!("the input has more than the limit of {MAX_TOKENS} tokens"),
    )
}

enum Stop {
    /// The text turns out to be LaTeX, in which `\ ` and braces mean something else.
    Latex,
    Error(Diagnostic),
}

impl From<Diagnostic> for Stop {
    fn from(error: Diagnostic) -> Stop {
        Stop::Error(error)
    }
}

struct Lexer<'a> {
    cursor: Cursor<'a>,
    format: InputFormat,
    latex: bool,
    first_dollar: Option<usize>,
    list: Vec<Token>,
    symbols: Symbols,
    word: String,
    folder: Option<Folder<'a>>,
    effort: &'a Effort<'a>,
}

impl<'a> Lexer<'a> {
    fn new(
        source: &'a Source,
        format: InputFormat,
        semicolons: Semicolons,
        latex: bool,
        effort: &'a Effort<'a>,
    ) -> Lexer<'a> {
        let mut cursor = Cursor::new(source);
        cursor.hash_comments = format != InputFormat::Coq;
        cursor.semicolons = semicolons;
        let (list, symbols, word) = Default::default();
        Lexer {
            cursor,
            format,
            latex,
            first_dollar: None,
            list,
            symbols,
            word,
            folder: None,
            effort,
        }
    }

    fn bytes(&self) -> usize {
        effort::bytes(&self.list) + self.symbols.bytes()
    }

    /// Tromp's dialect and Coq reserve other words, and are never LaTeX.
    fn is_ours(&self) -> bool {
        !matches!(self.format, InputFormat::Ait | InputFormat::Coq)
    }

    fn error(&self, start: usize, message: impl Into<String>) -> Diagnostic {
        self.cursor
            .source
            .error(self.cursor.span_from(start), message)
    }

    fn run(mut self) -> Result<Tokens<'a>, Stop> {
        let source = self.cursor.source;
        let mut indent = None;
        loop {
            (self.effort).step(|| self.bytes() + self.folder.as_ref().map_or(0, Folder::bytes))?;
            if let Some(line_start) = self.cursor.skip_blanks()? {
                indent = Some(self.cursor.indent(line_start));
            }
            let start = self.cursor.at;
            if self.cursor.rest().is_empty() {
                break;
            }
            if let Some(kind) = self.token()? {
                let span = self.cursor.span_from(start);
                self.list.push(Token {
                    kind,
                    span,
                    indent: indent.take(),
                });
            }
            if self.opens_math() {
                return Err(Stop::Latex);
            }
            if self.list.len() > MAX_TOKENS {
                return Err(too_many(source, self.cursor.span_from(start)).into());
            }
        }
        if self.first_dollar.is_some() && dollars::delimit(source, &self.list, self.latex) {
            if !self.latex {
                return Err(Stop::Latex);
            }
            token::retain(&mut self.list, |_, token| token.kind != Kind::Dollar);
        }
        let dash = self.cursor.dash_comment.map(|span| {
            (source.error(span, "this dash is read as `--`, the start of a comment"))
                .with_severity(Severity::Note)
        });
        Ok(Tokens {
            semicolons: self.cursor.semicolons,
            is_latex: self.latex,
            folded: self.folder.map(|folder| folder.folded).unwrap_or_default(),
            notes: dash.into_iter().collect(),
            ..Tokens::new(source, self.format, self.list, self.symbols, self.effort)
        })
    }

    /// Whether the last token is the first `$`, and shows that the text is LaTeX.
    fn opens_math(&self) -> bool {
        !self.latex
            && self.first_dollar.is_some_and(|at| {
                at + 1 == self.list.len() && dollars::opens(self.cursor.source, &self.list, at)
            })
    }

    /// The next token, or `None` after markup that means nothing.
    fn token(&mut self) -> Result<Option<Kind>, Stop> {
        let (start, c) = (self.cursor.at, self.cursor.peek(0));
        if c != '"' && self.awaits_path() {
            let ends = |c: char| c.is_whitespace() || is_invisible(c) || matches!(c, ';' | ',');
            let path = self.cursor.eat_while(|c| !ends(c));
            if !path.is_empty() {
                return Ok(Some(Kind::Path(self.symbols.intern(path))));
            }
        }
        if is_name(c) || self.latex && self.cursor.rest().starts_with("\\_") {
            return self.word().map(Some);
        }
        let scratch = self.bytes();
        if let Some(folder) = &mut self.folder
            && self.cursor.rest().starts_with('(')
            && let Some(number) = folder.fold(&mut self.cursor, scratch)?
        {
            return Ok(Some(Kind::Folded(number)));
        }
        if self.latex {
            match latex::markup(&mut self.cursor) {
                Some(Markup::Nothing) => return Ok(None),
                Some(Markup::Token(kind)) => return Ok(Some(kind)),
                Some(Markup::Letter(letter)) => return self.word_from(Some(letter)).map(Some),
                Some(Markup::Hash) => return Ok(Some(self.index(start)?)),
                None => {}
            }
        } else if c == '\\' && self.is_ours() && latex::starts(self.cursor.rest()) {
            return Err(Stop::Latex);
        }
        let written = self.cursor.bump().unwrap_or(c);
        Ok(Some(match c {
            '\\' | 'λ' => Kind::Lambda,
            '(' | '[' | '{' => Kind::Open(c),
            ')' => Kind::Close('('),
            ']' => Kind::Close('['),
            '}' => Kind::Close('{'),
            '$' if self.is_ours() => {
                self.first_dollar.get_or_insert(self.list.len());
                Kind::Dollar
            }
            _ if matches!(written, '·' | '⋅' | '∙' | '•') => Kind::Times,
            '/' if self.cursor.rest().trim_start().starts_with(';') => Kind::Slash,
            '.' | '→' | '⟶' | '⇒' | '⟹' | '↦' | '➔' => Kind::Dot,
            '-' | '—' | '=' if self.cursor.eat(">") => Kind::Dot,
            ':' if self.cursor.eat("=") => Kind::Equals,
            '=' | '≜' | '≔' | '≝' | '≡' => Kind::Equals,
            ':' => Kind::Colon,
            ',' => Kind::Comma,
            ';' => Kind::Semicolon,
            '#' if self.format == InputFormat::Coq && self.cursor.eat("[") => {
                return Err(unexpected::vernacular(&self.cursor, start).into());
            }
            '#' => self.index(start)?,
            '"' => self.string(start, written)?,
            '@' if self.is_ours() => match self.cursor.eat_while(|c| c.is_ascii_alphabetic()) {
                "" if self.cursor.eat("@") => Kind::Dollar,
                "" => Kind::Times,
                word => Kind::Directive(self.symbols.intern(word)),
            },
            // The `!!` that quotes a term, and the `-` of `Eval cbn -[…] in`.
            '!' | '-'
                if self.format == InputFormat::Coq
                    && (self.cursor.eat("!") || self.cursor.peek(0) == '[') =>
            {
                return Ok(None);
            }
            '%' if self.format == InputFormat::Coq => {
                self.cursor.eat_while(is_name);
                return Ok(None);
            }
            _ => return Err(unexpected::character(&self.cursor, start, written).into()),
        }))
    }

    fn awaits_path(&self) -> bool {
        matches!(
            self.list[..],
            [
                ..,
                Token {
                    kind: Kind::Import,
                    ..
                }
            ] | [
                ..,
                Token {
                    kind: Kind::Path(_),
                    ..
                },
                Token {
                    kind: Kind::Comma,
                    ..
                }
            ]
        )
    }

    fn word(&mut self) -> Result<Kind, Stop> {
        self.word_from(None)
    }

    fn word_from(&mut self, first: Option<char>) -> Result<Kind, Stop> {
        let start = self.cursor.at;
        self.word.clear();
        self.word.extend(first);
        loop {
            self.word += self.cursor.eat_while(|c| c.is_ascii_alphanumeric());
            if self.latex && latex::continue_word(&mut self.cursor, &mut self.word) {
                continue;
            }
            match self.cursor.peek(0) {
                '_' if !self.latex && self.is_ours() && latex::starts(self.cursor.rest()) => {
                    return Err(Stop::Latex);
                }
                '-' if !matches!(self.cursor.peek(1), '>' | '-' | '}') => self.word.push('-'),
                // A qualified name of Coq counts by its last part.
                '.' if self.format == InputFormat::Coq && self.cursor.peek(1).is_alphabetic() => {
                    self.word.clear();
                }
                '\u{ad}' | '\u{2060}' => {}
                '″' => self.word += "''",
                '‴' => self.word += "'''",
                // Ligatures, such as the one in "ﬁx".
                c @ 'ﬀ'..='ﬆ' => self.word.extend(std::iter::once(c).nfkc()),
                c if is_name(c) => self.word.push(c),
                _ => break,
            }
            self.cursor.bump();
        }
        if !self.word.is_ascii() {
            self.word = self.word.nfc().map(plain).collect();
        }
        Ok(match (self.word.as_str(), self.format) {
            (word, InputFormat::Coq)
                if unexpected::is_vernacular(word)
                    && self.list.last().is_none_or(|last| last.kind == Kind::Dot) =>
            {
                return Err(unexpected::vernacular(&self.cursor, start).into());
            }
            ("let", _) => Kind::Let,
            ("in", _) => Kind::In,
            ("rec", _) if self.is_ours() => Kind::Rec,
            ("import", _) if self.is_ours() => Kind::Import,
            ("fun" | "lambda", _) if self.is_ours() => Kind::Lambda,
            (word, _) => Kind::Word(self.symbols.intern(word)),
        })
    }

    fn index(&mut self, start: usize) -> Result<Kind, Diagnostic> {
        self.cursor.eat_while(|c| c == ' ');
        match self.cursor.eat_while(|c| c.is_ascii_digit()) {
            "" => Err(self.error(start, "expected an index after `#`")),
            digits => index(self.cursor.source, self.cursor.span_from(start), digits, 0)
                .map(|index| Kind::Index(index.0)),
        }
    }

    /// Typographic quotes end a string only if one began it.
    fn string(&mut self, start: usize, opener: char) -> Result<Kind, Diagnostic> {
        self.word.clear();
        loop {
            let at = self.cursor.at;
            let c = match self.cursor.bump().filter(|c| !is_line_end(*c)) {
                None => {
                    self.cursor.at = at;
                    return Err(self.error(start, "this string is not closed on its line"));
                }
                Some(c) if c == '"' || opener != '"' && plain(c) == '"' => break,
                Some('\\') => self.escape().ok_or_else(|| {
                    (self.error(at, "unknown escape in a string"))
                        .with_help(r#"the escapes are \n \t \r \0 \\ \" \' and \u{3bb}"#)
                })?,
                Some(c) => c,
            };
            self.word.push(c);
        }
        let symbol = self.symbols.intern(&self.word);
        Ok(if self.awaits_path() {
            Kind::Path(symbol)
        } else {
            Kind::Text(symbol)
        })
    }

    fn escape(&mut self) -> Option<char> {
        Some(match self.cursor.bump()? {
            'n' => '\n',
            't' => '\t',
            'r' => '\r',
            '0' => '\0',
            'u' if self.cursor.eat("{") => {
                let digits = self.cursor.eat_while(|c| c.is_ascii_hexdigit());
                let c = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
                self.cursor.eat("}").then_some(c)?
            }
            c @ ('\\' | '"' | '\'') => c,
            _ => return None,
        })
    }
}

/// The index that decimal `digits` stand for, when counting from `base`.
pub(super) fn index(
    source: &Source,
    span: Span,
    digits: &str,
    base: u32,
) -> Result<Index, Diagnostic> {
    match digits.parse::<u32>().map(|n| n.checked_sub(base)) {
        Ok(Some(n)) if Index(n) <= Index::MAX => Ok(Index(n)),
        Ok(None) => Err(
            (source.error(span, "there is no index 0 when indices count from 1"))
                .with_help("for indices from 0, use `--from debruijn`"),
        ),
        _ => {
            let message = format!(
                "the index {} is too large: the limit is {}",
                quote(digits),
                Index::MAX
            );
            Err(source.error(span, message))
        }
    }
}
