/* A mesh that is accepted is finite and in order, and lists its tags. It can be made a shape, whose
 * flaws have places, and refinement keeps its orientation and the area of each tag. */
#include "target.h"

#include "geometry/curves/curves.h"
#include "geometry/files/mesh_file.h"
#include "geometry/mesh_edges.h"
#include "geometry/surfaces/surfaces.h"

static double area_with(const cq_mesh *mesh, const cq_tag *tag) {
    double area = 0;
    for (size_t t = 0; t < mesh->element_count; t++) {
        area += cq_tags_hold(mesh->marks[t].tags, tag) ? cq_norm(cq_mesh_normal(mesh, t)) / 2 : 0;
    }
    return area;
}

static size_t start_of(const cq_mesh *mesh, size_t half) {
    return mesh->elements[half / 3 * 3 + (half + (mesh->marks[half / 3].reversed ? 2 : 1)) % 3];
}

/* A body's wall may run on into a fin, across an edge on which a third sheet hangs. */
static bool mixes_walls_and_screens(const cq_mesh *mesh) {
    bool mixes = false;
    for (size_t t = 0; t < mesh->element_count; t++) {
        mixes |= mesh->marks[t].encloses != mesh->marks[0].encloses;
    }
    return mixes;
}

static void check_neighbours_agree(cq_pool *pool, const cq_mesh *mesh) {
    cq_error error = {{0}};
    cq_edges edges;
    if (accepted(cq_edges_find(pool, mesh, &edges, &error), &error)) {
        for (const cq_edge *edge = edges.items; edge < edges.items + edges.count; edge++) {
            assert(edge->half_count != 2 ||
                   start_of(mesh, edge->halves[0]) != start_of(mesh, edge->halves[1]));
        }
    }
}

static void use_surface(cq_pool *pool, const cq_mesh *mesh) {
    cq_error error = {{0}};
    const cq_shape *shape;
    if (!accepted(cq_triangle_mesh_create(pool, mesh, &CQ_UNPLACED, &shape, &error), &error)) {
        return;
    }
    const cq_vec middle = cq_scale(0.5, cq_add(shape->bounds.low, shape->bounds.high));
    assert(isfinite(shape->operations->signed_distance(shape, middle)));
    assert(!shape->closed || shape->holes.count + shape->junctions.count == 0);
    cq_vec where;
    if (cq_triangle_mesh_crosses_itself(shape, &where)) {
        assert(cq_box_gap(shape->bounds, (cq_box){where, where}) <=
               1e-9 * cq_box_reach(shape->bounds));
    }
    const size_t count = mesh->element_count + 16;
    cq_mesh refined;
    if (accepted(cq_surface_triangulate(pool, shape, count, &refined, &error), &error)) {
        assert(refined.element_count >= count);
        for (const cq_tags *tags = mesh->tags; tags; tags = tags->next) {
            const double change = area_with(&refined, tags->tag) - area_with(mesh, tags->tag);
            assert(fabs(change) <= 1e-3 * shape->measure); /* flips bend by less than this */
        }
        if (!shape->one_sided && !mixes_walls_and_screens(&refined)) {
            check_neighbours_agree(pool, &refined);
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    CQ_SCRATCH(pool);
    cq_error error = {{0}};
    cq_mesh mesh;
    if (!accepted(cq_mesh_parse(&pool, "mesh", (const char *)data, size, &mesh, &error), &error)) {
        return 0;
    }
    const size_t width = (size_t)mesh.dimension;
    assert(mesh.element_count > 0 && (width == 2 || width == 3));
    for (size_t v = 0; v < mesh.vertex_count; v++) {
        assert(isfinite(cq_norm(mesh.vertices[v])));
    }
    for (size_t i = 0; i < width * mesh.element_count; i++) {
        assert(mesh.elements[i] < mesh.vertex_count);
        assert(i % width == 0 || mesh.elements[i] > mesh.elements[i - 1]);
    }
    for (size_t e = 0; e < mesh.element_count; e++) {
        for (const cq_tags *tags = mesh.marks[e].tags; tags; tags = tags->next) {
            assert(tags->tag->name[0] || tags->tag->number > 0);
            assert(cq_tags_hold(mesh.tags, tags->tag) && !cq_tags_hold(tags->next, tags->tag));
        }
    }
    mesh.keeps_borders = true;
    const cq_shape *shape;
    if (width == 3) {
        use_surface(&pool, &mesh);
    } else if (accepted(cq_line_mesh_create(&pool, &mesh, &CQ_UNPLACED, &shape, &error), &error)) {
        assert(shape->tags == mesh.tags);
    }
    return 0;
}
