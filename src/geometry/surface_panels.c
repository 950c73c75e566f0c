/* Triangles for the Galerkin method: a mesh is refined, an ellipsoid is meshed. */
#include "geometry/mesh_draft.h"
#include "geometry/mesh_edges.h"
#include "geometry/remesh.h"
#include "geometry/surface_kinds.h"

enum { ICOSAHEDRON_FACES = 20, ICOSAHEDRON_CORNERS = 12 };

/* In radians: flat but for rounding, and smooth enough that a flip does not cut into a rim. */
static const double FLAT_BEND = 1e-5;
static const double SMOOTH_BEND = 0.6;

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
    return cq_mesh_draft_add_vertex(draft, cq_scale(1 / cq_norm(point), point), error);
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

/* The unit sphere in 20 parts^2 triangles. */
static cq_status geodesic_sphere(cq_pool *pool, size_t parts, cq_mesh *mesh, cq_error *error) {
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
    return cq_mesh_draft_finish(pool, &draft, mesh, error);
}

/* Along the ray from the origin, where the ellipsoid has its centre. */
static cq_vec project(const cq_ellipsoid *ellipsoid, cq_vec point) {
    return cq_scale(1 / cq_norm(cq_ellipsoid_preimage(ellipsoid, point)), point);
}

/* Moves each vertex towards the centre of the area around it, which evens out the triangles. */
static cq_status relax(const cq_ellipsoid *ellipsoid, cq_mesh *mesh, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_vec *sums;
    CQ_ALLOCATE(&scratch, sums, mesh->vertex_count, error);
    for (size_t t = 0; t < mesh->element_count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(mesh, t);
        const cq_vec moment = cq_scale(cq_triangle_area(&triangle), cq_triangle_center(&triangle));
        for (size_t i = 3 * t; i < 3 * t + 3; i++) {
            sums[mesh->elements[i]] = cq_add(sums[mesh->elements[i]], moment);
        }
    }
    for (size_t v = 0; v < mesh->vertex_count; v++) {
        mesh->vertices[v] = project(ellipsoid, sums[v]);
    }
    return cq_remesh_flip(mesh, SMOOTH_BEND, error);
}

/* Triangles with their corners on the unit sphere lie inside it, which costs an error of order h^2.
 * Lifts each vertex by the mean sag around it, so that they cut through the sphere instead. */
static cq_status lift(cq_mesh *mesh, cq_error *error) {
    CQ_SCRATCH(scratch);
    double *sags;
    double *areas;
    CQ_ALLOCATE(&scratch, sags, mesh->vertex_count, error);
    CQ_ALLOCATE(&scratch, areas, mesh->vertex_count, error);
    for (size_t t = 0; t < mesh->element_count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(mesh, t);
        const double area = cq_triangle_area(&triangle);
        const double sag = 1 - cq_norm(cq_triangle_center(&triangle));
        for (size_t i = 3 * t; i < 3 * t + 3; i++) {
            sags[mesh->elements[i]] += area * 0.75 * sag; /* the mean of a parabola */
            areas[mesh->elements[i]] += area;
        }
    }
    for (size_t v = 0; v < mesh->vertex_count; v++) {
        mesh->vertices[v] = cq_scale(1 / (1 - sags[v] / areas[v]), mesh->vertices[v]);
    }
    return CQWAVE_OK;
}

static cq_status mesh_ellipsoid(cq_pool *pool, const cq_ellipsoid *placed, size_t count,
                                cq_mesh *mesh, cq_error *error) {
    double shortest;
    double longest;
    cq_ellipsoid_range(placed->axes, &shortest, &longest);
    const cq_ellipsoid upright = {.axes = {{cq_norm(placed->axes[0]) / longest, 0, 0},
                                           {0, cq_norm(placed->axes[1]) / longest, 0},
                                           {0, 0, cq_norm(placed->axes[2]) / longest}}};
    /* Start so coarse that only the stretched parts need more. */
    const double parts = sqrt((double)count / ICOSAHEDRON_FACES) * shortest / longest;
    CQ_SCRATCH(scratch);
    cq_mesh sphere;
    CQ_TRY(geodesic_sphere(&scratch, cq_max(1, (size_t)(parts + 1e-6)), &sphere, error));
    CQ_TRY(cq_mesh_copy(pool, &sphere, 2 * count, mesh, error));
    for (size_t v = 0; v < mesh->vertex_count; v++) {
        mesh->vertices[v] = cq_ellipsoid_point(&upright, mesh->vertices[v]);
    }
    const bool regular = mesh->element_count >= count;
    while (mesh->element_count < count) {
        size_t vertex = mesh->vertex_count;
        CQ_TRY(cq_remesh_split(mesh, count, error));
        for (; vertex < mesh->vertex_count; vertex++) {
            mesh->vertices[vertex] = project(&upright, mesh->vertices[vertex]);
        }
        CQ_TRY(cq_remesh_flip(mesh, SMOOTH_BEND, error));
    }
    for (int round = 0; round < 8 && !regular; round++) {
        CQ_TRY(relax(&upright, mesh, error));
    }
    for (size_t v = 0; v < mesh->vertex_count; v++) {
        mesh->vertices[v] = cq_ellipsoid_preimage(&upright, mesh->vertices[v]);
    }
    CQ_TRY(lift(mesh, error));
    for (size_t v = 0; v < mesh->vertex_count; v++) {
        mesh->vertices[v] = cq_ellipsoid_point(placed, mesh->vertices[v]);
    }
    return CQWAVE_OK;
}

size_t cq_surface_least_panels(const cq_shape *shape) {
    return shape->meshed ? ((const cq_triangle_mesh *)shape)->mesh.element_count
                         : ICOSAHEDRON_FACES;
}

cq_status cq_surface_triangulate(cq_pool *pool, const cq_shape *shape, size_t count, cq_mesh *mesh,
                                 cq_error *error) {
    if (!shape->meshed) {
        return mesh_ellipsoid(pool, (const cq_ellipsoid *)shape, count, mesh, error);
    }
    CQ_TRY(cq_mesh_copy(pool, &((const cq_triangle_mesh *)shape)->mesh, 2 * count, mesh, error));
    while (mesh->element_count < count) {
        CQ_TRY(cq_remesh_split(mesh, count, error));
        CQ_TRY(cq_remesh_flip(mesh, FLAT_BEND, error));
    }
    return CQWAVE_OK;
}
