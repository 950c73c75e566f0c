#include "time/scheme.h"

#include "time/radau.h"

/* 1 - e^(-z), which for a million steps must not lose the digits of a small z. */
static cq_complex backward_difference(cq_complex z) {
    return 2 * cexp(-z / 2) * csinh(z / 2);
}

static cq_complex bdf2_delta(cq_complex z) {
    const cq_complex difference = backward_difference(z);
    return difference + difference * difference / 2;
}

static cq_complex trapezoidal_delta(cq_complex z) {
    return 2 * ctanh(z / 2);
}

static cq_complex spectral_delta(cq_complex z) {
    return z;
}

static const struct {
    const char *name;
    int order;
    cq_complex (*delta)(cq_complex z); /* a multistep scheme has this, */
    const cq_tableau *tableau;         /* and a Runge-Kutta scheme this */
} schemes[CQ_SCHEME_COUNT] = {
    [CQ_BDF2] = {"bdf2", 2, bdf2_delta, NULL},
    [CQ_TRAPEZOIDAL] = {"trapezoidal", 2, trapezoidal_delta, NULL},
    [CQ_RADAU2] = {"radau2", 3, NULL, &cq_radau2},
    [CQ_RADAU3] = {"radau3", 5, NULL, &cq_radau3},
    [CQ_SPECTRAL] = {"spectral", 0, spectral_delta, NULL},
};

const char *cq_scheme_name(cq_scheme scheme) {
    return schemes[scheme].name;
}

int cq_scheme_order(cq_scheme scheme) {
    return schemes[scheme].order;
}

size_t cq_scheme_stage_count(cq_scheme scheme) {
    return schemes[scheme].tableau ? schemes[scheme].tableau->stage_count : 1;
}

double cq_scheme_stage_offset(cq_scheme scheme, size_t stage) {
    return schemes[scheme].tableau ? schemes[scheme].tableau->nodes[stage] - 1 : 0;
}

void cq_scheme_modes(cq_scheme scheme, cq_complex z, cq_mode modes[CQ_MOST_STAGES]) {
    if (schemes[scheme].tableau) {
        cq_tableau_modes(schemes[scheme].tableau, z, backward_difference(z), modes);
    } else {
        modes[0] = (cq_mode){schemes[scheme].delta(z), {1}};
    }
}
