#include "bem/far_sources.h"

#include <assert.h>
#include <string.h>

#include "base/lanes.h"
#include "kernel/bunch.h"

enum { BATCH = CQ_BUNCH_SOURCES };
enum { JUMP, FLUX, LAYERS };

/* Of one node on one plane, in values of the kernel; measured. */
#define NODE_COST 1.5
#define NODE_COST_IN_BUNCH 0.25

struct cq_far_sources {
    cq_bunch bunch;
    cq_bunch_sources batch;
    size_t batch_count;
    cq_complex sums[CQ_MOST_EXACT][LAYERS];
    cq_kernel *kernel;
    bool bunched;
    double accuracy;
    double cost;
    const cq_wall_node *nodes;
    size_t *first_nodes;             /* of each panel, and then their number */
    cq_complex (*strengths)[LAYERS]; /* times the nodes' measures */
};

cq_status cq_far_sources_create(cq_pool *pool, const cq_regions *regions, cq_wall_nodes nodes,
                                cq_kernel *kernel, cq_frequency frequency,
                                const cq_complex *density, cq_far_sources **sources,
                                cq_error *error) {
    cq_far_sources *made;
    CQ_ALLOCATE(pool, made, 1, error);
    CQ_ALLOCATE(pool, made->first_nodes, regions->items->panel_count + 1, error);
    CQ_ALLOCATE(pool, made->strengths, nodes.count, error);
    made->kernel = kernel;
    made->nodes = nodes.items;
    made->accuracy = frequency.accuracy;
    made->bunched = frequency.accuracy >= CQ_BUNCH_ACCURACY && frequency.shift_step == 0;
    made->cost = (made->bunched ? NODE_COST_IN_BUNCH : NODE_COST) * (double)nodes.count /
                 (double)regions->items->panel_count;
    for (size_t p = 0, q = 0; p < regions->items->panel_count; made->first_nodes[++p] = q) {
        const cq_panel_traces at =
            cq_traces_of_density(regions->functions, regions->items, p, frequency.s, density);
        for (; q < nodes.count && nodes.items[q].panel == p; q++) {
            const cq_wall_node *node = &nodes.items[q];
            for (int a = 0; a < 3; a++) {
                made->strengths[q][JUMP] += node->measure * node->place.weights[a] * at.jump[a];
                made->strengths[q][FLUX] += node->measure * node->place.weights[a] * at.flux[a];
            }
        }
    }
    *sources = made;
    return CQWAVE_OK;
}

double cq_far_sources_cost(const cq_far_sources *sources) {
    return sources->cost;
}

static void set_vector(double parts[3][BATCH], size_t i, cq_vec vector) {
    parts[0][i] = vector.x;
    parts[1][i] = vector.y;
    parts[2][i] = vector.z;
}

static inline double along(cq_vec direction, const double parts[3][BATCH], size_t i) {
    return cq_dot(direction, (cq_vec){parts[0][i], parts[1][i], parts[2][i]});
}

static void set_complex(double parts[2][BATCH], size_t i, cq_complex value) {
    parts[0][i] = creal(value);
    parts[1][i] = cimag(value);
}

static void append(cq_far_sources *self, size_t node) {
    const size_t i = self->batch_count++;
    set_vector(self->batch.points, i, self->nodes[node].point);
    set_vector(self->batch.normals, i, self->nodes[node].normal);
    set_complex(self->batch.jumps, i, self->strengths[node][JUMP]);
    set_complex(self->batch.fluxes, i, self->strengths[node][FLUX]);
}

CQ_VECTORISED static void add_batch(const cq_far_sources *self, cq_target plane,
                                    cq_complex sums[LAYERS]) {
    const cq_bunch_sources *batch = &self->batch;
    const size_t count = self->batch_count;
    _Alignas(64) double paths[BATCH], terms[LAYERS][2][BATCH];
    _Alignas(64) cq_complex waves[BATCH];
    for (size_t i = 0; i < BATCH; i++) {
        paths[i] = plane.reach - along(plane.at, batch->points, i);
    }
    cq_kernel_far_values(self->kernel, count, paths, waves);
    const double *parts = (const double *)waves;
    for (size_t i = 0; i < count; i++) {
        const double cosine = along(plane.at, batch->normals, i);
        const double re[LAYERS] = {cosine * batch->jumps[0][i], batch->fluxes[0][i]};
        const double im[LAYERS] = {cosine * batch->jumps[1][i], batch->fluxes[1][i]};
        for (int layer = 0; layer < LAYERS; layer++) {
            terms[layer][0][i] = re[layer] * parts[2 * i] - im[layer] * parts[2 * i + 1];
            terms[layer][1][i] = re[layer] * parts[2 * i + 1] + im[layer] * parts[2 * i];
        }
    }
    cq_complex of_jumps = sums[JUMP];
    cq_complex of_fluxes = sums[FLUX];
    for (size_t i = 0; i < count; i++) {
        of_jumps += cq_complex_of(terms[JUMP][0][i], terms[JUMP][1][i]);
        of_fluxes += cq_complex_of(terms[FLUX][0][i], terms[FLUX][1][i]);
    }
    sums[JUMP] = of_jumps;
    sums[FLUX] = of_fluxes;
}

static void add_bunch(const cq_far_sources *self, size_t count, const cq_target *planes,
                      cq_complex *values) {
    double paths[CQ_MOST_EXACT];
    cq_complex waves[CQ_MOST_EXACT];
    assert(count > 0);
    for (size_t i = 0; i < count; i++) {
        paths[i] = planes[i].reach - cq_dot(planes[i].at, self->bunch.center);
    }
    cq_kernel_far_values(self->kernel, count, paths, waves);
    for (size_t i = 0; i < count; i++) {
        values[i] += waves[i] * cq_bunch_far_field(&self->bunch, planes[i].at);
    }
}

static void flush(cq_far_sources *self, size_t count, const cq_target *planes, cq_complex *values) {
    if (self->bunched && cq_bunch_load(&self->bunch, self->batch_count, &self->batch,
                                       cq_kernel_wavenumber(self->kernel), self->accuracy)) {
        add_bunch(self, count, planes, values);
    } else {
        for (size_t i = 0; i < count; i++) {
            add_batch(self, planes[i], self->sums[i]);
        }
    }
    self->batch_count = 0;
}

/* From afar, dG/dn_y = (s/c) (direction . n) G. */
void cq_far_sources_field(void *sources, size_t panel_count, const size_t *panels, size_t count,
                          const cq_target *planes, cq_complex *values) {
    cq_far_sources *self = sources;
    memset(values, 0, count * sizeof *values);
    memset(self->sums, 0, count * sizeof *self->sums);
    for (size_t i = 0; i < panel_count; i++) {
        const size_t p = panels ? panels[i] : i;
        for (size_t q = self->first_nodes[p]; q < self->first_nodes[p + 1]; q++) {
            if (self->batch_count == BATCH) {
                flush(self, count, planes, values);
            }
            append(self, q);
        }
    }
    flush(self, count, planes, values);
    for (size_t i = 0; i < count; i++) {
        values[i] += cq_kernel_wavenumber(self->kernel) * self->sums[i][JUMP] - self->sums[i][FLUX];
    }
}
