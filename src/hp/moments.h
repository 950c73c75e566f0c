/* The layers between the Legendre polynomials of two panels. With x = z(u) on the test panel,
 * y = z(v) on the source panel and N = -i z', they are the integrals over the unit square of
 * P_a(2 u - 1) P_b(2 v - 1) times: */
#pragma once

#include "hp/panel.h"

typedef enum cq_hp_layer {
    CQ_HP_SINGLE,   /* G */
    CQ_HP_TANGENTS, /* G z'(u) . z'(v), if both have a jump */
    CQ_HP_DOUBLE,   /* N(v) . grad_y G, if the test has a flux and the source a jump */
    CQ_HP_ADJOINT,  /* N(u) . grad_x G, the other way round */
    CQ_HP_LAYERS
} cq_hp_layer;

static inline bool cq_has_layer(const cq_hp_panel *test, const cq_hp_panel *source, size_t layer) {
    const bool tested[CQ_HP_LAYERS] = {true, test->has_jump, test->has_flux, test->has_jump};
    const bool given[CQ_HP_LAYERS] = {true, source->has_jump, source->has_jump, source->has_flux};
    return tested[layer] && given[layer];
}

/* As [layer][part][a][b]. */
typedef struct cq_hp_moments {
    _Alignas(64) double of[CQ_HP_LAYERS][2][CQ_MOST_SHAPES][CQ_MOST_SHAPES];
} cq_hp_moments;

/* A layer's kernel over G for the first two, and over dG/dr times r for the others. */
static inline double cq_layer_factor(size_t layer, cq_complex apart, double distance,
                                     cq_complex test_tangent, cq_complex source_tangent) {
    switch (layer) {
    case CQ_HP_TANGENTS:
        return cq_plane_dot(test_tangent, source_tangent);
    case CQ_HP_DOUBLE:
        return cq_plane_cross(source_tangent, apart) / (distance * distance);
    case CQ_HP_ADJOINT:
        return cq_plane_cross(apart, test_tangent) / (distance * distance);
    default:
        return 1;
    }
}
