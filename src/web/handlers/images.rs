//! The pictures that the site serves itself.

use std::sync::Arc;

use axum::http::StatusCode;
use axum::response::Response;

use crate::images::{Original, PictureAddress, Unavailable};
use crate::web::body::ResponseBody;
use crate::web::failure::Failure;
use crate::web::repeats::repeatable;
use crate::web::reply::{Policy, TEXT, ask_to_retry};
use crate::web::request::{Answer, RequestContext};

pub async fn picture(request: RequestContext) -> Answer {
    let asked = PictureAddress::parse(request.uri.path());
    let (Some(pictures), Some((address, rendition))) = (&request.state.pictures, asked) else {
        return Ok(refusal(&request, Unavailable::Failed));
    };
    let _queued = request.state.queued.enter();
    let file = match find(&request, address).await? {
        Some(original) => pictures.file(original, rendition).await,
        None => Err(Unavailable::Failed),
    };
    Ok(match file {
        Ok(file) => {
            let body = ResponseBody::shared(rendition.format.media_type(), file);
            repeatable(request.accepts.ok(&body, Policy::Immutable))
        }
        Err(why) => refusal(&request, why),
    })
}

async fn find(
    request: &RequestContext,
    address: PictureAddress,
) -> Result<Option<Original>, Failure> {
    if let Some(main) = Original::find_main(&request.visible, address) {
        return Ok(Some(main));
    }
    let visible = Arc::clone(&request.visible);
    let find_other = move || Original::find_other(&visible, address);
    request.state.on_export_threads(find_other).await
}

/// In plain words: an error page would take a turn from real pages, and nobody would see it.
fn refusal(request: &RequestContext, why: Unavailable) -> Response {
    let failure = match why {
        Unavailable::Failed => Failure::not_found(),
        Unavailable::Busy => Failure::Busy,
    };
    let body = ResponseBody::new(TEXT, failure.to_string());
    let mut response = request
        .accepts
        .respond(failure.status(), &body, Policy::Private);
    if response.status() == StatusCode::SERVICE_UNAVAILABLE {
        ask_to_retry(&mut response);
    }
    response
}
