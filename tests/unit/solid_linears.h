/* Triangles and helpers for the tests of the 3D layer integrals. */
#pragma once

#include "solids.h"

#include "bem/3d/linears.h"

enum { ALL_LAYERS = (1 << CQ_LAYER_COUNT) - 1 };

/* With the wave speed 1. */
static inline cq_integrals *integrals_on(cq_pool *pool, size_t count, const cq_triangle *panels,
                                         cq_frequency frequency) {
    cq_kernel *kernel = NULL;
    cq_integrals *integrals = NULL;
    assert_ok(cq_kernel_create(pool, 3, 1, &kernel, &error));
    assert_ok(cq_linears3d_create(pool, count, panels, kernel, &integrals, &error));
    integrals->tune(integrals, frequency);
    return integrals;
}

static inline cq_frequency plain(cq_complex s) {
    return (cq_frequency){s, s, 0, false};
}

static inline cq_vec unit_normal(const cq_triangle *triangle) {
    return cq_unit(cq_triangle_normal(triangle));
}

/* If it is closed, its normals point out. */
typedef struct body {
    size_t count;
    cq_triangle *panels;
} body;

/* Turns and moves it, so that no coordinate is exact. */
static inline cq_vec askew(cq_vec point) {
    const cq_vec turned = {0.8 * point.x - 0.6 * point.y, 0.6 * point.x + 0.8 * point.y, point.z};
    return (cq_vec){turned.x + 0.3, 0.28 * turned.y - 0.96 * turned.z - 0.7,
                    0.96 * turned.y + 0.28 * turned.z + 0.1};
}

/* Over a convex, anticlockwise outline in the plane z = 0. Its ends are fans from different
 * corners, so that their edges cross when seen from above. There is room for four more triangles.
 */
static inline body prism(cq_pool *pool, size_t sides, const cq_vec *outline, double height) {
    body made = {0, room_for(pool, 4 * sides, sizeof(cq_triangle))};
    cq_vec *low = room_for(pool, sides, sizeof *low);
    cq_vec *high = room_for(pool, sides, sizeof *high);
    for (size_t k = 0; k < sides; k++) {
        low[k] = askew(outline[k]);
        high[k] = askew((cq_vec){outline[k].x, outline[k].y, height});
    }
    for (size_t k = 0; k < sides; k++) {
        const size_t next = (k + 1) % sides;
        made.panels[made.count++] = (cq_triangle){{low[k], low[next], high[next]}};
        made.panels[made.count++] = (cq_triangle){{low[k], high[next], high[k]}};
        if (k > 0 && next > 0) {
            made.panels[made.count++] = (cq_triangle){{low[0], low[next], low[k]}};
            made.panels[made.count++] = (cq_triangle){{high[1], high[next], high[(k + 2) % sides]}};
        }
    }
    return made;
}

static inline body box(cq_pool *pool, double x, double y, double z) {
    return prism(pool, 4, (cq_vec[]){{0, 0, 0}, {x, 0, 0}, {x, y, 0}, {0, y, 0}}, z);
}

static inline body tube(cq_pool *pool, size_t sides, double radius, double height) {
    cq_vec *outline = room_for(pool, sides, sizeof *outline);
    for (size_t k = 0; k < sides; k++) {
        const double angle = 2 * M_PI * (double)k / (double)sides;
        outline[k] = (cq_vec){radius * cos(angle), radius * sin(angle), 0};
    }
    return prism(pool, sides, outline, height);
}

/* In rings round one vertex, each smaller than the last by `ratio`. */
static inline body graded_tetrahedron(cq_pool *pool, size_t levels, double ratio) {
    const cq_vec rays[3] = {{1, 0, 0}, {0.4, 0.9, 0}, {0.3, 0.3, 0.8}};
    body made = {0, room_for(pool, 6 * levels + 4, sizeof(cq_triangle))};
    made.panels[made.count++] = (cq_triangle){{askew(rays[0]), askew(rays[1]), askew(rays[2])}};
    for (int k = 0; k < 3; k++) {
        cq_vec outer[2] = {rays[(k + 1) % 3], rays[k]};
        for (size_t level = 0; level < levels; level++) {
            const cq_vec inner[2] = {cq_scale(ratio, outer[0]), cq_scale(ratio, outer[1])};
            made.panels[made.count++] =
                (cq_triangle){{askew(inner[0]), askew(outer[0]), askew(outer[1])}};
            made.panels[made.count++] =
                (cq_triangle){{askew(inner[0]), askew(outer[1]), askew(inner[1])}};
            memcpy(outer, inner, sizeof outer);
        }
        made.panels[made.count++] =
            (cq_triangle){{askew((cq_vec){0, 0, 0}), askew(outer[0]), askew(outer[1])}};
    }
    return made;
}

static inline body ring(cq_pool *pool, size_t parts) {
    const cq_mesh mesh = torus_mesh(pool, parts);
    body made = {mesh.element_count, room_for(pool, mesh.element_count, sizeof(cq_triangle))};
    for (size_t t = 0; t < made.count; t++) {
        made.panels[t] = cq_mesh_triangle(&mesh, t);
        const cq_vec center = cq_triangle_center(&made.panels[t]);
        const cq_vec outwards = cq_subtract(center, cq_unit((cq_vec){center.x, center.y, 0}));
        const cq_vec *corners = made.panels[t].corners;
        if (cq_dot(outwards, unit_normal(&made.panels[t])) < 0) {
            made.panels[t] = (cq_triangle){{corners[0], corners[2], corners[1]}};
        }
    }
    return made;
}
