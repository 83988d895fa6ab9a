/* The working folder of an unfinished result, OUT.partial, or of a shard, OUT.shard-I-of-N. It
 * holds a lock, a manifest that says which sweep it is for, the data file and the journals. */
#ifndef QS_FOLDER_H
#define QS_FOLDER_H

#include "base/buffer.h"
#include "spec/sweep.h"

/* A `count` of 0 stands for the whole sweep. */
typedef struct {
    uint64_t index, count;
} qs_shard;

typedef struct {
    const char *path;
    const char *data, *spare, *spool, *done; /* paths of files in it */
    int lock;                                /* -1 if it is not held */
    qs_arena arena;
} qs_folder;

/* Only works out the names. */
qs_folder qs_folder_for(const char *output, qs_shard shard);
void qs_folder_free(qs_folder *folder);

/* The shards of `output` that have a folder, in order; free the array. */
size_t qs_folder_find_shards(const char *output, qs_shard **shards);

/* Creates the folder and takes it, waiting a moment for the ranks of a killed run to go. Further
 * ranks then share the lock, so that it lasts as long as any of them. */
bool qs_folder_claim(qs_folder *folder, bool with_lock, qs_error *error);
bool qs_folder_share(qs_folder *folder, qs_error *error);
void qs_folder_release(qs_folder *folder);
bool qs_folder_is_in_use(const qs_folder *folder);

/* What makes one sweep's work fit another's: the fingerprint, and the version of the engine. */
typedef struct {
    const char *identity;
    const char *spec;
} qs_manifest;

/* Both last as long as the folder. Reading gives false if there is none, or it is damaged. */
qs_manifest qs_folder_manifest_of(qs_folder *folder, const qs_sweep *sweep);
bool qs_folder_read_manifest(qs_folder *folder, qs_manifest *manifest);
bool qs_folder_write_manifest(qs_folder *folder, const qs_manifest *manifest, qs_error *error);

/* What seeds the checksums of the sweep's journals. */
uint64_t qs_manifest_key(const qs_manifest *manifest);

/* Appends the path of each journal, with its NUL. Returns a number that no attempt has used. */
uint64_t qs_folder_list_journals(const qs_folder *folder, qs_buffer *paths);
const char *qs_folder_journal(qs_folder *folder, uint64_t attempt, int rank);

/* Removes the work and keeps the lock; or removes the folder. Files of others are left alone. */
void qs_folder_empty(const qs_folder *folder);
void qs_folder_remove(qs_folder *folder);

#endif
