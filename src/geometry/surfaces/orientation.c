#include "geometry/surfaces/orientation.h"

#include "geometry/indices.h"
#include "geometry/sectors.h"
#include "geometry/surfaces/conform.h"
#include "geometry/surfaces/rims.h"

/* Of the root of a sheet's area: how far its apex lies below its centre. That outweighs rounding
 * but no visible bulge, and is tilted so that no common plane holds it. */
static const cq_vec APEX_DROP = {1.1e-4, 3.7e-4, 1e-3};

typedef struct topology {
    cq_triangle_search search; /* for the half-edges through a point */
    size_t half, found, other; /* the one that the point is on; how many there are; another */
    size_t *parts;             /* sets of triangles */
    size_t *faces; /* sets of faces: 2 t is where t's own normal points, and 2 t + 1 is its back */
    size_t *meeting; /* by edge: the number of triangles along it */
    size_t *sheets;  /* by triangle: an index below twice their number, which its sheet shares */
} topology;

/* In the order of its triangle's corners. */
static cq_vec direction_of(const cq_mesh *mesh, size_t half) {
    const cq_triangle triangle = cq_mesh_triangle(mesh, half / 3);
    return cq_subtract(triangle.corners[(half + 2) % 3], triangle.corners[(half + 1) % 3]);
}

static void meet(topology *links, size_t half) {
    cq_sets_join(links->parts, links->half / 3, half / 3);
    links->other = half / 3 != links->half / 3 ? half : links->other;
}

static void meet_if_through(cq_triangle_search *search, size_t index, const cq_triangle *triangle) {
    topology *links = (topology *)search;
    const cq_vec point = search->near.low;
    for (size_t i = 0; i < 3; i++) {
        const cq_vec foot =
            cq_segment_nearest(triangle->corners[i], triangle->corners[(i + 1) % 3], point);
        if (cq_distance(foot, point) <= search->limit) {
            meet(links, 3 * index + (i + 2) % 3);
            links->found++;
            return;
        }
    }
}

/* Joins the triangles along an edge, with those that a hanging vertex keeps from sharing its ends.
 * Returns their number. */
static size_t join_along(const cq_triangle_tree *tree, const cq_edge *edge, double resolution,
                         topology *links) {
    const cq_mesh *mesh = tree->mesh;
    links->half = links->other = edge->halves[0];
    for (size_t i = 0; i < edge->half_count; i++) {
        meet(links, edge->halves[i]);
    }
    links->found = edge->half_count % 2 == 0 ? edge->half_count : 0;
    if (links->found == 0) { /* look at an irrational part of its length, where no vertex hangs */
        const cq_vec from = mesh->vertices[edge->ends[0]];
        const cq_vec along = cq_subtract(mesh->vertices[edge->ends[1]], from);
        const cq_vec point = cq_add(from, cq_scale(M_SQRT2 - 1, along));
        const cq_triangle own = cq_mesh_triangle(mesh, links->half / 3);
        links->search = (cq_triangle_search){
            meet_if_through, cq_triangle_slack(&own, resolution), {point, point}, NULL};
        cq_triangle_tree_search(tree, &links->search);
    }
    if (links->found == 2) { /* neighbours that agree run along their edge in opposite directions */
        const size_t turned =
            cq_dot(direction_of(mesh, links->half), direction_of(mesh, links->other)) > 0;
        for (size_t back = 0; back < 2; back++) {
            cq_sets_join(links->faces, links->half / 3 * 2 + back,
                         links->other / 3 * 2 + (back ^ turned));
        }
    }
    return cq_max(links->found, 1);
}

/* Marks the parts without a rim as bodies. Those with a rim and a junction are `branched`. */
static cq_status find_bodies(const cq_triangle_tree *tree, const cq_edges *edges, topology *links,
                             bool *branched, cq_error *error) {
    const cq_mesh *mesh = tree->mesh;
    CQ_SCRATCH(scratch);
    bool *has_rim; /* by part */
    bool *has_junction;
    CQ_ALLOCATE(&scratch, has_rim, mesh->element_count, error);
    CQ_ALLOCATE(&scratch, has_junction, mesh->element_count, error);
    const double resolution = cq_mesh_resolution(mesh);
    for (size_t e = 0; e < edges->count; e++) {
        links->meeting[e] = join_along(tree, &edges->items[e], resolution, links);
    }
    for (size_t e = 0; e < edges->count; e++) {
        const size_t part = cq_sets_find(links->parts, edges->items[e].halves[0] / 3);
        has_rim[part] |= links->meeting[e] % 2 == 1;
        has_junction[part] |= links->meeting[e] > 2;
    }
    for (size_t t = 0; t < mesh->element_count; t++) {
        const size_t part = cq_sets_find(links->parts, t);
        const size_t face = cq_sets_find(links->faces, 2 * t);
        mesh->marks[t].encloses = !has_rim[part];
        mesh->marks[t].reversed = face % 2;
        links->sheets[t] = face / 2;
        branched[t] = has_rim[part] && has_junction[part];
    }
    return CQWAVE_OK;
}

