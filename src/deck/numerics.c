/* The sections [time], [space] and [parallel]: how the problem is solved. */
#include "deck/reader.h"
#include "methods/list.h"
#include "text/text.h"
#include "text/words.h"

static const double finest_tolerance = 1e-15;
static const double coarsest_tolerance = 0.1;

/* A value that stands in for one left out is hashed as though it were given. */
static cq_status read_steps(cq_reader *in, size_t *steps, cq_error *error) {
    in->problem->steps_given = cq_is_given(in, "steps");
    if (in->problem->steps_given) {
        return cq_read_count(in, "steps", CQ_NO_NUMBER, CQ_MOST_STEPS, steps, error);
    }
    *steps = in->steps;
    return cq_record_numbers(in, "steps", 1, &(double){(double)*steps}, false, error);
}

static bool asks_to_march(const cq_reader *in) {
    const cq_entry *entry = cq_find_key(in, "algorithm").entry;
    return entry && cq_word_index("marching", cq_span_trim(cq_span_of(entry->value))) == 0;
}

static cq_status read_scheme(cq_reader *in, cq_time_settings *time, cq_error *error) {
    cq_words schemes = {{0}};
    for (int i = 0; i < CQ_SCHEME_COUNT; i++) {
        cq_words_add(&schemes, cq_scheme_name((cq_scheme)i));
    }
    int scheme;
    const bool stepping = in->problem->steps_given || asks_to_march(in);
    in->unhashed = true;
    CQ_TRY(
        cq_read_word(in, "scheme", schemes.list, stepping ? CQ_BDF2 : CQ_SPECTRAL, &scheme, error));
    in->unhashed = false;
    time->scheme = (cq_scheme)scheme;
    if (time->scheme != CQ_BDF2) { /* the default of a resolved deck, which gives the steps */
        cq_digest(in, cq_hash_text(cq_hash_key("scheme"), cq_word_at(schemes.list, scheme)));
    }
    in->unhashed = time->scheme == CQ_SPECTRAL; /* its shifts are exact either way */
    CQ_TRY(cq_read_flag(in, "modified", true, &time->modified, error));
    in->unhashed = false;
    time->modified &= time->scheme != CQ_SPECTRAL;
    return CQWAVE_OK;
}

cq_status cq_read_time(cq_reader *in, cq_error *error) {
    cq_time_settings *time = &in->problem->time;
    int frequencies;
    int algorithm;
    CQ_TRY(cq_read_positive(in, "final", CQ_NO_NUMBER, &time->final, error));
    CQ_TRY(read_steps(in, &time->steps, error));
    CQ_TRY(read_scheme(in, time, error));
    CQ_TRY(cq_read_word(in, "frequencies", "needed, all", 0, &frequencies, error));
    CQ_TRY(cq_read_number(in, "tolerance", 1e-8, &time->tolerance, error));
    CQ_TRY(cq_read_word(in, "algorithm", "decoupled, marching", 0, &algorithm, error));
    in->problem->tolerance_given = cq_is_given(in, "tolerance");
    time->all_frequencies = frequencies == 1;
    time->marching = algorithm == 1;
    if (time->tolerance < finest_tolerance || time->tolerance > coarsest_tolerance) {
        return CQ_REFUSE(in, "tolerance", error, "the tolerance must be from %g to %g, not %s",
                         finest_tolerance, coarsest_tolerance,
                         cq_number_format(time->tolerance).text);
    }
    if (time->marching && time->scheme != CQ_BDF2 && time->scheme != CQ_TRAPEZOIDAL) {
        return CQ_REFUSE(in, "algorithm", error,
                         "marching needs scheme = bdf2 or trapezoidal; for %s use algorithm = "
                         "decoupled",
                         cq_scheme_name(time->scheme));
    }
    return CQWAVE_OK;
}

/* Like the sizes it is not hashed, and a run has the last word on it. */
static cq_status read_solver(cq_reader *in, cq_solver_choice *solver, cq_error *error) {
    int index;
    CQ_TRY(cq_read_word(in, "solver", "dense, compressed", 0, &index, error));
    *solver = !cq_is_given(in, "solver") ? CQ_SOLVER_OPEN : index == 1 ? CQ_COMPRESSED : CQ_DENSE;
    if (*solver == CQ_COMPRESSED && in->problem->time.marching) {
        return CQ_REFUSE(in, "solver", error,
                         "marching keeps dense weights, and cannot be compressed; use solver = "
                         "dense, or time.algorithm = decoupled");
    }
    return CQWAVE_OK;
}

