//! Which character a key stands for in a shortcut.
//!
//! A Latin layout has its own letters, wherever it puts them. Any other has the US layout printed on its
//! keys as well, and shortcuts mean those letters.

use winit::keyboard::KeyCode as Code;

/// The keys that type, and what they type on a US keyboard without Shift and with it, in lower case.
#[rustfmt::skip]
const US_LAYOUT: [(&[Code], &str, &str); 4] = [
    (
        &[Code::Backquote, Code::Digit1, Code::Digit2, Code::Digit3, Code::Digit4, Code::Digit5, Code::Digit6,
          Code::Digit7, Code::Digit8, Code::Digit9, Code::Digit0, Code::Minus, Code::Equal],
        "`1234567890-=", "~!@#$%^&*()_+",
    ),
    (
        &[Code::KeyQ, Code::KeyW, Code::KeyE, Code::KeyR, Code::KeyT, Code::KeyY, Code::KeyU, Code::KeyI,
          Code::KeyO, Code::KeyP, Code::BracketLeft, Code::BracketRight, Code::Backslash],
        "qwertyuiop[]\\", "qwertyuiop{}|",
    ),
    (
        &[Code::KeyA, Code::KeyS, Code::KeyD, Code::KeyF, Code::KeyG, Code::KeyH, Code::KeyJ, Code::KeyK,
          Code::KeyL, Code::Semicolon, Code::Quote],
        "asdfghjkl;'", "asdfghjkl:\"",
    ),
    (
        &[Code::KeyZ, Code::KeyX, Code::KeyC, Code::KeyV, Code::KeyB, Code::KeyN, Code::KeyM, Code::Comma,
          Code::Period, Code::Slash],
        "zxcvbnm,./", "zxcvbnm<>?",
    ),
];

fn on_us_layout(code: Code, shift: bool) -> Option<char> {
    US_LAYOUT.iter().find_map(|&(codes, plain, shifted)| {
        let column = codes.iter().position(|&other| other == code)?;
        if shift { shifted } else { plain }.chars().nth(column)
    })
}

/// Whether it belongs to another script. That takes in marks, such as Thai's vowels.
fn is_non_latin(character: char) -> bool {
    // Latin's later blocks, and the punctuation and symbols that every layout may have.
    const SHARED: [std::ops::RangeInclusive<char>; 3] = [
        '\u{1d00}'..='\u{1eff}',
        '\u{2000}'..='\u{2bff}',
        '\u{a720}'..='\u{a7ff}',
    ];
    character >= '\u{370}' && !SHARED.iter().any(|block| block.contains(&character))
}

/// What can be told of the layout from the keys that are pressed. winit does not name it.
#[derive(Default)]
pub(super) struct Layout {
    last_letter: Option<char>,
}

impl Layout {
    /// Notes what a key that was pressed types without modifiers.
    pub(super) fn note(&mut self, plain: char) {
        if plain.is_alphabetic() {
            self.last_letter = Some(plain);
        }
    }

    /// The US character of a key that types `plain` without modifiers, or `None` if it keeps its own.
    pub(super) fn substitute(&self, code: Code, plain: char, shift: bool) -> Option<char> {
        let follows = |script: std::ops::RangeInclusive<char>| {
            self.last_letter
                .is_some_and(|letter| script.contains(&letter))
        };
        let is_foreign = match (code, plain) {
            // Hebrew, Greek and Bulgarian have punctuation on a letter's key. The last two share theirs with
            // layouts like Dvorak, so only the letters around it tell.
            (Code::KeyQ, '/') | (Code::KeyW, '\'') => true,
            (Code::KeyQ, ';') => follows('\u{370}'..='\u{3ff}'),
            (Code::KeyQ, ',') => follows('\u{400}'..='\u{4ff}'),
            _ => is_non_latin(plain),
        };
        on_us_layout(code, shift).filter(|_| is_foreign)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The shortcuts of a row of keys, given what they type, pressed from right to left.
    fn shortcuts(row: usize, typed: &str, shift: bool) -> String {
        let mut layout = Layout::default();
        let keys: Vec<_> = US_LAYOUT[row].0.iter().zip(typed.chars()).collect();
        let pressed = keys.iter().rev().map(|&(&code, plain)| {
            layout.note(plain);
            layout.substitute(code, plain, shift).unwrap_or(plain)
        });
        pressed.collect::<Vec<_>>().iter().rev().collect()
    }

    #[test]
    fn other_scripts_give_the_us_characters() {
        // Russian, Bulgarian, Greek, Hebrew, Arabic, Thai, Devanagari, Georgian and kana.
        for top_row in [
            "йцукенгшщз",
            ",уеишщксдз",
            ";ςερτυθιοπ",
            "/'קראטוןםפ",
            "ضصثقفغعهخح",
            "ๆไำพะัีรนย",
            "ौैाीूबहगदज",
            "ქწერტყუიოპ",
            "たていすかんなにらせ",
        ] {
            assert_eq!(shortcuts(1, top_row, false), "qwertyuiop", "{top_row}");
        }
        assert_eq!(shortcuts(0, "ё1234567890-=", false), "`1234567890-=");
        assert_eq!(shortcuts(2, "фывапролджэ", false), "asdfghjkl;'");
        assert_eq!(shortcuts(3, "ячсмитьбю.", false), "zxcvbnm,..");
        assert_eq!(shortcuts(3, "ячсмитьбю", true), "zxcvbnm<>");
    }

    #[test]
    fn latin_layouts_keep_their_own() {
        // Dvorak, Programmer Dvorak, French twice, German, Turkish F and Vietnamese.
        for (row, typed) in [
            (1, "',.pyfgcrl/=\\"),
            (1, ";,.pyfgcrl/@\\"),
            (0, "²&é\"'(-è_çà)="),
            (3, "wxcvbn,;:!"),
            (1, "qwertzuiopü+#"),
            (1, "fgğıodrnhpqwx"),
            (0, "`ăâêộ\u{300}\u{309}\u{303}\u{301}\u{323}đ-₫"),
        ] {
            assert_eq!(shortcuts(row, typed, false), typed);
        }
    }

    #[test]
    fn every_key_has_both_characters() {
        for (codes, plain, shifted) in US_LAYOUT {
            assert_eq!([plain.len(), shifted.len()], [codes.len(); 2]);
        }
    }
}
