/* Where the nodes of an outline go when it is spliced, and where its sides get new ones. */
#pragma once

#include "geometry/curves/outline.h"

/* A node on a side. */
typedef struct cq_joint {
    size_t piece;
    double t;
    size_t node;
} cq_joint;

typedef struct cq_joints {
    size_t node_count;
    size_t *welded;     /* sets of nodes */
    cq_complex *points; /* by node; a set lies where its first does */
    size_t count;
    cq_joint *items; /* in no order */
    bool changed;    /* from the outline as it is */
} cq_joints;

/* The nodes as they are, with room for all that the others add. */
cq_status cq_joints_create(cq_pool *pool, const cq_outline *outline, cq_joints *joints,
                           cq_error *error);

/* Nodes move onto the node or the side that they lie on, to within the shape's resolution. */
cq_status cq_joints_attach(const cq_outline *outline, cq_joints *joints, cq_error *error);

/* Nodes within `slack` of y = 0 move onto it, and a curve that dips as low gets a node there. */
void cq_joints_ground(const cq_outline *outline, double slack, cq_joints *joints);
