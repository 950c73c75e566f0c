/* Reading a result on one rank, with or without MPI running. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/stat.h>

#include "result/files.h"
#include "result/handles.h"
#include "result/result.h"
#include "result/signals.h"

/* An extent that is still to be learnt. */
#define ANY ((hsize_t)-1)

typedef struct reader {
    cq_pool *handles;
    const char *path;
    hid_t file;
    cq_error *error;
    int64_t format;
} reader;

bool cq_is_hdf5(const char *path) {
    CQ_SCRATCH(scratch);
    cq_error ignored;
    struct stat file;
    char start[4];
    return stat(path, &file) == 0 && S_ISREG(file.st_mode) &&
           cq_read_at(cq_open(&scratch, path, O_RDONLY, &ignored), start, sizeof start, 0) &&
           memcmp(start, "\211HDF", sizeof start) == 0;
}

static cq_status damaged(const reader *from, const char *name) {
    return CQ_BAD_INPUT(from->error, "%s is damaged, or is not a cqwave result: cannot read %s",
                        from->path, name);
}

static bool has(const reader *from, const char *group) {
    return H5Lexists(from->file, group, H5P_DEFAULT) > 0;
}

static cq_status read_attribute(const reader *from, const char *group, const char *name,
                                cq_datatype element, void *value) {
    const hid_t attribute = cq_hdf5_keep(
        from->handles, H5Aopen_by_name(from->file, group, name, H5P_DEFAULT, H5P_DEFAULT));
    const hid_t space = cq_hdf5_keep(from->handles, H5Aget_space(attribute));
    if (H5Sget_simple_extent_npoints(space) != 1 ||
        H5Aread(attribute, cq_hdf5_type(from->handles, element), value) < 0) {
        return damaged(from, name);
    }
    return CQWAVE_OK;
}

static cq_status read_count(const reader *from, const char *group, const char *name,
                            size_t *count) {
    uint64_t value = 0;
    CQ_TRY(read_attribute(from, group, name, CQ_UNSIGNED, &value));
    *count = value;
    return CQWAVE_OK;
}

/* Checks the dataset's shape against `shape`, and fills in the extents that are ANY. */
static cq_status open_dataset(const reader *from, const char *name, int axis_count, hsize_t *shape,
                              hid_t *dataset) {
    *dataset = cq_hdf5_keep(from->handles, H5Dopen2(from->file, name, H5P_DEFAULT));
    const hid_t space = cq_hdf5_keep(from->handles, H5Dget_space(*dataset));
    hsize_t found[H5S_MAX_RANK];
    if (H5Sget_simple_extent_dims(space, found, NULL) != axis_count) {
        return damaged(from, name);
    }
    for (int axis = 0; axis < axis_count; axis++) {
        if (shape[axis] != ANY && shape[axis] != found[axis]) {
            return damaged(from, name);
        }
        shape[axis] = found[axis];
    }
    return CQWAVE_OK;
}

static cq_status read_dataset(const reader *from, const char *name, cq_datatype element,
                              int axis_count, hsize_t *shape, void *values) {
    hid_t dataset;
    CQ_TRY(open_dataset(from, name, axis_count, shape, &dataset));
    const hid_t type = cq_hdf5_type(from->handles, element);
    const bool read = H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
    return read ? CQWAVE_OK : damaged(from, name);
}

