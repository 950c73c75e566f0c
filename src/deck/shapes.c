/* The shape and placement of an obstacle. */
#include "deck/reader.h"
#include "geometry/curves/curves.h"
#include "geometry/files/mesh_file.h"
#include "geometry/surfaces/surfaces.h"

static cq_obstacle *current_obstacle(const cq_reader *in) {
    return &in->problem->scene.obstacles[in->problem->scene.obstacle_count];
}

static cq_status read_scale(cq_reader *in, int dimension, cq_vec *scale, cq_error *error) {
    const cq_list_form form = {"one factor, or one per axis", 1, (size_t)dimension};
    cq_list list;
    CQ_TRY(cq_find_list(in, "scale", form, false, &list, error));
    if (list.count > 1 && list.count < form.most) {
        return CQ_REFUSE(in, "scale", error, "write %s, with no decimal commas", form.text);
    }
    double factors[3] = {1, 1, 1};
    for (size_t axis = 0; axis < form.most && list.count > 0; axis++) {
        factors[axis] = list.values[axis % list.count];
        if (fabs(factors[axis]) < CQ_SMALLEST_NUMBER) {
            return CQ_REFUSE(in, "scale", error, "a factor cannot be 0%s",
                             list.doubtful ? "; write a decimal comma as a point" : "");
        }
    }
    *scale = cq_vec_of(factors, 3);
    return cq_record_numbers(in, "scale", form.most, factors,
                             scale->x == 1 && scale->y == 1 && scale->z == 1, error);
}

static cq_status read_rotation(cq_reader *in, int dimension, cq_vec *degrees, cq_error *error) {
    const cq_list_form form =
        dimension == 2
            ? (cq_list_form){"an angle in degrees", 1, 1}
            : (cq_list_form){"an angle in degrees about z, or three about x, y, z", 1, 3};
    cq_list list;
    CQ_TRY(cq_find_list(in, "rotate", form, false, &list, error));
    if (list.count == 2) {
        return CQ_REFUSE(in, "rotate", error, "write %s, with no decimal commas", form.text);
    }
    double angles[3] = {0, 0, 0};
    for (size_t i = 0; i < list.count; i++) {
        angles[3 - list.count + i] = list.values[i];
    }
    *degrees = cq_vec_of(angles, 3);
    return cq_record_numbers(in, "rotate", form.most, angles + 3 - form.most,
                             degrees->x == 0 && degrees->y == 0 && degrees->z == 0, error);
}

/* The first obstacle settles the dimension. */
static cq_status read_placement(cq_reader *in, int dimension, cq_placement *placement,
                                cq_error *error) {
    cq_scene *scene = &in->problem->scene;
    if (scene->obstacle_count > 0 && scene->dimension != dimension) {
        return CQ_REFUSE(in, "shape", error,
                         "this shape is %dD, but '%s' is %dD; all obstacles must have the same "
                         "dimension",
                         dimension, cq_excerpt_of_text(scene->obstacles[0].name).text,
                         scene->dimension);
    }
    scene->dimension = dimension;
    CQ_TRY(read_scale(in, dimension, &placement->scale, error));
    CQ_TRY(read_rotation(in, dimension, &placement->degrees, error));
    return cq_read_point(in, "translate", dimension, &placement->translation, error);
}

static cq_status read_semi_axes(cq_reader *in, int dimension, double *axes, cq_error *error) {
    const size_t count = (size_t)dimension;
    const cq_list_form form = {dimension == 2 ? "two lengths" : "three lengths", count, count};
    cq_list list;
    CQ_TRY(cq_find_list(in, "semi_axes", form, true, &list, error));
    for (size_t i = 0; i < list.count; i++) {
        axes[i] = list.values[i];
        CQ_TRY(cq_check_positive(in, cq_find_key(in, "semi_axes"), "each length", axes[i], error));
    }
    return cq_record_numbers(in, "semi_axes", count, axes, false, error);
}

static cq_status read_quadric(cq_reader *in, int dimension, bool round, cq_error *error) {
    cq_vec center;
    double axes[3] = {0, 0, 0};
    CQ_TRY(cq_read_point(in, "center", dimension, &center, error));
    if (round) {
        CQ_TRY(cq_read_positive(in, "radius", CQ_NO_NUMBER, &axes[0], error));
        axes[1] = axes[2] = axes[0];
    } else {
        CQ_TRY(read_semi_axes(in, dimension, axes, error));
    }
    cq_placement placement;
    CQ_TRY(read_placement(in, dimension, &placement, error));
    const cq_status status = (dimension == 2 ? cq_ellipse_create : cq_ellipsoid_create)(
        in->pool, center, cq_vec_of(axes, dimension), &placement, &current_obstacle(in)->shape,
        error);
    return cq_blame(in, cq_find_key(in, round ? "radius" : "semi_axes"), status, error);
}

