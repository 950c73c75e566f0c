/* A short, nearly straight stretch of a curve, as a polynomial that matches it to rounding.
 * Every 2D shape and every panel is made of these. */
#pragma once

#include "geometry/curves/plane.h"

enum { CQ_PIECE_DEGREE = 12, CQ_PIECE_SAMPLES = CQ_PIECE_DEGREE + 1 };

/* z(t) = start + terms[0] t + terms[1] t^2 + ..., for t from 0 to 1. */
typedef struct cq_piece {
    cq_complex start, end; /* neighbours share these exactly */
    double length;
    double bulge; /* a bound of |z''| / 8, and so of the distance from the chord */
    int degree;
    cq_complex terms[CQ_PIECE_DEGREE];
} cq_piece;

cq_piece cq_piece_line(cq_complex start, cq_complex end);

/* The parameter at which cq_piece_fit wants a sample; the first is 0 and the last 1. */
double cq_piece_sample_parameter(int index);

/* Interpolates the samples, leaving out what lies under `noise`. Returns an estimate of the
 * error, which is 0 if that lies under the noise too. */
double cq_piece_fit(const cq_complex samples[CQ_PIECE_SAMPLES], double noise, cq_piece *piece);

/* Whether z' stays within a fifth of the chord, which the functions below rely on. */
bool cq_piece_is_gentle(const cq_piece *piece);

/* The stretch between two parameters, in either order. */
cq_piece cq_piece_part(const cq_piece *piece, double from, double to);

/* Sheared so that it has these ends, which are near its own, and measured afresh. */
cq_piece cq_piece_moved(const cq_piece *piece, cq_complex start, cq_complex end);

/* Its image in the line y = 0. */
static inline cq_piece cq_piece_mirrored(cq_piece piece) {
    piece.start = conj(piece.start);
    piece.end = conj(piece.end);
    for (int m = 0; m < piece.degree; m++) {
        piece.terms[m] = conj(piece.terms[m]);
    }
    return piece;
}

/* z(t) - start, which keeps its digits on a small piece far from the origin. */
static inline cq_complex cq_piece_offset(const cq_piece *piece, double t) {
    cq_complex sum = 0;
    for (int m = piece->degree; m-- > 0;) {
        sum = (sum + piece->terms[m]) * t;
    }
    return sum;
}

static inline cq_complex cq_piece_point(const cq_piece *piece, double t) {
    return piece->start + cq_piece_offset(piece, t);
}

/* (z(a) - z(b)) / (a - b) without cancellation; z'(a) if the two are equal. */
static inline cq_complex cq_piece_secant(const cq_piece *piece, double a, double b) {
    cq_complex at_a = 0;
    cq_complex secant = 0;
    for (int m = piece->degree; m-- > 0;) {
        at_a = at_a * a + piece->terms[m];
        secant = secant * b + at_a;
    }
    return secant;
}

/* The parameter at this arc length from the start. */
double cq_piece_parameter_at(const cq_piece *piece, double arc_length);

/* The parameter of the point nearest to z. */
double cq_piece_nearest(const cq_piece *piece, cq_complex z);
