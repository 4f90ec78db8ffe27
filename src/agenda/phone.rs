//! Finds the numbers in what a publisher typed as a phone number: two of them, maybe, or hours too.

use std::ops::{Range, RangeInclusive};

const DIGITS: RangeInclusive<usize> = 8..=15;
/// Such as 115 or 39 49, when the text holds nothing else.
const SHORT_DIGITS: RangeInclusive<usize> = 2..=6;
/// What may stand between two groups of a number's digits, once spaces are plain.
const SEPARATORS: [&str; 8] = [" ", "  ", ".", ". ", "-", "/", ") ", ")"];

/// A number, and where it stands in its text.
pub struct Number {
    pub bytes: Range<usize>,
    /// Digits, after a `+` if it has one.
    pub dialled: String,
}

pub fn numbers(text: &str) -> Vec<Number> {
    let groups = digit_groups(text);
    let between = |a: &Range<usize>, b: &Range<usize>| plain(&text[a.end..b.start]);
    // A dash with spaces parts two numbers, unless nothing else parts the digits.
    let joins_with_dashes = groups.len() > 2
        && groups
            .windows(2)
            .all(|pair| between(&pair[0], &pair[1]) == " - ");
    let is_joined = |a: &Range<usize>, b: &Range<usize>| match between(a, b).as_str() {
        " - " => joins_with_dashes,
        // Only an area code is in brackets within a number: after it, they hold a price or hours.
        "(" | " (" => {
            text[..a.start].trim_end().ends_with('+') || text[a.clone()].starts_with("00")
        }
        other => SEPARATORS.contains(&other),
    };
    let mut numbers = Vec::new();
    for mut chain in groups.chunk_by(is_joined) {
        while !chain.is_empty() {
            let (own, rest) = chain.split_at(first_length(text, chain));
            numbers.push(number(text, own));
            chain = rest;
        }
    }
    numbers.retain(|number| is_real(number, text));
    numbers
}

/// With plain spaces and dashes.
fn plain(text: &str) -> String {
    text.replace(char::is_whitespace, " ")
        .replace(['‑', '–'], "-")
}

/// How many of the groups go together: a French number, or what comes before one, or all.
fn first_length(text: &str, chain: &[Range<usize>]) -> usize {
    let starts_a_number = number(text, &chain[..1]).dialled.starts_with(['0', '+']);
    let before_french =
        || (1..chain.len()).find(|&start| french_length(text, &chain[start..]).is_some());
    let length = french_length(text, chain).or_else(|| (!starts_a_number).then(before_french)?);
    length.unwrap_or(chain.len())
}

fn is_real(Number { bytes, dialled }: &Number, text: &str) -> bool {
    let digits = dialled.trim_start_matches('+').len();
    let is_service =
        (digits == 4 && dialled.starts_with('3')) || (digits == 3 && dialled.starts_with("11"));
    let is_in_a_building = ["salle", "poste"].iter().any(|word| {
        let last_word = text[..bytes.start].split_whitespace().next_back();
        last_word.is_some_and(|last| last.eq_ignore_ascii_case(word))
    });
    let is_alone = SHORT_DIGITS.contains(&digits) && *bytes == (0..text.len());
    is_alone
        || (is_service && !is_in_a_building)
        || (DIGITS.contains(&digits) && !is_date(&text[bytes.clone()]))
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
        if run[0].is_ascii_digit()
            && (run.len() > 2 || !is_time(&text[..bytes.start], &text[bytes.end..]))
        {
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
        .is_some_and(|minutes| minutes.chars().take(3).take_while(|&c| is_digit(c)).count() == 2);
    is_minutes || has_minutes || after.starts_with(['h', 'H'])
}

/// How many of the groups make a French number, whose length is known: another may follow at once.
fn french_length(text: &str, chain: &[Range<usize>]) -> Option<usize> {
    let is_whole = |dialled: &str| match dialled
        .strip_prefix("+33")
        .or_else(|| dialled.strip_prefix("0033"))
    {
        Some(national) => national.len() == 9,
        None => dialled.len() == 10 && dialled.starts_with('0') && !dialled.starts_with("00"),
    };
    let count = (1..=chain.len().min(*DIGITS.end()))
        .find(|&count| is_whole(&number(text, &chain[..count]).dialled))?;
    // Elsewhere, a number may have ten digits and then a few more.
    let digits_after: usize = chain[count..]
        .iter()
        .take(*DIGITS.end())
        .map(Range::len)
        .sum();
    let ends_in_pairs = chain[..count]
        .iter()
        .rev()
        .take(2)
        .all(|group| group.len() == 2);
    (count == 1 || ends_in_pairs || !(1..*DIGITS.start()).contains(&digits_after)).then_some(count)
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
    let parts: Vec<&str> = text.split(['/', '.', '-']).collect();
    let is_year = |part: &str| part.len() == 4 && part.starts_with("20");
    match parts[..] {
        [first, last] => is_year(first) && is_year(last),
        [first, _, last] => text.len() == "2026-12-25".len() && (is_year(first) || is_year(last)),
        _ => false,
    }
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
            ("Tél. 3949 (gratuit), poste 3012", "3949"),
            ("0 892 68 36 22 (0,34€/min)", "0892683622"),
            ("+41 22 555 12 34 (8-12)", "+41225551234"),
            ("Mairie 81000 01 99 00 12 34", "0199001234"),
            ("01 - 99 - 00 - 12 - 34", "0199001234"),
            ("Tel1:0199001234 ou 06‑39‑98‑00‑01", "0199001234 0639980001"),
            ("0199 001 234/0639 980 001", "0199001234 0639980001"),
            ("0221 123456-78", "022112345678"),
            ("Saison 2026-2027, dès le 2026-12-25", ""),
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