static cq_status open_result(cq_pool *pool, const char *path, reader *from, cq_error *error) {
    if (cq_open(pool, path, O_RDONLY | O_NONBLOCK, error) < 0) {
        return CQ_BAD_INPUT(error, "cannot read %s: %s", path, strerror(errno));
    }
    if (!cq_is_hdf5(path)) {
        return CQ_BAD_INPUT(error, "%s is not a cqwave result: it is not an HDF5 file", path);
    }
    CQ_TRY(cq_hdf5_silence(pool, error));
    const hid_t access = cq_hdf5_keep(pool, H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERSION_GE(1, 10, 7))
    /* A result never changes in place, and many parallel file systems have no locks. */
    H5Pset_file_locking(access, false, true);
#endif
    *from =
        (reader){pool, path, cq_hdf5_keep(pool, H5Fopen(path, H5F_ACC_RDONLY, access)), error, 0};
    if (from->file < 0) {
        return CQ_BAD_INPUT(error, "cannot read %s: the HDF5 file is cut short or damaged", path);
    }
    CQ_TRY(read_attribute(from, "/", "format_version", CQ_INTEGER, &from->format));
    if (from->format > CQ_RESULT_FORMAT) {
        return CQ_BAD_INPUT(
            error, "%s has format %" PRId64 ", and this cqwave reads format %d; use a newer cqwave",
            path, from->format, CQ_RESULT_FORMAT);
    }
    return CQWAVE_OK;
}

static cq_status read_text(cq_pool *pool, const reader *from, const char *group, const char *name,
                           const char **copy) {
    char *text = NULL;
    CQ_TRY(read_attribute(from, group, name, CQ_TEXT, &text));
    const cq_status status = cq_format(pool, copy, from->error, "%s", text ? text : "");
    H5free_memory(text);
    return status;
}

static cq_status read_solver(const reader *from, cq_solver_choice *solver) {
    const char *name = cq_solver_name(CQ_DENSE);
    CQ_TRY(from->format > 2 ? read_text(from->handles, from, "/run", "solver", &name) : CQWAVE_OK);
    *solver = strcmp(name, cq_solver_name(CQ_COMPRESSED)) == 0 ? CQ_COMPRESSED : CQ_DENSE;
    return strcmp(name, cq_solver_name(*solver)) == 0 ? CQWAVE_OK : damaged(from, "solver");
}

static cq_status read_compression(cq_pool *pool, const reader *from, cq_density_layout *layout) {
    size_t exact_delays;
    double *accuracies;
    CQ_TRY(read_count(from, "/run", "exact_delays", &exact_delays));
    CQ_TRY(read_attribute(from, "/run", "reach", CQ_REAL, &layout->reach));
    CQ_ALLOCATE(pool, accuracies, layout->solve_count, from->error);
    layout->exact_delays = exact_delays > 0;
    layout->accuracies = accuracies;
    return read_dataset(from, "/density/accuracies", CQ_REAL, 1, (hsize_t[]){layout->solve_count},
                        accuracies);
}

static cq_status read_layout(cq_pool *pool, const reader *from, cq_stored *stored) {
    cq_density_layout *layout = &stored->layout;
    CQ_TRY(read_attribute(from, "/density", "first_step", CQ_INTEGER, &layout->first_step));
    CQ_TRY(read_attribute(from, "/density", "last_step", CQ_INTEGER, &layout->last_step));
    CQ_TRY(read_attribute(from, "/density", "period", CQ_UNSIGNED, &layout->period));
    CQ_TRY(read_attribute(from, "/density", "log_radius", CQ_REAL, &layout->log_radius));
    hsize_t shape[] = {ANY, ANY};
    hid_t values;
    CQ_TRY(open_dataset(from, "/density/values", 2, shape, &values));
    layout->solve_count = shape[0];
    stored->unknown_count = shape[1];

    uint64_t *indices, *stages;
    cq_vec *places;
    CQ_ALLOCATE(pool, indices, layout->solve_count, from->error);
    CQ_ALLOCATE(pool, stages, layout->solve_count, from->error);
    CQ_ALLOCATE(pool, places, stored->unknown_count, from->error);
    layout->indices = indices;
    layout->stages = stages;
    stored->unknown_places = places;
    CQ_TRY(read_dataset(from, "/density/indices", CQ_UNSIGNED, 1, shape, indices));
    CQ_TRY(read_dataset(from, "/density/stages", CQ_UNSIGNED, 1, shape, stages));
    CQ_TRY(stored->sizes.solver == CQ_COMPRESSED ? read_compression(pool, from, layout)
                                                 : CQWAVE_OK);
    return read_dataset(from, "/density/places", CQ_REAL, 2, (hsize_t[]){shape[1], 3}, places);
}

