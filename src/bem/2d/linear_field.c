#include "bem/2d/linear_field.h"

#include <string.h>

#include "bem/2d/clusters.h"

enum {
    SOURCES = CQ_CLUSTER_SOURCES,
    BATCH = 16,                   /* clusters in one call of the kernel */
    PANEL_ORDER = SOURCES / 2 + 2 /* exact for a Lagrange polynomial times a cubic density */
};

/* A point source is a charge, -sigma, and a dipole, mu n. */
enum { CHARGE, DIPOLE_X, DIPOLE_Y, PARTS };

typedef struct strengths {
    double real[PARTS][SOURCES], imaginary[PARTS][SOURCES];
} strengths;

/* A cluster's integrals with Legendre's polynomials. */
typedef struct expansion {
    cq_complex moments[PARTS][SOURCES];
} expansion;

struct cq_linear_field2d {
    cq_pair_run run;
    size_t count;
    const cq_piece *panels;
    cq_panel_moments *moments;
    cq_kernel *kernel;
    cq_clusters clusters;

    cq_layer_densities densities;
    unsigned layers;
    strengths *strengths; /* by cluster */
    bool *listed;         /* by panel, and one more; false between calls */
};

cq_status cq_linear_field2d_create(cq_pool *pool, size_t count, const cq_piece *panels,
                                   cq_panel_moments *moments, cq_kernel *kernel,
                                   cq_linear_field2d **field, cq_error *error) {
    cq_linear_field2d *made;
    CQ_ALLOCATE(pool, made, 1, error);
    made->count = count;
    made->panels = panels;
    made->moments = moments;
    made->kernel = kernel;
    CQ_TRY(
        cq_clusters_create(pool, cq_moments_rules(moments), count, panels, &made->clusters, error));
    CQ_ALLOCATE(pool, made->strengths, made->clusters.count, error);
    CQ_ALLOCATE(pool, made->listed, count + 1, error);
    *field = made;
    return CQWAVE_OK;
}

static void add_source(expansion *sum, double parameter, const cq_complex parts[PARTS]) {
    double legendre[SOURCES];
    cq_legendre_values(SOURCES, 2 * parameter - 1, legendre);
    for (int part = 0; part < PARTS; part++) {
        for (int m = 0; m < SOURCES; m++) {
            sum->moments[part][m] += legendre[m] * parts[part];
        }
    }
}

static cq_complex density_at(const cq_complex *corners, size_t panel, double t) {
    return corners ? (1 - t) * corners[3 * panel] + t * corners[3 * panel + 1] : 0;
}

static void add_panel(const cq_linear_field2d *self, size_t panel, cq_stretch span,
                      expansion *sum) {
    const cq_rule *rule = &self->clusters.rules->gauss[PANEL_ORDER];
    for (int i = 0; i < rule->order; i++) {
        const double t = rule->nodes[i];
        const cq_complex step = rule->weights[i] * cq_piece_secant(&self->panels[panel], t, t);
        const cq_complex jump = density_at(self->densities.jumps, panel, t);
        const cq_complex flux = density_at(self->densities.fluxes, panel, t);
        add_source(
            sum, span.start + span.width * t,
            (cq_complex[]){-cq_plane_norm(step) * flux, cimag(step) * jump, -creal(step) * jump});
    }
}

static void add_cluster(const cq_linear_field2d *self, size_t index, cq_stretch span,
                        expansion *sum) {
    const strengths *own = &self->strengths[index];
    for (int i = 0; i < SOURCES; i++) {
        cq_complex parts[PARTS];
        for (int part = 0; part < PARTS; part++) {
            parts[part] = cq_complex_of(own->real[part][i], own->imaginary[part][i]);
        }
        add_source(sum, span.start + span.width * self->clusters.rules->gauss[SOURCES].nodes[i],
                   parts);
    }
}

