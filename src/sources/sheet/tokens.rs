//! The text of a cell about dates or hours, as numbers, words and signs.

use chrono::{NaiveTime, TimeDelta, Timelike};

use crate::agenda::text;

const HALF_DAY: TimeDelta = TimeDelta::hours(12);

/// One piece of such a text.
#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    /// With how many digits it is written.
    Number(u32, usize),
    /// Folded.
    Word(String),
    Sign(char),
    /// What is plainly an hour: `14h30`, `14:30`, `2pm` or `midi`.
    Time(NaiveTime),
}

impl Token {
    pub fn is_word(&self, words: &[&str]) -> bool {
        matches!(self, Self::Word(word) if words.contains(&word.as_str()))
    }

    /// As in "du 9 au 11" or "14h - 18h".
    pub fn means_until(&self) -> bool {
        matches!(self, Self::Sign('-' | '–' | '—' | '>' | '→'))
            || self.is_word(&["au", "a", "to", "until", "till"])
    }

    /// Words and signs that add nothing.
    pub fn is_filler(&self) -> bool {
        matches!(self, Self::Sign('.' | '\'' | '(' | ')' | ':'))
            || self.is_word(&[
                "le", "les", "du", "de", "des", "partir", "jusqu", "on", "the", "of", "from", "at",
            ])
    }

    pub fn means_and(&self) -> bool {
        matches!(self, Self::Sign(',' | ';' | '/' | '&' | '+' | '\n'))
            || self.is_word(&["et", "puis", "ou", "and", "or"])
    }
}

pub fn tokens(typed: &str) -> Vec<Token> {
    let pieces = pieces(&text::fold(typed));
    let (mut tokens, mut rest) = (Vec::<Token>::new(), pieces.as_slice());
    let mut is_bare = false;
    while let Some(first) = rest.first() {
        let (token, after) = time(rest).map_or_else(
            || (first.clone(), &rest[1..]),
            |(time, after)| (Token::Time(time), after),
        );
        let is_pm = |piece: &Token| piece.is_word(&["pm"]);
        let read = &rest[..rest.len() - after.len()];
        // In "7:30 - 9:30 pm", the first hour shares the "pm".
        if let (Token::Time(end), [.., Token::Time(begin), until]) = (&token, tokens.as_mut_slice())
            && is_bare
            && until.means_until()
            && read.iter().any(is_pm)
            && begin.hour() < 12
            && *begin + HALF_DAY <= *end
        {
            *begin += HALF_DAY;
        }
        if matches!(token, Token::Time(_)) {
            is_bare = !read.iter().any(|piece| piece.is_word(&["am", "pm"]));
        }
        tokens.push(token);
        rest = after;
    }
    tokens
}

fn pieces(mut rest: &str) -> Vec<Token> {
    let mut pieces = Vec::new();
    while let Some(first) = rest.chars().next() {
        let run =
            |is_part: fn(&char) -> bool| &rest[..rest.find(|c| !is_part(&c)).unwrap_or(rest.len())];
        let (piece, length) = match (run(char::is_ascii_digit), run(char::is_ascii_alphabetic)) {
            ("", "") if first.is_whitespace() && first != '\n' => (None, first.len_utf8()),
            ("", "") => (Some(Token::Sign(first)), first.len_utf8()),
            ("", word) => (Some(Token::Word(word.into())), word.len()),
            (digits, _) => (
                Some(Token::Number(
                    digits.parse().unwrap_or(u32::MAX),
                    digits.len(),
                )),
                digits.len(),
            ),
        };
        pieces.extend(piece);
        rest = &rest[length..];
    }
    pieces
}

/// The hour that the pieces begin with, and what follows it.
fn time(pieces: &[Token]) -> Option<(NaiveTime, &[Token])> {
    use Token::{Number, Sign};
    let is_h = |word: &Token| word.is_word(&["h", "heure", "heures"]);
    let is_half = |word: &Token| word.is_word(&["am", "pm"]);
    let (hour, minute, rest) = match pieces {
        [word, rest @ ..] if word.is_word(&["midi", "noon"]) => (12, 0, rest),
        [word, rest @ ..] if word.is_word(&["minuit", "midnight"]) => (0, 0, rest),
        [
            Number(hour, ..=2),
            Sign(':'),
            Number(minute, 2),
            Sign(':'),
            Number(..60, 2),
            rest @ ..,
        ]
        | [Number(hour, ..=2), Sign(':'), Number(minute, 2), rest @ ..] => (*hour, *minute, rest),
        [Number(hour, ..=2), h, Number(minute, 2), rest @ ..]
            if is_h(h) && !rest.first().is_some_and(is_h) =>
        {
            (*hour, *minute, rest)
        }
        [Number(hour, ..=2), h, rest @ ..] if is_h(h) => (*hour, 0, rest),
        [Number(hour, ..=2), Sign('.'), Number(minute, 2), rest @ ..]
            if rest.first().is_some_and(is_half) =>
        {
            (*hour, *minute, rest)
        }
        [Number(hour, ..=2), rest @ ..] if rest.first().is_some_and(is_half) => (*hour, 0, rest),
        _ => return None,
    };
    let (hour, rest) = match rest {
        [half, rest @ ..] if is_half(half) && (1..=12).contains(&hour) => {
            (hour % 12 + if half.is_word(&["pm"]) { 12 } else { 0 }, rest)
        }
        _ if (hour, minute) == (24, 0) => (0, rest),
        _ => (hour, rest),
    };
    Some((NaiveTime::from_hms_opt(hour, minute, 0)?, rest))
}
