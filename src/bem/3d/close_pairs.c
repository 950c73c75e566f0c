#include "bem/3d/close_pairs.h"

#include "bem/3d/lanes.h"
#include "bem/3d/pair_cache.h"

/* Twice the terms: from this |w| on the upward recurrence loses no digits. */
static const double UPWARDS_FROM = 2 * CQ_POWERS;

/* Of the coordinates: heights below this are rounding. */
static const double FLAT = 8 * DBL_EPSILON;

/* One kind, as coefficients of the Legendre polynomials in 2 t - 1. Their rounding is far below the
 * quadrature's error, and is the same at every frequency. */
typedef struct distribution {
    double scale;
    float coefficients[CQ_POWERS][9];
} distribution;

typedef struct slope_record {
    distribution kinds[2];
} slope_record;

typedef struct value_record {
    cq_distance_range range;
    distribution value;
    const slope_record *slopes; /* null until they are asked for */
} value_record;

static const slope_record COPLANAR;

struct cq_close_pairs {
    cq_pool *pool;
    const cq_triangle *panels;
    cq_pair_cache *records;
    slope_record *spare;
    size_t spare_count;
    cq_view view;
};

cq_status cq_close_pairs_create(cq_pool *pool, size_t count, const cq_triangle *panels,
                                cq_close_pairs **pairs, cq_error *error) {
    CQ_ALLOCATE(pool, *pairs, 1, error);
    (*pairs)->pool = pool;
    (*pairs)->panels = panels;
    cq_view_prepare(&(*pairs)->view);
    return cq_pair_cache_create(pool, count, count, sizeof(value_record), &(*pairs)->records,
                                error);
}

double cq_close_pair_bytes(bool slopes) {
    return (double)(sizeof(value_record) + CQ_PAIR_CACHE_OVERHEAD + slopes * sizeof(slope_record));
}

static distribution project(const cq_pair_moments *moments, int kind) {
    double coefficients[CQ_POWERS][9] = {{0}};
    distribution made = {.scale = DBL_MIN};
    for (int k = 0; k < CQ_POWERS; k++) {
        double factor = (k % 2 ? -1 : 1) * (2 * k + 1); /* of t^m */
        for (int m = 0; m <= k; m++) {
            for (int ab = 0; ab < 9; ab++) {
                coefficients[k][ab] += factor * moments->corners[ab / 3].of[kind][ab % 3][m];
            }
            factor = -factor * (k - m) * (k + m + 1) / ((m + 1) * (m + 1));
        }
        for (int ab = 0; ab < 9; ab++) {
            made.scale = cq_greater(made.scale, fabs(coefficients[k][ab]));
        }
    }
    const double inverse = 1 / made.scale;
    for (int k = 0; k < CQ_POWERS; k++) {
        for (int ab = 0; ab < 9; ab++) {
            made.coefficients[k][ab] = (float)(coefficients[k][ab] * inverse);
        }
    }
    return made;
}

static bool lies_in_plane(const cq_triangle *triangle, const cq_triangle *plane) {
    const cq_frame frame = cq_frame_of(plane);
    for (int k = 0; k < 3; k++) {
        const cq_vec corner = triangle->corners[k];
        if (fabs(cq_frame_point(&frame, corner).z) > FLAT * (cq_norm(corner) + frame.length)) {
            return false;
        }
    }
    return true;
}

/* They are integrated apart from the value, which is thus the same with and without them. */
static cq_status add_slopes(cq_close_pairs *pairs, const cq_triangle *test,
                            const cq_triangle *source, value_record *record, cq_error *error) {
    enum { RECORDS_AT_ONCE = 256 };
    if (lies_in_plane(test, source) && lies_in_plane(source, test)) {
        record->slopes = &COPLANAR;
        return CQWAVE_OK;
    }
    if (pairs->spare_count == 0) {
        CQ_ALLOCATE(pairs->pool, pairs->spare, RECORDS_AT_ONCE, error);
        pairs->spare_count = RECORDS_AT_ONCE;
    }
    cq_pair_moments moments;
    cq_pair_moments_of(&pairs->view, test, source, true, &moments);
    *pairs->spare = (slope_record){
        {project(&moments, CQ_OF_SOURCE_SLOPE), project(&moments, CQ_OF_TEST_SLOPE)}};
    record->slopes = pairs->spare++;
    pairs->spare_count--;
    return CQWAVE_OK;
}

