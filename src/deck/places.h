/* Where obstacles, probes, sources and directions may be, with walls, a ground and fluid bodies. */
#pragma once

#include "deck/reader.h"

/* Refuses an obstacle that the ground or the side rules out. The scene must be arranged. */
cq_status cq_check_obstacle_place(const cq_scene *scene, const cq_obstacle *obstacle,
                                  cq_error *error);

/* A probe may be on a boundary, or in a fluid body. The messages say where a point is. */
cq_status cq_check_probe_place(const cq_scene *scene, cq_vec point, cq_error *error);
cq_status cq_check_source_place(const cq_scene *scene, cq_vec point, cq_error *error);
cq_status cq_check_pulse_place(const cq_scene *scene, cq_vec point, cq_error *error);

/* Once the probes are read: on a screen that is not soft, the field has two values. */
cq_status cq_remark_on_screen_probes(cq_reader *in, cq_error *error);

/* Whether a unit vector points down for `sign` = -1, or up for 1, by more than its rounding. */
static inline bool cq_leaves_ground_plane(const cq_scene *scene, cq_vec direction, double sign) {
    return scene->ground && sign * cq_height_of(scene, direction) > 4 * DBL_EPSILON;
}
