//! Writes that either happen whole or not at all, and that notice another writer.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::replace::{is_leftover, replace};
use crate::error::{Error, Result};
use crate::study::document::FILE_LIMIT;
use crate::text::decode::{self, Limit};
use crate::text::encoding;
use crate::workspace::link::Fingerprint;

/// Of any file that is saved. A session holds any number of studies, each as large as a study file.
pub const LARGEST: Limit = Limit(128);

/// What a write may replace. A missing file is always in order.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Expect {
    Nothing,
    Text(Fingerprint),
    Anything,
}

impl Expect {
    pub fn holds(&self, path: &Path) -> bool {
        !path.exists()
            || match self {
                Self::Nothing => false,
                Self::Text(known) => decode::read_bytes(path, LARGEST).is_ok_and(|bytes| {
                    // It may have been opened with --encoding.
                    let mut encodings = [None].into_iter().chain(encoding::stated().map(Some));
                    encodings.any(|encoding| {
                        decode::decode(&bytes, encoding)
                            .is_ok_and(|read| Fingerprint::of(&read.text) == *known)
                    })
                }),
                Self::Anything => true,
            }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Saved {
    As(Fingerprint),
    /// Something else is there, and was left alone.
    Conflict,
}

pub fn failure(path: &Path, cause: &std::io::Error) -> Error {
    Error::Io(format!("{cause}: could not write {}", decode::source_name(path)))
}

pub fn write(path: &Path, text: &str) -> Result<()> {
    replace(path, text.as_bytes()).map_err(|cause| failure(path, &cause))
}

/// Copies a file whose encoding was only guessed, as saving it in UTF-8 would make a wrong guess final.
pub fn back_up_if_guessed(path: &Path) -> Result<Option<PathBuf>> {
    let is_guessed = |bytes: &Vec<u8>| decode::decode(bytes, None).is_ok_and(|read| read.guessed.is_some());
    let Some(bytes) = decode::read_bytes(path, FILE_LIMIT).ok().filter(is_guessed) else { return Ok(None) };
    let names = (1..).map(|number| {
        path.with_added_extension(if number == 1 { "orig".to_owned() } else { format!("orig{number}") })
    });
    let is_usable = |copy: &PathBuf| {
        copy.symlink_metadata().is_err() || std::fs::read(copy).is_ok_and(|there| there == bytes)
    };
    let Some(copy) = names.into_iter().find(is_usable) else { return Ok(None) };
    replace(&copy, &bytes).map_err(|cause| failure(&copy, &cause))?;
    Ok(Some(copy))
}

/// Like [`write`], but false where something is there already.
pub fn write_new(path: &Path, text: &str) -> Result<bool> {
    if Expect::Nothing.holds(path) { write(path, text).map(|()| true) } else { Ok(false) }
}

pub fn is_there(path: &Path) -> bool {
    path.is_file()
}

pub fn delete(path: &Path) -> Result<()> {
    std::fs::remove_file(path).map_err(|cause| failure(path, &cause))
}

/// Makes a folder of the store, and clears it of the hidden halves of writes that were killed.
/// Only for the holder of the lock.
pub fn prepare(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).map_err(|cause| failure(folder, &cause))?;

    for entry in std::fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .filter(|entry| entry.file_name().to_str().is_some_and(is_leftover))
    {
        _ = std::fs::remove_file(entry.path());
    }
    Ok(())
}

/// A lock that ends with the file or the process.
pub enum Lock {
    /// Without a file where the folder takes none; the write that follows will say why.
    Held(#[expect(dead_code, reason = "dropping it unlocks")] Option<File>),
    Taken,
}

pub fn try_lock(path: &Path) -> Lock {
    path.parent().map(std::fs::create_dir_all);
    let Ok(file) = File::options().create(true).append(true).open(path) else { return Lock::Held(None) };
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Lock::Taken,
        _ => Lock::Held(Some(file)),
    }
}

/// Locks a folder against other dashboards for the length of one write.
pub fn lock_briefly(folder: &Path) -> Result<Lock> {
    for _ in 0..200 {
        match try_lock(&folder.join(".lock")) {
            Lock::Taken => std::thread::sleep(Duration::from_millis(5)),
            held => return Ok(held),
        }
    }
    Err(Error::Io("another dashboard is in the middle of a save; try again".to_owned()))
}

/// Another tool's model may hold more than ours would, so only a file with our signature is replaced.
pub fn check_is_ours(path: &Path, signature: &str) -> Result<()> {
    if path.is_file()
        && !crate::text::decode::read(path, crate::study::document::FILE_LIMIT)
            .is_ok_and(|text| text.contains(signature))
    {
        return Err(Error::input(
            "Sparewise did not write this model, and it may hold more than ours would; choose another name",
        )
        .in_source(crate::text::decode::source_name(path)));
    }
    Ok(())
}
