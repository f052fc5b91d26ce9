//! Writes well-formed shaders, taking each choice in `grammar.txt` from a byte.

use std::collections::HashMap;
use std::sync::LazyLock;

use glkit_glsl::{Stage, Version};

/// From this depth on, a rule takes a choice that ends there, or else its first.
const MAX_DEPTH: usize = 14;

struct Choice {
    /// The versions and stages that it needs, a letter each.
    needs: String,
    text: String,
}

static RULES: LazyLock<HashMap<String, Vec<Choice>>> = LazyLock::new(|| {
    let mut rules = HashMap::<_, Vec<_>>::new();
    let mut rule = "";
    for line in include_str!("grammar.txt").lines() {
        let Some(mut text) = line.strip_prefix("    ") else {
            rule = line.trim_end_matches(':');
            continue;
        };
        let mut needs = String::new();
        while let Some(tagged) = text.strip_prefix('@') {
            needs += &tagged[..1];
            text = tagged[1..].trim_start();
        }
        let sizes: &[_] = match rule.ends_with('#') {
            true => &["2", "3", "4"],
            false => &["#"],
        };
        for size in sizes {
            let choices = rules.entry(rule.replace('#', size)).or_default();
            choices.push(Choice {
                needs: needs.clone(),
                text: text.replace('#', size).replace("\\n", "\n"),
            });
        }
    }
    rules
});

struct Writer<'a> {
    bytes: std::slice::Iter<'a, u8>,
    has: [char; 2],
    source: String,
}

impl Writer<'_> {
    fn expand(&mut self, rule: &str, depth: usize) {
        let is_allowed = |choice: &&Choice| choice.needs.chars().all(|c| self.has.contains(&c));
        let mut choices: Vec<_> = RULES[rule].iter().filter(is_allowed).collect();
        let first = choices[0];
        if depth >= MAX_DEPTH {
            choices.retain(|choice| !choice.text.contains('$'));
        }
        let choice = match choices.len() {
            0 => first,
            1 => choices[0],
            len => choices[self.bytes.next().map_or(0, |&byte| usize::from(byte) % len)],
        };
        let mut parts = choice.text.split('$');
        self.source.extend(parts.next());
        for part in parts {
            let end = part.find(|c: char| !c.is_ascii_alphanumeric() && c != '_');
            let (rule, text) = part.split_at(end.unwrap_or(part.len()));
            self.expand(rule, depth + 1);
            self.source += text;
        }
    }
}

/// A shader that links with any other of its version from here.
pub fn shader(bytes: &[u8], stage: Stage, version: Version) -> String {
    let rule = stage.to_string();
    let mut writer = Writer {
        bytes: bytes.iter(),
        has: [
            if version == Version::Es100 { '1' } else { '3' },
            if stage == Stage::Vertex { 'v' } else { 'f' },
        ],
        source: String::new(),
    };
    writer.expand(&rule, 0);
    writer.source
}
