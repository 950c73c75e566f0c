#include "geometry/surfaces/crossing.h"

#include "geometry/shape.h"

/* In a fan of slivers every box overlaps every other. So each triangle is tried against its share
 * of these pairs, about a second's work, or against several times the neighbours of a fair one. */
enum { MOST_PAIRS = 20000000, LEAST_TRIES = 128 };

/* A triangle that others may pass through. */
typedef struct target {
    cq_triangle_search search;
    const cq_triangle_tree *tree;
    size_t index, tries_left;
    cq_triangle triangle;
    cq_vec normal, inwards[3]; /* unit; oriented, and in its plane from each edge */
    double slack;
    bool touch_counts, crossed;
    cq_vec where;
} target;

static cq_vec between(cq_vec from, cq_vec to, double share) {
    return cq_add(from, cq_scale(share, cq_subtract(to, from)));
}

static double height_of(const target *own, cq_vec point) {
    const double height = cq_dot(cq_subtract(point, own->triangle.corners[0]), own->normal);
    return fabs(height) > own->slack ? height : 0;
}

/* Whether a segment in the target's plane gets clear inside its edges. Sets `where`. */
static bool enters(target *own, cq_vec from, cq_vec to) {
    double first = 0;
    double last = 1;
    for (int i = 0; i < 3; i++) {
        const cq_vec corner = own->triangle.corners[i];
        const double start = cq_dot(cq_subtract(from, corner), own->inwards[i]) - own->slack;
        const double end = cq_dot(cq_subtract(to, corner), own->inwards[i]) - own->slack;
        if (start <= 0 && end <= 0) {
            return false;
        }
        first = start < 0 ? fmax(first, start / (start - end)) : first;
        last = end < 0 ? fmin(last, start / (start - end)) : last;
    }
    own->where = between(from, to, (first + last) / 2);
    return first < last;
}

typedef struct far_side_search {
    cq_triangle_search search;
    const target *own;
    double near_side; /* has the sign of the heights there */
} far_side_search;

static void stop_on_far_side(cq_triangle_search *search, size_t index,
                             const cq_triangle *triangle) {
    (void)index;
    const far_side_search *far = (far_side_search *)search;
    const cq_vec point = search->near.low;
    for (int i = 0; i < 3; i++) {
        if (height_of(far->own, triangle->corners[i]) * far->near_side < 0 &&
            cq_distance(point, cq_triangle_nearest(triangle, point)) <= search->limit) {
            search->limit = -1;
        }
    }
}

/* A sheet with an edge on the target is a fin, unless it goes on behind. */
static bool goes_on_behind(const target *own, double near_side) {
    far_side_search far = {
        {stop_on_far_side, own->slack / 2, {own->where, own->where}, NULL}, own, near_side};
    cq_triangle_tree_search(own->tree, &far.search);
    return far.search.limit < 0;
}

/* For a triangle in the target's plane. */
static bool doubles(target *own, size_t index, const cq_vec *corners) {
    const cq_mesh *mesh = own->tree->mesh;
    const bool overlaps = enters(own, corners[0], corners[1]) ||
                          enters(own, corners[1], corners[2]) ||
                          enters(own, corners[2], corners[0]);
    if (own->touch_counts) {
        return overlaps || enters(own, corners[0], between(corners[1], corners[2], 0.5));
    }
    return overlaps && mesh->marks[index].encloses == mesh->marks[own->index].encloses &&
           cq_dot(cq_mesh_normal(mesh, index), own->normal) > 0;
}

static bool crosses(target *own, size_t index, const cq_vec *corners) {
    const double heights[3] = {height_of(own, corners[0]), height_of(own, corners[1]),
                               height_of(own, corners[2])};
    cq_vec cut[3]; /* where its edges meet the target's plane */
    size_t count = 0;
    bool straddles = false;
    for (int i = 0; i < 3; i++) {
        const int next = (i + 1) % 3;
        if (heights[i] == 0) {
            cut[count++] = corners[i];
        } else if (heights[i] * heights[next] < 0) {
            cut[count++] =
                between(corners[i], corners[next], heights[i] / (heights[i] - heights[next]));
            straddles = true;
        }
    }
    if (count == 3) {
        return doubles(own, index, corners);
    }
    return count == 2 && enters(own, cut[0], cut[1]) &&
           (straddles || own->touch_counts ||
            goes_on_behind(own, heights[0] + heights[1] + heights[2]));
}

static void stop_at_crossing(cq_triangle_search *search, size_t index,
                             const cq_triangle *triangle) {
    target *own = (target *)search;
    own->crossed = index != own->index && crosses(own, index, triangle->corners);
    if (own->crossed || --own->tries_left == 0) {
        search->limit = -1;
    }
}

static target target_of(const cq_triangle_tree *tree, size_t index, double slack) {
    const cq_triangle triangle = cq_mesh_triangle(tree->mesh, index);
    target own = {.search = {stop_at_crossing, slack, cq_box_around(3, triangle.corners), NULL},
                  .tree = tree,
                  .index = index,
                  .tries_left = cq_max(LEAST_TRIES, MOST_PAIRS / tree->mesh->element_count),
                  .triangle = triangle,
                  .normal = cq_unit(cq_mesh_normal(tree->mesh, index)),
                  .slack = slack};
    const cq_vec normal = cq_unit(cq_triangle_normal(&triangle));
    for (int i = 0; i < 3; i++) {
        const cq_vec edge = cq_subtract(triangle.corners[(i + 1) % 3], triangle.corners[i]);
        own.inwards[i] = cq_unit(cq_cross(normal, edge));
    }
    return own;
}

static bool find(const cq_triangle_tree *tree, double slack, bool touch_counts, cq_vec *where) {
    for (size_t t = 0; t < tree->mesh->element_count; t++) {
        target own = target_of(tree, t, slack);
        own.touch_counts = touch_counts;
        cq_triangle_tree_search(tree, &own.search);
        if (own.crossed) {
            *where = own.where;
            return true;
        }
    }
    return false;
}

bool cq_crossing_find(const cq_triangle_tree *tree, double slack, cq_vec *where) {
    return find(tree, slack, false, where);
}

bool cq_contact_find(const cq_triangle_tree *tree, double slack, cq_vec *where) {
    return find(tree, slack, true, where);
}
