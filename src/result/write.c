/* The layout of a result; docs/result.md describes it for users. */
#include "problem/degrees.h"
#include "result/pictures.h"

enum { SNAPSHOTS, SURFACE, PICTURE_COUNT };

static cq_status store_identity(cq_store *store, const cq_result *result) {
    const cq_problem *problem = result->discrete->problem;
    const cq_attribute attributes[] = {
        cq_integer_attribute("format_version", CQ_RESULT_FORMAT),
        cq_text_attribute("program_version", CQ_VERSION),
        cq_text_attribute("deck", result->deck),
        {"physics_fingerprint", CQ_UNSIGNED, {.unsigned_integer = problem->physics_fingerprint}},
        {"receivers_fingerprint",
         CQ_UNSIGNED,
         {.unsigned_integer = problem->receivers_fingerprint}},
    };
    return cq_store_attributes(store, "/", CQ_COUNT_OF(attributes), attributes);
}

static cq_status store_mark(cq_store *store, cq_data_mark mark) {
    const cq_attribute attributes[] = {
        cq_count_attribute("callback_nodes", mark.node_count),
        cq_real_attribute("callback_until", mark.until),
        cq_real_attribute("callback_sum", mark.sum),
        cq_real_attribute("callback_norm", mark.norm),
    };
    const size_t count = mark.node_count > 0 ? CQ_COUNT_OF(attributes) : 1;
    return mark.known ? cq_store_attributes(store, "/", count, attributes) : CQWAVE_OK;
}

static cq_status store_times(cq_store *store, const cq_time_settings *time) {
    CQ_SCRATCH(scratch);
    const cq_share own = cq_share_of(time->steps + 1, store->ranks, store->rank);
    double *times;
    CQ_STORE_ALLOCATE(store, &scratch, times, own.count);
    for (size_t i = 0; i < own.count; i++) {
        const size_t step = own.first + i;
        times[i] =
            step == time->steps ? time->final : time->final * (double)step / (double)time->steps;
    }
    return cq_store_rows(store, (cq_array){"/time", CQ_REAL, 1, {time->steps + 1}}, own, times);
}

static cq_status store_receivers(cq_store *store, const cq_result *result) {
    const cq_problem *problem = result->discrete->problem;
    const size_t times = problem->time.steps + 1, probes = problem->probe_count;
    const int dimension = problem->scene.dimension;
    const cq_own_signals *at = &result->probes;
    CQ_TRY(cq_store_points(store, "/probes/points", probes, dimension, problem->probes));
    CQ_TRY(cq_store_signals(store, "/probes/scattered", times, probes, at->share, at->scattered,
                            NULL));
    CQ_TRY(
        cq_store_signals(store, "/probes/incident", times, probes, at->share, at->incident, NULL));
    CQ_TRY(cq_store_signals(store, "/probes/total", times, probes, at->share, at->scattered,
                            at->incident));
    if (problem->direction_count == 0) {
        return CQWAVE_OK;
    }
    CQ_TRY(cq_store_points(store, "/farfield/directions", problem->direction_count, dimension,
                           problem->directions));
    return cq_store_signals(store, "/farfield/pattern", times, problem->direction_count,
                            result->farfield.share, result->farfield.scattered, NULL);
}

static cq_status store_density(cq_store *store, const cq_result *result) {
    const cq_density_layout *layout = &result->discrete->plan.layout;
    const cq_basis *basis = result->discrete->equation->basis;
    const size_t solves = layout->solve_count;
    const cq_attribute attributes[] = {
        cq_integer_attribute("first_step", layout->first_step),
        cq_integer_attribute("last_step", layout->last_step),
        cq_count_attribute("period", layout->period),
        cq_real_attribute("log_radius", layout->log_radius),
    };
    CQ_TRY(cq_store_attributes(store, "/density", CQ_COUNT_OF(attributes), attributes));
    CQ_TRY(cq_store_whole(store, (cq_array){"/density/indices", CQ_UNSIGNED, 1, {solves}},
                          layout->indices));
    CQ_TRY(cq_store_whole(store, (cq_array){"/density/stages", CQ_UNSIGNED, 1, {solves}},
                          layout->stages));
    if (layout->accuracies) {
        CQ_TRY(cq_store_whole(store, (cq_array){"/density/accuracies", CQ_REAL, 1, {solves}},
                              layout->accuracies));
    }
    CQ_TRY(cq_store_first_points(store, "/density/places", 3, basis->means));
    const cq_deal *deal = &result->densities->deal;
    return cq_store_listed_rows(
        store, (cq_array){"/density/values", CQ_COMPLEX, 2, {solves, basis->count}},
        deal->own_count, deal->own_solves, result->densities->values);
}

