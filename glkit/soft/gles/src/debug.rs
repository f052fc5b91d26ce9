//! KHR_debug: messages, and the filters and groups that they pass through.
//!
//! A message for the callback waits in a queue until the command has let go of its locks, so the
//! callback may call GL.

use std::collections::VecDeque;
use std::fmt;

use crate::base::error::{Result, bad_enum};
use crate::base::gl::{self, Enum};
use crate::base::limits::{DEBUG_GROUPS, DEBUG_LOG_MESSAGES, DEBUG_MESSAGE_BYTES};
use crate::client::callback::Callback;

const SOURCES: &[Enum] = &[
    gl::DEBUG_SOURCE_APPLICATION,
    gl::DEBUG_SOURCE_THIRD_PARTY,
    gl::DEBUG_SOURCE_API,
    gl::DEBUG_SOURCE_WINDOW_SYSTEM,
    gl::DEBUG_SOURCE_SHADER_COMPILER,
    gl::DEBUG_SOURCE_OTHER,
];
const TYPES: &[Enum] = &[
    gl::DEBUG_TYPE_ERROR,
    gl::DEBUG_TYPE_DEPRECATED_BEHAVIOR,
    gl::DEBUG_TYPE_UNDEFINED_BEHAVIOR,
    gl::DEBUG_TYPE_PORTABILITY,
    gl::DEBUG_TYPE_PERFORMANCE,
    gl::DEBUG_TYPE_OTHER,
    gl::DEBUG_TYPE_MARKER,
    gl::DEBUG_TYPE_PUSH_GROUP,
    gl::DEBUG_TYPE_POP_GROUP,
];
const SEVERITIES: &[Enum] = &[
    gl::DEBUG_SEVERITY_HIGH,
    gl::DEBUG_SEVERITY_MEDIUM,
    gl::DEBUG_SEVERITY_LOW,
    gl::DEBUG_SEVERITY_NOTIFICATION,
];

/// What filters know of a message.
#[derive(Clone, Copy)]
pub(crate) struct Header {
    pub source: Enum,
    pub kind: Enum,
    pub id: u32,
    pub severity: Enum,
}

impl Header {
    /// For something that the specification leaves undefined, but that is not refused.
    pub const UNDEFINED: Self = Self {
        source: gl::DEBUG_SOURCE_API,
        kind: gl::DEBUG_TYPE_UNDEFINED_BEHAVIOR,
        id: 0,
        severity: gl::DEBUG_SEVERITY_MEDIUM,
    };

    pub fn error(source: Enum, id: u32) -> Self {
        Self {
            source,
            kind: gl::DEBUG_TYPE_ERROR,
            id,
            severity: gl::DEBUG_SEVERITY_HIGH,
        }
    }

    pub fn notification(source: Enum, kind: Enum, id: u32) -> Self {
        Self {
            source,
            kind,
            id,
            severity: gl::DEBUG_SEVERITY_NOTIFICATION,
        }
    }

    /// In the order in which the application is given them.
    pub fn words(self) -> [u32; 4] {
        [self.source, self.kind, self.id, self.severity]
    }

    fn fields(self) -> [Option<u32>; 4] {
        [self.source, self.kind, self.severity, self.id].map(Some)
    }
}

pub(crate) struct Message {
    pub header: Header,
    /// With a terminator.
    pub text: Vec<u8>,
}

/// Enables or disables the messages with these [`Header::fields`]. `None` matches anything.
#[derive(Clone, Copy)]
struct Rule {
    fields: [Option<u32>; 4],
    enabled: bool,
}

impl Rule {
    fn covers(&self, fields: [Option<u32>; 4]) -> bool {
        (self.fields.iter().zip(fields)).all(|(&own, other)| own.is_none() || own == other)
    }
}

/// A group that the application has pushed.
struct Group {
    header: Header,
    text: Vec<u8>,
    outer_rules: Vec<Rule>,
}

#[derive(Default)]
pub(crate) struct Debug {
    pub is_debug_context: bool,
    pub enabled: bool,
    /// Only reported: output is always synchronous.
    pub synchronous: bool,
    pub callback: Callback,
    /// Later rules override earlier ones.
    rules: Vec<Rule>,
    groups: Vec<Group>,
    pub log: VecDeque<Message>,
    /// What the callback has yet to be told.
    pub undelivered: Vec<Message>,
}

fn one_of(what: &str, choices: &[Enum], value: Enum) -> Result<Enum> {
    (choices.contains(&value).then_some(value)).ok_or_else(|| bad_enum(what, value))
}

fn check_application_message(source: Enum, text: &[u8]) -> Result {
    one_of("the application or a third party", &SOURCES[..2], source)?;
    ensure!(
        text.len() < DEBUG_MESSAGE_BYTES,
        INVALID_VALUE,
        "a message must be shorter than {DEBUG_MESSAGE_BYTES} bytes"
    );
    Ok(())
}

