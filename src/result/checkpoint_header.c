/* In 64-bit words of the machine's byte order:
 *
 *     preamble | identity | description | lists | checksum
 *
 * The lists are the solves' indices and stages, their accuracies in a compressed run, and any
 * high-order panels. The formats differ in the identity. The second is that of dense runs alone,
 * and the third that of compressed ones.
 */
#include "result/checkpoint_header.h"

#include <inttypes.h>
#include <sys/stat.h>

#include "base/hash.h"
#include "result/files.h"

enum { FIRST_FORMAT = 1, DENSE_FORMAT = 2, COMPRESSED_FORMAT = 3, LATEST_FORMAT = 4 };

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
    uint64_t compressed; /* from the fourth on, as are the rest */
    uint64_t even_edges, order, asked_panels, graded_count;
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

static preamble preamble_of(uint64_t format) {
    preamble made = {.magic = "cqwave\n", .format = format};
    made.checksum = cq_hash(CQ_HASH_START, &made, offsetof(preamble, checksum));
    return made;
}

static size_t identity_bytes(uint64_t format) {
    const size_t bytes[] = {[FIRST_FORMAT] = sizeof(first_identity),
                            [DENSE_FORMAT] = offsetof(later_identity, exact_delays),
                            [COMPRESSED_FORMAT] = offsetof(later_identity, compressed),
                            [LATEST_FORMAT] = sizeof(later_identity)};
    return bytes[format];
}

static size_t description_offset(uint64_t format) {
    return sizeof(preamble) + identity_bytes(format);
}

/* Where each list starts, in bytes. */
typedef struct list_places {
    size_t indices, stages, accuracies, graded, checksum;
} list_places;

static list_places places_for(const cq_checkpoint_header *header) {
    const size_t list = header->layout.solve_count * sizeof(uint64_t);
    const size_t first = description_offset(header->format) + sizeof(description);
    const size_t graded = first + (header->sizes.solver == CQ_COMPRESSED ? 3 : 2) * list;
    return (list_places){first, first + list, first + 2 * list, graded,
                         graded + header->sizes.high_order.count * sizeof(cq_graded_panel)};
}

static cq_status allocate_header(cq_pool *pool, list_places places, cq_header_bytes *stored,
                                 cq_error *error) {
    stored->size = places.checksum + sizeof(uint64_t);
    CQ_ALLOCATE(pool, stored->bytes, stored->size, error);
    return CQWAVE_OK;
}

uint64_t cq_header_checksum(cq_header_bytes stored) {
    return cq_hash(CQ_HASH_START, stored.bytes, stored.size - sizeof(uint64_t));
}

static stored_sizes encode_sizes(cq_space_sizes sizes) {
    return (stored_sizes){sizes.points, sizes.sources, sizes.panels, sizes.source_radius};
}

static cq_space_sizes decode_sizes(stored_sizes sizes) {
    return (cq_space_sizes){sizes.points, sizes.sources, sizes.source_radius,
                            .panels = sizes.panels};
}

static identity identity_of(const cq_checkpoint_header *header) {
    const cq_space_sizes *sizes = &header->sizes;
    if (header->format == FIRST_FORMAT) {
        return (identity){.first = {header->physics_fingerprint, encode_sizes(header->asked)}};
    }
    return (identity){.later = {.physics_fingerprint = header->physics_fingerprint,
                                .steps = header->steps,
                                .graded = !sizes->ungraded,
                                .exact_delays = header->layout.exact_delays,
                                .reach = header->layout.reach,
                                .compressed = sizes->solver == CQ_COMPRESSED,
                                .even_edges = sizes->even_edges,
                                .order = sizes->order,
                                .asked_panels = sizes->asked_panels,
                                .graded_count = sizes->high_order.count}};
}

static void put(cq_header_bytes stored, size_t from, size_t to, const void *values) {
    if (to > from) {
        memcpy(stored.bytes + from, values, to - from);
    }
}

