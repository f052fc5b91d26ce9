//! What the advisor reports.

use std::collections::HashSet;
use std::fmt;

/// A mistake that the advisor looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// A call raised a GL error.
    GlError,
    /// A frame was drawn over whatever the last one left.
    NoClear,
    /// A framebuffer, a texture or a program was made in each of ten frames running.
    MadeEveryFrame,
    /// A buffer or a texture was changed after a draw of the same frame used it.
    ChangedAfterUse,
    /// A frame came back twice to a framebuffer that it had left, without clearing it.
    FramebufferSwitching,
    /// Pixels were read in the middle of a frame.
    ReadMidFrame,
    /// A draw sampled an incomplete texture, which reads as black.
    IncompleteTexture,
    /// A draw sampled a texture that it draws to.
    FeedbackLoop,
    /// Fifty of a frame's raw GL calls set state to the value that it had.
    RedundantState,
    /// Objects were never deleted.
    Leak,
}

/// One report of the advisor. It displays as a few lines for a person.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What kind of mistake it is.
    pub rule: Rule,
    /// The first call that made it, with its arguments.
    pub call: String,
    /// What is wrong.
    pub problem: String,
    /// What to do instead.
    pub cure: String,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}\n  call: {}\n  cure: {}",
            self.problem, self.call, self.cure
        )
    }
}

#[derive(Clone, Default)]
pub(crate) struct Findings {
    pub all: Vec<Finding>,
    reported: HashSet<(Rule, String)>,
}

impl Findings {
    /// Prints and keeps a finding, unless this rule has had one on the same subject.
    pub(super) fn report(
        &mut self,
        rule: Rule,
        subject: impl fmt::Debug,
        call: impl fmt::Display,
        problem: impl fmt::Display,
        cure: impl fmt::Display,
    ) {
        if self.reported.insert((rule, format!("{subject:?}"))) {
            let finding = Finding {
                rule,
                call: call.to_string(),
                problem: problem.to_string(),
                cure: cure.to_string(),
            };
            eprintln!("glkit advisor: {finding}");
            self.all.push(finding);
        }
    }
}
