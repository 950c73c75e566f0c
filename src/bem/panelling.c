#include "bem/panelling.h"

#include <stdlib.h>
#include <string.h>

#include "bem/3d/panels.h"
#include "bem/mending.h"
#include "bem/pins.h"
#include "geometry/curves/curve_sectors.h"
#include "geometry/mesh_edges.h"
#include "geometry/surfaces/locality.h"

/* The panels that are kept. At first each corner has a vertex of its own. */
typedef struct draft {
    const cq_scene *scene;
    cq_mesh mesh;
    cq_wall_panel *panels;
    cq_piece *pieces;
    bool *wet; /* by face */
} draft;

static cq_status begin(cq_pool *pool, cq_pool *scratch, size_t most, draft *made, cq_error *error) {
    const size_t corner_count = most * (size_t)made->mesh.dimension;
    CQ_ALLOCATE(scratch, made->mesh.vertices, corner_count, error);
    CQ_ALLOCATE(scratch, made->mesh.elements, corner_count, error);
    CQ_ALLOCATE(scratch, made->wet, 2 * most, error);
    CQ_ALLOCATE(pool, made->panels, most, error);
    return CQWAVE_OK;
}

static bool has_wet_face(const draft *made, const cq_obstacle *obstacle, cq_marks marks,
                         const cq_vec *corners, cq_vec center) {
    double height = cq_height_of(made->scene, center);
    for (int i = 0; i < made->mesh.dimension; i++) {
        height = fmax(height, cq_height_of(made->scene, corners[i]));
    }
    return cq_touches_fluid(made->scene, obstacle, marks, height);
}

static void add_panel(draft *made, const cq_obstacle *obstacle, cq_marks marks,
                      const cq_vec *corners) {
    const size_t width = (size_t)made->mesh.dimension;
    const size_t index = made->mesh.element_count++;
    memcpy(&made->mesh.vertices[width * index], corners, width * sizeof *corners);
    made->panels[index] =
        (cq_wall_panel){.site = cq_site_of_tags(obstacle, marks.tags), .reversed = marks.reversed};
    for (int face = 0; face < 2; face++) {
        made->wet[2 * index + (size_t)face] = cq_faces_fluid(obstacle, marks, face);
    }
}

static void add_piece(draft *made, const cq_piece *piece, cq_panel_origin origin) {
    made->pieces[made->mesh.element_count] = *piece;
    add_panel(made, &made->scene->obstacles[origin.obstacle], origin.marks,
              (cq_vec[3]){cq_plane_vec(piece->start), cq_plane_vec(piece->end)});
}

static cq_status cut_curves(cq_pool *pool, cq_pool *scratch, const cq_scene *shapes, cq_foci foci,
                            size_t wanted, draft *made, cq_error *error) {
    size_t count;
    cq_piece *pieces;
    cq_panel_origin *origins;
    CQ_TRY(cq_panels2d_create(scratch, shapes, foci, wanted, &count, &pieces, &origins, error));
    CQ_TRY(begin(pool, scratch, count, made, error));
    CQ_ALLOCATE(pool, made->pieces, count, error);
    for (size_t i = 0; i < count; i++) {
        const cq_vec ends[3] = {cq_plane_vec(pieces[i].start), cq_plane_vec(pieces[i].end)};
        if (has_wet_face(made, &made->scene->obstacles[origins[i].obstacle], origins[i].marks, ends,
                         cq_plane_vec(cq_piece_point(&pieces[i], 0.5)))) {
            add_piece(made, &pieces[i], origins[i]);
        }
    }
    return CQWAVE_OK;
}

static cq_status cut_surfaces(cq_pool *pool, cq_pool *scratch, const cq_scene *shapes, cq_foci foci,
                              size_t wanted, draft *made, cq_error *error) {
    cq_mesh *meshes;
    CQ_TRY(cq_panels3d_create(scratch, shapes, foci, wanted, &meshes, error));
    size_t count = 0;
    for (size_t i = 0; i < shapes->obstacle_count; i++) {
        count += meshes[i].element_count;
    }
    CQ_TRY(begin(pool, scratch, count, made, error));
    for (size_t i = 0; i < shapes->obstacle_count; i++) {
        const size_t *order;
        if (!shapes->obstacles[i].shape->meshed) {
            CQ_TRY(cq_mesh_settle(shapes, &shapes->obstacles[i], &meshes[i], error));
        }
        CQ_TRY(cq_mesh_local_order(scratch, &meshes[i], &order, error));
        for (size_t t = 0; t < meshes[i].element_count; t++) {
            const cq_triangle triangle = cq_mesh_triangle(&meshes[i], order[t]);
            const cq_obstacle *obstacle = &made->scene->obstacles[i];
            const cq_marks marks = meshes[i].marks[order[t]];
            if (has_wet_face(made, obstacle, marks, triangle.corners,
                             cq_triangle_center(&triangle))) {
                add_panel(made, obstacle, marks, triangle.corners);
            }
        }
    }
    return CQWAVE_OK;
}

