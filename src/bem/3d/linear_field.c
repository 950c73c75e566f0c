#include "bem/3d/linear_field.h"

#include <string.h>

#include "bem/3d/close_field.h"
#include "bem/3d/rules.h"
#include "bem/3d/spacing.h"
#include "kernel/bunch.h"

enum {
    LANES = CQ_VECTOR_LANES,
    GROUPS = CQ_BATCH_FACETS / LANES,
    FAR_NODES = 3,
    POINTS = 256, /* in one call of the kernel */
    MOST_SEEN = FAR_NODES * GROUPS + CQ_BATCH_FACETS
};

_Static_assert(FAR_NODES *CQ_BATCH_FACETS == CQ_BUNCH_SOURCES, "a batch is one bunch");

/* In a triangle's radii from its centre: seven nodes serve from the first on, and three from the
 * second. They are no round numbers, so that rounding does not choose on a regular mesh. */
static const double MIDDLE_FROM = 3.13;
static const double FAR_FROM = 12.3;

typedef double lanes[LANES];

/* A vector of Gauss nodes. The strengths, real and imaginary, include the weights. */
typedef struct node_group {
    lanes x, y, z;
    lanes jumps[2], fluxes[2];
} node_group;

/* Those that a point sees, with what depends on the point. */
typedef struct seen_groups {
    lanes distances[MOST_SEEN];
    lanes shifts[MOST_SEEN];
    lanes heights[MOST_SEEN];
    lanes shares[MOST_SEEN]; /* 0 in lanes that a finer rule takes */
    cq_complex values[MOST_SEEN][LANES];
    lanes terms[MOST_SEEN][2];
    const node_group *groups[MOST_SEEN];
    size_t count;
} seen_groups;

struct cq_linear_field {
    cq_bunch bunch;
    cq_bunch_sources sources;
    node_group far[GROUPS][FAR_NODES];  /* a triangle in each lane */
    node_group middle[CQ_BATCH_FACETS]; /* a triangle in each group, once it is needed */
    cq_facet_lanes normals[3];
    seen_groups seen;
    cq_facet_batch batch;
    bool has_middle[CQ_BATCH_FACETS];
    cq_complex jumps[CQ_BATCH_FACETS][3], fluxes[CQ_BATCH_FACETS][3];

    const cq_facet *facets;
    const cq_frame *frames;
    cq_close_field close;
};

cq_status cq_linear_field_create(cq_pool *pool, const cq_facet *facets, const cq_frame *frames,
                                 cq_linear_field **field, cq_error *error) {
    CQ_ALLOCATE(pool, *field, 1, error);
    (*field)->facets = facets;
    (*field)->frames = frames;
    cq_view_prepare(&(*field)->close.view);
    return CQWAVE_OK;
}

static const cq_frame *frame_in(const cq_linear_field *field, size_t place) {
    return &field->frames[field->batch.facets[place] - field->facets];
}

static cq_complex mix(const cq_complex corners[3], double first, double second, double third) {
    return first * corners[0] + second * corners[1] + third * corners[2];
}

/* Nodes beyond the rule's repeat its last, with no weight. */
static void set_node(const cq_linear_field *field, size_t place, const cq_triangle_rule *rule,
                     size_t node, node_group *group, size_t lane) {
    const cq_facet *facet = field->batch.facets[place];
    const double u = rule->nodes[cq_min(node, rule->count - 1)].u;
    const double v = rule->nodes[cq_min(node, rule->count - 1)].v;
    const double weight = node < rule->count ? facet->area * rule->nodes[node].weight : 0;
    const cq_vec position = cq_triangle_point(&facet->triangle, u, v);
    const cq_complex jump = weight * mix(field->jumps[place], 1 - u - v, u, v);
    const cq_complex flux = weight * mix(field->fluxes[place], 1 - u - v, u, v);
    group->x[lane] = position.x;
    group->y[lane] = position.y;
    group->z[lane] = position.z;
    group->jumps[0][lane] = creal(jump);
    group->jumps[1][lane] = cimag(jump);
    group->fluxes[0][lane] = creal(flux);
    group->fluxes[1][lane] = cimag(flux);
}