static cq_status read_order(cq_reader *in, cq_space_sizes *sizes, cq_error *error) {
    cq_list list;
    CQ_TRY(cq_find_list(in, "order", (cq_list_form){"a whole number", 1, 1}, false, &list, error));
    sizes->order_given = list.count > 0;
    const double order = sizes->order_given ? list.values[0] : 0;
    if (order < 0 || order > CQ_MOST_DEGREE || order != floor(order)) {
        return CQ_REFUSE(in, "order", error,
                         "the degree of the panels must be a whole number from 0 to %d, not %s",
                         CQ_MOST_DEGREE, cq_number_format(order).text);
    }
    if (order > 0 && in->problem->scene.dimension == 3) {
        return CQ_REFUSE(in, "order", error,
                         "high-order panels are for 2D problems, and triangles have the lowest "
                         "order; leave the key out, and refine with space.panels");
    }
    sizes->order = (size_t)order;
    return CQWAVE_OK;
}

static cq_status lower_order(cq_reader *in, cq_space_sizes *sizes, cq_error *error) {
    const cq_time_settings *time = &in->problem->time;
    if (sizes->order == 0 || !cq_needs_lowest_order(time)) {
        return CQWAVE_OK;
    }
    const char *const unmodify = "time.scheme = spectral or time.modified = false";
    cq_error text;
    cq_error_set(&text,
                 "the lowest order is used instead of %zu, because %s; for high order set %s%s",
                 sizes->order,
                 time->marching ? "marching takes no other"
                                : "a modified scheme, the default with time.steps, shifts whole "
                                  "panels and needs short ones",
                 !time->marching  ? ""
                 : time->modified ? "time.algorithm = decoupled, with "
                                  : "time.algorithm = decoupled",
                 time->modified ? unmodify : "");
    sizes->order = 0;
    return cq_remark(in, "space.order", text.message, error);
}

cq_status cq_read_space(cq_reader *in, cq_error *error) {
    cq_problem *problem = in->problem;
    cq_space_sizes *sizes = &problem->sizes;
    in->unhashed = in->unwritten = true;
    CQ_TRY(cq_read_count(in, "points", 0, CQ_LARGEST_COUNT, &sizes->points, error));
    CQ_TRY(cq_read_count(in, "sources", 0, CQ_LARGEST_COUNT, &sizes->sources, error));
    CQ_TRY(cq_read_positive(in, "source_radius", 0, &sizes->source_radius, error));
    CQ_TRY(cq_read_count(in, "panels", 0, CQ_LARGEST_COUNT, &sizes->panels, error));
    CQ_TRY(read_order(in, sizes, error));
    CQ_TRY(read_solver(in, &sizes->solver, error));
    in->unwritten = false;

    cq_words names = {{0}};
    for (int i = 0; i < CQ_METHOD_COUNT; i++) {
        cq_words_add(&names, cq_methods[i]->name);
    }
    int index;
    const cq_method_index fallback = in->method ? *in->method : cq_default_method(problem);
    CQ_TRY(cq_read_word(in, "method", names.list, (int)fallback, &index, error));
    problem->method_open =
        !in->method && !cq_is_given(in, "method") && cq_default_may_yield(problem);
    problem->method = cq_methods[index];
    in->unhashed = false;
    /* Its default depends on the shapes, so the method is always hashed. */
    cq_digest(in, cq_hash_text(cq_hash_key("method"), cq_span_of(problem->method->name)));

    const char *key = "method";
    const cq_status status = problem->method->admit(&problem->scene, sizes, &key, error);
    CQ_TRY(cq_blame(in, cq_find_key(in, key), status, error));
    return lower_order(in, sizes, error);
}

cq_status cq_read_parallel(cq_reader *in, cq_error *error) {
    size_t group_size;
    size_t transform_ranks;
    in->unhashed = in->unwritten = true;
    CQ_TRY(cq_read_count(in, "group_size", 0, CQ_LARGEST_COUNT, &group_size, error));
    CQ_TRY(cq_read_count(in, "transform_ranks", 1, CQ_LARGEST_COUNT, &transform_ranks, error));
    in->unhashed = in->unwritten = false;
    in->problem->group_size = (int)group_size;
    in->problem->transform_ranks = (int)transform_ranks;
    return CQWAVE_OK;
}