static cq_status read_circle(cq_reader *in, cq_error *error) {
    return read_quadric(in, 2, true, error);
}

static cq_status read_ellipse(cq_reader *in, cq_error *error) {
    return read_quadric(in, 2, false, error);
}

static cq_status read_sphere(cq_reader *in, cq_error *error) {
    return read_quadric(in, 3, true, error);
}

static cq_status read_ellipsoid(cq_reader *in, cq_error *error) {
    return read_quadric(in, 3, false, error);
}

/* Which of the two a refused curve is blamed on. */
static bool is_finite_and_periodic(cq_expression *coordinate) {
    double size = 0;
    for (int i = 0; i < 64; i++) {
        size += fabs(cq_expression_value(coordinate, 0.1 * i)) / 64;
    }
    const double gap =
        cq_expression_value(coordinate, 2 * M_PI) - cq_expression_value(coordinate, 0);
    return isfinite(size) && fabs(gap) <= 1e-12 * size;
}

static cq_status read_curve(cq_reader *in, cq_error *error) {
    cq_expression *x;
    cq_expression *y;
    cq_placement placement;
    CQ_TRY(cq_read_expression(in, "x", &x, error));
    CQ_TRY(cq_read_expression(in, "y", &y, error));
    CQ_TRY(read_placement(in, 2, &placement, error));
    const char *culprit = is_finite_and_periodic(y) ? "x" : "y";
    return cq_blame(
        in, cq_find_key(in, culprit),
        cq_curve_create(in->pool, x, y, &placement, &current_obstacle(in)->shape, error), error);
}

/* The entry number `index` of those with any of `keys`. */
static cq_key_place nth_entry(const cq_reader *in, const char *keys, size_t index) {
    cq_key_place place = {.section = in->section};
    for (size_t i = 0; i <= index && cq_next_entry(in, keys, &place);) {
        i++;
    }
    return place;
}

static cq_status take_piece(cq_reader *in, cq_key_place place, cq_path_piece *piece, uint64_t *hash,
                            cq_error *error) {
    const cq_list_form arc = {"cx, cy, radius, from, to", 5, 5};
    const cq_list_form line = {"x0, y0, x1, y1", 4, 4};
    piece->is_arc = cq_entry_is(place.entry, "arc");
    cq_list list;
    CQ_TRY(cq_take_list(in, place, piece->is_arc ? arc : line, &list, error));
    *hash = cq_hash_numbers(cq_hash_text(*hash, cq_span_of(place.key)), list.count, list.values);
    if (!piece->is_arc) {
        piece->start = cq_vec_of(list.values, 2);
        piece->end = cq_vec_of(list.values + 2, 2);
        return CQWAVE_OK;
    }
    piece->center = cq_vec_of(list.values, 2);
    piece->radius = list.values[2];
    piece->from_degrees = list.values[3];
    piece->to_degrees = list.values[4];
    return cq_check_positive(in, place, "the radius", piece->radius, error);
}

static cq_status read_path(cq_reader *in, cq_error *error) {
    cq_path_piece *pieces;
    CQ_ALLOCATE(in->pool, pieces, in->section->entry_count, error);
    size_t count = 0;
    uint64_t hash = cq_hash_key("pieces");
    for (cq_key_place place = {0}; cq_next_entry(in, "arc, line", &place);) {
        CQ_TRY(take_piece(in, place, &pieces[count++], &hash, error));
    }
    if (count == 0) {
        return CQ_REFUSE(in, "shape", error, "a path needs at least one arc or line");
    }
    cq_digest(in, hash);
    cq_placement placement;
    CQ_TRY(read_placement(in, 2, &placement, error));
    size_t culprit = 0;
    const cq_status status = cq_path_create(in->pool, count, pieces, &placement,
                                            &current_obstacle(in)->shape, &culprit, error);
    return cq_blame(in, nth_entry(in, "arc, line", culprit), status, error);
}

