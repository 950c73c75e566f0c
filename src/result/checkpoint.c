/* The file, in 64-bit words of the machine's byte order:
 *
 *     preamble | identity | description | indices | stages | checksum | padding to a page
 *     for each solve: checksum | density | padding to a page
 *
 * The formats differ in the identity. The third is that of compressed runs alone, and has the
 * solves' accuracies after the stages.
 */
#include "result/checkpoint.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/hash.h"
#include "result/files.h"

enum { FIRST_FORMAT = 1, DENSE_FORMAT = 2, COMPRESSED_FORMAT = 3, SYNC_SECONDS = 30 };

/* Every format starts so. Its own checksum tells a later format from a damaged number. */
typedef struct preamble {
    char magic[8];
    uint64_t format, checksum;
} preamble;

typedef struct stored_sizes {
    uint64_t points, sources, panels;
    double source_radius;
} stored_sizes;

typedef struct first_identity {
    uint64_t physics_fingerprint;
    stored_sizes asked;
} first_identity;

typedef struct later_identity {
    uint64_t physics_fingerprint, steps, graded;
    uint64_t exact_delays; /* from the third format on, as is the next */
    double reach;
} later_identity;

typedef union identity {
    first_identity first;
    later_identity later;
} identity;

typedef struct description {
    stored_sizes sizes;
    int64_t first_step, last_step;
    uint64_t period;
    double log_radius;
    uint64_t unknown_count, solve_count;
} description;

/* A whole header, as in the file. The last word is the checksum. */
typedef struct stored_header {
    uint64_t *words;
    size_t bytes;
} stored_header;

struct cq_checkpoint {
    const char *path;
    int descriptor;
    size_t solve_count, density_bytes, header_bytes;
    uint64_t header_checksum;
    uint64_t *record;
    time_t synced;
    bool unsynced, saved;
};

static preamble preamble_of(uint64_t format) {
    preamble made = {.magic = "cqwave\n", .format = format};
    made.checksum = cq_hash(CQ_HASH_START, &made, offsetof(preamble, checksum));
    return made;
}

static size_t identity_bytes(uint64_t format) {
    return format == FIRST_FORMAT   ? sizeof(first_identity)
           : format == DENSE_FORMAT ? offsetof(later_identity, exact_delays)
                                    : sizeof(later_identity);
}

static size_t list_words(uint64_t format, size_t solve_count) {
    return (format == COMPRESSED_FORMAT ? 3 : 2) * solve_count;
}

static size_t description_offset(uint64_t format) {
    return sizeof(preamble) + identity_bytes(format);
}

static uint64_t *lists_in(stored_header stored, uint64_t format) {
    return stored.words + (description_offset(format) + sizeof(description)) / sizeof(uint64_t);
}

static cq_status allocate_header(cq_pool *pool, uint64_t format, size_t solve_count,
                                 stored_header *stored, cq_error *error) {
    stored->bytes = description_offset(format) + sizeof(description) +
                    (list_words(format, solve_count) + 1) * sizeof(uint64_t);
    CQ_ALLOCATE(pool, stored->words, stored->bytes / sizeof(uint64_t), error);
    return CQWAVE_OK;
}

static uint64_t header_checksum(stored_header stored) {
    return cq_hash(CQ_HASH_START, stored.words, stored.bytes - sizeof(uint64_t));
}

static stored_sizes encode_sizes(cq_space_sizes sizes) {
    return (stored_sizes){sizes.points, sizes.sources, sizes.panels, sizes.source_radius};
}

static cq_space_sizes decode_sizes(stored_sizes sizes, bool ungraded, bool compressed) {
    return (cq_space_sizes){
        sizes.points, sizes.sources, sizes.source_radius,
        sizes.panels, ungraded,      .solver = compressed ? CQ_COMPRESSED : CQ_DENSE};
}

static cq_status encode(cq_pool *pool, const cq_checkpoint_header *header, stored_header *stored,
                        cq_error *error) {
    const cq_density_layout *layout = &header->layout;
    const size_t count = layout->solve_count;
    const uint64_t format = header->first_format                    ? FIRST_FORMAT
                            : header->sizes.solver == CQ_COMPRESSED ? COMPRESSED_FORMAT
                                                                    : DENSE_FORMAT;
    CQ_TRY(allocate_header(pool, format, count, stored, error));
    const preamble start = preamble_of(format);
    const identity whose =
        header->first_format
            ? (identity){.first = {header->physics_fingerprint, encode_sizes(header->asked)}}
            : (identity){.later = {header->physics_fingerprint, header->steps,
                                   !header->sizes.ungraded, layout->exact_delays, layout->reach}};
    const description what = {.sizes = encode_sizes(header->sizes),
                              .first_step = layout->first_step,
                              .last_step = layout->last_step,
                              .period = layout->period,
                              .log_radius = layout->log_radius,
                              .unknown_count = header->unknown_count,
                              .solve_count = count};
    char *bytes = (char *)stored->words;
    memcpy(bytes, &start, sizeof start);
    memcpy(bytes + sizeof start, &whose, identity_bytes(format));
    memcpy(bytes + description_offset(format), &what, sizeof what);
    uint64_t *lists = lists_in(*stored, format);
    for (size_t solve = 0; solve < count; solve++) {
        lists[solve] = layout->indices[solve];
        lists[count + solve] = layout->stages[solve];
    }
    if (format == COMPRESSED_FORMAT) {
        memcpy(lists + 2 * count, layout->accuracies, count * sizeof(double));
    }
    lists[list_words(format, count)] = header_checksum(*stored);
    return CQWAVE_OK;
}

