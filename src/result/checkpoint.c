/* The file, in 64-bit words of the machine's byte order:
 *
 *     header | padding to a page
 *     for each solve: checksum | density | padding to a page
 */
#include "result/checkpoint.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/hash.h"
#include "result/files.h"

enum { SYNC_SECONDS = 30 };

struct cq_checkpoint {
    const char *path;
    int descriptor;
    size_t solve_count, density_bytes, header_bytes;
    uint64_t header_checksum;
    uint64_t *record;
    time_t synced;
    bool unsynced, saved;
};

static cq_status checkpoint_path(cq_pool *pool, const char *result_path, const char **path,
                                 cq_error *error) {
    const char *target;
    CQ_TRY(cq_output_target(pool, result_path, &target, error));
    return cq_format(pool, path, error, "%s" CQ_CHECKPOINT_SUFFIX, target);
}

cq_status cq_checkpoint_read_header(cq_pool *pool, const char *result_path,
                                    cq_checkpoint_header *header, bool *found, cq_error *error) {
    CQ_SCRATCH(scratch);
    *found = false;
    const char *path;
    CQ_TRY(checkpoint_path(&scratch, result_path, &path, error));
    const int descriptor = cq_open(&scratch, path, O_RDONLY | O_NONBLOCK, error);
    if (descriptor < 0) {
        return errno == ENOENT ? CQWAVE_OK
                               : CQ_BAD_INPUT(error, "cannot read %s: %s", path, strerror(errno));
    }
    return cq_header_read(pool, descriptor, path, header, found, error);
}

cq_status cq_checkpoint_create(const char *result_path, const cq_checkpoint_header *header,
                               cq_error *error) {
    CQ_SCRATCH(scratch);
    const char *path;
    cq_partial_file *partial;
    CQ_TRY(checkpoint_path(&scratch, result_path, &path, error));
    CQ_TRY(cq_partial_create(&scratch, path, &partial, error));
    cq_header_bytes stored;
    CQ_TRY(cq_header_encode(&scratch, *header, &stored, error));
    if (!cq_write_at(partial->descriptor, stored.bytes, stored.size, 0)) {
        return cq_write_failure(path, errno, error);
    }
    return cq_partial_commit(partial, error);
}

static time_t seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec;
}

static bool sync_records(cq_checkpoint *checkpoint) {
    checkpoint->unsynced = false;
    checkpoint->synced = seconds_now();
    return fdatasync(checkpoint->descriptor) == 0 || errno == EINVAL;
}

static void sync_at_last(void *resource) {
    cq_checkpoint *checkpoint = resource;
    struct stat file;
    /* A checkpoint that has been removed is not worth the wait. */
    if (checkpoint->unsynced && fstat(checkpoint->descriptor, &file) == 0 && file.st_nlink > 0) {
        sync_records(checkpoint);
    }
}

static size_t record_bytes(const cq_checkpoint *checkpoint) {
    return sizeof(uint64_t) + checkpoint->density_bytes;
}

cq_status cq_checkpoint_open(cq_pool *pool, const char *result_path,
                             const cq_checkpoint_header *header, cq_checkpoint **checkpoint,
                             cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_header_bytes stored;
    CQ_TRY(cq_header_encode(&scratch, *header, &stored, error));
    cq_checkpoint *made;
    CQ_ALLOCATE(pool, made, 1, error);
    made->solve_count = header->layout.solve_count;
    made->density_bytes = header->unknown_count * sizeof(cq_complex);
    made->header_bytes = stored.size;
    made->header_checksum = cq_header_checksum(stored);
    made->synced = seconds_now();
    CQ_ALLOCATE(pool, made->record, record_bytes(made) / sizeof(uint64_t), error);
    CQ_TRY(checkpoint_path(pool, result_path, &made->path, error));
    made->descriptor = cq_open(pool, made->path, O_RDWR, error);
    if (made->descriptor < 0) {
        return CQ_FAILURE(error, "cannot open %s: %s; every rank must be able to write there",
                          made->path, strerror(errno));
    }
    *checkpoint = made;
    return cq_pool_defer(pool, sync_at_last, made, error);
}

static size_t record_offset(const cq_checkpoint *checkpoint, size_t solve) {
    assert(solve < checkpoint->solve_count);
    return CQ_CHECKPOINT_PAGE *
           (cq_divide_up(checkpoint->header_bytes, CQ_CHECKPOINT_PAGE) +
            solve * cq_divide_up(record_bytes(checkpoint), CQ_CHECKPOINT_PAGE));
}

/* Binds the record's density to this problem and this solve. */
static uint64_t record_checksum(const cq_checkpoint *checkpoint, uint64_t solve) {
    return cq_hash(cq_hash(checkpoint->header_checksum, &solve, sizeof solve),
                   checkpoint->record + 1, checkpoint->density_bytes);
}

cq_status cq_checkpoint_save(cq_checkpoint *checkpoint, size_t solve, const cq_complex *density,
                             cq_error *error) {
    memcpy(checkpoint->record + 1, density, checkpoint->density_bytes);
    checkpoint->record[0] = record_checksum(checkpoint, solve);
    checkpoint->unsynced = true;
    if (!cq_write_at(checkpoint->descriptor, checkpoint->record, record_bytes(checkpoint),
                     record_offset(checkpoint, solve)) ||
        (seconds_now() - checkpoint->synced > SYNC_SECONDS && !sync_records(checkpoint))) {
        return CQ_FAILURE(error,
                          "cannot write %s: %s; the solves saved so far are kept, so make room "
                          "and run again with --resume",
                          checkpoint->path, strerror(errno));
    }
    checkpoint->saved = true;
    return CQWAVE_OK;
}

bool cq_checkpoint_has_saved(const cq_checkpoint *checkpoint) {
    return checkpoint->saved;
}

bool cq_checkpoint_load(cq_checkpoint *checkpoint, size_t solve, cq_complex *density) {
    if (!cq_read_at(checkpoint->descriptor, checkpoint->record, record_bytes(checkpoint),
                    record_offset(checkpoint, solve)) ||
        checkpoint->record[0] != record_checksum(checkpoint, solve)) {
        return false;
    }
    memcpy(density, checkpoint->record + 1, checkpoint->density_bytes);
    return true;
}

void cq_checkpoint_remove(const char *result_path) {
    CQ_SCRATCH(scratch);
    cq_error ignored;
    const char *path;
    if (checkpoint_path(&scratch, result_path, &path, &ignored) == CQWAVE_OK) {
        unlink(path);
    }
}
