//! A text to be read, with what is known of its file.

use crate::text::{Span, Text};
use crate::{Diagnostic, InputFormat, encoding};
use std::sync::Arc;

/// A text with a name to call it by in messages. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Source {
    text: Text,
    guessed_encoding: Option<&'static str>,
    /// Set if the format is still to be told from the file.
    kind: Option<FileKind>,
    raw: Option<Arc<Raw>>,
}

/// What the extension of a file says about its format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileKind {
    Blc,
    Blc8,
    LazyK,
    Lam,
    /// The source of a programming language or a proof assistant.
    Code(InputFormat),
    Other,
}

/// The bytes of a file that is not plain UTF-8, and so may be packed BLC.
#[derive(Debug)]
struct Raw {
    bytes: Box<[u8]>,
    /// Whether a byte-order mark or the user names their encoding.
    is_declared: bool,
    /// Why they are no text, if they are not. The text is then the UTF-8 that they start with.
    undecoded: Option<Diagnostic>,
}

impl Source {
    /// The length of the longest text that is read or printed.
    pub const MAX_BYTES: usize = 256 << 20;

    /// A source that is already text. For a file, `name` is its path.
    pub fn new(name: &str, text: &str) -> Source {
        Source {
            text: Text {
                name: name.into(),
                content: text.into(),
                line: 1,
            },
            guessed_encoding: None,
            kind: None,
            raw: None,
        }
    }

    /// Decodes the bytes of a file.
    ///
    /// A byte-order mark decides, and then `encoding`, a label such as `iso-8859-7`. Otherwise
    /// UTF-8 and UTF-16 are recognised and a code page is guessed; a reader says so if the guess
    /// matters.
    pub fn decode(name: &str, bytes: &[u8], encoding: Option<&str>) -> Result<Source, Diagnostic> {
        let source = Source::of_file(name, "", bytes, encoding)?;
        source.check_text()?;
        Ok(Source {
            kind: None,
            ..source
        })
    }

    /// The bytes of a file that need not be text. A [`Reader`](crate::Reader) that is given no
    /// format tells it from them and from `extension`, such as `blc8` or `lazy`, or an empty one.
    ///
    /// Text is [decoded](Source::decode); whether that worked is reported when it is read.
    pub fn of_file(
        name: &str,
        extension: &str,
        bytes: &[u8],
        encoding: Option<&str>,
    ) -> Result<Source, Diagnostic> {
        Source::check_length(name, bytes.len())?;
        let (text, guessed_encoding, undecoded) = match encoding::decode(name, bytes, encoding) {
            Ok((text, guessed)) => (text, guessed, None),
            Err(error) => {
                let start = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
                (start.into(), None, Some(error))
            }
        };
        let is_plain = undecoded.is_none() && text.as_bytes() == bytes && encoding::is_plain(bytes);
        let raw = (!is_plain).then(|| Raw {
            bytes: bytes.into(),
            is_declared: encoding.is_some() || encoding::is_marked(bytes),
            undecoded,
        });
        Ok(Source {
            guessed_encoding,
            kind: Some(match &*extension.to_ascii_lowercase() {
                _ if extension == "Blc" => FileKind::Blc8,
                "blc" | "ulamb" => FileKind::Blc,
                "blc8" => FileKind::Blc8,
                "lazy" => FileKind::LazyK,
                "lam" => FileKind::Lam,
                "py" => FileKind::Code(InputFormat::Python),
                "js" | "mjs" | "cjs" => FileKind::Code(InputFormat::JavaScript),
                "scm" | "ss" | "rkt" => FileKind::Code(InputFormat::Scheme),
                "sml" => FileKind::Code(InputFormat::Sml),
                "ml" => FileKind::Code(InputFormat::OCaml),
                "agda" => FileKind::Code(InputFormat::Agda),
                "v" => FileKind::Code(InputFormat::Coq),
                _ => FileKind::Other,
            }),
            raw: raw.map(Arc::new),
            ..Source::new(name, &text)
        })
    }

    /// Fails if the bytes could not be decoded.
    pub(crate) fn check_text(&self) -> Result<(), Diagnostic> {
        (self.raw.as_ref().and_then(|raw| raw.undecoded.clone())).map_or(Ok(()), Err)
    }

    pub(crate) fn check_length(name: &str, length: usize) -> Result<(), Diagnostic> {
        if length <= Source::MAX_BYTES {
            return Ok(());
        }
        let limit = Source::MAX_BYTES >> 20;
        Err(Diagnostic::error(format!(
            "{name} is longer than the limit of {limit} MiB"
        )))
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.text.name
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text.content
    }

    /// The number of the first line: 1, except in the results of [`Source::lines`].
    pub fn line(&self) -> usize {
        self.text.line
    }

    /// The line of this source that has the given text and number.
    pub(crate) fn of_line(&self, text: &str, line: usize) -> Source {
        Source {
            text: Text {
                name: self.text.name.clone(),
                content: text.into(),
                line,
            },
            guessed_encoding: self.guessed_encoding,
            // A line is text, so it is never packed.
            kind: self.kind.filter(|kind| *kind != FileKind::Blc8),
            raw: None,
        }
    }

    pub(crate) fn guessed_encoding(&self) -> Option<&'static str> {
        self.guessed_encoding
    }

    pub(crate) fn kind(&self) -> Option<FileKind> {
        self.kind
    }

    /// The bytes as they were in the file.
    pub(crate) fn bytes(&self) -> &[u8] {
        (self.raw.as_ref()).map_or(self.text().as_bytes(), |raw| &raw.bytes)
    }

    /// The rest of the file after a place in the text; undecoded, unless what comes before was not.
    pub(crate) fn bytes_from(&self, at: usize) -> &[u8] {
        let (before, after) = self.text().as_bytes().split_at(at);
        self.bytes().strip_prefix(before).unwrap_or(after)
    }

    /// Whether it is beyond doubt meant as text.
    pub(crate) fn is_plain(&self) -> bool {
        self.raw.as_ref().is_none_or(|raw| raw.is_declared)
    }

    /// Whether it is mostly ASCII in two bytes a character, which packed bits are not by chance.
    pub(crate) fn is_wide(&self) -> bool {
        let ascii = || self.text().bytes().filter(u8::is_ascii).count();
        let bytes = self.bytes();
        self.undecoded().is_none()
            && bytes.len() > 4
            && bytes.contains(&0)
            && 3 * ascii() > bytes.len()
            && encoding::is_plain(self.text().as_bytes())
    }

    /// Why the bytes are no text, if they are not.
    pub(crate) fn undecoded(&self) -> Option<&str> {
        Some(self.raw.as_ref()?.undecoded.as_ref()?.message())
    }

    pub(crate) fn memory(&self) -> usize {
        self.text().len() + self.raw.as_ref().map_or(0, |raw| raw.bytes.len())
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text()[span.range()]
    }

    /// An error at these bytes of the text.
    #[doc(hidden)]
    pub fn error_at(
        &self,
        bytes: std::ops::Range<usize>,
        message: impl Into<String>,
    ) -> Diagnostic {
        self.error(Span::new(bytes.start, bytes.end), message)
    }

    pub(crate) fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self, span, "")
    }
}

impl Diagnostic {
    pub(crate) fn at(self, source: &Source, span: Span, remark: &'static str) -> Diagnostic {
        self.labelled(&source.text, span, remark)
    }
}
