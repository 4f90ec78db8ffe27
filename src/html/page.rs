//! The operator's own pages, read as someone who has never learnt markdown meant them.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Range;

use html_escape::{encode_double_quoted_attribute, encode_text};
use pulldown_cmark::{CodeBlockKind, Event, Tag};

use super::tokens::{self, Kind};
use super::{Html, links, markdown};
use crate::agenda::{WebUrl, markup};

const BULLETS: [char; 7] = ['•', '·', '▪', '◦', '●', '‣', '–'];
/// An editor that wraps a paragraph leaves lines at least this long.
const SHORTEST_WRAPPED_LINE: usize = 55;
const HOUR_UNITS: [&str; 6] = ["h", "heures", "am", "pm", "Uhr", "uur"];
const PLAYERS: [&str; 4] = ["iframe", "video", "audio", "source"];

/// A page's text.
pub struct RenderedPage {
    pub html: Html,
    /// What the sanitiser took out, as `<iframe>` or `style=`.
    pub removed: BTreeSet<String>,
}

/// A path that starts with `/` is under `root_path`.
pub fn render(text: &str, root_path: &str) -> RenderedPage {
    let root_path = root_path.to_owned();
    let mut sanitiser = markdown::sanitiser();
    sanitiser.attribute_filter(move |_, attribute, value| {
        let is_path = value.starts_with('/') && !value.starts_with("//");
        Some(match attribute {
            "href" | "src" if is_path => format!("{root_path}{value}").into(),
            "href" if value.starts_with("www.") => format!("https://{value}").into(),
            "href" if !value.contains(['/', ':']) => {
                links::mailto(value).map_or(value.into(), Cow::from)
            }
            _ => value.into(),
        })
    });
    let tidy = tidied(text);
    let meant = markup::as_meant(&tidy);
    let events = markdown::events(&meant).map(|event| match event {
        Event::Html(html) => Event::Html(with_links_for_players(&html).into()),
        Event::InlineHtml(html) => Event::InlineHtml(with_links_for_players(&html).into()),
        other => other,
    });
    let html = markdown::sanitised(text, events, &sanitiser, 2);
    RenderedPage {
        html: Html(links::add_to(&html, "noopener noreferrer")),
        removed: removed_from(&meant),
    }
}

/// `#Contact` is a heading, unless it is one of several hashtags.
pub fn with_spaced_heading(line: &str) -> Cow<'_, str> {
    let words = line.trim_start_matches('#');
    let marks = &line[..line.len() - words.len()];
    let is_meant =
        words.starts_with(|c: char| c.is_alphabetic() || c == '\u{a0}') && !words.contains(" #");
    if (1..=6).contains(&marks.len()) && is_meant {
        format!("{marks} {}", words.trim_start()).into()
    } else {
        line.into()
    }
}

/// The same text in strict markdown. Blocks of code are left as they are.
fn tidied(text: &str) -> String {
    let mut tidy = String::new();
    let mut done = 0;
    for code in code_blocks(text) {
        tidy += &tidied_prose(&text[done..code.start]);
        tidy += &text[code.clone()];
        done = code.end;
    }
    tidy + &tidied_prose(&text[done..])
}

/// The whole lines of each fenced block and each `<pre>`.
fn code_blocks(text: &str) -> impl Iterator<Item = Range<usize>> {
    let is_code = |event: &Event, block: &str| match event {
        Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(_))) => true,
        Event::Start(Tag::HtmlBlock) => block.starts_with("<pre"),
        _ => false,
    };
    let events = markup::parser(text).into_offset_iter();
    let blocks = events.filter(move |(event, block)| is_code(event, &text[block.clone()]));
    blocks.map(|(_, block)| {
        let start = text[..block.start].rfind('\n').map_or(0, |at| at + 1);
        let last_line = block.start + text[block].trim_end().len();
        let rest = text[last_line..].find('\n');
        start..rest.map_or(text.len(), |length| last_line + length + 1)
    })
}

