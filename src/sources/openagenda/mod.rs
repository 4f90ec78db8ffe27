//! OpenAgenda's API v2, and its JSON, which a saved agenda and the demo are written in too.

mod client;
mod doubt;
mod error;
mod follower;
mod paging;
mod reading;
mod whole_read;
pub mod wire;

pub use client::uid_of;
pub use error::ApiError;
pub use follower::Follower;
pub use reading::Reading;
