//! Makes the pictures of the events to come and of their venues, before a visitor has to wait for them.

use std::pin::pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::HashSet;
use futures_util::{StreamExt, stream};

use super::originals::Original;
use super::pictures::Pictures;
use crate::agenda::{Lang, Timestamp};
use crate::catalog::{ConfiguredCatalog, Query, SearchRequest, VisibleEvents};

const AT_A_TIME: usize = 2;
/// The rest of the disk's room is for the pictures that visitors ask for.
const PERCENT_OF_DISK: u64 = 75;
/// A round stops after this long, so that a new event does not wait behind a whole agenda.
pub const PICTURE_ROUND_PERIOD: Duration = Duration::from_secs(60);

/// One round, the soonest event first, until the pictures fill their share of the disk.
pub async fn prepare_upcoming(
    pictures: &Arc<Pictures>,
    catalog: Arc<ConfiguredCatalog>,
    now: Timestamp,
) {
    let (started, originals) = (Instant::now(), originals_to_come(&catalog.at(now)));
    // A round is long, and must not keep an old catalog in memory.
    drop(catalog);
    let size_on_disk = |original: Original| async move {
        let id = original.id();
        if !pictures.store.has_file(id) && !pictures.is_disk_failing() {
            // A failure is noted where it happens.
            let _ = pictures.make(original).await;
        }
        pictures.store.touch(id).unwrap_or(0)
    };
    let mut sizes = pin!(
        stream::iter(originals)
            .map(size_on_disk)
            .buffer_unordered(AT_A_TIME)
    );
    let mut room = pictures.store.most_bytes / 100 * PERCENT_OF_DISK;
    while let Some(bytes) = sizes.next().await {
        room = room.saturating_sub(bytes);
        if room == 0 || started.elapsed() > PICTURE_ROUND_PERIOD {
            return;
        }
    }
}

fn originals_to_come(visible: &VisibleEvents) -> Vec<Original> {
    let matches = visible.find(SearchRequest::new(&Query::default(), Lang::default()));
    let events = matches.page(0, matches.total());
    let of_events = events
        .iter()
        .filter_map(|event| Some(Original::of_image(event.image.as_ref()?)));
    let of_venues = events
        .iter()
        .filter_map(|event| Some(Original::at(event.venue.as_ref()?.image.clone()?)));
    let mut seen = HashSet::default();
    of_events
        .chain(of_venues)
        .filter(|original| seen.insert(original.url.to_string()))
        .collect()
}
