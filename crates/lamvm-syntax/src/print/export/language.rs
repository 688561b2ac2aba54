//! What differs between the languages: punctuation, and the words that are taken.

use crate::OutputFormat;
use crate::chars::PYTHON_KEYWORDS;
use rustc_hash::FxHashSet;
use std::sync::LazyLock;

/// What stands before, between and after two things.
type Frame = [&'static str; 3];

type Words = LazyLock<FxHashSet<&'static str>>;

pub(in crate::print) struct Language {
    /// Around a name and its value.
    pub(super) definition: Frame,
    /// Around one parameter and the body.
    pub(super) abstraction: Frame,
    /// Around any other number of parameters and the body.
    pub(super) function: Frame,
    /// Around a function and its arguments.
    pub(super) call: Frame,
    /// Between parameters, and between arguments.
    pub(super) comma: &'static str,
    /// Around an abstraction that is called.
    pub(super) brackets: [&'static str; 2],
    /// What a name may have besides letters and digits.
    pub(super) signs: &'static str,
    /// No variable is called by one of these.
    pub(super) keywords: Words,
    /// No definition hides one of these from the code that follows the program.
    pub(super) standard: Words,
}

impl Language {
    pub fn of(format: OutputFormat) -> Option<&'static Language> {
        match format {
            OutputFormat::Python => Some(&PYTHON),
            OutputFormat::JavaScript => Some(&JAVASCRIPT),
            OutputFormat::Scheme => Some(&SCHEME),
            _ => None,
        }
    }
}

macro_rules! words {
    ($text:expr) => {
        LazyLock::new(|| $text.split_whitespace().collect())
    };
}

static PYTHON: Language = Language {
    definition: ["", " = ", ""],
    abstraction: ["lambda ", ": ", ""],
    function: ["lambda ", ": ", ""],
    call: ["", "(", ")"],
    comma: ", ",
    brackets: ["(", ")"],
    signs: "_",
    keywords: words!(PYTHON_KEYWORDS),
    standard: words!(
        "abs aiter all anext any ascii bin bool breakpoint bytearray bytes callable chr classmethod
        compile complex delattr dict dir divmod enumerate eval exec exit filter float format
        frozenset getattr globals hasattr hash help hex id input int isinstance issubclass iter len
        list locals map max memoryview min next object oct open ord pow print property quit range
        repr reversed round set setattr slice sorted staticmethod str sum super tuple type vars zip"
    ),
};

static JAVASCRIPT: Language = Language {
    // Without the semicolon, a bracket that starts the next line would be a call.
    definition: ["const ", " = ", ";"],
    abstraction: ["", " => ", ""],
    function: ["(", ") => ", ""],
    call: ["", "(", ")"],
    comma: ", ",
    brackets: ["(", ")"],
    signs: "_",
    keywords: words!(
        "Infinity NaN arguments async await break case catch class const continue debugger default
        delete do else enum eval export extends false finally for function if implements import in
        instanceof interface let new null package private protected public return static super
        switch this throw true try typeof undefined var void while with yield"
    ),
    // Node and browsers refuse a `const` for some of these.
    standard: words!(
        "Array BigInt Boolean Buffer Date Error Function JSON Map Math Number Object Promise Proxy
        Reflect RegExp Set String Symbol console document exports global globalThis isFinite isNaN
        location module parseFloat parseInt process require top window"
    ),
};

/// Words with a sign that no name keeps, such as `set!`, need no entry.
static SCHEME: Language = Language {
    definition: ["(define ", " ", ")"],
    abstraction: ["(lambda (", ") ", ")"],
    function: ["(lambda (", ") ", ")"],
    call: ["(", " ", ")"],
    comma: " ",
    brackets: ["", ""],
    signs: "_-?",
    // The forms of R6RS, R7RS and Chez Scheme.
    keywords: words!(
        "add-prefix alias and annotation-options assert begin buffer-mode case case-lambda cond
        cond-expand cons-stream constructor critical-section datum define define-condition-type
        define-enumeration define-ftype define-library define-macro define-property define-record
        define-record-type define-structure define-syntax define-values delay delay-force do
        drop-prefix else endianness eol-style error-handling-mode eval-when except exclusive-cond
        export expression-editor extend-syntax fasl-strip-options fields file-options fluid-let
        fluid-let-syntax foreign-callable foreign-procedure ftype-guardian ftype-pointer? ftype-ref
        ftype-sizeof guard identifier-syntax ieee if immutable implicit-exports import import-only
        include include-ci indirect-export lambda let let-syntax let-values letrec letrec-syntax
        library library-requirements-options make-ftype-pointer meta meta-cond module mutable
        named-lambda nongenerative only opaque or parameterize parent parent-rtd pariah predicate
        prefix profile protocol quasiquote quasisyntax quote r5rs r5rs-syntax rec record-case
        record-constructor-descriptor record-type-descriptor rename require scheme sealed syntax
        syntax-case syntax-error syntax-rules time top-level-program trace trace-case-lambda
        trace-define trace-define-syntax trace-do trace-lambda trace-let type-descriptor unless
        unquote unquote-splicing unsyntax unsyntax-splicing untrace when with-implicit
        with-interrupts-disabled with-mutex with-syntax λ"
    ),
    // The procedures of R7RS, those of R6RS on numbers and lists, and Chez Scheme's common ones.
    standard: words!(
        "abs acos add1 andmap angle append apply asin assertion-violation assoc assp assq assv
        atan atom? binary-port? boolean? box bytevector bytevector-append bytevector-copy
        bytevector-length bytevector-u8-ref bytevector? caaaar caaadr caaar caadar caaddr caadr caar
        cadaar cadadr cadar caddar cadddr caddr cadr call-with-current-continuation
        call-with-input-file call-with-output-file call-with-port call-with-values car cdaaar cdaadr
        cdaar cdadar cdaddr cdadr cdar cddaar cddadr cddar cdddar cddddr cdddr cddr cdr ceiling
        char-alphabetic? char-downcase char-foldcase char-lower-case? char-numeric? char-ready?
        char-upcase char-upper-case? char-whitespace? char? close-input-port close-output-port
        close-port command-line complex? cons cos current-error-port current-input-port
        current-jiffy current-output-port current-second delete-file denominator digit-value display
        div div-and-mod div0 dynamic-wind emergency-exit environment eof-object eof-object? eq?
        equal? eqv? error error-object-irritants error-object-message error-object? eval even? exact
        exact-integer-sqrt exact-integer? exact? exists exit exp expt features file-error?
        file-exists? filter find finite? floor floor-quotient floor-remainder flush-output-port
        fold-left fold-right for-all for-each force format gcd gensym get-environment-variable
        get-environment-variables get-line get-output-bytevector get-output-string imag-part inexact
        inexact? infinite? input-port-open? input-port? integer? interaction-environment iota
        jiffies-per-second lcm length list list-copy list-head list-ref list-sort list-tail list?
        load log magnitude make-bytevector make-list make-parameter make-polar make-promise
        make-rectangular make-string make-vector map max member memp memq memv min mod mod0 modulo
        nan? negative? newline not null-environment null? number? numerator odd?
        open-binary-input-file open-binary-output-file open-input-bytevector open-input-file
        open-input-string open-output-bytevector open-output-file open-output-string ormap
        output-port-open? output-port? pair? partition peek-char peek-u8 port? positive?
        pretty-print printf procedure? promise? put-string quotient raise raise-continuable
        rational? rationalize read read-bytevector read-char read-error? read-line read-string
        read-u8 real-part real? remainder remove remp remq remv reverse round
        scheme-report-environment sin sort sqrt square string string-append string-copy
        string-downcase string-foldcase string-for-each string-length string-map string-ref
        string-upcase string? sub1 substring symbol? tan textual-port? truncate truncate-quotient
        truncate-remainder u8-ready? unbox values vector vector-append vector-copy vector-for-each
        vector-length vector-map vector-ref vector? void with-exception-handler with-input-from-file
        with-output-to-file write write-bytevector write-char write-shared write-simple write-string
        write-u8 zero?"
    ),
};
