#include "bem/2d/potential.h"

#include "bem/2d/clusters.h"
#include "bem/2d/means.h"

enum { SOURCES = CQ_CLUSTER_SOURCES };

typedef struct potential2d {
    cq_potential base;
    size_t panel_count;
    const cq_piece *panels;
    cq_panel_means *means;
    cq_clusters clusters;
    cq_complex (*strengths)[SOURCES]; /* by cluster */
    cq_complex *charges;              /* the density times the lengths */
} potential2d;

static void find_strengths(const potential2d *self, const cq_complex *density, size_t index) {
    const cq_panel_cluster *node = &self->clusters.list[index];
    cq_complex moments[SOURCES] = {0}; /* by Legendre polynomials, integrated by parts */
    double position = 0;
    for (size_t i = 0; i < node->count; i++) {
        const size_t panel = node->first + i;
        const cq_complex drop = density[panel] - (i + 1 < node->count ? density[panel + 1] : 0);
        position += self->panels[panel].length;
        double legendre[SOURCES + 1];
        cq_legendre_values(SOURCES + 1, 2 * position / node->curve.length - 1, legendre);
        for (int m = 0; m < SOURCES; m++) {
            moments[m] += drop * ((legendre[m + 1] - (m ? legendre[m - 1] : -1)) / (2 * m + 1));
        }
    }
    for (int m = 0; m < SOURCES; m++) {
        moments[m] *= node->curve.length / 2;
    }
    cq_clusters_strengths(&self->clusters, moments, self->strengths[index]);
}

/* In a form that vectorises, which complex products do not. */
static cq_complex sum_of_products(size_t count, const cq_complex *a, const cq_complex *b) {
    cq_complex by_real = 0;
    cq_complex by_imaginary = 0;
    for (size_t i = 0; i < count; i++) {
        by_real += creal(a[i]) * b[i];
        by_imaginary += cimag(a[i]) * b[i];
    }
    return by_real + I * by_imaginary;
}

static cq_complex field_of_panels(potential2d *self, size_t first, size_t end, cq_vec point) {
    cq_complex sum = 0;
    for (; first < end; first += CQ_MEANS_RUN) {
        const size_t run = cq_min(CQ_MEANS_RUN, end - first);
        cq_complex means[CQ_MEANS_RUN];
        cq_means_from_point(self->means, point, first, run, means);
        sum += sum_of_products(run, self->charges + first, means);
    }
    return sum;
}

static cq_complex field_at(potential2d *self, cq_kernel *kernel, cq_vec point) {
    static const double no_shifts[SOURCES] = {0};
    cq_complex sum = 0;
    size_t summed = 0;
    for (size_t i = 0;
         (i = cq_clusters_next_far(&self->clusters, i, point)) < self->clusters.usable;) {
        const cq_panel_cluster *node = &self->clusters.list[i];
        double distances[SOURCES];
        cq_complex values[SOURCES];
        cq_kernel_distances(kernel, SOURCES, (cq_points){node->x, node->y, NULL}, point, distances);
        cq_kernel_values(kernel, SOURCES, distances, no_shifts, values);
        sum += sum_of_products(SOURCES, self->strengths[i], values) +
               field_of_panels(self, summed, node->first, point);
        summed = node->first + node->count;
        i = node->next;
    }
    return sum + field_of_panels(self, summed, self->panel_count, point);
}

static cq_status field(cq_potential *base, cq_frequency frequency, const cq_complex *density,
                       size_t count, const cq_vec *points, cq_complex *values, cq_error *error) {
    (void)error;
    potential2d *self = (potential2d *)base;
    cq_kernel *kernel = base->kernel;
    cq_means_tune(self->means, frequency);
    for (size_t i = 0; i < self->panel_count; i++) {
        self->charges[i] = density[i] * self->panels[i].length;
    }
    cq_clusters_tune(&self->clusters, kernel);
    for (size_t i = 0; i < self->clusters.usable; i++) {
        if (isfinite(self->clusters.list[i].least_gap)) {
            find_strengths(self, density, i);
        }
    }
    for (size_t i = 0; i < count; i++) {
        values[i] = field_at(self, kernel, points[i]);
    }
    return CQWAVE_OK;
}

cq_status cq_potential2d_create(cq_pool *pool, const cq_constants2d *constants, cq_kernel *kernel,
                                cq_potential **potential, cq_error *error) {
    const size_t count = constants->basis.count;
    potential2d *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = (potential2d){{field, cq_single_layer_far_field, &constants->basis, .kernel = kernel},
                          .panel_count = count,
                          .panels = constants->pieces};
    CQ_TRY(cq_means_create(pool, count, made->panels, kernel, &made->means, error));
    CQ_TRY(cq_clusters_create(pool, cq_means_rules(made->means), count, made->panels,
                              &made->clusters, error));
    CQ_ALLOCATE(pool, made->strengths, made->clusters.count, error);
    CQ_ALLOCATE(pool, made->charges, count, error);
    *potential = &made->base;
    return CQWAVE_OK;
}