static cq_status find_cells(cq_pool *pool, const cq_mesh *mesh, cq_enclosure *cells,
                            cq_error *error) {
    const cq_sector *sectors;
    double *cones;
    CQ_TRY(cq_sectors_of_mesh(pool, mesh, &sectors, error));
    CQ_ALLOCATE(pool, cones, mesh->element_count, error);
    for (size_t t = 0; t < mesh->element_count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(mesh, t);
        cones[t] = cq_dot(cq_triangle_normal(&triangle),
                          cq_subtract(triangle.corners[0], mesh->vertices[0]));
    }
    return cq_enclosure_find(pool, 3, mesh->element_count, sectors, cones, cells, error);
}

/* The triangles of a branched part that enclose become one sheet, which faces away from its cells.
 */
static cq_status enclose_cells(const cq_mesh *mesh, const bool *branched, double slack,
                               topology *links, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_mesh some;
    cq_mesh conforming;
    size_t *places;
    const size_t *origins;
    cq_enclosure cells;
    CQ_ALLOCATE(&scratch, places, mesh->element_count, error);
    CQ_TRY(cq_mesh_select(&scratch, mesh, branched, &some, places, error));
    if (some.element_count == 0) {
        return CQWAVE_OK;
    }
    CQ_TRY(cq_mesh_conform(&scratch, &some, slack, &conforming, &origins, error));
    CQ_TRY(find_cells(&scratch, &conforming, &cells, error));
    for (size_t t = 0; t < conforming.element_count; t++) {
        const size_t place = places[origins[t]];
        if (cq_encloses(&cells, t)) {
            mesh->marks[place].encloses = true;
            mesh->marks[place].reversed = cells.outside[2 * t + 1];
            links->sheets[place] = mesh->element_count + places[origins[cells.parts[t]]];
        }
    }
    return CQWAVE_OK;
}

static bool shows_outside(cq_marks marks) {
    return !marks.encloses && !marks.within;
}

static void place_screens(const cq_triangle_tree *tree, cq_shape *shape) {
    const cq_mesh *mesh = tree->mesh;
    bool has_inside = false;
    for (size_t t = 0; t < mesh->element_count; t++) {
        has_inside |= mesh->marks[t].encloses;
    }
    shape->closed = has_inside;
    for (size_t t = 0; has_inside && t < mesh->element_count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(mesh, t);
        mesh->marks[t].within =
            !mesh->marks[t].encloses &&
            cq_triangle_tree_surrounds(tree, t, cq_triangle_slack(&triangle, shape->resolution));
        shape->closed &= !shows_outside(mesh->marks[t]);
    }
}

/* The rims of the screens that keep it from being closed. Overwrites the edges. */
static cq_status find_openings(const cq_mesh *mesh, cq_edges edges, const topology *links,
                               cq_shape *shape, cq_error *error) {
    cq_edges rims = {0, edges.items};
    for (size_t e = 0; e < edges.count; e++) {
        cq_edge edge = edges.items[e];
        bool shows = false;
        for (size_t i = 0; i < edge.half_count; i++) {
            shows |= shows_outside(mesh->marks[edge.halves[i] / 3]);
        }
        edge.half_count = links->meeting[e];
        if (shows && edge.half_count % 2 == 1) {
            rims.items[rims.count++] = edge;
        }
    }
    return cq_rims_measure(mesh, &rims, shape, error);
}

typedef struct sheet {
    double area;
    cq_vec moment; /* the integral of x */
    double vote;   /* positive if it faces the right way */
    double passed; /* the area of the triangles so far, in a poll */
    bool aye, nay; /* what the poll has heard */
} sheet;