/* The clusters within it must have theirs: their sources stand for their panels exactly. */
static void find_strengths(cq_linear_field2d *self, size_t index) {
    const cq_panel_cluster *list = self->clusters.list;
    const cq_panel_cluster *node = &list[index];
    expansion sum = {0};
    cq_stretch span = {0, 0};
    for (size_t panel = node->first, inner = index + 1; panel < node->first + node->count;
         span.start += span.width) {
        if (inner < node->next && list[inner].first == panel) {
            span.width = list[inner].curve.length / node->curve.length;
            add_cluster(self, inner, span, &sum);
            panel += list[inner].count;
            inner = list[inner].next;
        } else {
            span.width = self->panels[panel].length / node->curve.length;
            add_panel(self, panel++, span, &sum);
        }
    }
    for (int part = 0; part < PARTS; part++) {
        cq_complex found[SOURCES];
        cq_clusters_strengths(&self->clusters, sum.moments[part], found);
        for (int i = 0; i < SOURCES; i++) {
            self->strengths[index].real[part][i] = creal(found[i]);
            self->strengths[index].imaginary[part][i] = cimag(found[i]);
        }
    }
}

/* The far clusters in hand for one point, and their sum so far in each source's lane. */
typedef struct far_batch {
    size_t count;
    size_t clusters[BATCH];
    double distances[BATCH * SOURCES];
    double real[SOURCES], imaginary[SOURCES];
} far_batch;

static inline void add_product(far_batch *batch, size_t i, double re, double im, cq_complex entry) {
    batch->real[i] += re * creal(entry) - im * cimag(entry);
    batch->imaginary[i] += re * cimag(entry) + im * creal(entry);
}

CQ_VECTORISED static void sum_batch(const cq_linear_field2d *self, cq_vec point,
                                    far_batch *restrict batch) {
    static const double no_shifts[BATCH * SOURCES] = {0};
    cq_complex entries[BATCH * SOURCES];
    const size_t count = batch->count;
    if (self->densities.fluxes) {
        cq_kernel_values(self->kernel, count * SOURCES, batch->distances, no_shifts, entries);
        for (size_t k = 0; k < count; k++) {
            const strengths *own = &self->strengths[batch->clusters[k]];
            for (size_t i = 0; i < SOURCES; i++) {
                add_product(batch, i, own->real[CHARGE][i], own->imaginary[CHARGE][i],
                            entries[k * SOURCES + i]);
            }
        }
    }
    if (self->densities.jumps) {
        cq_kernel_slopes(self->kernel, count * SOURCES, batch->distances, no_shifts, entries);
        for (size_t k = 0; k < count; k++) {
            const cq_panel_cluster *node = &self->clusters.list[batch->clusters[k]];
            const strengths *own = &self->strengths[batch->clusters[k]];
            for (size_t i = 0; i < SOURCES; i++) {
                const double inverse = 1 / batch->distances[k * SOURCES + i];
                const double x = (node->x[i] - point.x) * inverse;
                const double y = (node->y[i] - point.y) * inverse;
                add_product(batch, i, x * own->real[DIPOLE_X][i] + y * own->real[DIPOLE_Y][i],
                            x * own->imaginary[DIPOLE_X][i] + y * own->imaginary[DIPOLE_Y][i],
                            entries[k * SOURCES + i]);
            }
        }
    }
    batch->count = 0;
}

/* In a form that vectorises, which complex products do not. */
static cq_complex sum_layer(const cq_pair_run *run, cq_layer layer, const cq_complex *corners,
                            size_t first, size_t end) {
    cq_complex by_real[2] = {0, 0};
    cq_complex by_imaginary[2] = {0, 0};
    for (size_t panel = first, place = first % CQ_RUN_PANELS; corners && panel < end;
         panel++, place++) {
        for (size_t b = 0; b < 2; b++) {
            by_real[b] += run->real[layer][0][b][place] * corners[3 * panel + b];
            by_imaginary[b] += run->imaginary[layer][0][b][place] * corners[3 * panel + b];
        }
    }
    return by_real[0] + by_real[1] + I * (by_imaginary[0] + by_imaginary[1]);
}

