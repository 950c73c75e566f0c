#include "geometry/surfaces/ellipsoid_mesh.h"

#include "geometry/files/draft.h"
#include "geometry/surfaces/remesh.h"
#include "geometry/surfaces/zone_mesh.h"

enum { ICOSAHEDRON_CORNERS = 12, ARC_STEPS = 512 };

/* In radians: smooth enough that a flip does not cut into a rim. */
static const double SMOOTH_BEND = 0.5;

/* Ratios of semi-axes, off the round numbers that decks hold so that rounding decides nothing. Up
 * to the first a stretched icosahedron is even enough; beyond the second the body is a rod. */
static const double NEARLY_ROUND = 1.13;
static const double ELONGATED = 1.37;

static cq_vec icosahedron_corner(int index) {
    const double values[3] = {0, index & 1 ? -1 : 1, (index & 2 ? -1 : 1) * (1 + sqrt(5)) / 2};
    const int turn = index / 4;
    return (cq_vec){values[turn], values[(turn + 1) % 3], values[(turn + 2) % 3]};
}

/* Weighting the corners by sines spaces the points evenly along the arcs between them. */
static cq_status add_face_point(cq_mesh_draft *draft, const cq_triangle *face, size_t parts,
                                size_t i, size_t j, cq_error *error) {
    const size_t steps[3] = {parts - i - j, i, j};
    cq_vec point = {0, 0, 0};
    for (int k = 0; k < 3; k++) {
        point = cq_add(point,
                       cq_scale(sin(atan(2) * (double)steps[k] / (double)parts), face->corners[k]));
    }
    return cq_mesh_draft_add_vertex(draft, cq_unit(point), error);
}

static cq_status add_face(cq_mesh_draft *draft, const cq_triangle *face, size_t parts,
                          cq_error *error) {
    for (size_t i = 0; i <= parts; i++) {
        const size_t row_length = parts - i + 1;
        for (size_t j = 0; j < row_length; j++) {
            const size_t own = draft->vertex_count;
            const size_t next_row = own + row_length;
            CQ_TRY(add_face_point(draft, face, parts, i, j, error));
            if (j + 1 < row_length) {
                CQ_TRY(
                    cq_mesh_draft_add_face(draft, 3, (size_t[]){own, own + 1, next_row}, 0, error));
            }
            if (j + 2 < row_length) {
                CQ_TRY(cq_mesh_draft_add_face(draft, 3, (size_t[]){own + 1, next_row + 1, next_row},
                                              0, error));
            }
        }
    }
    return CQWAVE_OK;
}

/* In 20 parts^2 triangles. */
static cq_status geodesic_mesh(cq_pool *pool, size_t parts, cq_mesh *mesh, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_mesh_draft draft = {.pool = &scratch};
    for (int a = 0; a < ICOSAHEDRON_CORNERS; a++) {
        for (int b = 0; b < a; b++) {
            for (int c = 0; c < b; c++) {
                const cq_triangle face = {
                    {icosahedron_corner(a), icosahedron_corner(b), icosahedron_corner(c)}};
                if (cq_triangle_diameter(&face) < 2.5) { /* neighbours are 2 apart */
                    CQ_TRY(add_face(&draft, &face, parts, error));
                }
            }
        }
    }
    CQ_TRY(cq_mesh_draft_finish(pool, &draft, mesh, error));
    for (size_t t = 0; t < mesh->element_count; t++) {
        mesh->marks[t].reversed =
            cq_dot(cq_mesh_normal(mesh, t), mesh->vertices[mesh->elements[3 * t]]) < 0;
    }
    return CQWAVE_OK;
}

/* Arc lengths along (a cos t, b sin t), for t from 0 to pi. */
typedef struct half_ellipse {
    double lengths[ARC_STEPS + 1];
} half_ellipse;

static void measure_arcs(double a, double b, half_ellipse *arcs) {
    arcs->lengths[0] = 0;
    for (int i = 0; i < ARC_STEPS; i++) {
        const double t = M_PI * (i + 0.5) / ARC_STEPS;
        arcs->lengths[i + 1] = arcs->lengths[i] + hypot(a * sin(t), b * cos(t)) * M_PI / ARC_STEPS;
    }
}

