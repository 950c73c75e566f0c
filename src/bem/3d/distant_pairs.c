#include "bem/3d/distant_pairs.h"

#include <assert.h>

enum { NODES = CQ_MOST_DISTANT_NODES, LANES = CQ_VECTOR_LANES };

/* One vector of sources at a time stays in the first cache. */
typedef double lanes[LANES];

typedef struct complex_lanes {
    lanes real, imaginary;
} complex_lanes;

typedef struct product_rule {
    size_t count;
    double shapes[NODES][3]; /* times the weights */
    double spokes[NODES][2]; /* a node is the centre plus these shares of the last two spokes */
    cq_vec test_nodes[NODES];
} product_rule;

typedef struct node_pairs {
    lanes distances[NODES * NODES], shifts[NODES * NODES]; /* [test node][source node] */
    cq_complex values[NODES * NODES][LANES];
    complex_lanes kernels[NODES * NODES];
    lanes heights[2][NODES]; /* of each side's nodes over the other's plane */
} node_pairs;

void cq_distant_sources_set(cq_distant_sources *sources, size_t lane, const cq_facet *facet,
                            cq_vec normal) {
    cq_set_lane(sources->center, lane, facet->center);
    cq_set_lane(sources->spokes[0], lane, facet->spokes[1]);
    cq_set_lane(sources->spokes[1], lane, facet->spokes[2]);
    cq_set_lane(sources->normal, lane, normal);
    sources->area[lane] = facet->area;
}

static inline cq_vec node_of(const double shares[2], cq_vec first, cq_vec second) {
    return cq_add(cq_scale(shares[0], first), cq_scale(shares[1], second));
}

static product_rule product_rule_of(const cq_triangle_rule *rule, const cq_facet *test) {
    product_rule made = {.count = rule->count};
    for (size_t q = 0; q < rule->count; q++) {
        const double shapes[3] = {1 - rule->nodes[q].u - rule->nodes[q].v, rule->nodes[q].u,
                                  rule->nodes[q].v};
        for (int a = 0; a < 3; a++) {
            made.shapes[q][a] = rule->nodes[q].weight * shapes[a];
        }
        made.spokes[q][0] = shapes[1] - shapes[0];
        made.spokes[q][1] = shapes[2] - shapes[0];
        made.test_nodes[q] = node_of(made.spokes[q], test->spokes[1], test->spokes[2]);
    }
    return made;
}

static inline void measure(const product_rule *restrict rule, size_t count, const cq_facet *test,
                           cq_vec normal, const cq_distant_sources *restrict sources, size_t first,
                           node_pairs *restrict nodes) {
    const cq_vec center = test->center;
    for (size_t j = 0; j < count; j++) {
        CQ_EACH_LANE(l) {
            const size_t lane = first + l;
            const cq_vec between = cq_subtract(cq_get_lane(sources->center, lane), center);
            const cq_vec node =
                cq_add(between, node_of(rule->spokes[j], cq_get_lane(sources->spokes[0], lane),
                                        cq_get_lane(sources->spokes[1], lane)));
            nodes->heights[0][j][l] = cq_dot(cq_subtract(rule->test_nodes[j], between),
                                             cq_get_lane(sources->normal, lane));
            nodes->heights[1][j][l] = cq_dot(node, normal);
            CQ_UNROLLED
            for (size_t i = 0; i < count; i++) {
                nodes->distances[i * count + j][l] = cq_distance(node, rule->test_nodes[i]);
                nodes->shifts[i * count + j][l] = sources->shifts[lane];
            }
        }
    }
}

static inline void take_values(size_t count, node_pairs *nodes) {
    for (size_t q = 0; q < count * count; q++) {
        const double *parts = (const double *)nodes->values[q];
        CQ_EACH_LANE(l) {
            nodes->kernels[q].real[l] = parts[2 * l];
            nodes->kernels[q].imaginary[l] = parts[2 * l + 1];
        }
    }
}

/* From G to -G' / r, which a height turns into a slope. */
static inline void take_slopes(size_t count, cq_complex wavenumber, node_pairs *nodes) {
    for (size_t q = 0; q < count * count; q++) {
        complex_lanes *kernel = &nodes->kernels[q];
        CQ_EACH_LANE(l) {
            const double inverse = 1 / nodes->distances[q][l];
            const double real = (creal(wavenumber) + inverse) * inverse;
            const double imaginary = cimag(wavenumber) * inverse;
            const double product = kernel->real[l] * real - kernel->imaginary[l] * imaginary;
            kernel->imaginary[l] = kernel->real[l] * imaginary + kernel->imaginary[l] * real;
            kernel->real[l] = product;
        }
    }
}

