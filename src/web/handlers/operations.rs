//! What a load balancer and a monitor ask.

use std::sync::Arc;

use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use axum::response::Response;
use serde_json::json;

use crate::agenda::time;
use crate::config::AddedSource;
use crate::mirror::SyncSchedule;
use crate::web::body::ResponseBody;
use crate::web::reply::{Accepts, Policy, TEXT, ask_to_retry};
use crate::web::request::Answer;
use crate::web::state::AppState;

pub async fn health() -> Response {
    Accepts::of(&HeaderMap::new()).ok(&ResponseBody::new(TEXT, "ok\n"), Policy::Private)
}

pub async fn ready(State(state): State<Arc<AppState>>) -> Answer {
    let (snapshot, status, now) = (state.snapshot(), state.schedule.status(), state.clock.now());
    let is_ready = snapshot.catalog.is_ready();
    let describe = |(source, schedule): (&AddedSource, &SyncSchedule)| {
        let status = schedule.status();
        json!({
            "name": source.name,
            "events": status.event_count,
            "warnings": status.warning_count,
            "syncedAt": status.synced_at.map(time::iso_utc),
            "lastError": status.last_error,
        })
    };
    let sources: Vec<_> = snapshot
        .config
        .added_sources
        .iter()
        .zip(&state.added_schedules)
        .map(describe)
        .collect();
    let report = json!({
        "ready": is_ready,
        "events": state.visible_events(&snapshot).await?.count(),
        "syncedAt": status.synced_at.map(time::iso_utc),
        "ageSeconds": status.synced_at.map(|at| (now - at).num_seconds().max(0)),
        "lastError": status.last_error,
        "problems": state.all_problems(),
        "sources": sources,
    });
    let code = if is_ready {
        StatusCode::OK
    } else {
        StatusCode::SERVICE_UNAVAILABLE
    };
    let mut response = Accepts::of(&HeaderMap::new()).json(code, &report, Policy::Private);
    if !is_ready {
        ask_to_retry(&mut response);
    }
    Ok(response)
}