typedef struct corner {
    cq_vec point;
    size_t index;
} corner;

static int by_place(const void *first, const void *second) {
    const corner *a = first;
    const corner *b = second;
    const cq_vec apart = cq_subtract(a->point, b->point);
    const double sign = apart.x != 0 ? apart.x : (apart.y != 0 ? apart.y : apart.z);
    return sign != 0 ? (sign > 0) - (sign < 0) : (a->index > b->index) - (a->index < b->index);
}

/* Corners at exactly one place share a vertex. Vertices are numbered as they first appear. */
static cq_status share_vertices(cq_pool *pool, cq_mesh *mesh, cq_error *error) {
    const size_t count = mesh->element_count * (size_t)mesh->dimension;
    CQ_SCRATCH(scratch);
    corner *sorted;
    CQ_ALLOCATE(&scratch, sorted, count, error);
    for (size_t i = 0; i < count; i++) {
        sorted[i] = (corner){mesh->vertices[i], i};
    }
    qsort(sorted, count, sizeof *sorted, by_place);
    size_t distinct = 0;
    for (size_t i = 0, first = 0; i < count; i++) {
        first = cq_distance(sorted[i].point, sorted[first].point) == 0 ? first : i;
        distinct += first == i;
        mesh->elements[sorted[i].index] = sorted[first].index;
    }
    cq_vec *vertices;
    CQ_ALLOCATE(pool, vertices, distinct, error);
    for (size_t i = 0; i < count; i++) {
        if (mesh->elements[i] == i) {
            vertices[mesh->vertex_count] = mesh->vertices[i];
            mesh->elements[i] = mesh->vertex_count++;
        } else {
            mesh->elements[i] = mesh->elements[mesh->elements[i]];
        }
    }
    mesh->vertices = vertices;
    return CQWAVE_OK;
}

static cq_status find_sectors(cq_pool *pool, const draft *made, const cq_sector **sectors,
                              cq_error *error) {
    const cq_mesh *mesh = &made->mesh;
    if (mesh->dimension == 3) {
        return cq_sectors_of_mesh(pool, mesh, sectors, error);
    }
    cq_curve_end *ends;
    CQ_ALLOCATE(pool, ends, 2 * mesh->element_count, error);
    for (size_t end = 0; end < 2 * mesh->element_count; end++) {
        ends[end] = (cq_curve_end){mesh->elements[end], &made->pieces[end / 2]};
    }
    return cq_sectors_of_curves(pool, mesh->element_count, ends, sectors, error);
}

static cq_status find_wedges(const draft *made, cq_wet_mesh walls, size_t *wedge_count,
                             cq_error *error) {
    const cq_mesh *mesh = &made->mesh;
    const size_t width = (size_t)mesh->dimension;
    CQ_SCRATCH(scratch);
    cq_wedges wedges;
    CQ_TRY(cq_wedges_find(&scratch, made->scene, walls, &wedges, error));
    for (size_t i = 0; i < mesh->element_count; i++) {
        const cq_sector *leak = wedges.leaks[i];
        if (leak) {
            const cq_vec sum =
                cq_add(mesh->vertices[leak->hinge[0]], mesh->vertices[leak->hinge[1]]);
            CQ_TRY(cq_refuse_leak(made->panels[i].site.obstacle, cq_scale(0.5, sum), error));
        }
    }
    for (size_t i = 0; i < mesh->element_count; i++) {
        cq_wall_panel *panel = &made->panels[i];
        memcpy(panel->vertices, &mesh->elements[width * i], width * sizeof *panel->vertices);
        memcpy(panel->wedges, &wedges.of_corners[6 * i], sizeof panel->wedges);
    }
    *wedge_count = wedges.count;
    return CQWAVE_OK;
}