fn tidied_prose(text: &str) -> String {
    let lines: Vec<&str> = text.lines().collect();
    let mut tidy = String::new();
    for (index, &line) in lines.iter().enumerate() {
        let next = lines.get(index + 1).copied().unwrap_or_default();
        let (indent, words) = line.split_at(line.len() - line.trim_start().len());
        let line = match words.strip_prefix(BULLETS) {
            Some(item) => format!("{indent}- {}", item.trim_start()).into(),
            None => with_spaced_heading(line),
        };
        tidy += &with_bracketed_targets(&line);
        let ends_list = words.starts_with(BULLETS) && next.starts_with(char::is_uppercase);
        tidy += if ends_list {
            "\n\n"
        } else if is_wrapped(&line, next) || line.ends_with('\\') {
            "\n"
        } else {
            "  \n"
        };
    }
    tidy
}

/// Whether a line ends only because an editor's margin came, and not as opening hours do.
fn is_wrapped(line: &str, next: &str) -> bool {
    let ends_in_prose = line.ends_with(|c: char| c.is_lowercase() || matches!(c, ',' | '.' | ';'));
    let goes_on = !next.trim_start().starts_with(char::is_uppercase)
        || (ends_in_prose && !ends_in_an_hour(line));
    next.trim().is_empty() || (line.chars().count() >= SHORTEST_WRAPPED_LINE && goes_on)
}

fn ends_in_an_hour(line: &str) -> bool {
    let before_minutes = line.trim_end_matches(|c: char| !c.is_alphabetic());
    let mut numbers = HOUR_UNITS
        .iter()
        .filter_map(|unit| before_minutes.strip_suffix(unit));
    numbers.any(|number| number.trim_end().ends_with(|c: char| c.is_ascii_digit()))
}

/// Markdown wants `<` and `>` around a target that has a space, as in `photo mairie (1).jpg`.
fn with_bracketed_targets(line: &str) -> String {
    let mut pieces = line.split("](");
    let mut out = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let mut depth = 1;
        let end = piece.find(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth == 0
        });
        let (target, rest) = piece.split_at(end.unwrap_or(0));
        let has_title = target.ends_with(['"', '\'']);
        let is_code = out.matches('`').count() % 2 == 1;
        if target.trim().contains(' ') && !has_title && !is_code && !target.contains(['<', '>']) {
            out.extend(["](<", target.trim(), ">", rest]);
        } else {
            out.extend(["](", piece]);
        }
    }
    out
}

/// Another site's player would follow visitors, so it gives way to a link.
fn with_links_for_players(html: &str) -> String {
    let mut links = String::new();
    for token in tokens::read(html) {
        if let Kind::Open(tag) = token.kind
            && PLAYERS.contains(&tag.name.as_str())
            && let Some(source) = tag.attribute("src")
        {
            let host = WebUrl::parse(source).map(|url| url.host());
            let words = tag.attribute("title").or(host.as_deref()).unwrap_or(source);
            let (href, words) = (encode_double_quoted_attribute(source), encode_text(words));
            links += &format!("<a href=\"{href}\">{words}</a> ");
        }
    }
    links + html
}

fn removed_from(text: &str) -> BTreeSet<String> {
    let sanitiser = markdown::sanitiser();
    let (tags, attributes) = (sanitiser.clone_tags(), sanitiser.clone_tag_attributes());
    let html: String = markup::parser(text)
        .filter_map(|event| match event {
            Event::Html(html) | Event::InlineHtml(html) => Some(html.into_string()),
            _ => None,
        })
        .collect();
    let mut removed = BTreeSet::new();
    for token in tokens::read(&html) {
        let Kind::Open(tag) = token.kind else {
            continue;
        };
        if !tags.contains(tag.name.as_str()) {
            removed.insert(format!("<{}>", tag.name));
            continue;
        }
        let allowed = attributes.get(tag.name.as_str());
        let is_kept =
            |name: &str| name == "lang" || allowed.is_some_and(|names| names.contains(name));
        let dropped = tag.attributes.iter().filter(|(name, _)| !is_kept(name));
        removed.extend(dropped.map(|(name, _)| format!("{name}=")));
    }
    removed
}
