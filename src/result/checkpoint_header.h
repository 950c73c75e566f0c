/* What a checkpoint says of its run, in each of its formats. */
#pragma once

#include "problem/problem.h"
#include "time/layout.h"

typedef struct cq_checkpoint_header {
    uint64_t physics_fingerprint;
    size_t steps; /* 0 in format 1 */
    cq_space_sizes sizes;
    cq_density_layout layout;
    size_t unknown_count;

    /* Each record's checksum covers the header, so a file goes on in the format that it has. */
    uint64_t format;      /* 0 for the latest */
    cq_space_sizes asked; /* what format 1 stored of the deck's sizes; nothing else reads it */
} cq_checkpoint_header;

/* As in the file. The last word is the checksum. */
typedef struct cq_header_bytes {
    char *bytes;
    size_t size;
} cq_header_bytes;

cq_status cq_header_encode(cq_pool *pool, cq_checkpoint_header header, cq_header_bytes *stored,
                           cq_error *error);

uint64_t cq_header_checksum(cq_header_bytes stored);

/* From the open file `path`. A torn one is not found; a later format is bad input. */
cq_status cq_header_read(cq_pool *pool, int descriptor, const char *path,
                         cq_checkpoint_header *header, bool *found, cq_error *error);
