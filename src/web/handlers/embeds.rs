//! The routes that only embeds have. The embedded list and event use the site's own handlers.

use crate::agenda::WebUrl;
use crate::view::embed::{Destination, Embed};
use crate::view::{Visit, pages};
use crate::web::cache::Content;
use crate::web::call::{Answer, Call};
use crate::web::reply::Policy;

const PREVIEW_SIZE: usize = 3;

pub async fn code(call: Call) -> Answer {
    call.page(&call.visit(None)?, pages::embed_code).await
}

/// A few cards. Their events open in the page that holds the framed portal, if there is one.
pub async fn preview(call: Call) -> Answer {
    let mut visit = call.visit(None)?;
    let parent_url = call.site.config.embed.parent_url.as_ref().map(WebUrl::as_str);
    if let Some((embed, url)) =
        visit.embed.as_mut().filter(|embed| matches!(embed.destination(), Destination::Frame)).zip(parent_url)
    {
        embed.0.push("embed[portalUrl]", url);
    }
    let size = visit.size.or(visit.random.is_none().then_some(PREVIEW_SIZE));
    call.page(&Visit { size, ..visit }, pages::preview).await
}

pub async fn stylesheet(call: Call) -> Answer {
    Ok(call.accepts.ok(&Content::new("text/css; charset=utf-8", Embed::parse(&call.params).stylesheet()), Policy::File))
}
