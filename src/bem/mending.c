#include "bem/mending.h"

#include "geometry/curves/splice.h"
#include "geometry/indices.h"
#include "geometry/surfaces/conform.h"
#include "geometry/surfaces/crossing.h"
#include "geometry/surfaces/double_walls.h"
#include "geometry/surfaces/surfaces.h"

/* Then it has constants alone, to which cracks do no harm. */
static bool is_soft(const cq_obstacle *obstacle) {
    cq_obstacle alone = *obstacle;
    return cq_scene_is_soft(&(cq_scene){.obstacle_count = 1, .obstacles = &alone});
}

bool cq_touches_fluid(const cq_scene *scene, const cq_obstacle *obstacle, cq_marks marks,
                      double height) {
    return (scene->ground == CQ_NO_GROUND || height > 0) &&
           (marks.encloses || marks.within == obstacle->holds_fluid);
}

static cq_status refuse_at(const cq_obstacle *obstacle, const char *flaw, cq_vec where,
                           cq_error *error) {
    return CQ_BAD_INPUT(error,
                        "the mesh of obstacle \"%s\" %s at %s, which only a soft wall may; unite "
                        "its parts in a mesh editor, so that they meet along shared edges",
                        obstacle->name, flaw, cq_point_describe(obstacle->shape, where).text);
}

cq_status cq_refuse_leak(const cq_obstacle *obstacle, cq_vec where, cq_error *error) {
    return is_soft(obstacle) ? CQWAVE_OK
                             : refuse_at(obstacle, "has a crack or an overlap", where, error);
}

static cq_status refuse_dry(const cq_obstacle *obstacle, cq_error *error) {
    return CQ_BAD_INPUT(error, "no fluid touches obstacle \"%s\"; it must rise above the ground",
                        obstacle->name);
}

/* It has no cracks, and may be as thin as a foil. */
static bool is_one_loop(const cq_outline *outline) {
    bool loop = outline->shape.closed;
    for (size_t i = 1; i < outline->side_count; i++) {
        loop &= outline->sides[i].continues;
    }
    return loop;
}

static cq_status mend_outline(cq_pool *pool, const cq_scene *scene, const cq_obstacle *obstacle,
                              const cq_shape **shape, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_sketch sketch = cq_sketch_begin(&scratch, &CQ_UNPLACED);
    const cq_splicing how = {!is_soft(obstacle) && !is_one_loop(cq_outline_of(*shape)),
                             scene->ground ? cq_ground_rounding(obstacle->shape->bounds) : 0};
    CQ_TRY(cq_outline_splice(pool, cq_outline_of(*shape), how, &sketch, error));
    if (sketch.side_count == 0) {
        return CQWAVE_OK;
    }
    const char *noun;
    cq_outline *outline;
    CQ_TRY(cq_format(&scratch, &noun, error, "outline of obstacle \"%s\"", obstacle->name));
    CQ_TRY(cq_sketch_finish(pool, &sketch, noun, &outline, NULL, error));
    *shape = &outline->shape;
    return CQWAVE_OK;
}

cq_status cq_mesh_settle(const cq_scene *scene, const cq_obstacle *obstacle, cq_mesh *mesh,
                         cq_error *error) {
    if (scene->ground == CQ_NO_GROUND) {
        return CQWAVE_OK;
    }
    CQ_SCRATCH(scratch);
    double *leeways;
    CQ_TRY(cq_mesh_leeways(&scratch, mesh, cq_ground_rounding(obstacle->shape->bounds), &leeways,
                           error));
    for (size_t v = 0; v < mesh->vertex_count; v++) {
        mesh->vertices[v].z = mesh->vertices[v].z <= leeways[v] ? 0 : mesh->vertices[v].z;
    }
    return CQWAVE_OK;
}

static cq_status keep_wet(cq_pool *pool, const cq_scene *scene, const cq_obstacle *obstacle,
                          cq_mesh *mesh, cq_error *error) {
    bool *wet;
    CQ_ALLOCATE(pool, wet, mesh->element_count, error);
    for (size_t t = 0; t < mesh->element_count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(mesh, t);
        wet[t] = cq_touches_fluid(scene, obstacle, mesh->marks[t],
                                  cq_box_around(3, triangle.corners).high.z);
    }
    CQ_TRY(cq_mesh_select(pool, mesh, wet, mesh, NULL, error));
    return mesh->element_count > 0 ? CQWAVE_OK : refuse_dry(obstacle, error);
}

