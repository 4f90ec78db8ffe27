//! The elements that a text may hold, by how they nest.

/// What an element does in a text.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It holds paragraphs, or is one.
    Block,
    /// It holds words.
    Inline,
    /// It stands among words, and has no end tag.
    Void,
    /// It stands between paragraphs, and has no end tag.
    Rule,
    /// It goes, with all that it holds.
    Hidden,
    /// Its tags go, and what it holds stays.
    Unwanted,
}

pub fn role(name: &str) -> Role {
    match name {
        "article" | "aside" | "blockquote" | "caption" | "center" | "colgroup" | "dd"
        | "details" | "div" | "dl" | "dt" | "figcaption" | "figure" | "footer" | "h1" | "h2"
        | "h3" | "h4" | "h5" | "h6" | "header" | "hgroup" | "li" | "nav" | "ol" | "p" | "pre"
        | "summary" | "table" | "tbody" | "td" | "tfoot" | "th" | "thead" | "tr" | "ul" => {
            Role::Block
        }
        "a" | "abbr" | "acronym" | "b" | "bdi" | "bdo" | "cite" | "code" | "data" | "del"
        | "dfn" | "em" | "i" | "ins" | "kbd" | "mark" | "q" | "rp" | "rt" | "rtc" | "ruby"
        | "s" | "samp" | "small" | "span" | "strike" | "strong" | "sub" | "sup" | "time" | "tt"
        | "u" | "var" => Role::Inline,
        "br" | "img" | "wbr" => Role::Void,
        "hr" | "col" => Role::Rule,
        "script" | "style" => Role::Hidden,
        _ => Role::Unwanted,
    }
}

/// Whether an open block ends, with no end tag, where the next one starts.
pub fn is_ended_by(open: &str, next: &str) -> bool {
    match open {
        "p" => true,
        "li" => next == "li",
        "dd" | "dt" => matches!(next, "dd" | "dt"),
        "td" | "th" => matches!(next, "td" | "th" | "tr" | "tbody" | "tfoot"),
        "tr" => matches!(next, "tr" | "tbody" | "tfoot"),
        _ => false,
    }
}

pub fn heading_level(tag_name: &str) -> Option<usize> {
    tag_name.strip_prefix('h')?.parse().ok()
}
