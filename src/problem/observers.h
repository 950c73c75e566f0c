/* The observers, at which errors are estimated. They stand for all the receivers. */
#pragma once

#include "geometry/box_tree.h"
#include "problem/drivers.h"

/* Probes, points of the snapshots and directions of the far field. */
enum { CQ_OBSERVED_PROBES = 48, CQ_OBSERVED_PIXELS = 16, CQ_OBSERVED_DIRECTIONS = 16 };
enum { CQ_MOST_OBSERVERS = CQ_OBSERVED_PROBES + CQ_OBSERVED_PIXELS + CQ_OBSERVED_DIRECTIONS };

typedef struct cq_observer {
    cq_vec point;     /* or a direction */
    double clearance; /* 0 for a direction, which is read on a plane beside the obstacles */
    double spreading; /* the size there of a wave, relative to its size on the boundary */
} cq_observer;

typedef struct cq_observers {
    size_t probe_count, point_count, count; /* where the probes, pixels and directions end */
    cq_observer at[CQ_MOST_OBSERVERS];
    cq_box_tree close_probes; /* more of the probes: those nearest to a boundary */
    signed char *wet_pixels;  /* filled as they are met: 1 in the fluid, -1 out of it, else 0 */
} cq_observers;

/* `nodes` are spread over the boundary. With no receiver but the densities, the observers are
 * points a little way off the boundary. */
cq_status cq_choose_observers(cq_pool *pool, const cq_problem *problem, cq_drivers drivers,
                              size_t node_count, const cq_boundary_node *nodes,
                              cq_observers *observers, cq_error *error);

/* The outer fluid or a fluid body. A point of the wall that a source stands on is left out, since
 * both fields are infinite there. */
bool cq_pixel_is_in_fluid(const cq_problem *problem, cq_vec point);

/* From a point of the boundary to the nearest probe, or snapshot point in the fluid. */
double cq_distance_to_probes(const cq_observers *observers, cq_vec point);
double cq_distance_to_pixels(const cq_problem *problem, const cq_observers *observers,
                             cq_vec point);

/* That of a point at this distance from the boundary. */
double cq_spreading(const cq_scene *scene, double clearance);

/* What the observers hear of a driver at most, over what they would if the whole boundary had its
 * field. The spreading is that of the whole, so a small driver counts for so much less. */
double cq_share_of_whole(const cq_scene *scene, const cq_observers *observers,
                         const cq_driver *driver);

/* A body's radius, as a share of the scene's diagonal. */
#define CQ_RADIUS_SHARE 0.25
