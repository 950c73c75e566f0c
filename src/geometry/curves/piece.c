#include "geometry/curves/piece.h"

enum { DEGREE = CQ_PIECE_DEGREE, MOST_ITERATIONS = 60 };

/* Newton's method squares the error, so after a step this short only rounding is left. */
static const double LAST_STEP = 1e-8;

/* cos(pi j / DEGREE) up to the right angle. */
static const double COSINES[DEGREE / 2 + 1] = {
    1, 0.96592582628906829, 0.86602540378443865, M_SQRT1_2, 0.5, 0.25881904510252076, 0};

/* The positive half of the 8-point Gauss-Legendre rule on [-1, 1]. */
static const double GAUSS_NODES[] = {0.1834346424956498, 0.525532409916329, 0.7966664774136267,
                                     0.9602898564975362};
static const double GAUSS_WEIGHTS[] = {0.362683783378362, 0.3137066458778873, 0.2223810344533745,
                                       0.1012285362903762};

static double cosine_of(int multiple) {
    const int turned = multiple % (2 * DEGREE);
    const int folded = turned > DEGREE ? 2 * DEGREE - turned : turned;
    return 2 * folded > DEGREE ? -COSINES[DEGREE - folded] : COSINES[folded];
}

static cq_complex velocity(const cq_piece *piece, double t) {
    return cq_piece_secant(piece, t, t);
}

static cq_complex acceleration(const cq_piece *piece, double t) {
    cq_complex sum = 0;
    for (int m = piece->degree - 1; m > 0; m--) {
        sum = sum * t + (double)(m * (m + 1)) * piece->terms[m];
    }
    return sum;
}

static double arc_length_to(const cq_piece *piece, double t) {
    double sum = 0;
    for (int i = 0; i < 4; i++) {
        sum += GAUSS_WEIGHTS[i] * (cq_plane_norm(velocity(piece, t * (1 - GAUSS_NODES[i]) / 2)) +
                                   cq_plane_norm(velocity(piece, t * (1 + GAUSS_NODES[i]) / 2)));
    }
    return sum * t / 2;
}

static void measure(cq_piece *piece) {
    piece->bulge = 0;
    if (piece->degree == 1) {
        piece->length = cq_plane_norm(piece->terms[0]);
        return;
    }
    piece->length = arc_length_to(piece, 1);
    const double allowance = 1.02; /* for a peak between the samples */
    for (int j = 0; j <= DEGREE; j++) {
        const double bend = cq_plane_norm(acceleration(piece, cq_piece_sample_parameter(j)));
        piece->bulge = fmax(piece->bulge, allowance * bend / 8);
    }
}

cq_piece cq_piece_line(cq_complex start, cq_complex end) {
    cq_piece line = {.start = start, .end = end, .degree = 1, .terms = {end - start}};
    measure(&line);
    return line;
}

double cq_piece_sample_parameter(int index) {
    return (1 - cosine_of(index)) / 2;
}

/* From coefficients of the Chebyshev polynomials T_k(1 - 2t) to powers of t. */
static void expand(const cq_complex *chebyshev, cq_piece *piece) {
    for (int k = 1; k <= piece->degree; k++) {
        double factor = 1;
        for (int m = 0; m < k; m++) {
            factor *= -2.0 * (k * k - m * m) / ((2 * m + 1) * (m + 1));
            piece->terms[m] += factor * chebyshev[k];
        }
    }
}

double cq_piece_fit(const cq_complex samples[CQ_PIECE_SAMPLES], double noise, cq_piece *piece) {
    *piece = (cq_piece){.start = samples[0], .end = samples[DEGREE], .degree = 1};
    cq_complex chebyshev[CQ_PIECE_SAMPLES] = {0};
    for (int k = 1; k <= DEGREE; k++) {
        for (int j = 1; j <= DEGREE; j++) {
            chebyshev[k] += (j == DEGREE ? 0.5 : 1) * cosine_of(j * k) * (samples[j] - samples[0]);
        }
        chebyshev[k] *= (k == DEGREE ? 1.0 : 2.0) / DEGREE;
        if (cq_plane_norm(chebyshev[k]) > noise) {
            piece->degree = k;
        }
    }
    expand(chebyshev, piece);
    piece->terms[0] += piece->end - piece->start - cq_piece_offset(piece, 1);
    measure(piece);
    return piece->degree < DEGREE - 1
               ? 0
               : cq_plane_norm(chebyshev[DEGREE - 1]) + cq_plane_norm(chebyshev[DEGREE]);
}

bool cq_piece_is_gentle(const cq_piece *piece) {
    const double most_bulge = 0.052; /* of the chord: z' strays from it by at most 4 bulges */
    return piece->bulge < most_bulge * cq_plane_norm(piece->end - piece->start);
}

static cq_complex shared_point(const cq_piece *piece, double t) {
    return t == 1 ? piece->end : cq_piece_point(piece, t);
}

cq_piece cq_piece_part(const cq_piece *piece, double from, double to) {
    cq_piece part = *piece;
    part.start = shared_point(piece, from);
    part.end = shared_point(piece, to);
    part.length *= fabs(to - from);
    part.bulge *= (to - from) * (to - from);
    double power = 1;
    for (int pass = 0; pass <= part.degree; pass++) { /* Taylor shift by repeated division */
        for (int m = part.degree - 2; m >= 0 && m >= pass - 1; m--) {
            part.terms[m] += from * part.terms[m + 1];
        }
    }
    for (int m = 0; m < part.degree; m++) {
        power *= to - from;
        part.terms[m] *= power;
    }
    return part;
}

cq_piece cq_piece_moved(const cq_piece *piece, cq_complex start, cq_complex end) {
    if (piece->degree == 1) {
        return cq_piece_line(start, end);
    }
    cq_piece moved = *piece;
    moved.start = start;
    moved.end = end;
    moved.terms[0] += (end - piece->end) - (start - piece->start);
    measure(&moved);
    return moved;
}

double cq_piece_parameter_at(const cq_piece *piece, double arc_length) {
    double t = cq_clamp(arc_length / piece->length, 0, 1);
    for (int iteration = 0; piece->degree > 1 && iteration < MOST_ITERATIONS; iteration++) {
        const double step =
            (arc_length_to(piece, t) - arc_length) / cq_plane_norm(velocity(piece, t));
        const double previous = t;
        t = cq_clamp(t - step, 0, 1);
        if (fabs(t - previous) < LAST_STEP) {
            break;
        }
    }
    return t;
}

double cq_piece_nearest(const cq_piece *piece, cq_complex z) {
    double t = cq_segment_foot(piece->start, piece->end, z);
    if (piece->degree == 1) {
        return t;
    }
    if (cq_plane_dot(piece->start - z, piece->terms[0]) >= 0 ||
        cq_plane_dot(piece->end - z, velocity(piece, 1)) <= 0) {
        return cq_plane_dot(piece->end - piece->start, (piece->start - z) + (piece->end - z)) < 0;
    }
    /* Newton's method on the slope of the squared distance, kept inside a bracket. */
    double low = 0;
    double high = 1;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        const cq_complex apart = piece->start - z + cq_piece_offset(piece, t);
        const cq_complex tangent = velocity(piece, t);
        const double slope = cq_plane_dot(apart, tangent);
        const double step =
            slope / (cq_plane_dot(tangent, tangent) + cq_plane_dot(apart, acceleration(piece, t)));
        if (fabs(step) < LAST_STEP) {
            return cq_clamp(t - step, 0, 1);
        }
        *(slope < 0 ? &low : &high) = t;
        t = t - step > low && t - step < high ? t - step : (low + high) / 2;
    }
    return t;
}