static void load(cq_linear_field *field, cq_layer_densities densities) {
    for (size_t i = 0; i < CQ_BATCH_FACETS; i++) {
        const bool present = i < field->batch.count;
        const size_t facet = (size_t)(field->batch.facets[i] - field->facets);
        for (size_t b = 0, at = 3 * facet; b < 3; b++, at++) {
            field->jumps[i][b] = present && densities.jumps ? densities.jumps[at] : 0;
            field->fluxes[i][b] = present && densities.fluxes ? densities.fluxes[at] : 0;
        }
        for (size_t node = 0; node < FAR_NODES; node++) {
            set_node(field, i, &cq_triangle_degree2, node, &field->far[i / LANES][node], i % LANES);
        }
        cq_set_lane(field->normals, i, frame_in(field, i)->axes[2]);
        field->has_middle[i] = false;
    }
}

static inline cq_vec from_node(const node_group *group, size_t lane, cq_vec point) {
    return cq_subtract(point, (cq_vec){group->x[lane], group->y[lane], group->z[lane]});
}

static inline void see_far(cq_linear_field *field, size_t first, cq_vec point,
                           const double *separations, const double *shifts) {
    const cq_linear_field *loaded = field;
    seen_groups *seen = &field->seen;
    for (size_t node = 0; node < FAR_NODES; node++) {
        const node_group *group = &field->far[first / LANES][node];
        const size_t at = seen->count++;
        seen->groups[at] = group;
        CQ_EACH_LANE(l) {
            const cq_vec between = from_node(group, l, point);
            /* The bound keeps the lanes with no share finite. */
            seen->distances[at][l] = cq_greater(cq_norm(between), field->batch.radius[first + l]);
            seen->shifts[at][l] = shifts[first + l];
            seen->heights[at][l] = cq_dot(between, cq_get_lane(loaded->normals, first + l));
            seen->shares[at][l] = separations[first + l] > FAR_FROM ? 1 : 0;
        }
    }
}

static inline void see_middle(cq_linear_field *field, size_t place, cq_vec point, double shift) {
    node_group *group = &field->middle[place];
    for (size_t node = 0; node < LANES && !field->has_middle[place]; node++) {
        set_node(field, place, &cq_triangle_degree5, node, group, node);
    }
    field->has_middle[place] = true;
    seen_groups *seen = &field->seen;
    const double height = cq_dot(from_node(group, 0, point), frame_in(field, place)->axes[2]);
    const size_t at = seen->count++;
    seen->groups[at] = group;
    CQ_EACH_LANE(l) {
        seen->distances[at][l] = cq_norm(from_node(group, l, point));
        seen->shifts[at][l] = shift;
        seen->heights[at][l] = height;
        seen->shares[at][l] = 1;
    }
}

/* dG/dn_y is G (s / c + 1 / r) height / r. */
static inline cq_complex sum_seen(seen_groups *seen, cq_kernel *kernel) {
    const cq_complex wavenumber = cq_kernel_wavenumber(kernel);
    cq_kernel_values(kernel, seen->count * LANES, (const double *)seen->distances,
                     (const double *)seen->shifts, (cq_complex *)seen->values);
    for (size_t at = 0; at < seen->count; at++) {
        const node_group *group = seen->groups[at];
        const double *parts = (const double *)seen->values[at];
        CQ_EACH_LANE(l) {
            const double inverse = 1 / seen->distances[at][l];
            const double cosine = seen->heights[at][l] * inverse;
            const double rate[2] = {(creal(wavenumber) + inverse) * cosine,
                                    cimag(wavenumber) * cosine};
            const double real =
                rate[0] * group->jumps[0][l] - rate[1] * group->jumps[1][l] - group->fluxes[0][l];
            const double imaginary =
                rate[0] * group->jumps[1][l] + rate[1] * group->jumps[0][l] - group->fluxes[1][l];
            seen->terms[at][0][l] =
                seen->shares[at][l] * (real * parts[2 * l] - imaginary * parts[2 * l + 1]);
            seen->terms[at][1][l] =
                seen->shares[at][l] * (real * parts[2 * l + 1] + imaginary * parts[2 * l]);
        }
    }
    /* Within the loop above, these sums would keep GCC from vectorising it. */
    lanes sums[2] = {{0}};
    for (size_t at = 0; at < seen->count; at++) {
        for (size_t l = 0; l < LANES; l++) {
            sums[0][l] += seen->terms[at][0][l];
            sums[1][l] += seen->terms[at][1][l];
        }
    }
    return cq_complex_of(cq_sum_lanes(sums[0]), cq_sum_lanes(sums[1]));
}

