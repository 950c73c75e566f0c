/* The mean pressure in a room. Walls that are not soft let it build up: a flux Q into the fluid
 * raises it by Q / (V k^2 + A k + C + L(s)), with k = s / c, V the volume, A the walls' area over
 * their constant impedance, C the capacity of all that is soft, and L the load of the other
 * impedances and of compressible bodies. So in a hard room it can grow for ever. */
#pragma once

#include "problem/scene.h"
#include "time/design.h"

typedef struct cq_room {
    double volume; /* 0 outside, or if all walls are soft */
    double absorbing_area, capacity;
    const cq_scene *scene; /* borrowed, as by a resonance */
} cq_room;

/* With polygons or meshes this takes some milliseconds. */
cq_room cq_room_of(const cq_scene *scene);

cq_complex cq_room_response(cq_room room, cq_complex wavenumber);

/* That pressure over the incident field on the walls. */
cq_resonance cq_room_resonance(const cq_scene *scene);

/* Whether any wall takes energy out of the fluid. */
bool cq_room_absorbs(const cq_scene *scene);
