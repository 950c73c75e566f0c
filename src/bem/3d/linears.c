#include "bem/3d/linears.h"

#include <assert.h>
#include <string.h>

#include "bem/3d/close_pairs.h"
#include "bem/3d/distant_pairs.h"
#include "bem/3d/linear_field.h"
#include "bem/3d/spacing.h"

_Static_assert((int)CQ_RUN_PANELS == (int)CQ_BATCH_FACETS, "a run is one batch");

/* Separations of spacing.h: seven nodes on each triangle serve from the first on, and three from
 * the second. They are no round numbers, so that rounding does not choose on a regular mesh. */
static const double MIDDLE_FROM = 2.71;
static const double FAR_FROM = 8.23;

/* The test panels whose close pairs are counted to foresee the cache. */
enum { SAMPLED_PANELS = 61 };

typedef struct entry_store {
    cq_facet_lanes real[CQ_KERNEL_KINDS][3][3], imaginary[CQ_KERNEL_KINDS][3][3];
} entry_store;

/* Aligned for vectors, and so apart from what is not. */
typedef struct workspace {
    entry_store unasked, gathered;
    cq_facet_lanes curls[3][3];
    _Alignas(64) cq_facet_batch batch;
    _Alignas(64) cq_distant_sources loaded;
    _Alignas(64) cq_distant_sources middle;
} workspace;

typedef struct linears {
    cq_integrals base;
    size_t count;
    cq_facet *facets;
    cq_frame *frames;
    cq_close_pairs *close;
    cq_linear_field *field;
    double accuracy;
    cq_layer_densities densities;
    workspace *work;
} linears;

static void tune(cq_integrals *base, cq_frequency frequency) {
    ((linears *)base)->accuracy = frequency.accuracy;
    base->field_cost = cq_linear_field_cost(frequency.accuracy);
    cq_kernel_tune(base->kernel, frequency, 0);
}

static cq_vec curl_of(const cq_frame *frame, int corner) {
    const cq_vec gradient = frame->gradients[corner];
    return cq_frame_in_space(frame, (cq_vec){-gradient.y, gradient.x, 0});
}

static size_t source_in(const linears *self, size_t lane) {
    return (size_t)(self->work->batch.facets[lane] - self->facets);
}

static void load(cq_integrals *base, size_t count, const size_t *sources) {
    linears *self = (linears *)base;
    workspace *work = self->work;
    assert(count <= CQ_RUN_PANELS);
    work->loaded.count = count;
    if (count == 0) {
        return;
    }
    cq_facet_batch_load(&work->batch, self->facets, sources, count);
    for (size_t i = 0; i < CQ_BATCH_FACETS; i++) {
        const cq_frame *frame = &self->frames[source_in(self, i)];
        cq_distant_sources_set(&work->loaded, i, work->batch.facets[i], frame->axes[2]);
        for (int b = 0; b < 3; b++) {
            cq_set_lane(work->curls[b], i, curl_of(frame, b));
        }
    }
}

static cq_entry_lanes lanes_in(entry_store *store, int kind) {
    return (cq_entry_lanes){store->real[kind], store->imaginary[kind]};
}

/* Gathers these lanes, so that the finer rule runs on full vectors. */
static void fill_middle(linears *self, size_t test, size_t count, const size_t *lanes, bool slopes,
                        const cq_entry_lanes *entries) {
    workspace *work = self->work;
    work->middle.count = count;
    for (size_t i = 0; i < cq_divide_up(count, CQ_VECTOR_LANES) * CQ_VECTOR_LANES; i++) {
        const size_t lane = lanes[cq_min(i, count - 1)];
        cq_distant_sources_set(&work->middle, i, work->batch.facets[lane],
                               self->frames[source_in(self, lane)].axes[2]);
        work->middle.shifts[i] = work->loaded.shifts[lane];
    }
    const cq_entry_lanes gathered[CQ_KERNEL_KINDS] = {
        lanes_in(&work->gathered, 0), lanes_in(&work->gathered, 1), lanes_in(&work->gathered, 2)};
    cq_distant_pairs_integrate(self->base.kernel, &cq_triangle_degree5, &self->facets[test],
                               self->frames[test].axes[2], &work->middle, slopes, gathered);
    for (int kind = 0; kind < (slopes ? CQ_KERNEL_KINDS : 1); kind++) {
        for (int a = 0; a < 3; a++) {
            for (int b = 0; b < 3; b++) {
                for (size_t i = 0; i < count; i++) {
                    entries[kind].real[a][b][lanes[i]] = gathered[kind].real[a][b][i];
                    entries[kind].imaginary[a][b][lanes[i]] = gathered[kind].imaginary[a][b][i];
                }
            }
        }
    }
}

