#include "bem/pins.h"

/* Edges within this ratio count as equally long, so that rounding does not choose between them. */
#define LONGER 1.001

typedef struct pins {
    const cq_scene *scene;
    const cq_panelling *panelling;
    bool *soft; /* by wedge: it touches a soft wall or ground */
} pins;

static bool is_soft(const cq_wall_panel *panel) {
    return cq_wall_of(panel->site)->kind == CQ_SOFT;
}

static void find_soft_wedges(pins *self) {
    const cq_panelling *panelling = self->panelling;
    for (size_t face = 0; face < 2 * panelling->panel_count; face++) {
        const cq_wall_panel *panel = &panelling->panels[face / 2];
        for (int a = 0; a < panelling->dimension && cq_is_wet(panel, (int)(face % 2)); a++) {
            self->soft[panel->wedges[face % 2][a]] |=
                is_soft(panel) ||
                (self->scene->ground == CQ_SOFT_GROUND &&
                 cq_height_of(self->scene, panelling->vertices[panel->vertices[a]]) == 0);
        }
    }
}

/* Whether a face is wet and not soft, and yet pinned at all its corners but `spared`, if any. */
static bool is_pinned(const pins *self, size_t face, int spared) {
    const cq_wall_panel *panel = &self->panelling->panels[face / 2];
    bool pinned = !is_soft(panel) && cq_is_wet(panel, (int)(face % 2));
    for (int a = 0; pinned && a < self->panelling->dimension; a++) {
        pinned = a == spared || self->soft[panel->wedges[face % 2][a]] ||
                 panel->wedges[CQ_FRONT][a] == panel->wedges[CQ_BACK][a];
    }
    return pinned;
}

/* The corner of one of a sector's triangles that is not on its hinge. */
static int far_corner(const pins *self, const cq_sector *sector, int side) {
    const size_t *vertices = self->panelling->panels[sector->faces[side] / 2].vertices;
    int corner = 0;
    while (vertices[corner] == sector->hinge[0] || vertices[corner] == sector->hinge[1]) {
        corner++;
    }
    return corner;
}

/* Whether the hinge is pinned at both ends, though a vertex between them would be free. */
static bool is_taut(const pins *self, const cq_mesh *mesh, const cq_sector *sector) {
    const size_t *faces = sector->faces;
    const cq_wall_panel *one = &self->panelling->panels[faces[0] / 2];
    const cq_wall_panel *other = &self->panelling->panels[faces[1] / 2];
    const bool grounded = cq_lies_in_ground(self->scene, mesh, sector);
    const bool pinned_between = grounded && self->scene->ground == CQ_SOFT_GROUND;
    const bool ends_at_ground = grounded && sector->widest;
    return !pinned_between &&
           (ends_at_ground || (one != other && !is_soft(one) && !is_soft(other))) &&
           (is_pinned(self, faces[0], far_corner(self, sector, 0)) ||
            is_pinned(self, faces[1], far_corner(self, sector, 1)));
}

static void cut_taut_edges(const pins *self, cq_wet_mesh walls, cq_cuts *cuts) {
    const cq_sector *last = walls.sectors + 3 * walls.mesh->element_count;
    for (const cq_sector *first = walls.sectors, *end = first; first < last; first = end) {
        bool taut = false;
        for (; end < last && end->hinge[0] == first->hinge[0] && end->hinge[1] == first->hinge[1];
             end++) {
            taut |= is_taut(self, walls.mesh, end);
        }
        for (const cq_sector *sector = first; taut && sector < end; sector++) {
            cuts[sector->faces[0] / 2].edges[far_corner(self, sector, 0)] = true;
        }
    }
}

cq_status cq_cuts_find(cq_pool *pool, const cq_scene *scene, const cq_panelling *panelling,
                       cq_wet_mesh walls, const cq_cuts **cuts, cq_error *error) {
    CQ_SCRATCH(scratch);
    pins self = {scene, .panelling = panelling};
    cq_cuts *made;
    CQ_ALLOCATE(&scratch, self.soft, panelling->wedge_count, error);
    CQ_ALLOCATE(pool, made, panelling->panel_count, error);
    find_soft_wedges(&self);
    if (panelling->dimension == 3) {
        cut_taut_edges(&self, walls, made);
    }
    *cuts = NULL;
    for (size_t p = 0; p < panelling->panel_count; p++) {
        made[p].center =
            !cq_is_cut(made[p]) && (is_pinned(&self, 2 * p, -1) || is_pinned(&self, 2 * p + 1, -1));
        *cuts = cq_is_cut(made[p]) ? made : *cuts;
    }
    return CQWAVE_OK;
}

/* The corner opposite the longest edge that is cut, or -1. */
static int first_cut(const cq_triangle *triangle, cq_cuts cuts) {
    int first = -1;
    double longest = 0;
    for (int a = 0; a < 3; a++) {
        const double length =
            cq_distance(triangle->corners[(a + 1) % 3], triangle->corners[(a + 2) % 3]);
        if (cuts.edges[a] && length > LONGER * longest) {
            first = a;
            longest = length;
        }
    }
    return first;
}

/* A part keeps the cut of the one edge that it has whole, opposite the new vertex. */
static void bisect(cq_triangle *parts, cq_cuts *cuts, size_t old, size_t added, int apex) {
    const int ends[2] = {(apex + 1) % 3, (apex + 2) % 3};
    const size_t halves[2] = {old, added};
    const cq_triangle whole = parts[old];
    const cq_cuts wanted = cuts[old];
    for (int i = 0; i < 2; i++) {
        parts[halves[i]] = whole;
        parts[halves[i]].corners[ends[i]] =
            cq_scale(0.5, cq_add(whole.corners[ends[0]], whole.corners[ends[1]]));
        cuts[halves[i]] = (cq_cuts){0};
        cuts[halves[i]].edges[ends[i]] = wanted.edges[ends[i]];
    }
}

size_t cq_triangle_cut(cq_triangle whole, cq_cuts cuts, cq_triangle *parts) {
    if (cuts.center) {
        for (int a = 0; a < 3; a++) {
            parts[a] = whole;
            parts[a].corners[a] = cq_triangle_center(&whole);
        }
        return 3;
    }
    cq_cuts left[CQ_MOST_CUT_PARTS] = {cuts};
    size_t count = 1;
    parts[0] = whole;
    for (size_t i = 0; i < count;) {
        const int apex = first_cut(&parts[i], left[i]);
        if (apex < 0) {
            i++;
        } else {
            bisect(parts, left, i, count++, apex);
        }
    }
    return count;
}
