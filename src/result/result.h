/* The result file: parallel HDF5, with XDMF beside it where there are pictures. */
#pragma once

#include "base/share.h"
#include "cqwave.h"
#include "methods/discretisation.h"
#include "parallel/densities.h"
#include "problem/data_mark.h"

/* This rank's signals, each a run of steps + 1 values. */
typedef struct cq_own_signals {
    cq_share share;
    double *scattered, *incident; /* a far field has no incident part */
} cq_own_signals;

/* This rank's rows of the snapshot grid: [time][row][column], zero where `in_fluid` is. */
typedef struct cq_snapshots {
    cq_share rows;
    const double *scattered, *incident;
    const unsigned char *in_fluid; /* [row][column] */
} cq_snapshots;

/* With panels, on every rank: the density as [time][panel], at the snapshots' times or else at
 * this many evenly spaced ones. */
enum { CQ_SURFACE_TIMES = 8 };
typedef struct cq_surface_frames {
    size_t time_count;
    const double *times, *density;
} cq_surface_frames;

/* What a report says beyond the members of cqwave_report. */
typedef struct cq_verdict {
    double reference_level; /* to which the tolerance and the warnings refer */
    const char *limit;      /* on the accuracy: its cause, and the key that would lift it */
} cq_verdict;

typedef struct cq_result {
    const cq_discretisation *discrete;
    const cq_densities *densities;
    const char *deck;
    cq_data_mark mark;
    cq_own_signals probes, farfield;
    cq_snapshots snapshots;
    cq_surface_frames surface;
    cq_verdict verdict;
} cq_result;

/* As in /run; null past the last phase. */
const char *cq_phase_name(cqwave_phase phase);

/* The right to write one result, held by one process until its pool is released, even if it is
 * killed. Claiming finds an unwritable path, or another run on it, and reports bad input. */
cq_status cq_result_claim(cq_pool *pool, const char *path, cq_error *error);

/* Collective, with one status for all. Writes under another name and renames, so `path` is whole
 * or untouched. `finish` is called on every rank once the arrays are written, and returns the
 * report for /run, the same on all. A value that is not finite is a failure. */
cq_status cq_result_write(MPI_Comm comm, const char *path, const cq_result *result,
                          const cqwave_report *(*finish)(void *context), void *context,
                          cq_error *error);

/* What a stored result says of itself. */
typedef struct cq_stored {
    const char *deck;
    uint64_t physics_fingerprint, receivers_fingerprint;
    cq_data_mark mark;
    size_t steps;
    cq_space_sizes sizes;
    bool has_density;
    cq_density_layout layout; /* with densities */
    size_t unknown_count;
    const cq_vec *unknown_places; /* each one's cq_basis_anchor */
} cq_stored;

/* Not collective. A file that is no result, or of a later format, is bad input. */
cq_status cq_result_read(cq_pool *pool, const char *path, cq_stored *stored, cq_error *error);

/* Not collective. Fills densities[i * unknown_count ...] for solves[i]. */
cq_status cq_result_read_densities(const char *path, size_t count, const size_t *solves,
                                   cq_complex *densities, cq_error *error);

/* Whether the file starts as HDF5 does. A pipe is not looked into. */
bool cq_is_hdf5(const char *path);

/* Where this fails, `*signals` may still need destroying. */
cq_status cq_result_read_signals(const char *path, cqwave_field field, cqwave_signals **signals,
                                 cq_error *error);