cq_status cq_header_encode(cq_pool *pool, cq_checkpoint_header header, cq_header_bytes *stored,
                           cq_error *error) {
    header.format = header.format ? header.format : LATEST_FORMAT;
    const cq_density_layout *layout = &header.layout;
    const list_places at = places_for(&header);
    const preamble start = preamble_of(header.format);
    const identity whose = identity_of(&header);
    const description what = {.sizes = encode_sizes(header.sizes),
                              .first_step = layout->first_step,
                              .last_step = layout->last_step,
                              .period = layout->period,
                              .log_radius = layout->log_radius,
                              .unknown_count = header.unknown_count,
                              .solve_count = layout->solve_count};
    CQ_TRY(allocate_header(pool, at, stored, error));
    put(*stored, 0, sizeof start, &start);
    put(*stored, sizeof start, description_offset(header.format), &whose);
    put(*stored, description_offset(header.format), at.indices, &what);
    put(*stored, at.indices, at.stages, layout->indices);
    put(*stored, at.stages, at.accuracies, layout->stages);
    put(*stored, at.accuracies, at.graded, layout->accuracies);
    put(*stored, at.graded, at.checksum, header.sizes.high_order.items);
    put(*stored, at.checksum, stored->size, &(uint64_t){cq_header_checksum(*stored)});
    return CQWAVE_OK;
}

/* All but the lists. */
static cq_checkpoint_header decode(uint64_t format, const identity *whose,
                                   const description *what) {
    const bool first = format == FIRST_FORMAT;
    const later_identity later = first ? (later_identity){0} : whose->later;
    cq_space_sizes sizes = decode_sizes(what->sizes);
    sizes.ungraded = !later.graded;
    sizes.solver = format == COMPRESSED_FORMAT || later.compressed ? CQ_COMPRESSED : CQ_DENSE;
    sizes.even_edges = format <= COMPRESSED_FORMAT || later.even_edges;
    sizes.order_given = later.order > 0;
    sizes.order = later.order;
    sizes.asked_panels = later.asked_panels;
    sizes.high_order.count = later.graded_count;
    return (cq_checkpoint_header){.physics_fingerprint = whose->first.physics_fingerprint,
                                  .steps = later.steps,
                                  .sizes = sizes,
                                  .layout = {.first_step = what->first_step,
                                             .last_step = what->last_step,
                                             .period = what->period,
                                             .log_radius = what->log_radius,
                                             .solve_count = what->solve_count,
                                             .exact_delays = later.exact_delays,
                                             .reach = later.reach},
                                  .unknown_count = what->unknown_count,
                                  .format = format,
                                  .asked = first ? decode_sizes(whose->first.asked)
                                                 : (cq_space_sizes){0}};
}

static const void *list_in(cq_header_bytes stored, size_t place) {
    return stored.bytes + place;
}

/* They stay in the pool's copy of the header. */
static cq_status read_lists(cq_pool *pool, int descriptor, cq_checkpoint_header *header,
                            bool *whole, cq_error *error) {
    const list_places at = places_for(header);
    cq_header_bytes stored;
    CQ_TRY(allocate_header(pool, at, &stored, error));
    *whole = cq_read_at(descriptor, stored.bytes, stored.size, 0) &&
             memcmp(list_in(stored, at.checksum), &(uint64_t){cq_header_checksum(stored)},
                    sizeof(uint64_t)) == 0;
    header->layout.indices = list_in(stored, at.indices);
    header->layout.stages = list_in(stored, at.stages);
    header->layout.accuracies =
        header->sizes.solver == CQ_COMPRESSED ? list_in(stored, at.accuracies) : NULL;
    header->sizes.high_order.items = list_in(stored, at.graded);
    return CQWAVE_OK;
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

cq_status cq_header_read(cq_pool *pool, int descriptor, const char *path,
                         cq_checkpoint_header *header, bool *found, cq_error *error) {
    *found = false;
    const uint64_t format = read_format(descriptor);
    if (format > LATEST_FORMAT) {
        return CQ_BAD_INPUT(error,
                            "%s has format %" PRIu64 ", and this cqwave reads format %d; resume "
                            "with the cqwave that wrote it, or remove it to start afresh",
                            path, format, LATEST_FORMAT);
    }
    identity whose = {.later = {0}};
    description what;
    struct stat file;
    if (format < FIRST_FORMAT ||
        !cq_read_at(descriptor, &whose, identity_bytes(format), sizeof(preamble)) ||
        !cq_read_at(descriptor, &what, sizeof what, description_offset(format)) ||
        fstat(descriptor, &file) != 0 ||
        what.solve_count > (uint64_t)file.st_size / (2 * sizeof(uint64_t)) ||
        whose.later.graded_count > (uint64_t)file.st_size / sizeof(cq_graded_panel)) {
        return CQWAVE_OK;
    }
    cq_checkpoint_header read = decode(format, &whose, &what);
    CQ_TRY(read_lists(pool, descriptor, &read, found, error));
    if (*found) {
        *header = read;
    }
    return CQWAVE_OK;
}