static cq_status read_mark(const reader *from, cq_data_mark *mark) {
    mark->known = H5Aexists(from->file, "callback_nodes") > 0;
    if (mark->known) {
        CQ_TRY(read_count(from, "/", "callback_nodes", &mark->node_count));
    }
    if (mark->node_count == 0) {
        return CQWAVE_OK;
    }
    CQ_TRY(read_attribute(from, "/", "callback_until", CQ_REAL, &mark->until));
    CQ_TRY(read_attribute(from, "/", "callback_sum", CQ_REAL, &mark->sum));
    return read_attribute(from, "/", "callback_norm", CQ_REAL, &mark->norm);
}

static cq_status read_steps(const reader *from, size_t *steps) {
    hsize_t count = ANY;
    hid_t times;
    CQ_TRY(open_dataset(from, "/time", 1, &count, &times));
    *steps = count - 1;
    return count > 1 ? CQWAVE_OK : damaged(from, "/time");
}

/* Whether they fit the scene is for the method to say. */
static cq_status read_high_order(cq_pool *pool, const reader *from, cq_graded_panels *graded) {
    const size_t count = graded->count;
    hsize_t shape[] = {count, 2};
    hid_t dataset;
    uint64_t *sides, *degrees;
    double *spans;
    cq_graded_panel *items;
    CQ_TRY(open_dataset(from, "/geometry/high_order/spans", 2, shape, &dataset));
    CQ_ALLOCATE(from->handles, sides, count, from->error);
    CQ_ALLOCATE(from->handles, degrees, count, from->error);
    CQ_ALLOCATE(from->handles, spans, 2 * count, from->error);
    CQ_ALLOCATE(pool, items, count, from->error);
    CQ_TRY(read_dataset(from, "/geometry/high_order/sides", CQ_UNSIGNED, 1, shape, sides));
    CQ_TRY(read_dataset(from, "/geometry/high_order/degrees", CQ_UNSIGNED, 1, shape, degrees));
    CQ_TRY(read_dataset(from, "/geometry/high_order/spans", CQ_REAL, 2, shape, spans));
    for (size_t i = 0; i < count; i++) {
        items[i] = (cq_graded_panel){sides[i], degrees[i], spans[2 * i], spans[2 * i + 1]};
        const double length = items[i].to - items[i].from;
        if (degrees[i] > CQ_MOST_DEGREE || !(length > 0 && isfinite(length))) {
            return damaged(from, "/geometry/high_order");
        }
    }
    graded->items = items;
    return CQWAVE_OK;
}

/* What format 4 added. */
static cq_status read_placement(cq_pool *pool, const reader *from, cq_space_sizes *sizes) {
    size_t even_edges;
    CQ_TRY(read_count(from, "/geometry", "even_edges", &even_edges));
    CQ_TRY(read_count(from, "/geometry", "asked_order", &sizes->order));
    CQ_TRY(read_count(from, "/geometry", "asked_panels", &sizes->asked_panels));
    CQ_TRY(read_count(from, "/geometry", "high_order_count", &sizes->high_order.count));
    sizes->even_edges = even_edges > 0;
    sizes->order_given = sizes->order > 0;
    if (sizes->high_order.count == 0) {
        return CQWAVE_OK;
    }
    return sizes->high_order.count == sizes->panels
               ? read_high_order(pool, from, &sizes->high_order)
               : damaged(from, "high_order_count");
}

static cq_status read_sizes(cq_pool *pool, const reader *from, cq_space_sizes *sizes) {
    CQ_TRY(read_count(from, "/geometry", "point_count", &sizes->points));
    CQ_TRY(read_count(from, "/geometry", "source_count", &sizes->sources));
    CQ_TRY(read_count(from, "/geometry", "panel_count", &sizes->panels));
    CQ_TRY(read_attribute(from, "/geometry", "source_radius", CQ_REAL, &sizes->source_radius));
    size_t graded = 0;
    CQ_TRY(from->format > 1 ? read_count(from, "/geometry", "graded", &graded) : CQWAVE_OK);
    sizes->ungraded = graded == 0;
    sizes->even_edges = true;
    CQ_TRY(from->format > 3 ? read_placement(pool, from, sizes) : CQWAVE_OK);
    return read_solver(from, &sizes->solver);
}

