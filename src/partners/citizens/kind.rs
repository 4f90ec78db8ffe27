//! The API's four types of document.

/// The type that a request is about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Event,
    Agenda,
    Category,
    Entity,
}

impl Kind {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Event, Self::Agenda, Self::Category, Self::Entity]
            .into_iter()
            .find(|kind| kind.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Event => "event",
            Self::Agenda => "agenda",
            Self::Category => "category",
            Self::Entity => "entity",
        }
    }

    pub(super) fn path(self, id: impl std::fmt::Display) -> String {
        format!("/{}/{id}", self.name())
    }
}
