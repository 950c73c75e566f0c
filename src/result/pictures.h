/* The parts of a result that are there to be drawn. */
#pragma once

#include "result/result.h"
#include "result/store.h"

/* A series in time is a group with a dataset for each time, named by its index. */
typedef struct cq_frame_path {
    char text[64];
} cq_frame_path;

static inline cq_frame_path cq_frame_of(const char *group, const char *field, size_t index) {
    cq_frame_path path;
    snprintf(path.text, sizeof path.text, "%s/%s/%zu", group, field, index);
    return path;
}

/* A mesh in the file with fields on it, as XDMF needs to know it. Zeroed, it is no picture. */
typedef struct cq_picture {
    const char *group;
    cq_array points, cells;
    size_t time_count;
    const double *times;
    size_t field_count;
    const char *const *fields;
    cq_array frame; /* the shape of one field at one time */
    bool on_cells;  /* otherwise on the points */
    cq_array sites; /* that of each cell; without a path if there are none */
} cq_picture;

/* Collective. The first point of each functional, in `dimension` coordinates. */
cq_status cq_store_first_points(cq_store *store, const char *path, int dimension,
                                cq_functionals functionals);

/* Collective. Each writes its groups, and describes its picture if it has one. */
cq_status cq_store_snapshots(cq_store *store, const cq_result *result, cq_picture *picture);
cq_status cq_store_geometry(cq_store *store, const cq_result *result, cq_picture *picture);

/* Collective. Adds to the picture of the panels, if there is one. */
cq_status cq_store_sites(cq_store *store, const cq_result *result, cq_picture *picture);

/* Not collective. Writes the picture's XDMF file, named as the result with `suffix` for ".h5". */
cq_status cq_xdmf_write_partial(cq_pool *pool, const char *result_path, const char *suffix,
                                const cq_picture *picture, cq_partial_file **partial,
                                cq_error *error);

/* Removes that file if an earlier result left it. */
void cq_xdmf_remove(const char *result_path, const char *suffix);
