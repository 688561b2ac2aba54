//! What tells the dialects apart below the level of grammar: comments, names and reserved words.

use crate::chars::{PYTHON_KEYWORDS, is_among};
use crate::diagnostic::quote;
use crate::text::Span;
use crate::{Diagnostic, InputFormat, Source};

pub(in crate::read) struct Dialect {
    pub(super) format: InputFormat,
    title: &'static str,
    pub(super) line_comments: &'static [&'static str],
    /// How a comment opens and closes, and whether it nests.
    pub(super) block_comment: Option<(&'static str, &'static str, bool)>,
    /// The characters of a name, beside letters, digits and `_`.
    pub(super) in_names: &'static str,
    pub(super) quotes: &'static str,
    /// The words that can be no name, with blanks between them.
    keywords: &'static str,
    /// The names that mean something else unless the text defines them.
    built_ins: &'static str,
    /// What some signs start.
    signs: &'static [(&'static str, &'static str)],
}

const ML_SIGNS: &[(&str, &str)] = &[
    ("[", "a list"),
    ("{", "a record"),
    (",", "a tuple"),
    (":", "a type annotation"),
    ("|", "a second case"),
    (";", "a sequence"),
    ("=", "the comparison"),
];

pub(super) const DIALECTS: [Dialect; 6] = [
    Dialect {
        format: InputFormat::Python,
        title: "Python",
        line_comments: &["#"],
        block_comment: None,
        in_names: "",
        quotes: "\"'",
        keywords: PYTHON_KEYWORDS,
        built_ins: "abs all any bool chr dict eval exec filter float id input int isinstance iter len \
            list map max min next ord pow print range repr set sorted str sum tuple type zip",
        signs: &[
            ("[", "a list or a subscript"),
            ("{", "a dictionary or a set"),
            (",", "a tuple"),
            (".", "an attribute"),
            (":", "a type annotation"),
            ("->", "a type annotation"),
            ("=", "a default value or a keyword argument"),
            ("@", "a decorator"),
            (">>>", "a prompt"),
        ],
    },
    Dialect {
        format: InputFormat::JavaScript,
        title: "JavaScript",
        line_comments: &["//", "#!"],
        block_comment: Some(("/*", "*/", false)),
        in_names: "$",
        quotes: "\"'`",
        keywords: "async await break case catch class const continue debugger default delete do else \
            export extends false finally for function if import in instanceof let new null return \
            super switch this throw true try typeof var void while with yield",
        built_ins: "Array Boolean Infinity NaN Number Object String alert arguments eval parseInt \
            print require undefined",
        signs: &[
            ("[", "an array or an index"),
            ("{", "an object or a block"),
            (",", "the comma operator"),
            (".", "a property"),
            (":", "a type annotation"),
            ("=", "an assignment or a default value"),
            ("?", "a conditional"),
            ("...", "a spread"),
        ],
    },
    Dialect {
        format: InputFormat::Scheme,
        title: "Scheme",
        line_comments: &[";", "#lang", "#!"],
        block_comment: Some(("#|", "|#", true)),
        in_names: "!$%&*+-./:<=>?@^~#\\'",
        quotes: "\"",
        keywords: "",
        built_ins: "add1 and append apply begin car case case-lambda cdr cond cons define \
            define-syntax define-syntax-rule define-values defun defn delay display displayln do else eq? equal? \
            eqv? error eval force if import lambda length let let-values list map module newline not \
            null null? or pair? print printf provide quasiquote quote require sub1 unless values when \
            write zero?",
        signs: &[
            ("'", "a quotation"),
            ("`", "a quotation"),
            (",", "a quotation"),
        ],
    },
    Dialect {
        format: InputFormat::Sml,
        title: "Standard ML",
        line_comments: &[],
        block_comment: Some(("(*", "*)", true)),
        in_names: "'",
        quotes: "\"",
        keywords: "abstype and andalso as case datatype do else end exception fn fun functor handle if \
            in infix infixr let local nonfix of op open orelse raise rec sig signature struct \
            structure then type val while with withtype",
        built_ins: "NONE SOME before div false foldl foldr hd ignore length map mod nil not null o \
            print ref rev tl true use",
        signs: ML_SIGNS,
    },
    Dialect {
        format: InputFormat::OCaml,
        title: "OCaml",
        line_comments: &[],
        block_comment: Some(("(*", "*)", true)),
        in_names: "'",
        quotes: "\"",
        keywords: "and as assert begin class do done downto else end exception external false for fun \
            function functor if in include land lazy let lor lsl lsr match method mod module new object \
            of open or rec sig struct then to true try type val when while with",
        built_ins: "None Some compare failwith fst ignore max min not pred print_endline print_int \
            print_newline print_string raise ref snd string_of_int succ",
        signs: ML_SIGNS,
    },
    Dialect {
        format: InputFormat::Agda,
        title: "Agda",
        line_comments: &["--"],
        block_comment: Some(("{-", "-}", true)),
        in_names: "'′″-?ᶜ",
        quotes: "\"",
        keywords: "case data import in infix infixl infixr let module open postulate record where with μ",
        built_ins: "",
        signs: &[
            ("[", "a case distinction"),
            ("{", "an implicit argument"),
            (":", "a type annotation"),
        ],
    },
];

impl Dialect {
    pub fn of(format: InputFormat) -> Option<&'static Dialect> {
        DIALECTS.iter().find(|dialect| dialect.format == format)
    }

    pub(super) fn is_keyword(&self, word: &str) -> bool {
        is_among(self.keywords, word)
    }

    /// What to call a piece of text that has no place in the pure fragment.
    pub(super) fn describe(&self, text: &str) -> String {
        let (shown, unsigned) = (quote(text), text.trim_start_matches(['-', '+']));
        match self.signs.iter().find(|(sign, _)| *sign == text) {
            Some((_, what)) => format!("{what} ({shown})"),
            None if text.starts_with(|c| self.quotes.contains(c)) => "a string".into(),
            None if unsigned.starts_with(|c: char| c.is_ascii_digit()) => {
                format!("the number {shown}")
            }
            None if self.is_keyword(text) => format!("the keyword {shown}"),
            None if text.contains(char::is_alphanumeric) => shown,
            None => format!("the operator {shown}"),
        }
    }

    /// What to call a word that the text does not define, if it cannot be a free variable.
    pub fn built_in(&self, word: &str) -> Option<String> {
        let is_plain = word.starts_with(char::is_alphabetic)
            && (word.chars()).all(|c| c.is_alphanumeric() || "_-?'′″".contains(c));
        let is_other = !is_plain && !word.starts_with(['_', '$']);
        (is_other || is_among(self.built_ins, word)).then(|| self.describe(word))
    }

    pub fn refuse(&self, source: &Source, span: Span, what: &str) -> Diagnostic {
        let message = format!("{what} is outside the pure fragment of {}", self.title);
        (source.error(span, message))
            .with_help("only functions, calls, definitions and comments are read")
    }
}
