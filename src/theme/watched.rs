//! Variables that note the names that a template reads and they lack, for `--dev` and `check`.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use minijinja::value::{Enumerator, Object, Rest, ValueKind, ValueOrKwargs};
use minijinja::{Error, ErrorKind, State, Value};

use crate::agenda::text;

/// What a trapped name fails with.
pub const TRAP: ErrorKind = ErrorKind::UndefinedError;

/// A name that was read in vain.
#[derive(Clone, PartialEq)]
pub struct Miss {
    /// The member or the function that its map came from. Empty for a variable.
    pub owner: String,
    pub name: String,
    /// The name that was probably meant.
    pub likely: Option<String>,
}

/// One render's misses.
pub struct Watch {
    /// The agenda's. An event's `fields` lacks those that it leaves blank.
    field_names: Vec<String>,
    /// Reading this one fails, which is the only way to learn its file and line.
    trap: Option<Miss>,
    misses: Mutex<Vec<Miss>>,
}

impl Watch {
    pub fn new(field_names: &[String], trap: Option<Miss>) -> Arc<Self> {
        Arc::new(Self {
            field_names: field_names.to_vec(),
            trap,
            misses: Mutex::default(),
        })
    }

    pub fn misses(&self) -> Vec<Miss> {
        self.misses
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    /// The same value, but for what it notes.
    pub fn over(self: &Arc<Self>, value: Value, owner: &str) -> Value {
        let watched = |value| Watched {
            value,
            owner: owner.to_owned(),
            watch: Arc::clone(self),
        };
        match value.kind() {
            ValueKind::Map => Value::from_object(watched(value)),
            ValueKind::Seq => {
                let items = value.try_iter().into_iter().flatten();
                items
                    .map(|item| self.over(item, owner))
                    .collect::<Vec<_>>()
                    .into()
            }
            // One of the functions that a page is given.
            ValueKind::Plain => {
                let (watch, owner) = (Arc::clone(self), owner.to_owned());
                Value::from_function(move |state: &mut State, arguments: Rest<ValueOrKwargs>| {
                    let arguments: Vec<Value> = arguments.0.into_iter().map(Value::from).collect();
                    Ok::<_, Error>(watch.over(value.call(state, &arguments)?, &owner))
                })
            }
            _ => value,
        }
    }
}

/// A map.
struct Watched {
    value: Value,
    owner: String,
    watch: Arc<Watch>,
}

impl Watched {
    fn names(&self) -> Vec<Value> {
        self.value.try_iter().into_iter().flatten().collect()
    }

    fn miss(&self, name: &str) -> Option<Miss> {
        let known = match self.owner.as_str() {
            "fields" => self.watch.field_names.clone(),
            _ => self.names().iter().map(Value::to_string).collect(),
        };
        let likely = text::closest(name, known.iter().map(String::as_str));
        (likely != Some(name)).then(|| Miss {
            owner: self.owner.clone(),
            name: name.to_owned(),
            likely: likely.map(str::to_owned),
        })
    }
}

impl Object for Watched {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let name = key.as_str()?;
        if let Some(found) = self.value.as_object()?.get_value(key) {
            return Some(self.watch.over(found, name));
        }
        let miss = self.miss(name)?;
        if self.watch.trap.as_ref() == Some(&miss) {
            return Some(Error::new(TRAP, miss.name).into());
        }
        let mut misses = self
            .watch
            .misses
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if !misses.contains(&miss) {
            misses.push(miss);
        }
        None
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Iter(Box::new(self.names().into_iter()))
    }
}

impl fmt::Debug for Watched {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}
