/* A mesh that is accepted is finite and in order, and lists its tags. It can be made a shape, whose
 * flaws have places, and refinement keeps its orientation and the area of each tag. */
#include "target.h"

#include "geometry/curves/curves.h"
#include "geometry/files/mesh_file.h"
#include "geometry/mesh_edges.h"
#include "geometry/surfaces/crossing.h"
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

/* Whether a triangle that does not have the edge comes near it. */
static bool is_touched(const cq_shape *shape, const cq_mesh *mesh, const cq_edge *edge) {
    const cq_vec from = mesh->vertices[edge->ends[0]];
    const cq_vec along = cq_subtract(mesh->vertices[edge->ends[1]], from);
    const cq_vec point = cq_add(from, cq_scale(M_SQRT2 - 1, along)); /* where no vertex hangs */
    size_t near_count = 0;
    for (size_t t = 0; t < mesh->element_count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(mesh, t);
        near_count +=
            cq_distance(point, cq_triangle_nearest(&triangle, point)) <= 2 * shape->resolution;
    }
    return near_count > edge->half_count;
}

static bool shows_outside(cq_marks marks) {
    return !marks.encloses && !marks.within;
}

/* It is closed just if no screen shows. One that does has an opening at any free edge, and can
 * lack one only where the mesh has walls for its edges to stand on. */
static void check_openings(const cq_shape *shape, const cq_mesh *mesh, cq_edges edges) {
    const bool has_openings = shape->holes.count + shape->junctions.count > 0;
    bool has_walls = false;
    bool shows = false;
    for (size_t t = 0; t < mesh->element_count; t++) {
        has_walls |= mesh->marks[t].encloses;
        shows |= shows_outside(mesh->marks[t]);
    }
    assert(shape->closed == !shows);
    assert(has_openings ? shows : has_walls);
    for (const cq_edge *edge = edges.items; edge < edges.items + edges.count; edge++) {
        assert(has_openings || edge->half_count > 1 ||
               !shows_outside(mesh->marks[edge->halves[0] / 3]) || is_touched(shape, mesh, edge));
    }
}

static bool disagrees(const cq_mesh *mesh, const cq_edge *edge) {
    return edge->half_count == 2 &&
           start_of(mesh, edge->halves[0]) == start_of(mesh, edge->halves[1]);
}

static bool overlaps_itself(const cq_shape *shape, const cq_mesh *mesh) {
    CQ_SCRATCH(pool);
    cq_error error = {{0}};
    cq_triangle_tree tree;
    cq_vec where;
    return !accepted(cq_triangle_tree_create(&pool, mesh, &tree, &error), &error) ||
           cq_contact_find(&tree, shape->resolution, &where);
}

/* Walls with fins face away from their cells. So such a wall may disagree with its neighbour where
 * a third sheet hangs on their edge, or if cells overlap. Returns whether all agree. */
static bool check_neighbours(const cq_shape *shape, const cq_mesh *mesh, cq_edges edges) {
    bool has_screens = false;
    for (size_t t = 0; t < mesh->element_count; t++) {
        has_screens |= !mesh->marks[t].encloses;
    }
    const bool overlaps = has_screens && overlaps_itself(shape, mesh);
    bool agree = true;
    for (const cq_edge *edge = edges.items; edge < edges.items + edges.count; edge++) {
        if (disagrees(mesh, edge)) {
            const bool on_wall = mesh->marks[edge->halves[0] / 3].encloses ||
                                 mesh->marks[edge->halves[1] / 3].encloses;
            assert(shape->one_sided ||
                   (has_screens && on_wall && (overlaps || is_touched(shape, mesh, edge))));
            agree = false;
        }
    }
    return agree;
}

static bool triangulate(cq_pool *pool, const cq_shape *shape, size_t count, cq_mesh *mesh,
                        cq_edges *edges) {
    cq_error error = {{0}};
    return accepted(cq_surface_triangulate(pool, shape, count, mesh, &error), &error) &&
           accepted(cq_edges_find(pool, mesh, edges, &error), &error);
}

static void use_surface(cq_pool *pool, const cq_mesh *mesh) {
    cq_error error = {{0}};
    const cq_shape *shape;
    if (!accepted(cq_triangle_mesh_create(pool, mesh, &CQ_UNPLACED, &shape, &error), &error)) {
        return;
    }
    const cq_vec middle = cq_scale(0.5, cq_add(shape->bounds.low, shape->bounds.high));
    assert(isfinite(shape->operations->signed_distance(shape, middle)));
    cq_mesh marked;
    cq_edges edges;
    if (!triangulate(pool, shape, mesh->element_count, &marked, &edges)) {
        return;
    }
    check_openings(shape, &marked, edges);
    const bool agree = check_neighbours(shape, &marked, edges) && !shape->one_sided;
    cq_vec where;
    if (cq_triangle_mesh_crosses_itself(shape, &where)) {
        assert(cq_box_gap(shape->bounds, (cq_box){where, where}) <=
               1e-9 * cq_box_reach(shape->bounds));
    }
    const size_t count = mesh->element_count + 16;
    cq_mesh refined;
    if (triangulate(pool, shape, count, &refined, &edges)) {
        assert(refined.element_count >= count);
        for (const cq_tags *tags = mesh->tags; tags; tags = tags->next) {
            const double change = area_with(&refined, tags->tag) - area_with(mesh, tags->tag);
            assert(fabs(change) <= 1e-3 * shape->measure); /* flips bend by less than this */
        }
        for (size_t e = 0; agree && e < edges.count; e++) {
            assert(!disagrees(&refined, &edges.items[e]));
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
