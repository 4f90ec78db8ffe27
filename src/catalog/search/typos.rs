//! The words that a typed one may be a slip for.

use std::sync::OnceLock;

use levenshtein_automata::{DFA, Distance, LevenshteinAutomatonBuilder, SINK_STATE};
use tantivy_fst::Automaton;

/// One letter makes another word of a shorter one: `ciné` and `cité`.
const ONE_TYPO_FROM_CHARS: usize = 5;
const TWO_TYPOS_FROM_CHARS: usize = 9;
/// From this length, a word that is one letter from another is seldom a word of its own.
const DISTINCT_FROM_CHARS: usize = 8;
const MAX_CHARS: usize = 40;

/// How many slips to forgive in a word. `is_known` says that a few events have it as typed, where
/// it may be their publishers' slip too.
pub fn allowance(word: &str, is_known: bool) -> u8 {
    match word.chars().count() {
        length if length > MAX_CHARS || word.contains(char::is_numeric) => 0,
        length if is_known => u8::from(length >= DISTINCT_FROM_CHARS),
        TWO_TYPOS_FROM_CHARS.. => 2,
        ONE_TYPO_FROM_CHARS.. => 1,
        _ => 0,
    }
}

/// Accepts the words within one or two edits of a word. Two letters swapped are one edit.
pub struct Within(DFA);

impl Within {
    pub fn new(word: &str, edits: u8) -> Self {
        static BUILDERS: [OnceLock<LevenshteinAutomatonBuilder>; 2] =
            [const { OnceLock::new() }; 2];
        let edits = edits.clamp(1, 2);
        let builder = BUILDERS[usize::from(edits - 1)]
            .get_or_init(|| LevenshteinAutomatonBuilder::new(edits, true));
        Self(builder.build_dfa(word))
    }
}

impl Automaton for Within {
    type State = u32;

    fn start(&self) -> u32 {
        self.0.initial_state()
    }

    fn is_match(&self, state: &u32) -> bool {
        matches!(self.0.distance(*state), Distance::Exact(_))
    }

    fn can_match(&self, state: &u32) -> bool {
        *state != SINK_STATE
    }

    fn accept(&self, state: &u32, byte: u8) -> u32 {
        self.0.transition(*state, byte)
    }
}
