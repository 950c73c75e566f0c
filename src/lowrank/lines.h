/* Lines: complex vectors laid out for vector code, as CQ_VECTOR_LANES real parts, as many imaginary
 * ones, and so on. Their lengths are multiples of CQ_CLUSTER_GRAIN. */
#pragma once

#include "base/lanes.h"

/* Of an entry's real part; the imaginary one is CQ_VECTOR_LANES further. */
static inline size_t cq_line_index(size_t place) {
    return 2 * place - place % CQ_VECTOR_LANES;
}

static inline cq_complex cq_line_get(const double *line, size_t place) {
    return cq_complex_of(line[cq_line_index(place)], line[cq_line_index(place) + CQ_VECTOR_LANES]);
}

static inline void cq_line_set(double *line, size_t place, cq_complex value) {
    line[cq_line_index(place)] = creal(value);
    line[cq_line_index(place) + CQ_VECTOR_LANES] = cimag(value);
}

/* Lines of one length, one after another. */
typedef struct cq_lines {
    size_t count, length;
    bool single; /* they hold floats, and not doubles */
    const void *values;
} cq_lines;

static inline cq_complex cq_lines_entry(cq_lines lines, size_t line, size_t place) {
    const size_t at = 2 * line * lines.length + cq_line_index(place);
    const float *floats = lines.values;
    const double *doubles = lines.values;
    return lines.single ? cq_complex_of(floats[at], floats[at + CQ_VECTOR_LANES])
                        : cq_complex_of(doubles[at], doubles[at + CQ_VECTOR_LANES]);
}

/* Copies `count` numbers, as floats or as doubles. */
void cq_lines_store(size_t count, const double *from, bool single, void *to);

/* sum += each line times its factor. */
void cq_lines_add(cq_lines lines, const cq_complex *factors, double *sum);

/* The product of each with `other`, without conjugation. */
void cq_lines_dot(cq_lines lines, const double *other, cq_complex *products);