/* Sums the real or the imaginary parts against the shape functions. */
static inline void contract(const product_rule *rule, size_t count, const node_pairs *nodes,
                            int kind, bool imaginary, const double *areas, size_t first,
                            cq_facet_lanes (*entries)[3]) {
    CQ_EACH_LANE(l) {
        double sums[3][3] = {{0}};
        CQ_UNROLLED
        for (size_t i = 0; i < count; i++) {
            double row[3] = {0};
            CQ_UNROLLED
            for (size_t j = 0; j < count; j++) {
                const complex_lanes *kernel = &nodes->kernels[i * count + j];
                const double value = (imaginary ? kernel->imaginary[l] : kernel->real[l]) *
                                     (kind == CQ_OF_TEST_SLOPE ? nodes->heights[1][j][l] : 1);
                for (int b = 0; b < 3; b++) {
                    row[b] += rule->shapes[j][b] * value;
                }
            }
            CQ_UNROLLED
            for (int ab = 0; ab < 9; ab++) {
                sums[ab / 3][ab % 3] +=
                    rule->shapes[i][ab / 3] *
                    (row[ab % 3] * (kind == CQ_OF_SOURCE_SLOPE ? nodes->heights[0][i][l] : 1));
            }
        }
        CQ_UNROLLED
        for (int ab = 0; ab < 9; ab++) {
            entries[ab / 3][ab % 3][first + l] = areas[l] * sums[ab / 3][ab % 3];
        }
    }
}

static inline void contract_kind(const product_rule *rule, size_t count, const node_pairs *nodes,
                                 int kind, const double *areas, size_t first,
                                 const cq_entry_lanes *entries) {
    contract(rule, count, nodes, kind, false, areas, first, entries[kind].real);
    contract(rule, count, nodes, kind, true, areas, first, entries[kind].imaginary);
}

static inline void integrate(cq_kernel *kernel, const product_rule *rule, size_t count,
                             const cq_facet *test, cq_vec normal, const cq_distant_sources *sources,
                             bool slopes, const cq_entry_lanes *entries) {
    _Alignas(sizeof(lanes)) node_pairs nodes;
    for (size_t first = 0; first < sources->count; first += LANES) {
        lanes areas;
        CQ_EACH_LANE(l) {
            areas[l] = test->area * sources->area[first + l];
        }
        measure(rule, count, test, normal, sources, first, &nodes);
        cq_kernel_values(kernel, count * count * LANES, (const double *)nodes.distances,
                         (const double *)nodes.shifts, (cq_complex *)nodes.values);
        take_values(count, &nodes);
        contract_kind(rule, count, &nodes, CQ_OF_VALUE, areas, first, entries);
        if (slopes) {
            take_slopes(count, cq_kernel_wavenumber(kernel), &nodes);
            contract_kind(rule, count, &nodes, CQ_OF_SOURCE_SLOPE, areas, first, entries);
            contract_kind(rule, count, &nodes, CQ_OF_TEST_SLOPE, areas, first, entries);
        }
    }
}

/* With the count of nodes known, the loops over them unroll and those over lanes vectorise. */
CQ_VECTORISED static void integrate_unrolled(cq_kernel *kernel, const product_rule *rule,
                                             const cq_facet *test, cq_vec normal,
                                             const cq_distant_sources *sources, bool slopes,
                                             const cq_entry_lanes *entries) {
    if (rule->count == 3) {
        integrate(kernel, rule, 3, test, normal, sources, slopes, entries);
    } else {
        integrate(kernel, rule, NODES, test, normal, sources, slopes, entries);
    }
}

void cq_distant_pairs_integrate(cq_kernel *kernel, const cq_triangle_rule *rule,
                                const cq_facet *test, cq_vec normal,
                                const cq_distant_sources *sources, bool slopes,
                                const cq_entry_lanes entries[CQ_KERNEL_KINDS]) {
    assert(rule->count == 3 || rule->count == NODES);
    const product_rule product = product_rule_of(rule, test);
    integrate_unrolled(kernel, &product, test, normal, sources, slopes, entries);
}
