/* The sections [snapshots], [farfield] and [output]. */
#include "deck/places.h"
#include "text/text.h"
#include "text/words.h"

enum { DEFAULT_RESOLUTION = 200, FINEST_RESOLUTION = 100000 };

/* The plane where one coordinate is `offset`. */
typedef struct cut {
    int axis;
    double offset;
} cut;

static cq_status parse_plane(cq_pool *pool, cq_span text, cut *plane, cq_error *error) {
    cq_span word = {text.start, text.start};
    while (word.end < text.end && cq_is_letter(*word.end)) {
        word.end++;
    }
    const int index = cq_word_index("x, y, z, yz, xz, xy", word);
    if (index < 0) {
        return CQ_BAD_INPUT(error,
                            "'%s' is no plane; write an axis and its value, as in z = 0.5, "
                            "or one of xy, xz, yz",
                            cq_excerpt_of(text).text);
    }
    plane->axis = index % 3;
    cq_span rest = cq_span_trim((cq_span){word.end, text.end});
    if (rest.start < rest.end) {
        rest.start += *rest.start == '=' || *rest.start == ',';
        cq_list list;
        CQ_TRY(cq_list_parse(pool, rest, (cq_list_form){"one offset after the axis", 1, 1}, &list,
                             error));
        plane->offset = list.values[0];
    }
    return CQWAVE_OK;
}

static cq_status read_plane(cq_reader *in, cut *plane, cq_error *error) {
    cq_key_place place;
    CQ_TRY(cq_find_once(in, "plane", NULL, &place, error));
    *plane = (cut){.axis = 2};
    if (in->problem->scene.dimension == 2) {
        return place.entry ? CQ_REFUSE(in, "plane", error, "a 2D problem takes no plane; delete it")
                           : CQWAVE_OK;
    }
    if (place.entry) {
        const cq_span text = cq_span_trim(cq_span_of(place.entry->value));
        CQ_TRY(cq_blame(in, place, parse_plane(in->scratch, text, plane, error), error));
    }
    const char *text;
    CQ_TRY(cq_format(in->scratch, &text, error, "%c %s", "xyz"[plane->axis],
                     cq_number_format(plane->offset).text));
    return cq_record_text(in, "plane", cq_span_of(text), plane->axis == 2 && plane->offset == 0,
                          error);
}

static cq_vec in_space(int normal_axis, double across, double up, double offset) {
    return normal_axis == 0   ? (cq_vec){offset, across, up}
           : normal_axis == 1 ? (cq_vec){across, offset, up}
                              : (cq_vec){across, up, offset};
}

static cq_status read_resolution(cq_reader *in, cq_snapshot_grid *grid, cq_error *error) {
    const cq_key_place doubtful_comma = in->doubtful_comma;
    cq_list list;
    CQ_TRY(cq_find_list(in, "resolution", (cq_list_form){"one or two counts", 1, 2}, false, &list,
                        error));
    in->doubtful_comma = doubtful_comma; /* counts have no decimals */
    double counts[2] = {DEFAULT_RESOLUTION, DEFAULT_RESOLUTION};
    for (size_t i = 0; i < 2 && list.count > 0; i++) {
        counts[i] = list.values[i % list.count];
        CQ_TRY(cq_check_count(in, cq_find_key(in, "resolution"), counts[i], 2, FINEST_RESOLUTION,
                              error));
    }
    grid->column_count = (size_t)counts[0];
    grid->row_count = (size_t)counts[1];
    return cq_record_numbers(in, "resolution", 2, counts,
                             counts[0] == DEFAULT_RESOLUTION && counts[1] == DEFAULT_RESOLUTION,
                             error);
}

static cq_status read_times(cq_reader *in, cq_snapshot_grid *grid, cq_error *error) {
    const double final = in->problem->time.final;
    cq_list list;
    CQ_TRY(cq_find_list(in, "times", (cq_list_form){"a list of times", 1, SIZE_MAX}, true, &list,
                        error));
    double *times;
    CQ_ALLOCATE(in->pool, times, list.count, error);
    for (size_t i = 0; i < list.count; i++) {
        /* A script that adds up steps may pass the end by rounding. */
        if (list.values[i] < 0 || list.values[i] > final * (1 + 1e-12)) {
            return CQ_REFUSE(in, "times", error,
                             "%s is outside the run; give times from 0 to final = %s",
                             cq_number_format(list.values[i]).text, cq_number_format(final).text);
        }
        times[i] = fmin(list.values[i], final);
    }
    grid->time_count = list.count;
    grid->times = times;
    return cq_record_numbers(in, "times", list.count, times, false, error);
}

