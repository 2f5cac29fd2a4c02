//! Autosaves on a thread of their own, so that a slow disk never delays a key.

use std::path::PathBuf;
use std::time::SystemTime;

use tokio::sync::watch;

use crate::error::{Error, Result};
use crate::store::Store;
use crate::store::autosave::Slot;
use crate::store::session::Session;

#[derive(Clone, Default)]
struct Request {
    /// With the time at which it was taken.
    session: Option<(Session, SystemTime)>,
    /// The autosave that this dashboard has taken over.
    path: Option<PathBuf>,
}

/// Only the newest request and the newest outcome are kept.
pub struct Autosaver {
    requests: watch::Sender<Request>,
    outcomes: watch::Receiver<Result<()>>,
}

impl Autosaver {
    pub fn new(store: Store, mut slot: Slot) -> Self {
        let (requests, mut wanted) = watch::channel(Request::default());
        let (done, outcomes) = watch::channel(Ok(()));
        let runtime = tokio::runtime::Handle::current();
        tokio::task::spawn_blocking(move || {
            while runtime.block_on(wanted.changed()).is_ok() {
                let Request { session, path } = wanted.borrow_and_update().clone();
                if let Some(other) = path.filter(|path| *path != slot.path) {
                    slot = Slot::claim(&store, other).unwrap_or(slot);
                }
                if let Some((session, taken)) = session {
                    _ = done.send(slot.save(&session, taken));
                }
            }
        });
        Self { requests, outcomes }
    }

    pub fn save(&self, session: Session) {
        self.requests.send_modify(|request| request.session = Some((session, SystemTime::now())));
    }

    pub fn move_to(&self, path: PathBuf) {
        self.requests.send_replace(Request { session: None, path: Some(path) });
    }

    pub async fn outcome(&mut self) -> Result<()> {
        if self.outcomes.changed().await.is_err() {
            std::future::pending::<()>().await;
        }
        self.outcomes.borrow_and_update().clone()
    }

    /// Starts the last save at once, and gives its outcome when awaited.
    pub fn finish(
        self,
        session: Session,
        deadline: tokio::time::Instant,
    ) -> impl Future<Output = Result<()>> {
        self.save(session);
        let mut outcomes = self.outcomes;
        async move {
            let ended =
                tokio::time::timeout_at(deadline, async { while outcomes.changed().await.is_ok() {} });
            ended.await.map_err(|_| Error::Io("The disk did not answer in time.".to_owned()))?;
            outcomes.borrow().clone()
        }
    }
}
