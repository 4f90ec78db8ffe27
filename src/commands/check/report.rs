//! The checklist that `parvis check` writes.

use std::fmt::Display;

use crate::error::{Error, Result, error};

/// Writes each line as it comes, and counts.
pub struct Report<'a> {
    say: &'a mut dyn FnMut(&str),
    warning_count: usize,
    problems: Vec<Error>,
}

impl<'a> Report<'a> {
    pub fn new(say: &'a mut dyn FnMut(&str)) -> Self {
        Self {
            say,
            warning_count: 0,
            problems: Vec::new(),
        }
    }

    pub fn fine(&mut self, sentence: impl Display) {
        self.line("OK", sentence);
    }

    /// More about the line before.
    pub fn detail(&mut self, sentence: impl Display) {
        self.line("", format_args!("  {sentence}"));
    }

    /// The site runs, but probably not as it was meant to.
    pub fn warning(&mut self, sentence: impl Display) {
        self.warning_count += 1;
        self.line("Warning:", sentence);
    }

    pub fn problem(&mut self, problem: Error) {
        self.line("Problem:", &problem);
        self.problems.push(problem);
    }

    /// The last line, which is an error if anything must be mended.
    pub fn conclude(self) -> Result<()> {
        let (problems, warnings) = (self.problems.len(), self.warning_count);
        match self.problems.first() {
            None if warnings == 0 => (self.say)("All is well."),
            None => (self.say)(&format!(
                "Nothing must be mended, and there are {warnings} warning(s) to look at."
            )),
            Some(first) => {
                return Err(error!(
                    "There are {warnings} warning(s). Mend the {problems} problem(s) above, starting with: {first}"
                ));
            }
        }
        Ok(())
    }

    fn line(&mut self, mark: &str, sentence: impl Display) {
        (self.say)(&format!("{mark:8} {sentence}"));
    }
}
