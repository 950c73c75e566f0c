#include "geometry/surfaces/double_walls.h"

#include "geometry/indices.h"
#include "geometry/surfaces/triangle_tree.h"

typedef struct cover_search {
    cq_triangle_search search;
    const cq_marks *marks;
    size_t *sheets; /* sets of triangles, joined across the edges where just two meet */
    size_t own;     /* a sheet */
    size_t other;   /* one that covers the point; else `own` */
} cover_search;

static void note_cover(cq_triangle_search *search, size_t index, const cq_triangle *triangle) {
    cover_search *cover = (cover_search *)search;
    const cq_vec point = search->near.low;
    const size_t sheet = cq_sets_find(cover->sheets, index);
    if (sheet != cover->own && cover->marks[index].encloses &&
        cq_distance(point, cq_triangle_nearest(triangle, point)) <= search->limit) {
        cover->other = sheet;
    }
}

static cq_status find_sheets(cq_pool *pool, const cq_mesh *mesh, size_t **sheets, cq_error *error) {
    cq_edges edges;
    CQ_TRY(cq_edges_find(pool, mesh, &edges, error));
    CQ_TRY(cq_sets_create(pool, mesh->element_count, sheets, error));
    for (const cq_edge *edge = edges.items; edge < edges.items + edges.count; edge++) {
        if (edge->half_count == 2) {
            cq_sets_join(*sheets, edge->halves[0] / 3, edge->halves[1] / 3);
        }
    }
    return CQWAVE_OK;
}

cq_status cq_mesh_merge_double_walls(cq_pool *pool, cq_mesh *mesh, double slack, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_triangle_tree tree;
    cq_mesh marked;
    bool *kept;
    cover_search cover = {.marks = mesh->marks};
    CQ_TRY(cq_triangle_tree_create(&scratch, mesh, &tree, error));
    CQ_TRY(cq_mesh_copy(&scratch, mesh, 0, &marked, error));
    CQ_TRY(find_sheets(&scratch, mesh, &cover.sheets, error));
    CQ_ALLOCATE(&scratch, kept, mesh->element_count, error);
    for (size_t t = 0; t < mesh->element_count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(mesh, t);
        const cq_vec center = cq_triangle_center(&triangle);
        const double gap = cq_triangle_slack(&triangle, slack);
        cover.search = (cq_triangle_search){note_cover, gap, {center, center}, NULL};
        cover.own = cover.other = cq_sets_find(cover.sheets, t);
        if (mesh->marks[t].encloses) {
            cq_triangle_tree_search(&tree, &cover.search);
        }
        kept[t] = cover.own <= cover.other;
        if (cover.own < cover.other) {
            marked.marks[t].encloses = false;
            marked.marks[t].within = cq_triangle_tree_surrounds(&tree, t, 2 * gap);
        }
    }
    return cq_mesh_select(pool, &marked, kept, mesh, NULL, error);
}
