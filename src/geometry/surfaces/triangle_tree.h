/* A tree of bounding boxes over the triangles of a mesh, and the searches that it speeds up. */
#pragma once

#include "geometry/box_tree.h"
#include "geometry/mesh_edges.h"

typedef struct cq_triangle_tree {
    const cq_mesh *mesh;
    cq_box_tree boxes;
} cq_triangle_tree;

cq_status cq_triangle_tree_create(cq_pool *pool, const cq_mesh *mesh, cq_triangle_tree *tree,
                                  cq_error *error);

/* Also the first member of a search's own state. */
typedef struct cq_triangle_search {
    /* May lower `limit`; a negative one ends the search. */
    void (*visit)(struct cq_triangle_search *search, size_t index, const cq_triangle *triangle);
    double limit;
    cq_box near;
    const cq_vec *ray; /* null, or a direction that is positive in every coordinate */
} cq_triangle_search;

/* Visits the triangles whose boxes lie within `limit` of `near`, the nearer first; or with a ray,
 * which starts at near.low, those whose boxes it passes through. */
void cq_triangle_tree_search(const cq_triangle_tree *tree, cq_triangle_search *search);

/* Whether a ray from the point crosses an odd number of enclosing triangles, `ignored` apart. Sets
 * the ray's direction, which is zero if every ray that was tried grazed an edge. */
bool cq_triangle_tree_holds(const cq_triangle_tree *tree, cq_vec point, size_t ignored,
                            cq_vec *direction);

/* Whether it holds both points that lie `gap` off the centre of one of its triangles. */
bool cq_triangle_tree_surrounds(const cq_triangle_tree *tree, size_t index, double gap);