/* The t at which `step` of `steps` equal arcs end. */
static double angle_at(const half_ellipse *arcs, size_t step, size_t steps) {
    const double *lengths = arcs->lengths;
    const double length = lengths[ARC_STEPS] * (double)step / (double)steps;
    int i = 0;
    while (i + 1 < ARC_STEPS && lengths[i + 1] < length) {
        i++;
    }
    return M_PI / ARC_STEPS * (i + (length - lengths[i]) / (lengths[i + 1] - lengths[i]));
}

/* Consecutive vertices; a pole has one, and no edges. */
typedef struct ring {
    size_t first, edges;
} ring;

/* Walks round both rings, always on the one whose next edge comes first. */
static cq_status join_rings(cq_mesh_draft *draft, ring upper, ring lower, cq_error *error) {
    const ring rings[2] = {upper, lower};
    size_t done[2] = {0, 0};
    while (done[0] < upper.edges || done[1] < lower.edges) {
        const int own = (2 * done[1] + 1) * upper.edges < (2 * done[0] + 1) * lower.edges;
        const ring *other = &rings[1 - own];
        const size_t edges = cq_max(rings[own].edges, 1);
        const size_t corners[3] = {rings[own].first + done[own],
                                   rings[own].first + (done[own] + 1) % edges,
                                   other->first + done[1 - own] % cq_max(other->edges, 1)};
        CQ_TRY(cq_mesh_draft_add_face(draft, 3, corners, 0, error));
        done[own]++;
    }
    return CQWAVE_OK;
}

/* Rings about the z axis, evenly spaced on the ellipsoid with these semi-axes, x >= y. One lies on
 * the equator and each has vertices at y = 0, so that a sharp rim is followed in either place. */
static cq_status add_rings(cq_mesh_draft *draft, cq_vec semi_axes, double area, size_t count,
                           cq_error *error) {
    half_ellipse meridian;
    half_ellipse parallel;
    measure_arcs(semi_axes.z, (semi_axes.x + semi_axes.y) / 2, &meridian);
    measure_arcs(semi_axes.x, semi_axes.y, &parallel);
    const double height = sqrt(sqrt(3) * area / (double)count); /* of an equilateral triangle */
    const size_t most_pairs = cq_max(1, count / 16);            /* a band has 8 triangles or more */
    const size_t bands = 2 * (size_t)cq_clamp(round(meridian.lengths[ARC_STEPS] / height / 2), 1,
                                              (double)most_pairs);
    double *radii;
    size_t *halves; /* of the number of vertices on each ring */
    CQ_ALLOCATE(draft->pool, radii, bands, error);
    CQ_ALLOCATE(draft->pool, halves, bands, error);
    for (size_t band = 1; band < bands; band++) { /* the tilt keeps mirror images from a tie */
        radii[band - 1] = sin(angle_at(&meridian, band, bands)) * (1 + 1e-6 * (double)band);
    }
    cq_apportion(cq_divide_up(count, 4), 2, bands - 1, radii, halves);
    ring upper = {0, 0};
    CQ_TRY(cq_mesh_draft_add_vertex(draft, (cq_vec){0, 0, 1}, error));
    for (size_t band = 1; band < bands; band++) {
        const size_t half = halves[band - 1];
        const ring lower = {draft->vertex_count, 2 * half};
        const double polar = angle_at(&meridian, band, bands);
        for (size_t i = 0; i < lower.edges; i++) {
            const double angle = i < half ? angle_at(&parallel, i, half)
                                          : M_PI + angle_at(&parallel, i - half, half);
            const cq_vec unit = {sin(polar) * cos(angle), sin(polar) * sin(angle), cos(polar)};
            CQ_TRY(cq_mesh_draft_add_vertex(draft, unit, error));
        }
        CQ_TRY(join_rings(draft, upper, lower, error));
        upper = lower;
    }
    CQ_TRY(cq_mesh_draft_add_vertex(draft, (cq_vec){0, 0, -1}, error));
    return join_rings(draft, upper, (ring){draft->vertex_count - 1, 0}, error);
}

