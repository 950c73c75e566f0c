#include "geometry/surfaces/ellipsoid_lattice.h"

enum { SECTORS = 64 }; /* of half a turn, after which the density repeats */

/* The density summed round a parallel, up to each sector. */
static void sum_parallel(const cq_vec axes[3], double polar, double sums[SECTORS + 1]) {
    const cq_vec lengths = {cq_norm(axes[0]), cq_norm(axes[1]), cq_norm(axes[2])};
    sums[0] = 0;
    for (int j = 0; j < SECTORS; j++) {
        const cq_vec unit = cq_sphere_point(cos(polar), M_PI * (j + 0.5) / SECTORS);
        sums[j + 1] = sums[j] + 1 / cq_norm((cq_vec){unit.x / lengths.x, unit.y / lengths.y,
                                                     unit.z / lengths.z});
    }
}

/* Where, from 0 to 1, rising sums reach this share of their last. */
static double place_of(int count, const double *sums, double share) {
    const double sum = share * sums[count];
    int i = 0;
    while (i + 1 < count && sums[i + 1] < sum) {
        i++;
    }
    return (i + (sum - sums[i]) / (sums[i + 1] - sums[i])) / count;
}

cq_lattice cq_lattice_graded(const cq_vec axes[3]) {
    cq_lattice lattice = {.axes = axes};
    for (int i = 0; i < CQ_LATTICE_BANDS; i++) {
        const double polar = M_PI * (i + 0.5) / CQ_LATTICE_BANDS;
        double sums[SECTORS + 1];
        sum_parallel(axes, polar, sums);
        lattice.shares[i + 1] = lattice.shares[i] + sin(polar) * sums[SECTORS];
    }
    return lattice;
}

cq_vec cq_lattice_point(const cq_lattice *lattice, size_t index, size_t count, bool staggered) {
    const double turns = fmod((double)index * (sqrt(5) - 1) / 2, 1) + (staggered ? 0.5 : 0);
    const double descent = (2 * (double)index + 1) / (double)count;
    if (!lattice->axes) {
        return cq_sphere_point(1 - descent, 2 * M_PI * turns);
    }
    const double polar = M_PI * place_of(CQ_LATTICE_BANDS, lattice->shares, descent / 2);
    const double halves = floor(2 * turns);
    double sums[SECTORS + 1];
    sum_parallel(lattice->axes, polar, sums);
    return cq_sphere_point(cos(polar),
                           M_PI * (halves + place_of(SECTORS, sums, 2 * turns - halves)));
}
