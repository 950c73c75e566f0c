/* The mean pressure in a room. Walls that are not soft let it build up: a flux Q into the fluid
 * raises it by Q / (V k^2 + A k + C), with k = s / c, V the volume, A the walls' area over their
 * impedance, and C the capacity of any soft body. So in a hard room it can grow for ever. */
#pragma once

#include "problem/scene.h"
#include "time/design.h"

typedef struct cq_room {
    double volume; /* 0 outside, or if all walls are soft */
    double absorbing_area, capacity;
} cq_room;

cq_room cq_room_of(const cq_scene *scene);

static inline cq_complex cq_room_response(cq_room room, cq_complex wavenumber) {
    return room.volume > 0
               ? 1 / (wavenumber * (room.volume * wavenumber + room.absorbing_area) + room.capacity)
               : 0;
}

/* That pressure over the incident field on the walls. */
cq_resonance cq_room_resonance(const cq_scene *scene);
