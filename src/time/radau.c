/* With stability function R = P / Q, the eigenvalues of Delta(zeta) are the roots of
 * Q(delta) = zeta P(delta), and the eigenvector of each holds the stages of one step of
 * y' = delta y. Working from these keeps a small eigenvalue accurate to its own last digit, which
 * a general eigensolver does not; a million steps need that.
 */
#include "time/radau.h"

#define SQRT6 2.44948974278317809820

const cq_tableau cq_radau2 = {2, {1.0 / 3, 1}, {1, 1.0 / 3}, {1, -2.0 / 3, 1.0 / 6}};
const cq_tableau cq_radau3 = {3,
                              {(4 - SQRT6) / 10, (4 + SQRT6) / 10, 1},
                              {1, 2.0 / 5, 1.0 / 20},
                              {1, -3.0 / 5, 3.0 / 20, -1.0 / 60}};

/* Weierstrass's iteration, for all roots at once. */
static void find_roots(size_t degree, const cq_complex *coefficients, cq_complex *roots) {
    for (int sweep = 0; sweep < 200; sweep++) {
        bool settled = true;
        for (size_t i = 0; i < degree; i++) {
            cq_complex value = coefficients[degree];
            cq_complex slope = coefficients[degree];
            for (size_t j = degree; j-- > 0;) {
                value = value * roots[i] + coefficients[j];
                slope *= j == i ? 1 : roots[i] - roots[j];
            }
            const cq_complex correction = value / slope;
            roots[i] -= correction;
            settled = settled && cabs(correction) < 1e-12 * cabs(roots[i]);
        }
        if (settled) {
            return;
        }
    }
}

/* The collocation polynomial u has u' - delta u proportional to the nodes' polynomial w, so it is
 * the sum of delta^(stages - j) times the j-th derivative of w. */
static cq_complex collocation_value(const cq_tableau *tableau, cq_complex delta, double time) {
    double taylor[CQ_MOST_STAGES + 1] = {1}; /* of w about `time` */
    for (size_t i = 0; i < tableau->stage_count; i++) {
        for (size_t j = i + 2; j-- > 0;) {
            taylor[j] = taylor[j] * (time - tableau->nodes[i]) + (j > 0 ? taylor[j - 1] : 0);
        }
    }
    cq_complex value = 0;
    double factorial = 1;
    for (size_t j = 0; j <= tableau->stage_count; j++) {
        value = value * delta + factorial * taylor[j];
        factorial *= (double)(j + 1);
    }
    return value;
}

/* Of a 3 x 3 matrix, with its sign. */
static cq_complex cofactor(cq_complex matrix[3][3], size_t row, size_t column) {
    return matrix[(row + 1) % 3][(column + 1) % 3] * matrix[(row + 2) % 3][(column + 2) % 3] -
           matrix[(row + 1) % 3][(column + 2) % 3] * matrix[(row + 2) % 3][(column + 1) % 3];
}

void cq_tableau_modes(const cq_tableau *tableau, cq_complex z, cq_complex difference,
                      cq_mode modes[CQ_MOST_STAGES]) {
    const size_t count = tableau->stage_count;
    cq_complex coefficients[CQ_MOST_STAGES + 1];
    for (size_t j = 0; j <= count; j++) {
        coefficients[j] =
            tableau->denominator[j] - tableau->numerator[j] + difference * tableau->numerator[j];
    }
    cq_complex roots[CQ_MOST_STAGES] = {z, 6 - 5 * I, 6.5 + 4 * I};
    find_roots(count, coefficients, roots);
    for (size_t j = 1; j < count; j++) {
        if (cabs(roots[j] - z) < cabs(roots[0] - z)) {
            const cq_complex nearer = roots[j];
            roots[j] = roots[0];
            roots[0] = nearer;
        }
    }

    /* Two stages are padded to three with the identity. */
    cq_complex vectors[3][3] = {[2][2] = 1};
    for (size_t stage = 0; stage < count; stage++) {
        for (size_t j = 0; j < count; j++) {
            vectors[stage][j] = collocation_value(tableau, roots[j], tableau->nodes[stage]);
        }
    }
    cq_complex determinant = 0;
    for (size_t j = 0; j < 3; j++) {
        determinant += vectors[0][j] * cofactor(vectors, 0, j);
    }
    for (size_t j = 0; j < count; j++) {
        modes[j] = (cq_mode){.delta = roots[j]};
        for (size_t stage = 0; stage < count; stage++) {
            modes[j].gather[stage] =
                vectors[count - 1][j] * cofactor(vectors, stage, j) / determinant;
        }
    }
}
