//! How much each client, and all of them, may do in an hour.

use std::collections::VecDeque;
use std::net::{IpAddr, Ipv6Addr};
use std::sync::{Mutex, MutexGuard, PoisonError};

use chrono::TimeDelta;

use crate::agenda::Timestamp;

const PERIOD: TimeDelta = TimeDelta::hours(1);

/// Remembers the turns taken in the last hour, in memory only.
pub struct Quota {
    most_for_one: usize,
    most_for_all: usize,
    turns: Mutex<VecDeque<(Timestamp, IpAddr)>>,
}

impl Quota {
    pub fn new(most_for_one: usize, most_for_all: usize) -> Self {
        Self {
            most_for_one,
            most_for_all,
            turns: Mutex::default(),
        }
    }

    /// Whether there was a turn left.
    pub fn take(&self, client: IpAddr, now: Timestamp) -> bool {
        let (client, mut turns) = (subscriber(client), self.turns());
        turns.retain(|&(at, _)| now - at < PERIOD);
        let own = turns.iter().filter(|(_, other)| *other == client).count();
        let is_left = own < self.most_for_one && turns.len() < self.most_for_all;
        if is_left {
            turns.push_back((now, client));
        }
        is_left
    }

    pub fn give_back(&self, client: IpAddr) {
        let (client, mut turns) = (subscriber(client), self.turns());
        if let Some(last) = turns.iter().rposition(|(_, other)| *other == client) {
            turns.remove(last);
        }
    }

    fn turns(&self) -> MutexGuard<'_, VecDeque<(Timestamp, IpAddr)>> {
        self.turns.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One IPv6 subscriber has a whole /64 to choose from.
fn subscriber(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
        address => address,
    }
}