static cq_status ring_mesh(cq_pool *pool, const cq_ellipsoid *ellipsoid, size_t count,
                           cq_mesh *mesh, cq_error *error) {
    const cq_vec *axes = ellipsoid->axes;
    const cq_vec lengths = {cq_norm(axes[0]), cq_norm(axes[1]), cq_norm(axes[2])};
    CQ_SCRATCH(scratch);
    cq_mesh_draft draft = {.pool = &scratch};
    CQ_TRY(add_rings(&draft, lengths, ellipsoid->shape.measure, count, error));
    cq_mesh rings = {3, .vertex_count = draft.vertex_count, draft.triangles.count,
                     .vertices = draft.vertices};
    CQ_ALLOCATE(&scratch, rings.elements, 3 * rings.element_count, error);
    CQ_ALLOCATE(&scratch, rings.marks, rings.element_count, error);
    for (size_t t = 0; t < rings.element_count; t++) {
        const size_t *corners = draft.triangles.items[t].corners;
        memcpy(&rings.elements[3 * t], corners, 3 * sizeof *corners);
        rings.marks[t].reversed = corners[2] > corners[0]; /* it runs east, then south */
    }
    CQ_TRY(cq_mesh_copy(pool, &rings, 0, mesh, error));
    /* Angles are judged on the ellipsoid itself. */
    for (size_t v = 0; v < rings.vertex_count; v++) {
        const cq_vec unit = rings.vertices[v];
        rings.vertices[v] = (cq_vec){lengths.x * unit.x, lengths.y * unit.y, lengths.z * unit.z};
    }
    rings.elements = mesh->elements;
    rings.marks = mesh->marks;
    return cq_remesh_flip(&rings, SMOOTH_BEND, error);
}

/* A cut may leave a thin triangle, which unequal lifts would tip over. Its corners get less. */
static void steady(const cq_ellipsoid *centered, const cq_mesh *mesh, cq_vec *lifts) {
    bool tipped = true;
    for (int round = 0; tipped && round < DBL_MANT_DIG; round++) {
        tipped = false;
        for (size_t t = 0; t < mesh->element_count; t++) {
            const size_t *corners = &mesh->elements[3 * t];
            const cq_triangle flat = cq_mesh_triangle(mesh, t);
            cq_triangle lifted;
            for (int i = 0; i < 3; i++) {
                lifted.corners[i] =
                    cq_add(flat.corners[i], cq_ellipsoid_preimage(centered, lifts[corners[i]]));
            }
            if (cq_volume_under(&lifted) / cq_volume_under(&flat) < 0.5) {
                tipped = true;
                for (int i = 0; i < 3; i++) {
                    lifts[corners[i]] = cq_scale(0.5, lifts[corners[i]]);
                }
            }
        }
    }
}

/* Maps the unit sphere to the ellipsoid. Triangles with their corners on it would lie inside it, at
 * an error of order h^2, so each vertex is lifted by the mean sag around it. */
static cq_status place(const cq_ellipsoid *ellipsoid, cq_mesh *mesh, cq_error *error) {
    CQ_SCRATCH(scratch);
    double *sags;
    double *areas;
    cq_vec *lifts;
    CQ_ALLOCATE(&scratch, lifts, mesh->vertex_count, error);
    CQ_ALLOCATE(&scratch, sags, mesh->vertex_count, error);
    CQ_ALLOCATE(&scratch, areas, mesh->vertex_count, error);
    cq_ellipsoid centered = *ellipsoid;
    centered.center = (cq_vec){0, 0, 0};
    const bool mirrored =
        cq_dot(cq_cross(centered.axes[0], centered.axes[1]), centered.axes[2]) < 0;
    for (size_t t = 0; t < mesh->element_count; t++) {
        mesh->marks[t].reversed ^= mirrored;
        mesh->marks[t].encloses = true;
        cq_triangle triangle = cq_mesh_triangle(mesh, t);
        for (int i = 0; i < 3; i++) {
            triangle.corners[i] = cq_ellipsoid_point(&centered, triangle.corners[i]);
        }
        const double area = cq_triangle_area(&triangle);
        const double sag =
            -cq_ellipsoid_signed_distance(&centered.shape, cq_triangle_center(&triangle));
        for (size_t i = 3 * t; i < 3 * t + 3; i++) {
            sags[mesh->elements[i]] += area * 0.75 * sag; /* the mean of a parabola */
            areas[mesh->elements[i]] += area;
        }
    }
    for (size_t v = 0; v < mesh->vertex_count; v++) {
        const cq_vec normal = cq_ellipsoid_normal(ellipsoid->axes, mesh->vertices[v]);
        lifts[v] = cq_scale(sags[v] / areas[v] / cq_norm(normal), normal);
    }
    if (mesh->keeps_borders) {
        steady(&centered, mesh, lifts);
    }
    for (size_t v = 0; v < mesh->vertex_count; v++) {
        mesh->vertices[v] = cq_add(cq_ellipsoid_point(ellipsoid, mesh->vertices[v]), lifts[v]);
    }
    return CQWAVE_OK;
}