const char *cq_phase_name(cqwave_phase phase) {
    static const char *const names[CQWAVE_PHASE_COUNT] = {"plan",      "transform",  "assemble",
                                                          "solve",     "checkpoint", "wait",
                                                          "receivers", "invert",     "write"};
    return (unsigned)phase < CQWAVE_PHASE_COUNT ? names[phase] : NULL;
}

static cq_status store_report(cq_store *store, const cqwave_report *report,
                              const cq_result *result) {
    const cq_verdict verdict = result->verdict;
    const cqwave_sizes *sizes = &report->sizes;
    const cq_attribute attributes[] = {
        cq_text_attribute("method", sizes->method),
        cq_text_attribute("solver", cq_solver_name(result->discrete->choice.sizes.solver)),
        cq_integer_attribute("exact_delays", result->discrete->plan.layout.exact_delays),
        cq_real_attribute("reach", result->discrete->plan.layout.reach),
        cq_count_attribute("rows", sizes->rows),
        cq_count_attribute("unknowns", sizes->unknowns),
        cq_integer_attribute("order",
                             cq_degrees_of(result->discrete->choice.sizes.high_order).highest),
        cq_real_attribute("source_radius", sizes->source_radius),
        cq_integer_attribute("sizes_chosen", sizes->chosen),
        cq_count_attribute("steps", sizes->steps),
        cq_count_attribute("solves", sizes->solves),
        cq_count_attribute("solves_resumed", report->solves_resumed),
        cq_count_attribute("solves_regularised", report->solves_regularised),
        cq_integer_attribute("ranks", sizes->ranks),
        cq_integer_attribute("groups", sizes->groups),
        cq_integer_attribute("group_size", sizes->group_size),
        cq_real_attribute("incident_peak", report->incident_peak),
        cq_real_attribute("reference_level", verdict.reference_level),
        cq_real_attribute("error_estimate", report->error_estimate),
        cq_text_attribute("accuracy_limit", verdict.limit),
        cq_real_attribute("boundary_residual", report->boundary_residual),
        cq_text_attribute("instruction_set", report->instruction_set),
        cq_real_attribute("peak_memory", report->peak_memory),
        cq_real_attribute("seconds_total", report->total_seconds),
    };
    CQ_TRY(cq_store_attributes(store, "/run", CQ_COUNT_OF(attributes), attributes));
    for (cqwave_phase phase = 0; phase < CQWAVE_PHASE_COUNT; phase++) {
        char name[64];
        snprintf(name, sizeof name, "seconds_%s", cq_phase_name(phase));
        const cq_attribute seconds = cq_real_attribute(name, report->seconds[phase]);
        CQ_TRY(cq_store_attributes(store, "/run", 1, &seconds));
    }
    return cq_store_lines(store, "/run", "warnings", report->warning_count, report->warnings);
}

/* Nothing is renamed until everything is written, and the result goes last: where it stands, its
 * XDMF files do too. */
static cq_status publish(cq_partial_file *result, const cq_picture *pictures, cq_error *error) {
    static const char *const suffixes[] = {[SNAPSHOTS] = ".xdmf", [SURFACE] = ".surface.xdmf"};
    CQ_SCRATCH(scratch);
    cq_partial_file *partials[PICTURE_COUNT] = {NULL};
    for (size_t i = 0; i < PICTURE_COUNT; i++) {
        if (pictures[i].cells.shape[0] > 0) {
            CQ_TRY(cq_xdmf_write_partial(&scratch, result->target, suffixes[i], &pictures[i],
                                         &partials[i], error));
        }
    }
    for (size_t i = 0; i < PICTURE_COUNT; i++) {
        if (partials[i]) {
            CQ_TRY(cq_partial_commit(partials[i], error));
        } else {
            cq_xdmf_remove(result->target, suffixes[i]);
        }
    }
    return cq_partial_commit(result, error);
}

cq_status cq_result_write(MPI_Comm comm, const char *path, const cq_result *result,
                          const cqwave_report *(*finish)(void *context), void *context,
                          cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_store *store;
    cq_picture pictures[PICTURE_COUNT] = {0};
    CQ_TRY(cq_store_open(&scratch, comm, path, &store, error));
    CQ_TRY(store_identity(store, result));
    CQ_TRY(store_mark(store, result->mark));
    CQ_TRY(store_times(store, &result->discrete->problem->time));
    CQ_TRY(store_receivers(store, result));
    CQ_TRY(cq_store_snapshots(store, result, &pictures[SNAPSHOTS]));
    CQ_TRY(cq_store_geometry(store, result, &pictures[SURFACE]));
    if (result->discrete->problem->store_density) {
        CQ_TRY(store_density(store, result));
    }
    CQ_TRY(store_report(store, finish(context), result));
    CQ_TRY(cq_store_close(store));
    return cq_agree(comm, store->rank == 0 ? publish(store->partial, pictures, error) : CQWAVE_OK,
                    error);
}