static cq_checkpoint_header decode(stored_header stored, uint64_t format, const description *what) {
    const bool first = format == FIRST_FORMAT;
    const uint64_t *lists = lists_in(stored, format);
    identity whose = {0};
    memcpy(&whose, (const char *)stored.words + sizeof(preamble), identity_bytes(format));
    return (cq_checkpoint_header){
        .physics_fingerprint = whose.first.physics_fingerprint,
        .steps = first ? 0 : whose.later.steps,
        .sizes =
            decode_sizes(what->sizes, first || !whose.later.graded, format == COMPRESSED_FORMAT),
        .layout = {.first_step = what->first_step,
                   .last_step = what->last_step,
                   .period = what->period,
                   .log_radius = what->log_radius,
                   .solve_count = what->solve_count,
                   .indices = lists,
                   .stages = lists + what->solve_count,
                   .exact_delays = format == COMPRESSED_FORMAT && whose.later.exact_delays,
                   .reach = format == COMPRESSED_FORMAT ? whose.later.reach : 0},
        .unknown_count = what->unknown_count,
        .first_format = first,
        .asked = first ? decode_sizes(whose.first.asked, false, false) : (cq_space_sizes){0}};
}

static cq_status decode_accuracies(cq_pool *pool, cq_density_layout *layout, cq_error *error) {
    double *accuracies;
    CQ_ALLOCATE(pool, accuracies, layout->solve_count, error);
    memcpy(accuracies, layout->stages + layout->solve_count, layout->solve_count * sizeof(double));
    layout->accuracies = accuracies;
    return CQWAVE_OK;
}

static cq_status checkpoint_path(cq_pool *pool, const char *result_path, const char **path,
                                 cq_error *error) {
    const char *target;
    CQ_TRY(cq_output_target(pool, result_path, &target, error));
    return cq_format(pool, path, error, "%s" CQ_CHECKPOINT_SUFFIX, target);
}

/* The format that the file states, or 0. */
static uint64_t read_format(int descriptor) {
    preamble found;
    if (!cq_read_at(descriptor, &found, sizeof found, 0)) {
        return 0;
    }
    const preamble expected = preamble_of(found.format);
    return memcmp(&found, &expected, sizeof found) == 0 ? found.format : 0;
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
    const uint64_t format = read_format(descriptor);
    if (format > COMPRESSED_FORMAT) {
        return CQ_BAD_INPUT(error,
                            "%s has format %" PRIu64 ", and this cqwave reads format %d; resume "
                            "with the cqwave that wrote it, or remove it to start afresh",
                            path, format, COMPRESSED_FORMAT);
    }
    const size_t place = description_offset(format);
    description what;
    struct stat file;
    if (format < FIRST_FORMAT || !cq_read_at(descriptor, &what, sizeof what, place) ||
        fstat(descriptor, &file) != 0 ||
        what.solve_count > (uint64_t)file.st_size / (2 * sizeof(uint64_t))) {
        return CQWAVE_OK;
    }
    stored_header stored;
    CQ_TRY(allocate_header(pool, format, what.solve_count, &stored, error));
    *found =
        cq_read_at(descriptor, stored.words, stored.bytes, 0) &&
        lists_in(stored, format)[list_words(format, what.solve_count)] == header_checksum(stored);
    if (*found) {
        *header = decode(stored, format, &what);
    }
    return *found && format == COMPRESSED_FORMAT ? decode_accuracies(pool, &header->layout, error)
                                                 : CQWAVE_OK;
}

cq_status cq_checkpoint_create(const char *result_path, const cq_checkpoint_header *header,
                               cq_error *error) {
    CQ_SCRATCH(scratch);
    const char *path;
    cq_partial_file *partial;
    CQ_TRY(checkpoint_path(&scratch, result_path, &path, error));
    CQ_TRY(cq_partial_create(&scratch, path, &partial, error));
    stored_header stored;
    CQ_TRY(encode(&scratch, header, &stored, error));
    if (!cq_write_at(partial->descriptor, stored.words, stored.bytes, 0)) {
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
    stored_header stored;
    CQ_TRY(encode(&scratch, header, &stored, error));
    cq_checkpoint *made;
    CQ_ALLOCATE(pool, made, 1, error);
    made->solve_count = header->layout.solve_count;
    made->density_bytes = header->unknown_count * sizeof(cq_complex);
    made->header_bytes = stored.bytes;
    made->header_checksum = header_checksum(stored);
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