/* `cuts` is null if none are wanted. */
static cq_status join_panels(cq_pool *pool, cq_pool *scratch, draft *made, cq_panelling *panelling,
                             const cq_cuts **cuts, cq_error *error) {
    CQ_TRY(share_vertices(pool, &made->mesh, error));
    *panelling = (cq_panelling){.dimension = made->mesh.dimension,
                                .vertex_count = made->mesh.vertex_count,
                                .panel_count = made->mesh.element_count,
                                .vertices = made->mesh.vertices,
                                .panels = made->panels,
                                .pieces = made->pieces};
    cq_wet_mesh walls = {.mesh = &made->mesh, .wet = made->wet};
    CQ_TRY(find_sectors(scratch, made, &walls.sectors, error));
    CQ_TRY(find_wedges(made, walls, &panelling->wedge_count, error));
    return cuts ? cq_cuts_find(scratch, made->scene, panelling, walls, cuts, error) : CQWAVE_OK;
}

static void add_part(draft *made, const draft *whole, size_t panel, const cq_vec *corners) {
    const size_t width = (size_t)made->mesh.dimension;
    const size_t index = made->mesh.element_count++;
    memcpy(&made->mesh.vertices[width * index], corners, width * sizeof *corners);
    memcpy(&made->wet[2 * index], &whole->wet[2 * panel], 2 * sizeof *made->wet);
    made->panels[index] = whole->panels[panel];
}

static void add_piece_parts(draft *made, const draft *whole, size_t panel, cq_cuts cuts) {
    const cq_piece *piece = &whole->pieces[panel];
    for (int half = 0; half <= cuts.center; half++) {
        const cq_piece part =
            cuts.center ? cq_piece_part(piece, half / 2.0, (half + 1) / 2.0) : *piece;
        made->pieces[made->mesh.element_count] = part;
        add_part(made, whole, panel, (cq_vec[3]){cq_plane_vec(part.start), cq_plane_vec(part.end)});
    }
}

static void add_triangle_parts(draft *made, const draft *whole, size_t panel, cq_cuts cuts) {
    cq_triangle parts[CQ_MOST_CUT_PARTS];
    const size_t count = cq_triangle_cut(cq_mesh_triangle(&whole->mesh, panel), cuts, parts);
    for (size_t i = 0; i < count; i++) {
        add_part(made, whole, panel, parts[i].corners);
    }
}

/* The parts take their panel's place in the order. */
static cq_status apply_cuts(cq_pool *pool, cq_pool *scratch, const cq_cuts *cuts, draft *made,
                            cq_error *error) {
    const draft whole = *made;
    size_t most = 0;
    for (size_t p = 0; p < whole.mesh.element_count; p++) {
        most += cq_is_cut(cuts[p]) ? CQ_MOST_CUT_PARTS : 1;
    }
    *made = (draft){.scene = whole.scene, .mesh.dimension = whole.mesh.dimension};
    CQ_TRY(begin(pool, scratch, most, made, error));
    if (whole.pieces) {
        CQ_ALLOCATE(pool, made->pieces, most, error);
    }
    for (size_t p = 0; p < whole.mesh.element_count; p++) {
        (whole.pieces ? add_piece_parts : add_triangle_parts)(made, &whole, p, cuts[p]);
    }
    return CQWAVE_OK;
}

cq_status cq_panelling_create(cq_pool *pool, const cq_scene *scene, cq_foci foci, size_t panels,
                              cq_panelling *panelling, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_scene mended;
    CQ_TRY(cq_scene_mend(&scratch, scene, &mended, error));
    draft made = {.scene = scene, .mesh.dimension = scene->dimension};
    CQ_TRY((scene->dimension == 2 ? cut_curves : cut_surfaces)(pool, &scratch, &mended, foci,
                                                               panels, &made, error));
    const cq_cuts *cuts;
    CQ_TRY(join_panels(pool, &scratch, &made, panelling, &cuts, error));
    while (cuts) { /* twice where a new vertex is free on one face alone */
        CQ_TRY(apply_cuts(pool, &scratch, cuts, &made, error));
        CQ_TRY(join_panels(pool, &scratch, &made, panelling, &cuts, error));
    }
    return CQWAVE_OK;
}

cq_status cq_panelling_of_pieces(cq_pool *pool, const cq_scene *scene, size_t count,
                                 const cq_piece *pieces, const cq_panel_origin *origins,
                                 cq_panelling *panelling, cq_error *error) {
    CQ_SCRATCH(scratch);
    draft made = {.scene = scene, .mesh.dimension = 2};
    CQ_TRY(begin(pool, &scratch, count, &made, error));
    CQ_ALLOCATE(pool, made.pieces, count, error);
    for (size_t i = 0; i < count; i++) {
        add_piece(&made, &pieces[i], origins[i]);
    }
    return join_panels(pool, &scratch, &made, panelling, NULL, error);
}
