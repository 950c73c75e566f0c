#include "bem/3d/point_sums.h"

#include "kernel/single_wave.h"

enum { LANES = CQ_CLUSTER_GRAIN };

/* A wave that has fallen by more octaves stays there, so that no product is subnormal. */
#define MOST_OCTAVES 40.0F

typedef cq_single_wave wave;

typedef struct node {
    float x, y, z, dipole[3];
    wave charge;
} node;

typedef struct tuning {
    wave wavenumber, square;
    float octaves, half_turns; /* in a unit of length */
    float sign;                /* of the lanes' dipoles */
} tuning;

static inline wave times(wave a, wave b) {
    return (wave){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* What multiplies G. With d from the own node to the lane's, grad G = -alpha G d, and the second
 * derivatives are G (beta d d - alpha). */
static inline wave strength_of(cq_node_kind kind, const tuning *at, const node *own,
                               const cq_node_lanes *nodes, size_t l, const float d[3],
                               float inverse) {
    const float inverse_square = inverse * inverse;
    const wave alpha = {at->wavenumber.re * inverse + inverse_square, at->wavenumber.im * inverse};
    const float other[3] = {nodes->dipoles[0][l], nodes->dipoles[1][l], nodes->dipoles[2][l]};
    const float own_along = own->dipole[0] * d[0] + own->dipole[1] * d[1] + own->dipole[2] * d[2];
    const float along = other[0] * d[0] + other[1] * d[1] + other[2] * d[2];
    const float radial = own_along * along * inverse_square;
    const float transverse = own->dipole[0] * other[0] + own->dipole[1] * other[1] +
                             own->dipole[2] * other[2] - 3 * radial;
    const wave dipoles = {at->square.re * radial - alpha.re * transverse,
                          at->square.im * radial - alpha.im * transverse};
    if (kind == CQ_DIPOLES) {
        return dipoles;
    }
    const wave charge = {nodes->charges[0][l], nodes->charges[1][l]};
    const wave mixed =
        times(alpha, (wave){-at->sign * (own_along * charge.re + along * own->charge.re),
                            -at->sign * (own_along * charge.im + along * own->charge.im)});
    const wave charges = times(own->charge, charge);
    return (wave){dipoles.re + mixed.re + charges.re, dipoles.im + mixed.im + charges.im};
}

static inline void add_node(cq_node_kind kind, const tuning *at, node own,
                            const cq_grain_nodes *grain, const float *restrict least,
                            float *restrict re, float *restrict im) {
    for (const cq_node_lanes *nodes = grain->nodes; nodes < grain->nodes + grain->count; nodes++) {
        CQ_EACH_OF(l, LANES) {
            const float d[3] = {nodes->offsets[0][l] - own.x, nodes->offsets[1][l] - own.y,
                                nodes->offsets[2][l] - own.z};
            const float square = d[0] * d[0] + d[1] * d[1] + d[2] * d[2];
            const float distance = sqrtf(square > least[l] ? square : least[l]);
            const float inverse = 1 / distance;
            const float octaves = at->octaves * distance;
            const float size =
                inverse * cq_single_power_of_two(octaves > -MOST_OCTAVES ? octaves : -MOST_OCTAVES);
            const float half_turns = at->half_turns * distance;
            const wave sum =
                kind == CQ_REAL_CHARGES
                    ? cq_single_polar(size * (own.charge.re * nodes->charges[0][l]), half_turns)
                    : times(cq_single_polar(size, half_turns),
                            strength_of(kind, at, &own, nodes, l, d, inverse));
            re[l] += sum.re;
            im[l] += sum.im;
        }
    }
}

static inline void add_grain(cq_node_kind kind, const tuning *at, const cq_own_nodes *own,
                             const cq_grain_nodes *grain, double *restrict line) {
    const float up = own->mirrored ? -1 : 1;
    const cq_vec origin = own->grain->origin;
    const cq_vec shift = cq_subtract((cq_vec){origin.x, origin.y, up * origin.z}, grain->origin);
    const size_t lane = own->lane;
    _Alignas(64) cq_grain_lanes least, re = {0}, im = {0};
    CQ_EACH_OF(l, LANES) {
        least[l] = own->grain->softenings[lane] + grain->softenings[l];
    }
    for (size_t q = 0; q < own->grain->count; q++) {
        const cq_node_lanes *of = &own->grain->nodes[q];
        const node one = {(float)shift.x + of->offsets[0][lane],
                          (float)shift.y + of->offsets[1][lane],
                          (float)shift.z + up * of->offsets[2][lane],
                          {of->dipoles[0][lane], of->dipoles[1][lane], up * of->dipoles[2][lane]},
                          {of->charges[0][lane], of->charges[1][lane]}};
        if (kind != CQ_DIPOLES || one.dipole[0] != 0 || one.dipole[1] != 0 || one.dipole[2] != 0) {
            add_node(kind, at, one, grain, least, re, im);
        }
    }
    const double factor = own->factor / (4 * M_PI);
    for (size_t first = 0; first < LANES; first += CQ_VECTOR_LANES) {
        CQ_EACH_LANE(l) {
            line[2 * first + l] += factor * re[first + l];
            line[2 * first + CQ_VECTOR_LANES + l] += factor * im[first + l];
        }
    }
}

CQ_VECTORISED static void add_grains(const cq_own_nodes *own, size_t count,
                                     const cq_grain_nodes *grains, double *line) {
    const cq_complex k = own->wavenumber;
    const tuning at = {{(float)creal(k), (float)cimag(k)},
                       {(float)creal(k * k), (float)cimag(k * k)},
                       (float)(-creal(k) * M_LOG2E),
                       (float)(-cimag(k) / M_PI),
                       own->side == CQ_ROWS ? -1 : 1};
    for (const cq_grain_nodes *grain = grains; grain < grains + count; grain++) {
        const cq_node_kind kind = grain->kind == own->grain->kind ? grain->kind : CQ_ANY_NODES;
        if (kind == CQ_REAL_CHARGES) {
            add_grain(CQ_REAL_CHARGES, &at, own, grain, line);
        } else if (kind == CQ_DIPOLES) {
            add_grain(CQ_DIPOLES, &at, own, grain, line);
        } else {
            add_grain(CQ_ANY_NODES, &at, own, grain, line);
        }
        line += (size_t)2 * LANES;
    }
}

void cq_point_sums_add(const cq_own_nodes *own, size_t count, const cq_grain_nodes *grains,
                       double *line) {
    add_grains(own, count, grains, line);
}