/* In one piece, with two triangles at every edge. It has no cracks, and may be as thin as a foil.
 */
static cq_status is_seamless(const cq_mesh *mesh, bool *seamless, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_edges edges;
    size_t *parts;
    CQ_TRY(cq_edges_find(&scratch, mesh, &edges, error));
    CQ_TRY(cq_sets_create(&scratch, mesh->element_count, &parts, error));
    *seamless = true;
    for (const cq_edge *edge = edges.items; edge < edges.items + edges.count; edge++) {
        *seamless &= edge->half_count == 2;
        cq_sets_join(parts, edge->halves[0] / 3, edge->halves[edge->half_count - 1] / 3);
    }
    for (size_t t = 0; t < mesh->element_count; t++) {
        *seamless &= cq_sets_find(parts, t) == 0;
    }
    return CQWAVE_OK;
}

static cq_status close_seams(cq_pool *pool, const cq_shape *shape, cq_mesh *mesh, cq_error *error) {
    const size_t *origins;
    CQ_TRY(cq_mesh_conform(pool, mesh, shape->resolution, mesh, &origins, error));
    return mesh->element_count > 0
               ? cq_mesh_merge_double_walls(pool, mesh, shape->resolution, error)
               : CQWAVE_OK;
}

static cq_status check_contacts(const cq_obstacle *obstacle, const cq_mesh *mesh, bool seamless,
                                cq_error *error) {
    CQ_SCRATCH(scratch);
    const double slack = obstacle->shape->resolution;
    cq_triangle_tree tree;
    cq_vec where;
    CQ_TRY(cq_triangle_tree_create(&scratch, mesh, &tree, error));
    if (cq_crossing_find(&tree, slack, &where)) {
        return refuse_at(obstacle, "crosses itself", where, error);
    }
    if (!seamless && cq_contact_find(&tree, slack, &where)) {
        return refuse_at(obstacle, "has a part that rests on the interior of a triangle", where,
                         error);
    }
    return CQWAVE_OK;
}

/* Before it is refined, which would move the edges that a fin stands on. */
static cq_status mend_mesh(cq_pool *pool, const cq_scene *scene, const cq_obstacle *obstacle,
                           const cq_shape **shape, cq_error *error) {
    const bool soft = is_soft(obstacle);
    if (!soft && obstacle->shape->one_sided) {
        return CQ_BAD_INPUT(error,
                            "the mesh of obstacle \"%s\" is one-sided, like a Moebius strip, so "
                            "its wall can only be soft",
                            obstacle->name);
    }
    cq_mesh mesh;
    bool seamless;
    CQ_TRY(cq_surface_triangulate(pool, *shape, 0, &mesh, error));
    CQ_TRY(is_seamless(&mesh, &seamless, error));
    CQ_TRY(soft || seamless ? CQWAVE_OK : close_seams(pool, *shape, &mesh, error));
    CQ_TRY(cq_mesh_settle(scene, obstacle, &mesh, error));
    CQ_TRY(keep_wet(pool, scene, obstacle, &mesh, error));
    CQ_TRY(soft ? CQWAVE_OK : check_contacts(obstacle, &mesh, seamless, error));
    return cq_triangle_mesh_replace(pool, *shape, &mesh, shape, error);
}

cq_status cq_scene_mend(cq_pool *pool, const cq_scene *scene, cq_scene *mended, cq_error *error) {
    *mended = *scene;
    CQ_ALLOCATE(pool, mended->obstacles, scene->obstacle_count, error);
    for (size_t i = 0; i < scene->obstacle_count; i++) {
        const cq_obstacle *obstacle = &scene->obstacles[i];
        cq_obstacle *copy = &mended->obstacles[i];
        *copy = *obstacle;
        copy->shape = cq_panelled_shape(obstacle);
        copy->parted = NULL;
        if (scene->dimension == 2) {
            CQ_TRY(mend_outline(pool, scene, obstacle, &copy->shape, error));
        } else if (obstacle->shape->meshed) {
            CQ_TRY(mend_mesh(pool, scene, obstacle, &copy->shape, error));
        }
    }
    return CQWAVE_OK;
}
