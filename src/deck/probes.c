/* The section [probes]. */
#include "deck/places.h"
#include "deck/probe_columns.h"
#include "problem/flush.h"

typedef struct probe_list {
    cq_vec *points;
    size_t count, capacity;
    uint64_t hash; /* of what was written, wherever a probe is then put */
} probe_list;

static cq_status make_room(const cq_reader *in, cq_key_place place, size_t more, probe_list *probes,
                           cq_error *error) {
    if (probes->count + more > CQ_LARGEST_COUNT) {
        cq_error_set(error, "this makes %zu probes, beyond the limit of %d", probes->count + more,
                     CQ_LARGEST_COUNT);
        return cq_blame(in, place, CQWAVE_BAD_INPUT, error);
    }
    CQ_RESERVE(in->pool, probes->points, probes->capacity, probes->count + more, error);
    return CQWAVE_OK;
}

/* Returns whether it had to be moved onto a wall. */
static bool add_probe(const cq_reader *in, cq_vec point, cq_vec rounding, probe_list *probes) {
    cq_vec *probe = &probes->points[probes->count++];
    *probe = point;
    return cq_make_flush(&in->problem->scene, rounding, probe);
}

/* A probe that was moved needs its digits to be accepted again. */
static cq_status write_entry(const cq_reader *in, cq_key_place place, const cq_list *list,
                             bool moved, cq_error *error) {
    cq_text_buffer *part = cq_resolved_part(in);
    return moved ? cq_write_digits(in->pool, part, place.key, list->count, list->texts, error)
                 : cq_write_numbers(in->pool, part, place.key, list->count, list->values, error);
}

static cq_status take_point(cq_reader *in, cq_key_place place, probe_list *probes,
                            cq_error *error) {
    const int dimension = in->problem->scene.dimension;
    cq_list list;
    CQ_TRY(cq_parse_list(in, place, cq_point_form(dimension), &list, error));
    CQ_TRY(make_room(in, place, 1, probes, error));
    const cq_vec point = cq_vec_of(list.values, dimension);
    probes->hash = cq_hash_vec(probes->hash, point);
    const bool moved = add_probe(in, point, cq_rounding_in(&list, 0, dimension), probes);
    return write_entry(in, place, &list, moved, error);
}

static cq_status take_ring(cq_reader *in, cq_key_place place, probe_list *probes, cq_error *error) {
    const int dimension = in->problem->scene.dimension;
    const cq_list_form form = dimension == 2 ? (cq_list_form){"cx, cy, radius, count", 4, 4}
                                             : (cq_list_form){"cx, cy, cz, radius, count", 5, 5};
    cq_list list;
    CQ_TRY(cq_parse_list(in, place, form, &list, error));
    const double radius = list.values[dimension];
    CQ_TRY(cq_check_positive(in, place, "the radius", radius, error));
    CQ_TRY(cq_check_count(in, place, list.values[dimension + 1], 1, CQ_LARGEST_COUNT, error));
    const size_t count = (size_t)list.values[dimension + 1];
    CQ_TRY(make_room(in, place, count, probes, error));
    const cq_vec of_center = cq_rounding_in(&list, 0, dimension);
    const double of_radius = cq_rounding_in(&list, dimension, 1).x;
    bool moved = false;
    for (size_t i = 0; i < count; i++) {
        const cq_vec out = cq_on_circle(i, count);
        const cq_vec spread = cq_scale(of_radius, (cq_vec){fabs(out.x), fabs(out.y), 0});
        moved |= add_probe(in, cq_add(cq_vec_of(list.values, dimension), cq_scale(radius, out)),
                           cq_add(of_center, spread), probes);
    }
    /* Not the points, whose last digits depend on the machine's sine. */
    probes->hash =
        cq_hash_numbers(cq_hash_text(probes->hash, cq_span_of("ring")), list.count, list.values);
    return write_entry(in, place, &list, moved, error);
}

static cq_digits most_digits(const cq_table *table, const size_t columns[3], int dimension) {
    cq_digits most = {0};
    for (size_t row = 0; row < table->row_count; row++) {
        for (int axis = 0; axis < dimension; axis++) {
            most =
                cq_digits_most(most, 1, &table->digits[row * table->column_count + columns[axis]]);
        }
    }
    return most;
}