impl Debug {
    /// The default group counts.
    pub fn group_depth(&self) -> usize {
        self.groups.len() + 1
    }

    fn passes(&self, header: Header) -> bool {
        let rule = self.rules.iter().rfind(|rule| rule.covers(header.fields()));
        self.enabled
            && rule.map_or(header.severity != gl::DEBUG_SEVERITY_LOW, |rule| {
                rule.enabled
            })
    }

    /// Sends a message, cut to the greatest length, to the callback or else to the log.
    pub fn post(&mut self, header: Header, text: &[u8]) {
        if !self.passes(header) {
            return;
        }
        let text = [&text[..text.len().min(DEBUG_MESSAGE_BYTES - 1)], &[0]].concat();
        if self.callback.is_set() {
            self.undelivered.push(Message { header, text });
        } else if self.log.len() < DEBUG_LOG_MESSAGES {
            self.log.push_back(Message { header, text });
        }
    }

    /// The same, for text that is formatted only if it is wanted.
    pub fn post_formatted(&mut self, header: Header, text: fmt::Arguments<'_>) {
        if self.passes(header) {
            self.post(header, text.to_string().as_bytes());
        }
    }

    /// Passes on the info log of a shader that did not compile or a program that did not link.
    pub fn post_info_log(&mut self, name: u32, log: &str) {
        let header = Header::error(gl::DEBUG_SOURCE_SHADER_COMPILER, name);
        self.post(header, log.trim_end().as_bytes());
    }

    pub fn insert(&mut self, header: Header, text: &[u8]) -> Result {
        one_of("a message type", TYPES, header.kind)?;
        one_of("a severity", SEVERITIES, header.severity)?;
        check_application_message(header.source, text)?;
        self.post(header, text);
        Ok(())
    }

    pub fn control(
        &mut self,
        [source, kind, severity]: [Enum; 3],
        ids: &[u32],
        enabled: bool,
    ) -> Result {
        let chosen = |what, choices, value| {
            (value != gl::DONT_CARE)
                .then(|| one_of(what, choices, value))
                .transpose()
        };
        let source = chosen("a message source", SOURCES, source)?;
        let kind = chosen("a message type", TYPES, kind)?;
        let severity = chosen("a severity", SEVERITIES, severity)?;
        ensure!(
            ids.is_empty() || (source.is_some() && kind.is_some() && severity.is_none()),
            INVALID_OPERATION,
            "a list of ids needs a source and a type, and GL_DONT_CARE as its severity"
        );
        let rule = |id| Rule {
            fields: [source, kind, severity, id],
            enabled,
        };
        let mut sorted = Vec::new();
        sorted.try_reserve(ids.len())?;
        sorted.extend(ids);
        sorted.sort_unstable();
        self.rules.try_reserve(ids.len())?;
        self.rules.retain(|earlier| {
            let is_listed = |id: u32| sorted.binary_search(&id).is_ok();
            !(rule(None).covers(earlier.fields)
                && (ids.is_empty() || earlier.fields[3].is_some_and(is_listed)))
        });
        let listed = ids.iter().copied().map(Some);
        self.rules
            .extend(listed.chain(ids.is_empty().then_some(None)).map(rule));
        Ok(())
    }

    pub fn push_group(&mut self, source: Enum, id: u32, text: &[u8]) -> Result {
        check_application_message(source, text)?;
        ensure!(
            self.group_depth() < DEBUG_GROUPS,
            STACK_OVERFLOW,
            "debug groups nest at most {DEBUG_GROUPS} deep; look for one that is never popped"
        );
        let header = Header::notification(source, gl::DEBUG_TYPE_PUSH_GROUP, id);
        self.post(header, text);
        self.groups.push(Group {
            header,
            text: text.to_vec(),
            outer_rules: self.rules.clone(),
        });
        Ok(())
    }

    pub fn pop_group(&mut self) -> Result {
        let group = (self.groups.pop())
            .ok_or_else(|| error!(STACK_UNDERFLOW, "no debug group has been pushed"))?;
        self.rules = group.outer_rules;
        let kind = gl::DEBUG_TYPE_POP_GROUP;
        self.post(
            Header {
                kind,
                ..group.header
            },
            &group.text,
        );
        Ok(())
    }

    pub fn get_pointer(&self, name: Enum) -> Result<usize> {
        match name {
            gl::DEBUG_CALLBACK_FUNCTION => Ok(self.callback.function_address()),
            gl::DEBUG_CALLBACK_USER_PARAM => Ok(self.callback.user_address()),
            _ => Err(bad_enum("the name of a pointer", name)),
        }
    }
}