cq_ellipsoid cq_ellipsoid_arranged(cq_ellipsoid ellipsoid) {
    cq_vec *axes = ellipsoid.axes;
    for (int pass = 0; pass < 3; pass++) {
        const cq_vec first = axes[pass % 2];
        if (cq_norm(first) < (1 - CQ_SAME_AXIS) * cq_norm(axes[pass % 2 + 1])) {
            axes[pass % 2] = axes[pass % 2 + 1];
            axes[pass % 2 + 1] = first;
        }
    }
    if (cq_norm(axes[0]) > ELONGATED * cq_norm(axes[1])) {
        return (cq_ellipsoid){ellipsoid.shape, ellipsoid.center, {axes[1], axes[2], axes[0]}};
    }
    return ellipsoid;
}

static cq_vec unit_below(const cq_ellipsoid *ellipsoid, cq_vec point) {
    return cq_unit(cq_ellipsoid_preimage(ellipsoid, cq_subtract(point, ellipsoid->center)));
}

static cq_vec project(const void *ellipsoid, cq_vec point) {
    return cq_ellipsoid_point(ellipsoid, unit_below(ellipsoid, point));
}

/* Sizes are judged on the ellipsoid itself. The vertices that were there keep every bit. */
static cq_status grade(cq_pool *pool, const cq_ellipsoid *ellipsoid, const cq_grading *grading,
                       cq_mesh *mesh, cq_error *error) {
    const cq_mesh plain = *mesh;
    CQ_TRY(cq_mesh_copy(pool, &plain, 0, mesh, error));
    for (size_t v = 0; v < plain.vertex_count; v++) {
        mesh->vertices[v] = cq_ellipsoid_point(ellipsoid, plain.vertices[v]);
    }
    CQ_TRY(cq_remesh_grade(pool, mesh, grading, &(cq_projection){project, ellipsoid}, error));
    for (size_t v = 0; v < mesh->vertex_count; v++) {
        mesh->vertices[v] =
            v < plain.vertex_count ? plain.vertices[v] : unit_below(ellipsoid, mesh->vertices[v]);
    }
    return CQWAVE_OK;
}

cq_status cq_ellipsoid_mesh(cq_pool *pool, const cq_ellipsoid *arranged, cq_zones zones,
                            size_t count, const cq_grading *grading, cq_mesh *mesh,
                            cq_error *error) {
    const size_t parts = (size_t)round(sqrt((double)count / CQ_ICOSAHEDRON_FACES));
    const bool is_round =
        cq_ellipsoid_longest(arranged->axes) < NEARLY_ROUND * cq_ellipsoid_shortest(arranged->axes);
    const bool geodesic = CQ_ICOSAHEDRON_FACES * parts * parts == count && is_round;
    CQ_TRY(geodesic ? geodesic_mesh(pool, parts, mesh, error)
                    : ring_mesh(pool, arranged, count, mesh, error));
    CQ_TRY(grade(pool, arranged, grading, mesh, error));
    if (zones.count > 0) {
        CQ_TRY(cq_zone_mesh_cut(pool, zones, count, mesh, error));
        /* On a rod a flip could turn a triangle over. */
        CQ_TRY(is_round ? cq_remesh_flip(mesh, SMOOTH_BEND, error) : CQWAVE_OK);
    }
    return place(arranged, mesh, error);
}

cq_status cq_ellipsoid_triangulate(cq_pool *pool, const cq_shape *shape, size_t count,
                                   const cq_grading *grading, cq_mesh *mesh, cq_error *error) {
    const cq_ellipsoid arranged = cq_ellipsoid_arranged(*(const cq_ellipsoid *)shape);
    return cq_ellipsoid_mesh(pool, &arranged, (cq_zones){0}, count, grading, mesh, error);
}
