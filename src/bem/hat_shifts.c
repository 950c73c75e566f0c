#include "bem/hat_shifts.h"

#include "base/lanes.h"
#include "kernel/kernel.h"

typedef double lanes[CQ_RUN_PANELS];

struct cq_hat_shifts {
    const cq_functions *functions;
    double *radii;     /* by vertex */
    cq_kernel *kernel; /* of 3D, whose wave is the wanted factor in any dimension */
    size_t count;
    struct {
        lanes x, y, z, radius;
    } sources[3];
};

cq_status cq_hat_shifts_create(cq_pool *pool, const cq_functions *functions, double wave_speed,
                               cq_hat_shifts **shifts, cq_error *error) {
    const cq_panelling *panelling = &functions->panelling;
    cq_hat_shifts *made;
    CQ_ALLOCATE(pool, made, 1, error);
    CQ_ALLOCATE(pool, made->radii, panelling->vertex_count, error);
    made->functions = functions;
    for (size_t p = 0; p < panelling->panel_count; p++) {
        for (int a = 0; a < panelling->dimension; a++) {
            double *radius = &made->radii[panelling->panels[p].vertices[a]];
            *radius = fmax(*radius, functions->forms[p].size);
        }
    }
    *shifts = made;
    return cq_kernel_create(pool, 3, wave_speed, &made->kernel, error);
}

cq_frequency cq_hat_shifts_tune(cq_hat_shifts *self, cq_frequency frequency) {
    cq_kernel_tune(self->kernel, frequency, 0);
    frequency.exact_s = 0;
    return frequency;
}

void cq_hat_shifts_load(cq_hat_shifts *self, size_t count, const size_t *panels, bool mirrored) {
    const cq_panelling *panelling = &self->functions->panelling;
    self->count = count;
    for (size_t i = 0; i < CQ_RUN_PANELS; i++) {
        for (int b = 0; b < panelling->dimension; b++) {
            const size_t vertex = panelling->panels[panels[cq_min(i, count - 1)]].vertices[b];
            const cq_vec own = panelling->vertices[vertex];
            const cq_vec point = mirrored ? cq_image_of(self->functions->scene, own) : own;
            self->sources[b].x[i] = point.x;
            self->sources[b].y[i] = point.y;
            self->sources[b].z[i] = point.z;
            self->sources[b].radius[i] = self->radii[vertex];
        }
    }
}

CQ_VECTORISED static void find_gaps(const cq_hat_shifts *self, size_t vertex, int corner,
                                    double *restrict gaps) {
    const cq_vec from = self->functions->panelling.vertices[vertex];
    const double radius = self->radii[vertex];
    for (size_t i = 0; i < CQ_RUN_PANELS; i++) {
        const cq_vec to = {self->sources[corner].x[i], self->sources[corner].y[i],
                           self->sources[corner].z[i]};
        const double gap = cq_distance(from, to) - (radius + self->sources[corner].radius[i]);
        gaps[i] = gap > 0 ? gap : 0;
    }
}

CQ_VECTORISED static void multiply(const cq_complex *restrict waves, const double *restrict paths,
                                   double *restrict real, double *restrict imaginary) {
    for (size_t i = 0; i < CQ_RUN_PANELS; i++) {
        const double re = 4 * M_PI * paths[i] * creal(waves[i]);
        const double im = 4 * M_PI * paths[i] * cimag(waves[i]);
        const double product = real[i] * re - imaginary[i] * im;
        imaginary[i] = real[i] * im + imaginary[i] * re;
        real[i] = product;
    }
}

/* The factor is the kernel's wave over the panels' shift, shifted by that of the hats. */
void cq_hat_shifts_apply(cq_hat_shifts *self, size_t test, unsigned layers, cq_pair_run *run) {
    const cq_panelling *panelling = &self->functions->panelling;
    const double no_path = 1e-30 * cq_kernel_shift_length(self->kernel); /* it must be positive */
    lanes paths;
    for (size_t i = 0; i < CQ_RUN_PANELS; i++) {
        paths[i] = i < self->count && run->shifts[i] > 0 ? run->shifts[i] : no_path;
    }
    for (int a = 0; a < panelling->dimension; a++) {
        for (int b = 0; b < panelling->dimension; b++) {
            lanes shifts;
            cq_complex waves[CQ_RUN_PANELS] = {0};
            find_gaps(self, panelling->panels[test].vertices[a], b, shifts);
            cq_kernel_shifts(self->kernel, self->count, shifts, shifts);
            cq_kernel_values(self->kernel, self->count, paths, shifts, waves);
            for (int layer = 0; layer < CQ_LAYER_COUNT; layer++) {
                if (layers >> layer & 1) {
                    multiply(waves, paths, run->real[layer][a][b], run->imaginary[layer][a][b]);
                }
            }
        }
    }
}
