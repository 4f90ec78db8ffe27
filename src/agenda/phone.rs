//! Finds the numbers in what a publisher typed as a phone number: two of them, maybe, or hours too.

use std::ops::{Range, RangeInclusive};

const DIGITS: RangeInclusive<usize> = 8..=15;
/// Such as 115 or 39 49, when the text holds nothing else.
const SHORT_DIGITS: RangeInclusive<usize> = 2..=6;
/// What may stand between two groups of a number's digits, once spaces are plain.
const SEPARATORS: [&str; 10] = [" ", "  ", ".", ". ", "-", "/", " (", "(", ") ", ")"];

/// A number, and where it stands in its text.
pub struct Number {
    pub bytes: Range<usize>,
    /// Digits, after a `+` if it has one.
    pub dialled: String,
}

pub fn numbers(text: &str) -> Vec<Number> {
    let groups = digit_groups(text);
    let chains = groups.chunk_by(|a, b| is_separator(&text[a.end..b.start]));
    let mut numbers = Vec::new();
    for mut chain in chains {
        while !chain.is_empty() {
            let (own, rest) = chain.split_at(french_length(text, chain).unwrap_or(chain.len()));
            numbers.push(number(text, own));
            chain = rest;
        }
    }
    numbers.retain(|Number { bytes, dialled }| {
        let digits = dialled.trim_start_matches('+').len();
        let is_short = SHORT_DIGITS.contains(&digits) && *bytes == (0..text.len());
        is_short || (DIGITS.contains(&digits) && !is_date(&text[bytes.clone()]))
    });
    numbers
}

/// The runs of digits, but for those of `9h`, `9h30` and `9:30`.
fn digit_groups(text: &str) -> Vec<Range<usize>> {
    let (mut groups, mut start) = (Vec::new(), 0);
    for run in text
        .as_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
    {
        let bytes = start..start + run.len();
        start = bytes.end;
        if run[0].is_ascii_digit() && !is_time(&text[..bytes.start], &text[bytes.end..]) {
            groups.push(bytes);
        }
    }
    groups
}

fn is_time(before: &str, after: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let is_minutes = before
        .strip_suffix(['h', 'H', ':'])
        .is_some_and(|hours| hours.ends_with(is_digit));
    let has_minutes = after
        .strip_prefix(':')
        .is_some_and(|minutes| minutes.starts_with(is_digit));
    is_minutes || has_minutes || after.starts_with(['h', 'H'])
}

fn is_separator(between: &str) -> bool {
    SEPARATORS.contains(&between.replace(char::is_whitespace, " ").as_str())
}

/// How many of the groups make a French number, whose length is known: another may follow at once.
fn french_length(text: &str, chain: &[Range<usize>]) -> Option<usize> {
    let is_whole = |dialled: &str| match dialled
        .strip_prefix("+33")
        .or_else(|| dialled.strip_prefix("0033"))
    {
        Some(national) => national.len() == 9,
        None => {
            let is_paired =
                chain.iter().take(5).all(|group| group.len() == 2) || chain[0].len() == 10;
            dialled.len() == 10
                && dialled.starts_with('0')
                && !dialled.starts_with("00")
                && is_paired
        }
    };
    (1..=chain.len().min(*DIGITS.end()))
        .find(|&count| is_whole(&number(text, &chain[..count]).dialled))
}

fn number(text: &str, groups: &[Range<usize>]) -> Number {
    let before = &text[..groups[0].start];
    let start = before
        .trim_end()
        .strip_suffix('+')
        .map_or(before.len(), str::len);
    let bytes = start..groups[groups.len() - 1].end;
    // From abroad, `+33 (0)5` and `+33 05` are dialled without that zero.
    let mut dialled = text[bytes.clone()].replace("(0)", "");
    dialled.retain(|c| c.is_ascii_digit() || c == '+');
    Number {
        bytes,
        dialled: dialled.replacen("+330", "+33", 1),
    }
}

fn is_date(text: &str) -> bool {
    text.split(['/', '.', '-']).map(str::len).eq([2, 2, 4])
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn each_real_number_is_found_and_nothing_else() {
        let cases = [
            ("01 99 00 12 34 - 06 39 98 00 01", "0199001234 0639980001"),
            (
                "01 99 00 12 34 06.39.98.00.01/0199001235",
                "0199001234 0639980001 0199001235",
            ),
            ("01 99 00 12 34 (9h-12h)", "0199001234"),
            ("De 9h à 12h30 : 01 99 00 12 34 poste 12", "0199001234"),
            (
                "9:30-12:00 01\u{202f}99\u{202f}00\u{202f}12\u{202f}34",
                "0199001234",
            ),
            ("Tél:01/99/00/12/34, avant le 01/02/2027", "0199001234"),
            (
                "+33 (0)1 99 00 12 34 ou (+33) 06 39 98 00 01",
                "+33199001234 +33639980001",
            ),
            (
                "020 7946 0958; +1 (202) 555-0142",
                "02079460958 +12025550142",
            ),
            ("0 800 00 12 34", "0800001234"),
            ("39 49", "3949"),
            ("De 9h à 12h, salle 104", ""),
        ];
        for (text, expected) in cases {
            let dialled: Vec<String> = numbers(text)
                .into_iter()
                .map(|number| number.dialled)
                .collect();
            assert_eq!(dialled.join(" "), expected, "{text}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded(1024))]

        #[test]
        fn numbers_are_in_order_and_within_their_text(text in "(0[1-9] |33|[-+()./h:é \u{202f}0-9]){0,40}") {
            let found = numbers(&text);
            prop_assert!(found.iter().all(|number| text.get(number.bytes.clone()).is_some()));
            prop_assert!(found.is_sorted_by(|a, b| a.bytes.end <= b.bytes.start));
        }
    }
}
