//! The commented settings that `parvis init` writes.

use crate::message::OperatorLang;

const ENGLISH: &str = include_str!("../../config/parvis.toml");
const FRENCH: &str = include_str!("../../config/parvis.fr.toml");

pub fn text(lang: OperatorLang) -> &'static str {
    match lang {
        OperatorLang::English => ENGLISH,
        OperatorLang::French => FRENCH,
    }
}

/// The heading that the sample has this key under, if it has it once. Empty for the top.
pub(super) fn heading_of(key: &str) -> Option<&'static str> {
    let (mut heading, mut places) = ("", Vec::new());
    for line in ENGLISH.lines().map(|line| line.trim_start_matches('#')) {
        if line.starts_with('[') {
            heading = line;
        } else if line.split_once(" = ").is_some_and(|(name, _)| name == key) {
            places.push(heading);
        }
    }
    places
        .first()
        .copied()
        .filter(|first| first.is_empty() || places.len() == 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_samples_differ_in_their_comments_alone() {
        let settings = |sample: &'static str| -> Vec<&str> {
            let is_comment = |line: &&str| *line == "#" || line.starts_with("# ");
            sample.lines().filter(|line| !is_comment(line)).collect()
        };
        let variables = |sample: &'static str| -> Vec<&str> {
            let words = sample.split(|c: char| !c.is_ascii_uppercase() && c != '_');
            words.filter(|word| word.starts_with("PORTAL_")).collect()
        };
        assert_eq!(settings(FRENCH), settings(ENGLISH));
        assert_eq!(variables(FRENCH), variables(ENGLISH));
    }
}