CQ_VECTORISED static cq_complex batch_field(cq_linear_field *field, cq_kernel *kernel,
                                            cq_vec point) {
    const cq_facet target = {.center = point};
    cq_facet_lanes separations, shifts;
    cq_spacing_measure(&field->batch, &target, separations);
    cq_spacing_shifts(kernel, &field->batch, &target, separations, MIDDLE_FROM, shifts);
    cq_complex sum = 0;
    field->seen.count = 0;
    for (size_t first = 0; first < field->batch.count; first += LANES) {
        size_t far_count = 0;
        CQ_EACH_LANE(l) {
            far_count += separations[first + l] > FAR_FROM;
        }
        if (far_count > 0) {
            see_far(field, first, point, separations, shifts);
        }
        const size_t end = far_count < LANES ? cq_min(first + LANES, field->batch.count) : first;
        for (size_t i = first; i < end; i++) {
            if (separations[i] <= MIDDLE_FROM) {
                sum += cq_close_field_at(&field->close, kernel, frame_in(field, i),
                                         (cq_layer_densities){field->jumps[i], field->fluxes[i]},
                                         point);
            } else if (separations[i] <= FAR_FROM) {
                see_middle(field, i, point, shifts[i]);
            }
        }
    }
    return sum + sum_seen(&field->seen, kernel);
}

static bool load_bunch(cq_linear_field *field, cq_complex wavenumber, double accuracy) {
    cq_bunch_sources *sources = &field->sources;
    for (size_t at = 0; at < CQ_BUNCH_SOURCES; at += LANES) {
        const size_t first = at % CQ_BATCH_FACETS;
        const node_group *group = &field->far[first / LANES][at / CQ_BATCH_FACETS];
        const double *points[3] = {group->x, group->y, group->z};
        for (int axis = 0; axis < 3; axis++) {
            memcpy(&sources->points[axis][at], points[axis], sizeof(lanes));
            memcpy(&sources->normals[axis][at], &field->normals[axis][first], sizeof(lanes));
        }
        for (int part = 0; part < 2; part++) {
            memcpy(&sources->jumps[part][at], group->jumps[part], sizeof(lanes));
            memcpy(&sources->fluxes[part][at], group->fluxes[part], sizeof(lanes));
        }
    }
    return cq_bunch_load(&field->bunch, CQ_BUNCH_SOURCES, sources, wavenumber, accuracy);
}

static void add_with_bunch(cq_linear_field *field, cq_kernel *kernel, size_t count,
                           const cq_vec *points, cq_complex *values) {
    /* From there on every triangle takes the last rule. */
    const double reach = field->bunch.radius + FAR_FROM * field->batch.largest_radius;
    for (size_t first = 0; first < count; first += POINTS) {
        const size_t size = cq_min(POINTS, count - first);
        double distances[POINTS];
        cq_complex waves[POINTS];
        for (size_t p = 0; p < size; p++) {
            distances[p] = cq_greater(cq_distance(points[first + p], field->bunch.center), reach);
        }
        cq_kernel_values(kernel, size, distances, NULL, waves);
        for (size_t p = 0; p < size; p++) {
            values[first + p] +=
                distances[p] > reach && cq_bunch_serves(&field->bunch, distances[p])
                    ? waves[p] * cq_bunch_field(&field->bunch, points[first + p])
                    : batch_field(field, kernel, points[first + p]);
        }
    }
}

void cq_linear_field_evaluate(cq_linear_field *field, cq_kernel *kernel, double accuracy,
                              cq_layer_densities densities, size_t facet_count,
                              const size_t *indices, size_t count, const cq_vec *points,
                              cq_complex *values) {
    memset(values, 0, count * sizeof *values);
    for (size_t first = 0; first < facet_count && count > 0; first += CQ_BATCH_FACETS) {
        cq_facet_batch_load(&field->batch, field->facets + (indices ? 0 : first),
                            indices ? indices + first : NULL, facet_count - first);
        load(field, densities);
        if (accuracy >= CQ_BUNCH_ACCURACY && cq_kernel_shift_length(kernel) == 0 &&
            load_bunch(field, cq_kernel_wavenumber(kernel), accuracy)) {
            add_with_bunch(field, kernel, count, points, values);
            continue;
        }
        for (size_t p = 0; p < count; p++) {
            values[p] += batch_field(field, kernel, points[p]);
        }
    }
}

double cq_linear_field_reach(const cq_facet *facet) {
    return FAR_FROM * facet->radius;
}

double cq_linear_field_cost(double accuracy) {
    return accuracy >= CQ_BUNCH_ACCURACY ? 1 : 4; /* measured */
}