static cq_status find_record(cq_close_pairs *pairs, size_t test, size_t source, bool slopes,
                             const value_record **found, cq_error *error) {
    value_record *record = cq_pair_cache_find(pairs->records, test, source);
    if (!record) {
        record = cq_pair_cache_add(pairs->records, test, source, error);
        if (!record) {
            return CQWAVE_FAILURE;
        }
        cq_pair_moments moments;
        cq_pair_moments_of(&pairs->view, &pairs->panels[test], &pairs->panels[source], false,
                           &moments);
        *record = (value_record){moments.range, project(&moments, CQ_OF_VALUE), NULL};
    }
    *found = record;
    return slopes && !record->slopes
               ? add_slopes(pairs, &pairs->panels[test], &pairs->panels[source], record, error)
               : CQWAVE_OK;
}

/* The transform of the k-th Legendre polynomial is (-1)^k exp(-w) i_k(w), with i_k a modified
 * spherical Bessel function. Their recurrence is stable upwards for large w. */
static void transform_upwards(cq_complex w, cq_complex factor, cq_complex *transforms) {
    const cq_complex inverse = 1 / w;
    const cq_complex decay = cexp(-2 * w);
    cq_complex previous = -factor * (1 + decay) * inverse / 2;
    transforms[0] = factor * (1 - decay) * inverse / 2;
    for (int k = 0; k + 1 < CQ_POWERS; k++) {
        transforms[k + 1] = previous + (2 * k + 1) * inverse * transforms[k];
        previous = transforms[k];
    }
}

/* Miller's method on i_k / w^k, scaled so that the sum of (2 k + 1) i_k is exp(w). */
static void transform_downwards(cq_complex w, double size, cq_complex factor,
                                cq_complex *transforms) {
    const cq_complex square = w * w;
    cq_complex above = 0;
    cq_complex current = 1;
    cq_complex norm = 0;
    const int start = CQ_POWERS + 6 + (int)(2 * size); /* where i_k is negligible */
    for (int k = start; k >= 0; k--) {
        norm = norm * w + (2 * k + 1) * current;
        if (k < CQ_POWERS) {
            transforms[k] = current;
        }
        const cq_complex below = (2 * k + 1) * current + square * above;
        above = current;
        current = below;
    }
    cq_complex power = conj(norm) * (1 / creal(norm * conj(norm))) * factor;
    for (int k = 0; k < CQ_POWERS; k++) {
        transforms[k] *= power;
        power *= -w;
    }
}

CQ_VECTORISED static void combine(const distribution *shape, const cq_complex *transforms,
                                  bool swapped, cq_complex entries[3][3]) {
    double real[9] = {0};
    double imaginary[9] = {0};
    for (int k = 0; k < CQ_POWERS; k++) {
        for (int ab = 0; ab < 9; ab++) {
            real[ab] += shape->coefficients[k][ab] * creal(transforms[k]);
            imaginary[ab] += shape->coefficients[k][ab] * cimag(transforms[k]);
        }
    }
    for (int ab = 0; ab < 9; ab++) {
        entries[swapped ? ab % 3 : ab / 3][swapped ? ab / 3 : ab % 3] =
            cq_complex_of(shape->scale * real[ab], shape->scale * imaginary[ab]);
    }
}

cq_status cq_close_pairs_integrate(cq_close_pairs *pairs, cq_kernel *kernel, size_t test,
                                   size_t source, bool slopes,
                                   cq_complex entries[CQ_KERNEL_KINDS][3][3], double *shift,
                                   cq_error *error) {
    const bool swapped = test > source;
    const value_record *record;
    CQ_TRY(find_record(pairs, cq_min(test, source), cq_max(test, source), slopes, &record, error));
    const cq_complex w = cq_kernel_wavenumber(kernel) * record->range.span / 2;
    const double size = sqrt(creal(w * conj(w)));
    const cq_complex wave = cq_arriving_wave(kernel, record->range.start, record->range.span);
    cq_kernel_shifts(kernel, 1, &record->range.start, shift);
    cq_complex transforms[CQ_POWERS];
    if (size < UPWARDS_FROM) {
        transform_downwards(w, size, wave, transforms);
    } else {
        transform_upwards(w, wave, transforms);
    }
    combine(&record->value, transforms, swapped, entries[CQ_OF_VALUE]);
    if (slopes) {
        combine(&record->slopes->kinds[swapped], transforms, swapped, entries[CQ_OF_SOURCE_SLOPE]);
        combine(&record->slopes->kinds[!swapped], transforms, swapped, entries[CQ_OF_TEST_SLOPE]);
    }
    return CQWAVE_OK;
}
