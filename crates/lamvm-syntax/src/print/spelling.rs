//! Which names can be printed as they are, and how LaTeX sets them.

use crate::chars::{GREEK, RESERVED, is_name, is_number, plain};
use lamvm_core::Name;
use unicode_normalization::is_nfc;

/// Whether the named reader takes `name` as one word, spelled just so.
pub(super) fn is_valid(name: &str) -> bool {
    let is_kept =
        |c| c == '-' || is_name(c) && plain(c) == c && !matches!(c, '″' | '‴' | 'ﬀ'..='ﬆ');
    !name.is_empty()
        && name.chars().all(is_kept)
        && !name.starts_with('-')
        && !name.contains("--")
        && !RESERVED.contains(&name)
        && (name.is_ascii() || is_nfc(name))
}

/// `a` to `z`, then `a1` to `z1`, and so on.
pub(crate) fn by_level(level: usize) -> Name {
    let letter = char::from(b'a' + (level % 26) as u8);
    match level / 26 {
        0 => Name::from(&*letter.encode_utf8(&mut [0])),
        round => format!("{letter}{round}").into(),
    }
}

/// The name for a binder, if its hint can serve. LaTeX gets only what it sets without packages.
pub(super) fn of_binder(hint: &Name, latex: bool) -> Option<Name> {
    if !is_valid(hint) {
        return RESERVED
            .contains(&&**hint)
            .then(|| format!("{hint}'").into());
    }
    if !latex || hint.is_ascii() {
        return Some(hint.clone());
    }
    let lowered = |c| match c {
        '₀'..='₉' => char::from(b'0' + (u32::from(c) - u32::from('₀')) as u8),
        _ => c,
    };
    let name: String = hint.chars().map(lowered).collect();
    (name.is_ascii() || greek(parts(&name).0).is_some()).then(|| name.into())
}

/// The name for a free variable. Another dialect may have called it by a word that is reserved here,
/// or with characters that no name has here.
pub(super) fn of_free(name: &Name, all: &[Name]) -> Name {
    let mut spelled = name.clone();
    if !is_valid(name) && !RESERVED.contains(&&**name) {
        let kept = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
        spelled = name.chars().map(kept).collect::<String>().into();
    }
    while RESERVED.contains(&&*spelled) || spelled != *name && all.contains(&spelled) {
        spelled = format!("{spelled}'").into();
    }
    spelled
}

/// The stem of a name, the digits after it, and the primes after those.
fn parts(name: &str) -> (&str, &str, &str) {
    let unprimed = name.trim_end_matches('\'');
    let stem = unprimed.trim_end_matches(|c: char| c.is_ascii_digit());
    (stem, &unprimed[stem.len()..], &name[unprimed.len()..])
}

fn greek(stem: &str) -> Option<&'static str> {
    let found = GREEK
        .iter()
        .find(|(letter, _)| stem.strip_prefix(*letter) == Some(""));
    found.map(|(_, command)| *command)
}

/// Appends `name` for math mode. A name has no character that is special there but `_`.
pub(super) fn typeset(name: &str, text: &mut String) {
    let (stem, digits, primes) = parts(name);
    let escaped = |part: &str| part.replace('_', "\\_");
    match stem {
        "…" => *text += "\\ldots",
        "#" => return text.extend(["\\#", digits]),
        _ if is_number(name) => return *text += name,
        _ if let Some(command) = greek(stem) => text.extend(["\\", command]),
        _ if stem.is_empty() || !stem.is_ascii() || stem.contains('-') => {
            // `-}` would end a comment.
            let end = if name.ends_with('-') { " }" } else { "}" };
            return text.extend(["\\textit{", &escaped(name), end]);
        }
        _ if stem.len() == 1 => *text += &escaped(stem),
        _ => text.extend(["\\mathit{", &escaped(stem), "}"]),
    }
    if !digits.is_empty() {
        text.extend(["_{", digits, "}"]);
    }
    *text += primes;
}
