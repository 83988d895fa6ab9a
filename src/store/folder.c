#include "store/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include "base/files.h"
#include "base/numbers.h"

/* Raise it when journals, the order of the axes, or the bits that the engine gives change. */
enum { ENGINE_VERSION = 1 };
enum { LOCK_TRIES = 30, LONGEST_MANIFEST = 1 << 30, CHECKSUM_LINE = 17 };
static const double LOCK_PAUSE = 0.1;
static const char JOURNAL_PREFIX[] = "journal-";
static const char MANIFEST_DIVIDER[] = "\n---\n";

/* ---- Names ---- */

static const char *file_in(qs_folder *folder, const char *name)
{
    return qs_arena_format(&folder->arena, "%s/%s", folder->path, name);
}

qs_folder qs_folder_for(const char *output, qs_shard shard)
{
    qs_folder folder = {.lock = -1};
    folder.path = shard.count ? qs_arena_format(&folder.arena, "%s.shard-%" PRIu64 "-of-%" PRIu64,
                                                output, shard.index, shard.count)
                              : qs_arena_format(&folder.arena, "%s.partial", output);
    folder.data = file_in(&folder, "data");
    folder.spare = file_in(&folder, "layout");
    folder.spool = file_in(&folder, "frontier");
    folder.done = file_in(&folder, "done");
    return folder;
}

void qs_folder_release(qs_folder *folder)
{
    if (folder->lock >= 0) {
        close(folder->lock);
    }
    folder->lock = -1;
}

void qs_folder_free(qs_folder *folder)
{
    qs_folder_release(folder);
    qs_arena_free(&folder->arena);
}

static bool read_shard_suffix(const char *suffix, qs_shard *shard)
{
    char *rest;
    if (strncmp(suffix, ".shard-", strlen(".shard-")) != 0) {
        return false;
    }
    shard->index = strtoull(suffix + strlen(".shard-"), &rest, 10);
    if (strncmp(rest, "-of-", strlen("-of-")) != 0) {
        return false;
    }
    shard->count = strtoull(rest + strlen("-of-"), &rest, 10);
    return !*rest && shard->index < shard->count;
}

size_t qs_folder_find_shards(const char *output, qs_shard **shards)
{
    qs_arena arena = {0};
    const char *stem = basename(qs_arena_format(&arena, "%s", output));
    struct dirent **entries = NULL;
    int listed =
        scandir(dirname(qs_arena_format(&arena, "%s", output)), &entries, NULL, versionsort);
    *shards = qs_allocate(listed > 0 ? (size_t)listed : 0, sizeof **shards);
    size_t count = 0;
    for (int i = 0; i < listed; i++) {
        const char *name = entries[i]->d_name;
        count += strncmp(name, stem, strlen(stem)) == 0 &&
                 read_shard_suffix(name + strlen(stem), &(*shards)[count]);
        free(entries[i]);
    }
    free(entries);
    qs_arena_free(&arena);
    return count;
}

/* ---- The lock ---- */

static bool set_lock(int file, short type)
{
    return fcntl(file, F_SETLK, &(struct flock){.l_type = type, .l_whence = SEEK_SET}) == 0;
}

static bool refuse_lock(const qs_folder *folder, qs_error *error)
{
    if (errno == EACCES || errno == EAGAIN) {
        return qs_fail(error, QS_FAILURE,
                       "%s: another run is writing this result; wait for it, or choose another "
                       "output",
                       folder->path);
    }
    return qs_fail(error, QS_FAILURE,
                   "%s: this file system refuses locks (%s), so two runs could write the result at "
                   "once; write it elsewhere, or pass --no-lock if only one will",
                   folder->path, strerror(errno));
}

/* A run that has just finished may remove the folder between any two steps. */
static bool is_still_linked(int file, const char *path)
{
    struct stat held;
    struct stat named;
    return fstat(file, &held) == 0 && stat(path, &named) == 0 && held.st_ino == named.st_ino;
}

bool qs_folder_claim(qs_folder *folder, bool with_lock, qs_error *error)
{
    const char *path = file_in(folder, "lock");
    for (int try = 1;; try++) {
        if (mkdir(folder->path, 0777) != 0 && errno != EEXIST) {
            return qs_fail_system(error, "%s: cannot create the working folder", folder->path);
        }
        folder->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (folder->lock < 0 && (errno != ENOENT || try == LOCK_TRIES)) {
            return qs_fail_system(error, "%s: cannot write in the working folder", folder->path);
        }
        if (folder->lock >= 0 && with_lock && !set_lock(folder->lock, F_WRLCK)) {
            if (try >= LOCK_TRIES || (errno != EACCES && errno != EAGAIN)) {
                refuse_lock(folder, error);
                qs_folder_release(folder);
                return false;
            }
        } else if (folder->lock >= 0 && is_still_linked(folder->lock, path)) {
            return true;
        }
        qs_folder_release(folder);
        qs_sleep(LOCK_PAUSE);
    }
}

