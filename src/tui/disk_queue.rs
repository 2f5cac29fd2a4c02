//! The thread that does the dashboard's disk work, in the order asked for.

use tokio::sync::mpsc;

use super::state::app::{DiskReply, DiskWork};
use crate::store::Store;

pub struct DiskQueue {
    work: mpsc::UnboundedSender<DiskWork>,
    replies: mpsc::UnboundedReceiver<DiskReply>,
}

impl DiskQueue {
    pub fn new(store: Store) -> Self {
        let (work, mut wanted) = mpsc::unbounded_channel::<DiskWork>();
        let (done, replies) = mpsc::unbounded_channel();
        std::thread::spawn(move || {
            while wanted.blocking_recv().is_some_and(|work| done.send(work(&store)).is_ok()) {}
        });
        Self { work, replies }
    }

    pub fn ask(&self, work: DiskWork) {
        _ = self.work.send(work);
    }

    pub async fn reply(&mut self) -> Option<DiskReply> {
        self.replies.recv().await
    }
}
