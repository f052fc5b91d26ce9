//! Adds the offending source lines to a driver's compile log.

use std::fmt::Write;

/// Generated shaders can be one enormous line.
const MAX_QUOTED_CHARACTERS: usize = 200;

pub(crate) fn quote_lines(log: &str, source: &str) -> String {
    let mut text = String::new();
    let mut last_quoted = None;
    for message in log.lines().filter(|line| !line.trim().is_empty()) {
        let _ = write!(text, "\n{message}");
        let number = line_number(message);
        if let Some(number) = number.filter(|_| number != last_quoted)
            && let Some(line) = number
                .checked_sub(1)
                .and_then(|index| source.lines().nth(index))
        {
            let line: String = line.trim().chars().take(MAX_QUOTED_CHARACTERS).collect();
            let _ = write!(text, "\n{number:>5} | {line}");
        }
        last_quoted = number;
    }
    text
}

/// Mesa and glkit write `0:12(5): error`, NVIDIA `0(12) : error`, and most others `ERROR: 0:12: ...`.
fn line_number(message: &str) -> Option<usize> {
    let message = ["ERROR: ", "WARNING: "]
        .iter()
        .find_map(|prefix| message.strip_prefix(prefix))
        .unwrap_or(message);
    let rest = message
        .strip_prefix("0:")
        .or_else(|| message.strip_prefix("0("))?;
    rest.split(|character: char| !character.is_ascii_digit())
        .next()?
        .parse()
        .ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_drivers_form_gets_its_line() {
        for message in [
            "0:2(5): error: no",
            "ERROR: 0:2: 'x' : no",
            "0(2) : error C1008: no",
        ] {
            assert_eq!(
                quote_lines(message, "one\n  two\nthree"),
                format!("\n{message}\n    2 | two")
            );
        }
    }

    #[test]
    fn a_line_is_quoted_once_in_a_whole_log() {
        let source = "one\ntwo\n  vec4(colour)\nfour";
        for [before, first, after] in [
            ["", "0(3) : error C1503: undefined variable \"colour\"", ""],
            [
                "",
                "ERROR: 0:3: 'colour' : undeclared identifier",
                "\nERROR: 0:3: 'constructor' : not enough data provided for construction",
            ],
            [
                "\nFragment shader failed to compile with the following errors:",
                "ERROR: 0:3: error(#143) Undeclared identifier: colour",
                "\nERROR: error(#273) 1 compilation errors.  No code generated",
            ],
            [
                "",
                "WARNING: 0:3: Use of undeclared identifier 'colour'",
                "\nERROR: 1 compilation errors.",
            ],
            ["", "0:3: L0002: Undeclared variable 'colour'", ""],
        ] {
            let log = format!("{before}\n{first}{after}\n\n");
            for log in [log.replace('\n', "\r\n"), log] {
                assert_eq!(
                    quote_lines(&log, source),
                    format!("{before}\n{first}\n    3 | vec4(colour){after}")
                );
            }
        }
    }

    #[test]
    fn messages_without_a_real_line_stay_as_they_are() {
        for message in ["0:0(0): error", "0:9(1): error", "error: 0 is wrong"] {
            assert_eq!(quote_lines(message, "one"), format!("\n{message}"));
        }
    }
}