bool qs_folder_share(qs_folder *folder, qs_error *error)
{
    if (folder->lock < 0) {
        folder->lock = open(file_in(folder, "lock"), O_RDONLY | O_CLOEXEC);
    }
    if (folder->lock < 0) {
        return qs_fail_system(error, "%s: every rank must see this folder", folder->path);
    }
    return set_lock(folder->lock, F_RDLCK) || refuse_lock(folder, error);
}

bool qs_folder_is_in_use(const qs_folder *folder)
{
    qs_buffer path = {0};
    qs_buffer_print(&path, "%s/lock", folder->path);
    int file = open(path.bytes, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    qs_buffer_free(&path);
    if (file < 0) {
        return false;
    }
    struct flock probe = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    bool held = fcntl(file, F_GETLK, &probe) == 0 && probe.l_type != F_UNLCK;
    close(file);
    return held;
}

/* ---- The manifest: a checksum, the identity, a divider and the spec ---- */

qs_manifest qs_folder_manifest_of(qs_folder *folder, const qs_sweep *sweep)
{
    return (qs_manifest){qs_arena_format(&folder->arena, "engine version: %d\n%s", ENGINE_VERSION,
                                         sweep->fingerprint),
                         sweep->text};
}

uint64_t qs_manifest_key(const qs_manifest *manifest)
{
    return XXH3_64bits(manifest->identity, strlen(manifest->identity));
}

bool qs_folder_read_manifest(qs_folder *folder, qs_manifest *manifest)
{
    qs_buffer text = {0};
    char *divider = NULL;
    if (qs_file_read(file_in(folder, "manifest"), LONGEST_MANIFEST, &text) &&
        text.length > CHECKSUM_LINE &&
        strtoull(text.bytes, NULL, 16) ==
            XXH3_64bits(text.bytes + CHECKSUM_LINE, text.length - CHECKSUM_LINE)) {
        divider = strstr(text.bytes + CHECKSUM_LINE, MANIFEST_DIVIDER);
    }
    if (divider) {
        *divider = '\0';
        manifest->identity = qs_arena_format(&folder->arena, "%s", text.bytes + CHECKSUM_LINE);
        manifest->spec = qs_arena_format(&folder->arena, "%s", divider + strlen(MANIFEST_DIVIDER));
    }
    qs_buffer_free(&text);
    return divider != NULL;
}

bool qs_folder_write_manifest(qs_folder *folder, const qs_manifest *manifest, qs_error *error)
{
    qs_buffer text = {0};
    qs_buffer_print(&text, "%*s%s%s%s", CHECKSUM_LINE, "", manifest->identity, MANIFEST_DIVIDER,
                    manifest->spec);
    char line[CHECKSUM_LINE + 1];
    snprintf(line, sizeof line, "%016" PRIx64 "\n",
             XXH3_64bits(text.bytes + CHECKSUM_LINE, text.length - CHECKSUM_LINE));
    memcpy(text.bytes, line, CHECKSUM_LINE);
    const char *path = file_in(folder, "manifest");
    bool ok = qs_file_write(path, text.bytes, text.length) ||
              qs_fail_system(error, "%s: cannot write", path);
    qs_buffer_free(&text);
    return ok;
}

/* ---- Journals ---- */

static bool is_journal(const char *name)
{
    return strncmp(name, JOURNAL_PREFIX, strlen(JOURNAL_PREFIX)) == 0;
}

uint64_t qs_folder_list_journals(const qs_folder *folder, qs_buffer *paths)
{
    uint64_t last = 0;
    DIR *listing = opendir(folder->path);
    for (const struct dirent *entry; listing && (entry = readdir(listing));) {
        if (is_journal(entry->d_name)) {
            uint64_t attempt = strtoull(entry->d_name + strlen(JOURNAL_PREFIX), NULL, 10);
            last = attempt < UINT32_MAX ? qs_most(last, attempt) : last;
            qs_buffer_print(paths, "%s/%s%c", folder->path, entry->d_name, '\0');
        }
    }
    if (listing) {
        closedir(listing);
    }
    return last + 1;
}

const char *qs_folder_journal(qs_folder *folder, uint64_t attempt, int rank)
{
    return qs_arena_format(&folder->arena, "%s/%s%" PRIu64 "-%d", folder->path, JOURNAL_PREFIX,
                           attempt, rank);
}

/* ---- Removing ---- */

void qs_folder_empty(const qs_folder *folder)
{
    DIR *listing = opendir(folder->path);
    if (!listing) {
        return;
    }
    unlink(folder->done);
    for (const struct dirent *entry; (entry = readdir(listing));) {
        if (is_journal(entry->d_name)) {
            unlinkat(dirfd(listing), entry->d_name, 0);
        }
    }
    unlink(folder->data);
    unlink(folder->spare);
    unlink(folder->spool);
    unlinkat(dirfd(listing), "manifest", 0);
    closedir(listing);
}

void qs_folder_remove(qs_folder *folder)
{
    qs_folder_empty(folder);
    unlink(file_in(folder, "lock"));
    qs_folder_release(folder);
    rmdir(folder->path);
}
