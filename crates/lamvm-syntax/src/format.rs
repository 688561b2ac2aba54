//! The choices that a user makes by name: formats, and what numbers and brackets stand for.

use lamvm_core::Substitution;
use std::fmt;
use std::str::FromStr;

/// A word that names no format or encoding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownName {
    found: String,
    expected: String,
}

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` is not one of {}", self.found, self.expected)
    }
}

impl std::error::Error for UnknownName {}

macro_rules! named_choices {
    ($(#[$meta:meta])* $type:ident { $($(#[$doc:meta])* $variant:ident = $name:literal $(| $alias:literal)?,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $type { $($(#[$doc])* $variant,)* }

        impl $type {
            /// Every choice.
            pub const ALL: &[$type] = &[$($type::$variant),*];

            /// The word for it on the command line.
            pub fn name(self) -> &'static str {
                match self { $($type::$variant => $name,)* }
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.name())
            }
        }

        impl FromStr for $type {
            type Err = UnknownName;

            fn from_str(name: &str) -> Result<$type, UnknownName> {
                match name {
                    $($name $(| $alias)? => Ok($type::$variant),)*
                    _ => Err(UnknownName { found: name.into(), expected: [$($name),*].join(", ") }),
                }
            }
        }
    };
}

named_choices! {
    /// A notation that can be read.
    InputFormat {
        /// Programs with names and definitions: `k = \x y. x`.
        #[default]
        Named = "named",
        /// De Bruijn indices from 0: `λ λ 1`.
        DeBruijn = "debruijn",
        /// De Bruijn indices from 1: `λ λ 2`.
        DeBruijn1 = "debruijn1",
        /// Binary lambda calculus, a character a bit: `0000110`.
        Blc = "blc",
        /// Coq constructors: `lam (lam (var 1))`.
        Coq = "coq",
        /// John Tromp's `.lam` dialect: `\x\y x`.
        Ait = "ait",
        /// Binary lambda calculus, eight bits a byte and highest first, and then the start of the
        /// program's [input](crate::Program::input).
        Blc8 = "blc8",
        /// Lazy K, in any mixture of its four notations: `S(KS)K`, `` `ki ``, `*ii`, `11100`.
        LazyK = "lazy-k" | "ski",
        /// Functions, calls and definitions of Python: `lambda x: lambda y: x`.
        Python = "python",
        /// The same of JavaScript: `x => y => x`.
        JavaScript = "javascript" | "js",
        /// The same of Scheme: `(lambda (x) (lambda (y) x))`.
        Scheme = "scheme",
        /// The same of Standard ML: `fn x => fn y => x`.
        Sml = "sml",
        /// The same of OCaml: `fun x y -> x`.
        OCaml = "ocaml",
        /// λ-terms as Agda's textbooks write them: `ƛ x ⇒ ƛ y ⇒ x · y`.
        Agda = "agda",
    }
}

named_choices! {
    /// A notation that can be printed.
    OutputFormat {
        /// With names: `λx y. x`.
        #[default]
        Named = "named",
        /// De Bruijn indices from 0: `λ λ 1`.
        DeBruijn = "debruijn",
        /// De Bruijn indices from 1: `λ λ 2`.
        DeBruijn1 = "debruijn1",
        /// Binary lambda calculus, a character a bit: `0000110`.
        Blc = "blc",
        /// Coq constructors: `lam (lam (var 1))`.
        Coq = "coq",
        /// LaTeX for math mode: `\lambda x\,y.\,x`. It reads back as [`InputFormat::Named`].
        Latex = "latex",
        /// Binary lambda calculus, eight bits a byte. The bytes come from
        /// [`Printer::print_bytes`](crate::Printer::print_bytes); as text it is [`OutputFormat::Blc`].
        Blc8 = "blc8",
        /// Combinators, for a closed term: `S(KS)K`. It reads back from [`InputFormat::LazyK`] as
        /// a β-equal term.
        Ski = "ski",
        /// Python: `lambda x: lambda y: x`, after definitions for the parts that are shared.
        Python = "python",
        /// JavaScript: `x => y => x`, after definitions for the parts that are shared.
        JavaScript = "javascript" | "js",
        /// Scheme: `(lambda (x) (lambda (y) x))`, after definitions for the parts that are shared.
        Scheme = "scheme",
    }
}

named_choices! {
    /// The terms that numbers stand for.
    Numerals {
        /// `2` is `λf x. f (f x)`.
        #[default]
        Church = "church",
        /// `0` is `λz s. z`, and `n + 1` is `λz s. s n`.
        Scott = "scott",
        /// A Scott list of booleans, lowest bit first, that does not end in `false`.
        Binary = "binary",
    }
}

named_choices! {
    /// What square brackets around one term stand for.
    Brackets {
        /// `[t]` is the list that has only `t`.
        #[default]
        List = "list",
        /// `[t]` is `t`.
        Group = "group",
    }
}

impl InputFormat {
    /// The format that answers input of this one. It is always text.
    pub fn output(self) -> OutputFormat {
        match self {
            InputFormat::DeBruijn => OutputFormat::DeBruijn,
            InputFormat::DeBruijn1 => OutputFormat::DeBruijn1,
            InputFormat::Blc | InputFormat::Blc8 => OutputFormat::Blc,
            InputFormat::Coq => OutputFormat::Coq,
            _ => OutputFormat::Named,
        }
    }

    /// The calculus that an open term in this format is most likely meant for: L for nameless
    /// terms, and substitution without capture where variables have names.
    pub fn substitution(self) -> Substitution {
        match self.output() {
            OutputFormat::Named if self != InputFormat::LazyK => Substitution::Full,
            _ => Substitution::Simple,
        }
    }
}
