//! What a visitor has answered, and what is wrong with it.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::question::{Mistake, Question};
use crate::catalog::query::Params;

/// By the name of their question.
pub type Mistakes = BTreeMap<String, Mistake>;

/// Each question has a value, a mistake, or neither.
#[derive(Default)]
pub struct Answers {
    values: BTreeMap<String, Value>,
    pub mistakes: Mistakes,
}

impl Answers {
    pub fn read<'a>(questions: impl Iterator<Item = &'a Question>, typed: &Params) -> Self {
        let mut answers = Self::default();
        for question in questions {
            let name = question.name.clone();
            match question.read(&typed.all(&name).collect::<Vec<_>>()) {
                Ok(value) => answers.values.extend(value.map(|value| (name, value))),
                Err(mistake) => answers.fault(&name, mistake),
            }
        }
        answers
    }

    pub fn to_json(&self) -> String {
        serde_json::json!(self.values).to_string()
    }

    pub fn value(&self, name: &str) -> Option<&Value> {
        self.values.get(name)
    }

    pub fn get<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        T::deserialize(self.value(name)?).ok()
    }

    /// Whether anything was typed there, right or wrong.
    pub fn is_given(&self, name: &str) -> bool {
        self.values.contains_key(name) || self.mistakes.contains_key(name)
    }

    /// A question keeps its first mistake.
    pub fn fault(&mut self, name: &str, mistake: Mistake) {
        self.mistakes.entry(name.to_owned()).or_insert(mistake);
    }

    pub fn require(&mut self, name: &str) {
        if !self.is_given(name) {
            self.fault(name, Mistake::MISSING);
        }
    }
}
