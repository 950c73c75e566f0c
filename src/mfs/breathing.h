/* A light body, such as a bubble, yields to any flux but one: it can change its volume only by
 * compressing its fluid. So the mean of a misfit in the flux makes a far larger field than the rest
 * does, and rings at the body's breathing resonance. */
#pragma once

#include "mfs/rows.h"

/* The pole of the sharpest such resonance among the scene's smooth bodies; 0 if there is none. Only
 * in 3D is it sharp. */
cq_complex cq_breathing_pole(const cq_scene *scene);

/* Magnifies that mean in the misfits of a fluid body's rows, which stand at residual points. */
void cq_weigh_breathing(const cq_scene *scene, const cq_obstacle *body, cq_wall_rows rows,
                        cq_complex s, cq_complex *misfits);
