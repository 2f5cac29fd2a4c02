//! Putting new content into a file, whole or not at all, and leaving all else about it as it was.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

const PREFIX: &str = ".sparewise-";
const SUFFIX: &str = ".partial";
/// The links followed before they are taken for a circle.
const MOST_LINKS: usize = 40;

/// Whether a file name is that of a write that was killed halfway.
pub fn is_leftover(name: &str) -> bool {
    name.starts_with(PREFIX) && name.ends_with(SUFFIX)
}

/// Where symbolic links lead, whether or not something is there yet.
fn target(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let Ok(next) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(next);
    }
    Err(io::Error::other("Its symbolic links lead in a circle"))
}

fn draft_in(folder: &Path, bytes: &[u8], is_new: bool) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(PREFIX).suffix(SUFFIX);
    #[cfg(unix)]
    if is_new {
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    }
    let mut draft = builder.tempfile_in(folder)?;
    draft.write_all(bytes)?;
    draft.as_file().sync_all().map(|()| draft)
}

/// Gives the draft the owner, group and mode of the old file. False where it cannot stand in for it.
fn takes_after(draft: &File, old: &Metadata) -> bool {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let owners = |metadata: &Metadata| (metadata.uid(), metadata.gid());
        let is_alike = draft.metadata().is_ok_and(|own| owners(&own) == owners(old));
        if old.nlink() > 1 || !(is_alike || fchown(draft, Some(old.uid()), Some(old.gid())).is_ok()) {
            return false;
        }
    }
    draft.set_permissions(old.permissions()).is_ok()
}

/// Writes beside the file, syncs, and renames over it.
///
/// A rename cannot keep another user's ownership or a hard link. Such a file is written in place,
/// while a whole copy of the new content is safe on the disk.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = target(path)?;
    let folder = path.parent().unwrap_or(&path);
    let rename = |draft: NamedTempFile| {
        draft.persist(&path)?;
        // Not every file system can sync a folder.
        _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(())
    };
    let old = match path.metadata() {
        Err(cause) if cause.kind() == ErrorKind::NotFound => return rename(draft_in(folder, bytes, true)?),
        old => old?,
    };
    if old.permissions().readonly() || !old.is_file() {
        return Err(io::Error::other("It is read-only, or no ordinary file"));
    }
    // A rename asks only the folder for leave, so the file is asked here.
    let mut file = File::options().write(true).open(&path)?;
    let draft = match draft_in(folder, bytes, false) {
        Ok(draft) if takes_after(draft.as_file(), &old) => return rename(draft),
        Err(cause) if cause.kind() == ErrorKind::PermissionDenied => {
            draft_in(&std::env::temp_dir(), bytes, false)?
        }
        draft => draft?,
    };
    let written =
        file.write_all(bytes).and_then(|()| file.set_len(bytes.len() as u64)).and_then(|()| file.sync_all());
    written.map_err(|cause| match draft.keep() {
        Ok((_, copy)) => io::Error::other(format!("{cause}; the new text is in {}", copy.display())),
        Err(_) => cause,
    })
}