static cq_status read_vertices(cq_reader *in, cq_error *error) {
    cq_vec *vertices;
    CQ_ALLOCATE(in->pool, vertices, in->section->entry_count, error);
    size_t count = 0;
    uint64_t hash = cq_hash_key("vertex");
    for (cq_key_place place = {0}; cq_next_entry(in, "vertex", &place); count++) {
        cq_list list;
        CQ_TRY(cq_take_list(in, place, cq_point_form(2), &list, error));
        vertices[count] = cq_vec_of(list.values, 2);
        hash = cq_hash_vec(hash, vertices[count]);
    }
    if (count < 3) {
        return CQ_REFUSE(in, count ? "vertex" : "shape", error,
                         "a polygon needs a file, or at least three vertex lines");
    }
    cq_digest(in, hash);
    cq_placement placement;
    CQ_TRY(read_placement(in, 2, &placement, error));
    size_t culprit = 0;
    const cq_status status = cq_polygon_create(in->pool, count, vertices, &placement,
                                               &current_obstacle(in)->shape, &culprit, error);
    return cq_blame(in, nth_entry(in, "vertex", culprit), status, error);
}

static cq_status read_polygon(cq_reader *in, cq_error *error) {
    if (!cq_is_given(in, "file")) {
        return read_vertices(in, error);
    }
    if (cq_is_given(in, "vertex")) {
        return CQ_REFUSE(in, "file", error, "give either a file or vertex lines, not both");
    }
    const char *path;
    cq_placement placement;
    CQ_TRY(cq_read_path(in, "file", &path, error));
    CQ_TRY(read_placement(in, 2, &placement, error));
    return cq_blame(
        in, cq_find_key(in, "file"),
        cq_polygon_read(in->pool, path, &placement, &current_obstacle(in)->shape, error), error);
}

static cq_status warn_of_flaws(cq_reader *in, const char *path, const cq_mesh *mesh,
                               cq_error *error) {
    const cq_shape *shape = current_obstacle(in)->shape;
    cq_error note;
    if (mesh->collapsed > 0) {
        cq_error_set(&note, "dropped %zu collapsed %s%s of zero %s", mesh->collapsed,
                     mesh->dimension == 2 ? "segment" : "facet", mesh->collapsed > 1 ? "s" : "",
                     mesh->dimension == 2 ? "length" : "area");
        CQ_TRY(cq_remark(in, path, note.message, error));
    }
    cq_vec where;
    if (mesh->dimension == 3 && cq_triangle_mesh_crosses_itself(shape, &where)) {
        cq_error_set(&note,
                     "the mesh crosses itself at %s, so the result may be wrong; unite its "
                     "parts or repair it in a mesh editor",
                     cq_point_describe(shape, where).text);
        CQ_TRY(cq_remark(in, path, note.message, error));
    }
    return CQWAVE_OK;
}

/* The two readings of a file with false walls are different problems, with their own fingerprints.
 */
static cq_status choose_reading(cq_reader *in, const char *path, const cq_mesh **mesh,
                                cq_error *error) {
    if (!(*mesh)->with_false_walls) {
        return CQWAVE_OK;
    }
    if (!in->keeps_false_walls) {
        in->lost_false_walls = true;
        cq_digest(in, cq_hash_key("lost_false_walls"));
        return CQWAVE_OK;
    }
    *mesh = (*mesh)->with_false_walls;
    return cq_remark(in, path,
                     "the stored densities were solved with false walls inside this mesh, so the "
                     "result may be wrong; run the deck afresh",
                     error);
}

static cq_status read_mesh(cq_reader *in, cq_error *error) {
    const cq_key_place place = cq_find_key(in, "file");
    const char *path;
    cq_mesh *read;
    cq_placement placement;
    CQ_ALLOCATE(in->pool, read, 1, error);
    CQ_TRY(cq_read_path(in, "file", &path, error));
    CQ_TRY(cq_blame(in, place, cq_mesh_read(in->pool, path, read, error), error));
    const cq_mesh *mesh = read;
    CQ_TRY(choose_reading(in, path, &mesh, error));
    CQ_TRY(read_placement(in, mesh->dimension, &placement, error));
    const cq_status status = (mesh->dimension == 2 ? cq_line_mesh_create : cq_triangle_mesh_create)(
        in->pool, mesh, &placement, &current_obstacle(in)->shape, error);
    if (status == CQWAVE_BAD_INPUT) {
        cq_error_prefix(error, "%s", path);
    }
    CQ_TRY(cq_blame(in, place, status, error));
    return warn_of_flaws(in, path, mesh, error);
}

static const cq_variant shapes[] = {
    {"circle", "center, radius", read_circle},
    {"ellipse", "center, semi_axes", read_ellipse},
    {"curve", "x, y", read_curve},
    {"path", "arc, line", read_path},
    {"polygon", "vertex, file", read_polygon},
    {"sphere", "center, radius", read_sphere},
    {"ellipsoid", "center, semi_axes", read_ellipsoid},
    {"mesh", "file", read_mesh},
};

cq_status cq_read_shape(cq_reader *in, cq_error *error) {
    return cq_read_variant(in, "shape", CQ_COUNT_OF(shapes), shapes, error);
}
