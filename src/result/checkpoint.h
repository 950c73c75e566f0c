/* RESULT.checkpoint holds each solve's density from the moment it is known. No MPI.
 *
 * Every solve has a place of its own, on pages of its own, so ranks write without waiting for each
 * other. Checksums tell a whole record from one that is missing, torn or another problem's.
 */
#pragma once

#include "result/checkpoint_header.h"

enum { CQ_CHECKPOINT_PAGE = 4096 }; /* bytes */

typedef struct cq_checkpoint cq_checkpoint;

/* A missing file or a torn header is not found; a later format is bad input. */
cq_status cq_checkpoint_read_header(cq_pool *pool, const char *result_path,
                                    cq_checkpoint_header *header, bool *found, cq_error *error);

/* An empty checkpoint, which atomically replaces any other. */
cq_status cq_checkpoint_create(const char *result_path, const cq_checkpoint_header *header,
                               cq_error *error);

/* Opens one that exists. It is synced and closed with the pool. */
cq_status cq_checkpoint_open(cq_pool *pool, const char *result_path,
                             const cq_checkpoint_header *header, cq_checkpoint **checkpoint,
                             cq_error *error);

/* The record outlives the process at once, and the machine once a save 30 s later has synced it. */
cq_status cq_checkpoint_save(cq_checkpoint *checkpoint, size_t solve, const cq_complex *density,
                             cq_error *error);

/* Whether this process has saved a record. */
bool cq_checkpoint_has_saved(const cq_checkpoint *checkpoint);

/* False, with `density` untouched, if the record is missing or torn. */
bool cq_checkpoint_load(cq_checkpoint *checkpoint, size_t solve, cq_complex *density);

void cq_checkpoint_remove(const char *result_path);
