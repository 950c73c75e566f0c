#include "bem/3d/close_field.h"

#include "bem/3d/lanes.h"

/* Below this |s| r / c the series is exact to rounding, and a difference would lose digits. */
static const double SERIES_PHASE = 1e-3;
enum { SERIES_TERMS = 5 };

static cq_complex weigh(const cq_view_nodes *nodes, size_t q, const cq_complex corners[3]) {
    return nodes->weights[0][q] * corners[0] + nodes->weights[1][q] * corners[1] +
           nodes->weights[2][q] * corners[2];
}

/* (1 - exp(-wavenumber delay)) / wavenumber, where that would cancel. */
static cq_complex wave_integral(cq_complex wavenumber, double delay) {
    cq_complex sum = 1;
    for (int n = SERIES_TERMS; n >= 2; n--) {
        sum = 1 - wavenumber * (delay * (1.0 / n)) * sum;
    }
    return delay * sum;
}

static const cq_complex *values_at(cq_close_field *work, cq_kernel *kernel,
                                   const cq_view_nodes *nodes) {
    double shift;
    cq_kernel_shifts(kernel, 1, &work->view.nearest, &shift);
    for (size_t q = 0; q < nodes->count; q++) {
        work->shifts[q] = shift;
    }
    cq_kernel_values(kernel, nodes->count, nodes->radii, work->shifts, work->values);
    return work->values;
}

/* The last nodes have the wave as it arrives, and the others count from there. */
static cq_complex rim_field(cq_close_field *work, cq_kernel *kernel, cq_layer_densities densities,
                            double height) {
    const cq_view_nodes *rim = &work->view.rim;
    const cq_complex *values = values_at(work, kernel, rim);
    const cq_complex wavenumber = cq_kernel_wavenumber(kernel);
    const double square = creal(wavenumber * conj(wavenumber));
    const cq_complex inverse = conj(wavenumber) * (1 / (square + DBL_MIN));
    const size_t last = rim->count - CQ_VECTOR_LANES;
    const cq_complex arriving = rim->radii[last] * values[last];
    cq_complex sum = 0;
    for (size_t q = 0; q < last; q++) {
        const double delay = rim->radii[q] - rim->radii[last];
        const cq_complex integral = square * delay * delay < SERIES_PHASE * SERIES_PHASE
                                        ? arriving * wave_integral(wavenumber, delay)
                                        : (arriving - rim->radii[q] * values[q]) * inverse;
        sum += weigh(rim, q, densities.jumps) * (height * (values[last] - values[q])) -
               weigh(rim, q, densities.fluxes) * integral;
    }
    return sum;
}

static cq_complex strips_field(cq_close_field *work, cq_kernel *kernel,
                               cq_layer_densities densities, double height) {
    const cq_view_nodes *strips = &work->view.strips;
    const cq_complex *values = values_at(work, kernel, strips);
    const cq_complex wavenumber = cq_kernel_wavenumber(kernel);
    cq_complex sum = 0;
    for (size_t q = 0; q < strips->count; q++) {
        const double inverse = 1 / strips->radii[q];
        const cq_complex rate = (wavenumber + inverse) * (height * inverse);
        sum += values[q] *
               (rate * weigh(strips, q, densities.jumps) - weigh(strips, q, densities.fluxes));
    }
    return sum;
}

cq_complex cq_close_field_at(cq_close_field *work, cq_kernel *kernel, const cq_frame *frame,
                             cq_layer_densities densities, cq_vec point) {
    const cq_vec seen = cq_frame_point(frame, point);
    cq_view_place(&work->view, frame, seen, (cq_vec){0});
    return (work->view.rim.count ? rim_field(work, kernel, densities, seen.z) : 0) +
           (work->view.strips.count ? strips_field(work, kernel, densities, seen.z) : 0);
}