/* In a body every triangle has a vote, since one may lie where the mesh crosses itself. */
static double body_vote(const cq_triangle_tree *tree, size_t t) {
    const cq_triangle triangle = cq_mesh_triangle(tree->mesh, t);
    cq_vec ray;
    const bool inwards = cq_triangle_tree_holds(tree, cq_triangle_center(&triangle), t, &ray);
    return (inwards ? -1 : 1) * cq_dot(cq_mesh_normal(tree->mesh, t), ray);
}

/* Each vote costs a ray. A body whose triangles agree at so many places, spread evenly over its
 * area, needs no more. */
static void poll_body(const cq_triangle_tree *tree, size_t t, double area, sheet *own) {
    const double places = 2048;
    const double before = floor(own->passed / own->area * places);
    own->passed += area;
    if (floor(own->passed / own->area * places) > before) {
        const double vote = body_vote(tree, t);
        own->aye |= vote > 0;
        own->nay |= vote < 0;
    }
}

static double screen_vote(const cq_mesh *mesh, size_t t, const sheet *whole) {
    const cq_vec apex = cq_subtract(cq_scale(1 / whole->area, whole->moment),
                                    cq_scale(sqrt(whole->area), APEX_DROP));
    return cq_dot(cq_mesh_normal(mesh, t),
                  cq_subtract(mesh->vertices[mesh->elements[3 * t]], apex));
}

static cq_status turn_sheets(const cq_triangle_tree *tree, cq_vec *unplaced, bool mirrored,
                             const topology *links, cq_error *error) {
    cq_mesh file = *tree->mesh; /* shares the marks */
    file.vertices = unplaced;
    const size_t count = file.element_count;
    CQ_SCRATCH(scratch);
    sheet *sheets;
    CQ_ALLOCATE(&scratch, sheets, 2 * count, error);
    for (size_t t = 0; t < count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(&file, t);
        const double area = cq_triangle_area(&triangle);
        sheet *own = &sheets[links->sheets[t]];
        own->area += area;
        own->moment = cq_add(own->moment, cq_scale(area, cq_triangle_center(&triangle)));
    }
    for (size_t t = 0; t < count; t++) {
        const cq_triangle triangle = cq_mesh_triangle(&file, t);
        if (file.marks[t].encloses) {
            poll_body(tree, t, cq_triangle_area(&triangle), &sheets[links->sheets[t]]);
        }
    }
    for (size_t t = 0; t < count; t++) {
        sheet *own = &sheets[links->sheets[t]];
        if (!file.marks[t].encloses) {
            own->vote += (mirrored ? -1 : 1) * screen_vote(&file, t, own);
        } else {
            own->vote += own->aye == own->nay ? body_vote(tree, t) : own->aye - own->nay;
        }
    }
    for (size_t t = 0; t < count; t++) {
        file.marks[t].reversed ^= sheets[links->sheets[t]].vote < 0;
    }
    return CQWAVE_OK;
}

cq_status cq_mesh_orient(const cq_triangle_tree *tree, cq_vec *unplaced, bool mirrored,
                         cq_shape *shape, cq_error *error) {
    const cq_mesh *mesh = tree->mesh;
    const size_t count = mesh->element_count;
    CQ_SCRATCH(scratch);
    cq_edges edges;
    topology links = {0};
    bool *branched;
    CQ_TRY(cq_edges_find(&scratch, mesh, &edges, error));
    CQ_TRY(cq_sets_create(&scratch, count, &links.parts, error));
    CQ_TRY(cq_sets_create(&scratch, 2 * count, &links.faces, error));
    CQ_ALLOCATE(&scratch, links.meeting, edges.count, error);
    CQ_ALLOCATE(&scratch, links.sheets, count, error);
    CQ_ALLOCATE(&scratch, branched, count, error);
    CQ_TRY(find_bodies(tree, &edges, &links, branched, error));
    CQ_TRY(enclose_cells(mesh, branched, shape->resolution, &links, error));
    for (size_t t = 0; t < count; t++) {
        shape->one_sided |=
            cq_sets_find(links.faces, 2 * t) == cq_sets_find(links.faces, 2 * t + 1);
    }
    place_screens(tree, shape);
    CQ_TRY(find_openings(mesh, edges, &links, shape, error));
    return turn_sheets(tree, unplaced, mirrored, &links, error);
}