static cq_status fill_close(linears *self, size_t test, size_t lane, bool slopes,
                            const cq_entry_lanes *entries, cq_error *error) {
    cq_complex values[CQ_KERNEL_KINDS][3][3];
    CQ_TRY(cq_close_pairs_integrate(self->close, self->base.kernel, test, source_in(self, lane),
                                    slopes, values, &self->work->loaded.shifts[lane], error));
    for (int kind = 0; kind < (slopes ? CQ_KERNEL_KINDS : 1); kind++) {
        for (int a = 0; a < 3; a++) {
            for (int b = 0; b < 3; b++) {
                entries[kind].real[a][b][lane] = creal(values[kind][a][b]);
                entries[kind].imaginary[a][b][lane] = cimag(values[kind][a][b]);
            }
        }
    }
    return CQWAVE_OK;
}

/* The curls are constant, so they share one integral and those of a constant cancel. */
CQ_VECTORISED static void fill_hypersingular(const workspace *work, const cq_frame *test,
                                             cq_complex wavenumber, cq_entry_lanes single,
                                             cq_entry_lanes entries) {
    const cq_complex square = wavenumber * wavenumber;
    const cq_vec normal = test->axes[2];
    const cq_vec curls[3] = {curl_of(test, 0), curl_of(test, 1), curl_of(test, 2)};
    for (size_t first = 0; first < work->loaded.count; first += CQ_VECTOR_LANES) {
        CQ_EACH_LANE(l) {
            const size_t i = first + l;
            const double cosine = cq_dot(normal, cq_get_lane(work->loaded.normal, i));
            const double factor[2] = {cosine * creal(square), cosine * cimag(square)};
            double whole[2] = {0};
            CQ_UNROLLED
            for (int ab = 0; ab < 9; ab++) {
                whole[0] += single.real[ab / 3][ab % 3][i];
                whole[1] += single.imaginary[ab / 3][ab % 3][i];
            }
            CQ_UNROLLED
            for (int ab = 0; ab < 9; ab++) {
                const int a = ab / 3;
                const int b = ab % 3;
                const double product = cq_dot(curls[a], cq_get_lane(work->curls[b], i));
                const double real = single.real[a][b][i];
                const double imaginary = single.imaginary[a][b][i];
                entries.real[a][b][i] =
                    product * whole[0] + (factor[0] * real - factor[1] * imaginary);
                entries.imaginary[a][b][i] =
                    product * whole[1] + (factor[0] * imaginary + factor[1] * real);
            }
        }
    }
}

static cq_status fill_kinds(linears *self, size_t test, bool slopes, const cq_entry_lanes *entries,
                            cq_error *error) {
    workspace *work = self->work;
    const cq_facet *target = &self->facets[test];
    cq_facet_lanes separations;
    cq_spacing_measure(&work->batch, target, separations);
    cq_spacing_shifts(self->base.kernel, &work->batch, target, separations, MIDDLE_FROM,
                      work->loaded.shifts);
    size_t middle[CQ_BATCH_FACETS], close[CQ_BATCH_FACETS];
    size_t middle_count = 0;
    size_t close_count = 0;
    for (size_t i = 0; i < work->loaded.count; i++) {
        if (separations[i] <= FAR_FROM) {
            *(separations[i] > MIDDLE_FROM ? &middle[middle_count++] : &close[close_count++]) = i;
        }
    }
    if (middle_count + close_count < work->loaded.count) {
        cq_distant_pairs_integrate(self->base.kernel, &cq_triangle_degree2, target,
                                   self->frames[test].axes[2], &work->loaded, slopes, entries);
    }
    if (middle_count > 0) {
        fill_middle(self, test, middle_count, middle, slopes, entries);
    }
    for (size_t i = 0; i < close_count; i++) {
        CQ_TRY(fill_close(self, test, close[i], slopes, entries, error));
    }
    return CQWAVE_OK;
}

static cq_entry_lanes lanes_of(cq_pair_run *run, cq_layer layer) {
    return (cq_entry_lanes){run->real[layer], run->imaginary[layer]};
}

