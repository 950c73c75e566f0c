/* The sources and points that resolve a point source's reflection in a wall close to it.
 *
 * One source is its mirror image in the wall, which meets all that is singular in the
 * data. The others make up for the wall's curvature and impedance. With t running evenly in 2D, and
 * along a spiral in 3D, points lie at core sinh t from the foot, and sources at the same place
 * continued to a complex t: on a narrow hyperboloid round the normal. The field within a fluid
 * body has the point source itself for its image, and the hyperboloid on that side.
 */
#pragma once

#include "problem/scene.h"

typedef struct cq_source_cluster {
    const cq_obstacle *obstacle;
    cq_vec focus, foot;
    cq_vec into_fluid; /* the normal at the foot */
    cq_vec image;
    double core, reach; /* its finest scale, and its deepest source */
    size_t sources, points;
} cq_source_cluster;

/* Fills in the places and the reach. Returns whether the image lies within `depth` of the wall, and
 * the obstacle has room for a cluster. */
bool cq_cluster_fit(const cq_scene *scene, const cq_obstacle *obstacle, cq_vec focus, double depth,
                    cq_source_cluster *cluster);

/* More sources than this gain nothing but rounding. */
double cq_cluster_most_sources(const cq_source_cluster *cluster);

/* Sets the counts, and the core that they can afford. */
void cq_cluster_size(cq_source_cluster *cluster, size_t sources, size_t points);

/* For the outer fluid, or for that of a fluid body. */
void cq_cluster_sources(const cq_source_cluster *cluster, bool inner, cq_vec *sources);

/* Collocation points start with the foot, which alone tells the image's strength if the source is
 * on the wall. Residual points, with their measures, are a quadrature rule for the cluster's share
 * of the wall. */
size_t cq_cluster_node_count(const cq_source_cluster *cluster, bool residual);
cq_status cq_cluster_nodes(const cq_source_cluster *cluster, bool residual, cq_boundary_node *nodes,
                           cq_error *error);

/* That share falls smoothly from 1 at the foot. */
double cq_cluster_share(const cq_source_cluster *cluster, cq_vec point);

/* The error from what is finer than the core, as the distance by which a wall would be moved.
 * `admittance` is the wall's, at a typical frequency. */
double cq_cluster_unresolved(const cq_source_cluster *cluster, double admittance);