static cq_status add_row(const cq_reader *in, const cq_table *table, size_t row,
                         const size_t columns[3], cq_digits most, probe_list *probes,
                         cq_error *error) {
    const int dimension = in->problem->scene.dimension;
    double point[3] = {0, 0, 0};
    cq_digits digits[3] = {{0}};
    for (size_t axis = 0; axis < 3; axis++) {
        if (columns[axis] < table->column_count) {
            point[axis] = table->values[row * table->column_count + columns[axis]];
            digits[axis] = table->digits[row * table->column_count + columns[axis]];
        }
        if (fabs(point[axis]) > CQ_LARGEST_NUMBER) {
            return CQ_BAD_INPUT(error, "%g is beyond the limit of %g", point[axis],
                                CQ_LARGEST_NUMBER);
        }
    }
    if (dimension == 2 && point[2] != 0) {
        return CQ_BAD_INPUT(error, "z is %g, but must be 0 in a 2D problem", point[2]);
    }
    double rounding[3] = {0, 0, 0};
    cq_digits_rounding(most, (size_t)dimension, point, digits, rounding);
    probes->hash = cq_hash_vec(probes->hash, cq_vec_of(point, dimension));
    add_probe(in, cq_vec_of(point, dimension), cq_vec_of(rounding, dimension), probes);
    return CQWAVE_OK;
}

/* `*line` is that of the row at fault. */
static cq_status add_rows(const cq_reader *in, const cq_table *table, probe_list *probes,
                          size_t *line, cq_error *error) {
    const int dimension = in->problem->scene.dimension;
    size_t columns[3];
    *line = table->lines[0];
    CQ_TRY(cq_pick_columns(table, dimension, columns, error));
    const cq_digits most = most_digits(table, columns, dimension);
    for (size_t row = 0; row < table->row_count; row++) {
        *line = table->lines[row];
        CQ_TRY(add_row(in, table, row, columns, most, probes, error));
    }
    return CQWAVE_OK;
}

static cq_status take_file(cq_reader *in, cq_probe_group *group, probe_list *probes,
                           cq_error *error) {
    in->unhashed = true; /* the points are hashed, wherever they are written */
    CQ_TRY(cq_read_path(in, "file", &group->path, error));
    in->unhashed = false;
    cq_table table;
    CQ_TRY(
        cq_blame(in, group->place, cq_table_read(in->scratch, group->path, &table, error), error));
    CQ_TRY(make_room(in, group->place, table.row_count, probes, error));
    group->lines = table.lines;
    size_t line;
    const cq_status status = add_rows(in, &table, probes, &line, error);
    if (status != CQWAVE_OK) {
        cq_error_prefix(error, "%s:%zu", group->path, line);
        return cq_blame(in, group->place, status, error);
    }
    const char *doubt = cq_doubt_columns(&table, in->problem->scene.dimension);
    return doubt ? cq_remark(in, group->path, doubt, error) : CQWAVE_OK;
}

cq_status cq_blame_probe(const cq_reader *in, size_t index, cq_error *error) {
    const cq_probe_group *group = &in->probe_groups[in->probe_group_count - 1];
    while (group->first > index) {
        group--;
    }
    if (group->path) {
        cq_error_prefix(error, "%s:%zu", group->path, group->lines[index - group->first]);
    }
    return cq_blame(in, group->place, CQWAVE_BAD_INPUT, error);
}

cq_status cq_read_probes(cq_reader *in, cq_error *error) {
    probe_list probes = {.hash = cq_hash_key("point")};
    const cq_entry *file = cq_find_key(in, "file").entry;
    CQ_ALLOCATE(in->scratch, in->probe_groups, in->section->entry_count, error);
    for (cq_key_place place = {0}; cq_next_entry(in, "point, ring, file", &place);) {
        cq_probe_group *group = &in->probe_groups[in->probe_group_count++];
        *group = (cq_probe_group){.place = place, .first = probes.count};
        if (cq_entry_is(place.entry, "point")) {
            CQ_TRY(take_point(in, place, &probes, error));
        } else if (cq_entry_is(place.entry, "ring")) {
            CQ_TRY(take_ring(in, place, &probes, error));
        } else if (place.entry == file) {
            CQ_TRY(take_file(in, group, &probes, error));
        }
    }
    for (size_t i = 0; i < probes.count; i++) {
        if (cq_check_probe_place(&in->problem->scene, probes.points[i], error) != CQWAVE_OK) {
            return cq_blame_probe(in, i, error);
        }
    }
    if (probes.count > 0) {
        cq_digest(in, probes.hash);
    }
    in->problem->probe_count = probes.count;
    in->problem->probes = probes.points;
    return cq_remark_on_screen_probes(in, error);
}