static cq_status pairs(cq_integrals *base, size_t test, unsigned layers, cq_pair_run *run,
                       cq_error *error) {
    static const cq_layer of_kind[] = {CQ_SINGLE_LAYER, CQ_DOUBLE_LAYER, CQ_ADJOINT_LAYER};
    linears *self = (linears *)base;
    if (self->work->loaded.count == 0) {
        return CQWAVE_OK;
    }
    cq_entry_lanes entries[CQ_KERNEL_KINDS];
    for (int kind = 0; kind < CQ_KERNEL_KINDS; kind++) {
        entries[kind] = layers & 1U << of_kind[kind] ? lanes_of(run, of_kind[kind])
                                                     : lanes_in(&self->work->unasked, kind);
    }
    const bool slopes = layers & (1U << CQ_DOUBLE_LAYER | 1U << CQ_ADJOINT_LAYER);
    CQ_TRY(fill_kinds(self, test, slopes, entries, error));
    memcpy(run->shifts, self->work->loaded.shifts, sizeof run->shifts);
    if (layers & 1U << CQ_HYPERSINGULAR) {
        fill_hypersingular(self->work, &self->frames[test], cq_kernel_wavenumber(self->base.kernel),
                           entries[CQ_OF_VALUE], lanes_of(run, CQ_HYPERSINGULAR));
    }
    return CQWAVE_OK;
}

static cq_status field(cq_integrals *base, cq_layer_densities densities, size_t count,
                       const cq_vec *points, cq_complex *values, cq_error *error) {
    (void)error;
    linears *self = (linears *)base;
    self->densities = densities;
    cq_linear_field_evaluate(self->field, self->base.kernel, self->accuracy, densities, self->count,
                             NULL, count, points, values);
    return CQWAVE_OK;
}

static void field_of(cq_integrals *base, size_t panel_count, const size_t *panels, size_t count,
                     const cq_vec *points, cq_complex *values) {
    linears *self = (linears *)base;
    cq_linear_field_evaluate(self->field, self->base.kernel, self->accuracy, self->densities,
                             panel_count, panels, count, points, values);
}

static double rule_reach(const cq_integrals *base, size_t panel) {
    return cq_linear_field_reach(&((const linears *)base)->facets[panel]);
}

/* Among slivers there are many times as many as on an even mesh. */
static double mean_close_pairs(const linears *self, size_t count) {
    const size_t samples = cq_min(count, SAMPLED_PANELS);
    cq_facet_batch *batch = &self->work->batch;
    size_t close_count = 0;
    for (size_t first = 0; first < count; first += CQ_BATCH_FACETS) {
        cq_facet_batch_load(batch, self->facets + first, NULL, count - first);
        for (size_t sample = 0; sample < samples; sample++) {
            cq_facet_lanes separations;
            cq_spacing_measure(batch, &self->facets[sample * count / samples], separations);
            for (size_t i = 0; i < batch->count; i++) {
                close_count += separations[i] <= MIDDLE_FROM;
            }
        }
    }
    return (double)close_count / (double)cq_max(samples, 1);
}

cq_status cq_linears3d_create(cq_pool *pool, size_t count, const cq_triangle *panels,
                              cq_kernel *kernel, cq_integrals **integrals, cq_error *error) {
    linears *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *made = (linears){{tune, load, pairs, field, field_of, rule_reach, .kernel = kernel},
                      .count = count};
    CQ_ALLOCATE(pool, made->facets, count, error);
    CQ_ALLOCATE(pool, made->frames, count, error);
    CQ_ALLOCATE(pool, made->work, 1, error);
    for (size_t i = 0; i < count; i++) {
        made->facets[i] = cq_facet_of(&panels[i]);
        made->frames[i] = cq_frame_of(&panels[i]);
    }
    CQ_TRY(cq_close_pairs_create(pool, count, panels, &made->close, error));
    CQ_TRY(cq_linear_field_create(pool, made->facets, made->frames, &made->field, error));
    /* A pair shares its record with its swap. */
    const double records = (mean_close_pairs(made, count) + 1) / 2;
    made->base.cache_bytes[0] = records * cq_close_pair_bytes(false);
    made->base.cache_bytes[1] = records * cq_close_pair_bytes(true);
    *integrals = &made->base;
    return CQWAVE_OK;
}
