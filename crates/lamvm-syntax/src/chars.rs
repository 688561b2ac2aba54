//! Classes of characters, with the look-alikes that PDFs and word processors leave.

use unicode_normalization::char::is_combining_mark;

pub(crate) const RESERVED: [&str; 6] = ["let", "in", "rec", "fun", "lambda", "import"];

pub(crate) const PYTHON_KEYWORDS: &str = "False None True and as assert async await break class \
    continue def del elif else except finally for from global if import in is lambda nonlocal not or \
    pass raise return try while with yield";

/// Greek letters and their LaTeX commands. λ is no letter here.
#[rustfmt::skip]
pub(crate) const GREEK: [(char, &str); 35] = [
    ('α', "alpha"), ('β', "beta"), ('γ', "gamma"), ('δ', "delta"), ('ϵ', "epsilon"),
    ('ε', "varepsilon"), ('ζ', "zeta"), ('η', "eta"), ('θ', "theta"), ('ι', "iota"),
    ('κ', "kappa"), ('μ', "mu"), ('ν', "nu"), ('ξ', "xi"), ('π', "pi"), ('ρ', "rho"),
    ('σ', "sigma"), ('τ', "tau"), ('υ', "upsilon"), ('ϕ', "phi"), ('φ', "varphi"), ('χ', "chi"),
    ('ψ', "psi"), ('ω', "omega"), ('Γ', "Gamma"), ('Δ', "Delta"), ('Θ', "Theta"), ('Λ', "Lambda"),
    ('Ξ', "Xi"), ('Π', "Pi"), ('Σ', "Sigma"), ('Υ', "Upsilon"), ('Φ', "Phi"), ('Ψ', "Psi"),
    ('Ω', "Omega"),
];

/// The plain character that `c` is a typographic variant of.
#[inline]
pub(crate) fn plain(c: char) -> char {
    match c {
        '\0'..='\x7f' => c,
        '𝛌' | '𝜆' | '𝝀' | '𝝺' | '𝞴' | 'ƛ' => 'λ',
        '‐' | '‑' | '‒' | '–' | '−' | '﹣' => '-',
        '’' | '‘' | '′' | 'ʼ' | '´' => '\'',
        '“' | '”' | '„' => '"',
        '∖' | '⧵' => '\\',
        '·' | '․' | '。' => '.',
        '\u{37e}' => ';',
        '！'..='～' => char::from((u32::from(c) - 0xfee0) as u8),
        _ => c,
    }
}

pub(crate) fn is_line_end(c: char) -> bool {
    matches!(
        c,
        '\n' | '\r' | '\x0b' | '\x0c' | '\u{85}' | '\u{2028}' | '\u{2029}'
    )
}

/// Takes no room: zero-width spaces, marks of direction, byte-order marks and DOS's end of file.
pub(crate) fn is_invisible(c: char) -> bool {
    matches!(c, '\x1a' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}'
        | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// Whether a [`plain`] character may stand anywhere in a name. A hyphen may not start one.
#[inline]
pub(crate) fn is_name(c: char) -> bool {
    match c {
        '_' | '\'' | '?' | '″' | '‴' => true,
        '\0'..='\x7f' => c.is_ascii_alphanumeric(),
        _ => c != 'λ' && (c.is_alphanumeric() || is_combining_mark(c)),
    }
}

pub(crate) fn is_number(word: &str) -> bool {
    word.bytes().all(|b| b.is_ascii_digit())
}

/// Whether `word` is one of `words`, which have blanks between them.
pub(crate) fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// Whether a word has several [`letters`].
pub(crate) fn is_long(word: &str) -> bool {
    letters(word).nth(1).is_some()
}

/// A word with a blank between its [`letters`].
pub(crate) fn spaced_out(word: &str) -> String {
    letters(word).collect::<Vec<_>>().join(" ")
}

/// Cuts a word into single letters, each with the digits, primes and subscripts that follow it.
/// A word with a hyphen or a question mark is no string of letters, and stays whole.
pub(crate) fn letters(word: &str) -> impl Iterator<Item = &str> {
    let whole = word.contains(['-', '?']);
    let is_subscript = |c| matches!(c, 'ᵢ'..='ᵪ' | 'ₐ'..='ₜ' | 'ⱼ');
    let starts_letter =
        move |c: char| c.is_alphabetic() && !is_subscript(c) && !is_combining_mark(c);
    let mut rest = word;
    std::iter::from_fn(move || {
        let mut previous = rest.chars().next()?;
        let next = rest.char_indices().skip(1).find(|&(_, c)| {
            std::mem::replace(&mut previous, c) != '_' && !whole && starts_letter(c)
        });
        let (letter, after) = rest.split_at(next.map_or(rest.len(), |(at, _)| at));
        rest = after;
        Some(letter)
    })
}

/// Counts line ends, of which `\r\n` is one.
pub(crate) fn count_lines(text: &str) -> usize {
    text.matches(is_line_end).count() - text.matches("\r\n").count()
}
