//! What a feed says of itself.

use jiff::Timestamp;

use super::{Poller, STREAK};
use crate::sources::feed::shared::Thrift;
use crate::sources::kinds::{self, HOUR, SUMMARY};
use crate::sources::meter::day_of;
use crate::sources::outlet::Stopped;
use crate::sources::queue::Listed;

impl Poller {
    pub(super) async fn report(&mut self) -> Result<(), Stopped> {
        let (now, health) = (self.outlet.clock.now(), &self.outlet.health);
        let host = self.site.url.host_str().unwrap_or_default();
        let (bytes, thrift) =
            self.shared.spend(host, &health.name, day_of(now), health.bytes_today);
        self.thrift = thrift;
        let spent = || format!("{} GB downloaded from this host today", bytes / 1_000_000_000);
        let thrift_caution = match thrift {
            Thrift::None => None,
            Thrift::Slow(least) => {
                Some(format!("{}; slowed to one poll in {} s", spent(), least.as_secs()))
            }
            Thrift::Pause => {
                Some(format!("{}; paused until midnight JST to avoid a block", spent()))
            }
        };
        let failing = self.queue.report(&mut self.outlet);
        let cautions = [thrift_caution.clone(), self.refusal.clone(), self.gap_caution(), failing];
        let cautions: Vec<_> = cautions.into_iter().flatten().collect();
        let is_news = |listed: &&Listed| !listed.backfill && now.as_second() - listed.time < HOUR;
        let lacks_news = self.failed_downloads >= STREAK
            && self.queue.failing().filter(is_news).count() >= STREAK as usize;
        let is_paused = thrift == Thrift::Pause;
        let is_down = self.short.failures > 0 || lacks_news || is_paused;
        if let Some(cause) =
            thrift_caution.filter(|_| is_paused && self.outlet.health.down_since.is_none())
        {
            self.outlet.stumbled(cause);
        }
        self.outlet.expect_at((!is_paused).then(|| self.short.due.max(self.held_until)));
        let health = &mut self.outlet.health;
        health.down_since = is_down.then(|| health.down_since.unwrap_or(now));
        health.caution = (!cautions.is_empty()).then(|| cautions.join("; "));
        health.received = self.reception.received(|kind| self.coverage.carries(kind));
        health.last_listed =
            self.coverage.last_listed.and_then(|at| Timestamp::from_second(at).ok());
        health.brings_summaries |=
            self.coverage.lists_summaries && kinds::is_wanted(&self.types, SUMMARY);
        self.outlet.publish().await
    }

    fn gap_caution(&self) -> Option<String> {
        let has_tried = self.long.has_been_read || self.long.failures > 0;
        if !has_tried || !(self.site.is_jma || self.coverage.has_long_feed) {
            return None;
        }
        let from =
            self.coverage.outage.as_ref().and_then(|gap| Timestamp::from_second(gap.from).ok());
        let what = match (from, &self.coverage.history) {
            (Some(from), _) => format!("since {} JST", crate::time::jst(from, "%m-%d %H:%M")),
            (None, Some(_)) => "from before the start".into(),
            (None, None) => return None,
        };
        Some(format!("telegrams {what} may be missing until the long feed covers them"))
    }
}