static cq_complex field_of_panels(cq_linear_field2d *self, size_t first, size_t end, cq_vec point) {
    cq_complex sum = 0;
    for (size_t stop; first < end; first = stop) {
        stop = cq_min(end, first - first % CQ_RUN_PANELS + CQ_RUN_PANELS);
        cq_moments_from_point(self->moments, point, first, stop, self->layers, &self->run);
        sum += sum_layer(&self->run, CQ_DOUBLE_LAYER, self->densities.jumps, first, stop) -
               sum_layer(&self->run, CQ_SINGLE_LAYER, self->densities.fluxes, first, stop);
    }
    return sum;
}

/* The panels first ... end - 1. No cluster before `cluster` lies among them. */
typedef struct panel_run {
    size_t first, end, cluster;
} panel_run;

static cq_complex field_at(cq_linear_field2d *self, panel_run run, cq_vec point) {
    const cq_clusters *clusters = &self->clusters;
    far_batch batch;
    batch.count = 0;
    memset(batch.real, 0, sizeof batch.real);
    memset(batch.imaginary, 0, sizeof batch.imaginary);
    cq_complex sum = 0;
    size_t summed = run.first;
    for (size_t i = run.cluster;
         (i = cq_clusters_next_far(clusters, i, point)) < clusters->usable;) {
        const cq_panel_cluster *node = &clusters->list[i];
        if (node->first + node->count > run.end) {
            i = node->first < run.end ? i + 1 : clusters->usable;
            continue;
        }
        if (batch.count == BATCH) {
            sum_batch(self, point, &batch);
        }
        cq_kernel_distances(self->kernel, SOURCES, (cq_points){node->x, node->y, NULL}, point,
                            batch.distances + batch.count * SOURCES);
        batch.clusters[batch.count++] = i;
        sum += field_of_panels(self, summed, node->first, point);
        summed = node->first + node->count;
        i = node->next;
    }
    sum_batch(self, point, &batch);
    for (int i = 0; i < SOURCES; i++) {
        sum += cq_complex_of(batch.real[i], batch.imaginary[i]);
    }
    return sum + field_of_panels(self, summed, run.end, point);
}

void cq_linear_field2d_values(cq_linear_field2d *self, cq_layer_densities densities, size_t count,
                              const cq_vec *points, cq_complex *values) {
    self->densities = densities;
    self->layers = (densities.fluxes ? 1U << CQ_SINGLE_LAYER : 0) |
                   (densities.jumps ? 1U << CQ_DOUBLE_LAYER : 0);
    cq_clusters_tune(&self->clusters, self->kernel);
    for (size_t i = self->clusters.usable; i-- > 0;) {
        find_strengths(self, i);
    }
    for (size_t i = 0; i < count; i++) {
        values[i] = field_at(self, (panel_run){0, self->count, 0}, points[i]);
    }
}

static panel_run listed_run(const cq_linear_field2d *self, size_t first) {
    panel_run run = {first, first, 0};
    while (self->listed[run.end]) {
        run.end++;
    }
    for (size_t beyond = self->clusters.usable; run.cluster < beyond;) {
        const size_t middle = (run.cluster + beyond) / 2;
        if (self->clusters.list[middle].first < first) {
            run.cluster = middle + 1;
        } else {
            beyond = middle;
        }
    }
    return run;
}

/* They are joined into runs, so that the clusters within those still serve. */
void cq_linear_field2d_of(cq_linear_field2d *self, size_t panel_count, const size_t *panels,
                          size_t count, const cq_vec *points, cq_complex *values) {
    memset(values, 0, count * sizeof *values);
    for (size_t p = 0; p < panel_count; p++) {
        self->listed[panels[p]] = true;
    }
    for (size_t p = 0; p < panel_count; p++) {
        if (panels[p] == 0 || !self->listed[panels[p] - 1]) {
            const panel_run run = listed_run(self, panels[p]);
            for (size_t i = 0; i < count; i++) {
                values[i] += field_at(self, run, points[i]);
            }
        }
    }
    for (size_t p = 0; p < panel_count; p++) {
        self->listed[panels[p]] = false;
    }
}
