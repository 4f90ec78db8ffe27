//! Markdown in OpenAgenda's flavour, rendered and then sanitised.

use std::borrow::Cow;
use std::sync::LazyLock;

use ammonia::{Builder, UrlRelative};
use linkify::{LinkFinder, LinkKind};
use pulldown_cmark::{Event, LinkType, Parser, Tag, TagEnd, TextMergeStream};

use super::{Html, accessible};
use crate::agenda::WebUrl;
use crate::agenda::text::MARKDOWN_OPTIONS;

static EVENT_SANITISER: LazyLock<Builder<'static>> = LazyLock::new(|| {
    let mut builder = sanitiser();
    // Landmarks would compete with the page's own.
    builder.rm_tags(["header", "footer", "nav", "aside", "article", "area", "map"]);
    builder
        .link_rel(Some("noopener nofollow ugc"))
        .url_relative(UrlRelative::Custom(Box::new(as_typed_address)));
    builder
});

fn sanitiser() -> Builder<'static> {
    let mut builder = Builder::default();
    builder
        .url_schemes(["http", "https", "mailto", "tel"].into())
        .generic_attributes(["lang"].into());
    builder.set_tag_attribute_value("img", "loading", "lazy");
    builder
}

/// `[tickets](www.example.org)` means the web, not a path of the portal.
fn as_typed_address(target: &str) -> Option<Cow<'_, str>> {
    WebUrl::parse_typed(target.trim_start_matches("//")).map(|url| url.to_string().into())
}

/// Renders text that anyone may have written. Its headings go under an `<h2>`.
pub fn render(markdown: &str) -> Html {
    if markdown.is_empty() {
        return Html::default();
    }
    let mut html = String::new();
    pulldown_cmark::html::push_html(
        &mut html,
        with_links(markdown).into_iter().map(|event| match event {
            Event::SoftBreak => Event::HardBreak,
            other => other,
        }),
    );
    Html(accessible::fit(
        &EVENT_SANITISER.clean(&html).to_string(),
        3,
    ))
}

/// Renders one of the operator's pages, where a path that starts with `/` is under `root_path`.
pub fn render_page(markdown: &str, root_path: &str) -> Html {
    let mut html = String::new();
    pulldown_cmark::html::push_html(&mut html, with_links(markdown).into_iter());
    let root_path = root_path.to_owned();
    let mut sanitiser = sanitiser();
    sanitiser.attribute_filter(move |_, attribute, value| {
        let is_path = matches!(attribute, "href" | "src")
            && value.starts_with('/')
            && !value.starts_with("//");
        Some(if is_path {
            format!("{root_path}{value}").into()
        } else {
            value.into()
        })
    });
    Html(accessible::fit(&sanitiser.clean(&html).to_string(), 2))
}

/// The text's events, with bare addresses turned into links.
fn with_links(markdown: &str) -> Vec<Event<'_>> {
    let mut events = Vec::new();
    let mut is_literal = false;
    for event in TextMergeStream::new(Parser::new_ext(markdown, MARKDOWN_OPTIONS)) {
        match &event {
            Event::Start(Tag::Link { .. } | Tag::Image { .. } | Tag::CodeBlock(_)) => {
                is_literal = true
            }
            Event::End(TagEnd::Link | TagEnd::Image | TagEnd::CodeBlock) => is_literal = false,
            Event::InlineHtml(tag) if tag.starts_with("<a ") || tag.starts_with("</a") => {
                is_literal = tag.starts_with("<a ")
            }
            Event::Text(text) if !is_literal => {
                push_linked(text, &mut events);
                continue;
            }
            _ => {}
        }
        events.push(event);
    }
    events
}

fn push_linked(text: &str, events: &mut Vec<Event<'_>>) {
    for span in LinkFinder::new().url_must_have_scheme(false).spans(text) {
        let found = span.as_str();
        let target = match span.kind() {
            Some(LinkKind::Email) => Some(format!("mailto:{found}")),
            Some(LinkKind::Url) if found.starts_with("www.") => Some(format!("https://{found}")),
            Some(LinkKind::Url) => WebUrl::parse(found).map(|url| url.to_string()),
            _ => None,
        };
        let words = Event::Text(found.to_owned().into());
        match target {
            Some(target) => {
                let link = Tag::Link {
                    link_type: LinkType::Inline,
                    dest_url: target.into(),
                    title: "".into(),
                    id: "".into(),
                };
                events.extend([Event::Start(link), words, Event::End(TagEnd::Link)]);
            }
            None => events.push(words),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rendered(markdown: &str) -> String {
        render(markdown)
            .0
            .replace(" rel=\"noopener nofollow ugc\"", "")
            .replace('\n', "")
    }

    #[test]
    fn a_newline_is_a_break_and_tables_and_strikethrough_work() {
        assert_eq!(rendered("a\n~~b~~"), "<p>a<br><del>b</del></p>");
        assert!(rendered("| a |\n| - |\n| b |").contains("<td>b</td>"));
    }

    #[test]
    fn bare_addresses_become_links_and_other_dotted_words_do_not() {
        assert_eq!(
            rendered("www.a.org, https://b.org/x_y_z, c@d.org, fin.de"),
            "<p><a href=\"https://www.a.org\">www.a.org</a>, <a href=\"https://b.org/x_y_z\">https://b.org/x_y_z</a>, \
             <a href=\"mailto:c@d.org\">c@d.org</a>, fin.de</p>"
        );
        assert_eq!(
            rendered("[www.a.org](www.b.org)"),
            "<p><a href=\"https://www.b.org/\">www.a.org</a></p>"
        );
    }

    #[test]
    fn scripts_handlers_and_script_links_are_removed() {
        assert_eq!(
            rendered("<p onclick=\"x()\">a<script>x()</script></p>\n\n[b](javascript:x())"),
            "<p>a</p><p><a>b</a></p>"
        );
    }

    #[test]
    fn headings_fit_under_the_page_and_skip_no_level() {
        assert_eq!(
            rendered("# a\n#### b\n\n<h1>c</h1><h2></h2>"),
            "<h3>a</h3><h4>b</h4><h3>c</h3>"
        );
    }
}