cq_status cq_result_read(cq_pool *pool, const char *path, cq_stored *stored, cq_error *error) {
    CQ_SCRATCH(scratch);
    reader from;
    CQ_TRY(open_result(&scratch, path, &from, error));
    *stored = (cq_stored){.has_density = has(&from, "/density")};
    CQ_TRY(read_text(pool, &from, "/", "deck", &stored->deck));
    CQ_TRY(read_attribute(&from, "/", "physics_fingerprint", CQ_UNSIGNED,
                          &stored->physics_fingerprint));
    CQ_TRY(read_attribute(&from, "/", "receivers_fingerprint", CQ_UNSIGNED,
                          &stored->receivers_fingerprint));
    CQ_TRY(read_mark(&from, &stored->mark));
    CQ_TRY(read_steps(&from, &stored->steps));
    CQ_TRY(read_sizes(pool, &from, &stored->sizes));
    return stored->has_density ? read_layout(pool, &from, stored) : CQWAVE_OK;
}

cq_status cq_result_read_densities(const char *path, size_t count, const size_t *solves,
                                   cq_complex *densities, cq_error *error) {
    CQ_SCRATCH(scratch);
    reader from;
    hsize_t shape[] = {ANY, ANY};
    hid_t dataset;
    CQ_TRY(open_result(&scratch, path, &from, error));
    CQ_TRY(open_dataset(&from, "/density/values", 2, shape, &dataset));
    const hsize_t row_shape[] = {1, shape[1]};
    const hid_t type = cq_hdf5_type(&scratch, CQ_COMPLEX);
    const hid_t row = cq_hdf5_keep(&scratch, H5Screate_simple(2, row_shape, NULL));
    const hid_t place = cq_hdf5_keep(&scratch, H5Dget_space(dataset));
    for (size_t i = 0; i < count; i++) {
        const hsize_t start[] = {solves[i], 0};
        if (H5Sselect_hyperslab(place, H5S_SELECT_SET, start, NULL, row_shape, NULL) < 0 ||
            H5Dread(dataset, type, row, place, H5P_DEFAULT, densities + i * shape[1]) < 0) {
            return damaged(&from, "/density/values");
        }
    }
    return CQWAVE_OK;
}

cq_status cq_result_read_signals(const char *path, cqwave_field field, cqwave_signals **signals,
                                 cq_error *error) {
    static const char *const names[] = {[CQWAVE_SCATTERED] = "/probes/scattered",
                                        [CQWAVE_INCIDENT] = "/probes/incident",
                                        [CQWAVE_TOTAL] = "/probes/total",
                                        [CQWAVE_FARFIELD] = "/farfield/pattern"};
    if ((size_t)field >= CQ_COUNT_OF(names)) {
        return CQ_BAD_INPUT(error, "%d is not a cqwave_field", (int)field);
    }
    CQ_SCRATCH(scratch);
    reader from;
    CQ_TRY(open_result(&scratch, path, &from, error));
    if (field == CQWAVE_FARFIELD && !has(&from, "/farfield")) {
        return CQ_BAD_INPUT(error, "%s holds no far field; its deck needs a [farfield] section",
                            path);
    }
    hsize_t shape[] = {ANY, ANY};
    hid_t dataset;
    CQ_TRY(open_dataset(&from, names[field], 2, shape, &dataset));
    if (shape[1] == 0) {
        return CQ_BAD_INPUT(error, "%s holds no probes; its deck needs a [probes] section", path);
    }
    CQ_TRY(cq_signals_create(shape[0], shape[1], signals, error));
    CQ_TRY(read_dataset(&from, "/time", CQ_REAL, 1, shape, (*signals)->times));
    return read_dataset(&from, names[field], CQ_REAL, 2, shape, (*signals)->values);
}