cq_status cq_read_snapshots(cq_reader *in, cq_error *error) {
    cq_snapshot_grid *grid = &in->problem->snapshots;
    cq_list list;
    CQ_TRY(cq_find_list(in, "box", (cq_list_form){"xmin, xmax, ymin, ymax", 4, 4}, true, &list,
                        error));
    const double *box = list.values;
    if (box[0] >= box[1] || box[2] >= box[3]) {
        return CQ_REFUSE(in, "box", error,
                         "the box is empty; write xmin, xmax, ymin, ymax, each min below its max");
    }
    CQ_TRY(cq_record_numbers(in, "box", 4, box, false, error));
    cut plane;
    CQ_TRY(read_plane(in, &plane, error));
    CQ_TRY(read_resolution(in, grid, error));
    grid->origin = in_space(plane.axis, box[0], box[2], plane.offset);
    grid->column_step =
        in_space(plane.axis, (box[1] - box[0]) / (double)(grid->column_count - 1), 0, 0);
    grid->row_step = in_space(plane.axis, 0, (box[3] - box[2]) / (double)(grid->row_count - 1), 0);
    return read_times(in, grid, error);
}

static cq_vec on_fibonacci_sphere(size_t index, size_t count) {
    const double golden_angle = M_PI * (3 - sqrt(5));
    const double z = 1 - (2 * (double)index + 1) / (double)count;
    const double angle = golden_angle * (double)index;
    return (cq_vec){sqrt(1 - z * z) * cos(angle), sqrt(1 - z * z) * sin(angle), z};
}

/* Above a ground they cover the upper half, in 2D from horizon to horizon. */
static cq_vec spread_direction(const cq_scene *scene, size_t index, size_t count) {
    if (scene->dimension == 3) {
        return on_fibonacci_sphere(index, scene->ground ? 2 * count : count);
    }
    if (!scene->ground) {
        return cq_on_circle(index, count);
    }
    return count == 1 ? (cq_vec){0, 1, 0} : cq_on_circle(index, 2 * (count - 1));
}

cq_status cq_read_farfield(cq_reader *in, cq_error *error) {
    cq_problem *problem = in->problem;
    if (problem->scene.interior) {
        return CQ_REFUSE(in, NULL, error,
                         "an interior problem has no far field; delete this section, or set "
                         "problem.side = exterior");
    }
    size_t spread = 0;
    if (cq_is_given(in, "count")) {
        CQ_TRY(cq_read_count(in, "count", CQ_NO_NUMBER, CQ_LARGEST_COUNT, &spread, error));
    }
    cq_vec *directions;
    CQ_ALLOCATE(in->pool, directions, in->section->entry_count + spread, error);
    size_t count = 0;
    uint64_t hash = cq_hash_key("direction");
    for (cq_key_place place = {0}; cq_next_entry(in, "direction", &place); count++) {
        CQ_TRY(cq_take_direction(in, place, &directions[count], error));
        if (cq_leaves_ground_plane(&problem->scene, directions[count], -1)) {
            cq_error_set(error, "the direction points below the ground, where there is no field; "
                                "give one that is level or points up");
            return cq_blame(in, place, CQWAVE_BAD_INPUT, error);
        }
        hash = cq_hash_vec(hash, directions[count]);
    }
    if (count > 0) {
        cq_digest(in, hash);
    }
    for (size_t i = 0; i < spread; i++) {
        directions[count++] = spread_direction(&problem->scene, i, spread);
    }
    problem->direction_count = count;
    problem->directions = directions;
    return CQWAVE_OK;
}

cq_status cq_read_output(cq_reader *in, cq_error *error) {
    return cq_read_flag(in, "density", false, &in->problem->store_density, error);
}
