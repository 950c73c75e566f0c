#include "geometry/curves/series.h"

#include "base/fft.h"

enum { FEWEST_SAMPLES = 64, MOST_SAMPLES = 8192, LIMIT_HALVINGS = 10, CHECKED_POINTS = 1000 };

/* A polygon on the curve follows even its shortest wave, and so shows any loop. */
enum { FEWEST_EDGES = 1024, EDGES_PER_WAVE = 6 };

/* The range of |log R| in which a limit is looked for. */
static const double NEAREST_SOURCES = 1e-4;
static const double FARTHEST_SOURCES = 3;

/* The curve at w = e^(it), for any complex t; `velocity` may be null. */
static cq_complex continued(const cq_series *series, cq_complex w, cq_complex *velocity) {
    const cq_complex inverse = 1 / w;
    cq_complex ahead = 0;
    cq_complex behind = 0;
    cq_complex rate_ahead = 0;
    cq_complex rate_behind = 0;
    for (size_t k = series->count - 1; k > 0; k--) {
        ahead = (ahead + series->forward[k]) * w;
        behind = (behind + series->backward[k]) * inverse;
        rate_ahead = (rate_ahead + (double)k * series->forward[k]) * w;
        rate_behind = (rate_behind + (double)k * series->backward[k]) * inverse;
    }
    if (velocity) {
        *velocity = I * (rate_ahead - rate_behind);
    }
    return series->forward[0] + (ahead + behind);
}

static cq_complex on_circle(double part) {
    return cq_complex_of(cos(2 * M_PI * part), sin(2 * M_PI * part));
}

static cq_boundary_node node_at(const cq_series *series, double part) {
    cq_complex velocity;
    const cq_complex z = continued(series, on_circle(part), &velocity);
    const double speed = cq_plane_norm(velocity);
    return (cq_boundary_node){cq_plane_vec(z), cq_plane_vec(-I * velocity / speed),
                              2 * M_PI * speed};
}

static void sample(const cq_shape *shape, size_t count, bool staggered, cq_boundary_node *nodes) {
    for (size_t i = 0; i < count; i++) {
        nodes[i] = node_at(cq_outline_of(shape)->series,
                           ((double)i + (staggered ? 0.5 : 0)) / (double)count);
        nodes[i].measure /= (double)count;
    }
}

static void place_sources(const cq_shape *shape, size_t count, double radius, cq_vec *sources) {
    for (size_t i = 0; i < count; i++) {
        const cq_complex w = radius * on_circle((double)i / (double)count);
        sources[i] = cq_plane_vec(continued(cq_outline_of(shape)->series, w, NULL));
    }
}

static double along(cq_boundary_node node, cq_vec offset) {
    return cq_cross(node.normal, offset).z;
}

/* The share of a turn at which the curve is nearest: the best corner of a polygon that follows it,
 * and then by bisection. */
static double nearest_part(const cq_series *series, cq_vec point) {
    const size_t edges = cq_max(FEWEST_EDGES, EDGES_PER_WAVE * series->count);
    double best = 0;
    double least = INFINITY;
    for (size_t i = 0; i < edges; i++) {
        const double part = (double)i / (double)edges;
        const double distance = cq_distance(node_at(series, part).point, point);
        best = distance < least ? part : best;
        least = fmin(least, distance);
    }
    double low = best - 1 / (double)edges;
    double high = best + 1 / (double)edges;
    for (int halving = 0; halving < DBL_MANT_DIG; halving++) {
        const double middle = (low + high) / 2;
        const cq_boundary_node node = node_at(series, middle);
        *(along(node, cq_subtract(point, node.point)) > 0 ? &low : &high) = middle;
    }
    return (low + high) / 2;
}

static void chart(const cq_shape *shape, cq_vec point, size_t count, const cq_vec *offsets,
                  cq_boundary_node *nodes) {
    const cq_series *series = cq_outline_of(shape)->series;
    const double part = nearest_part(series, point);
    const cq_boundary_node foot = node_at(series, part);
    for (size_t i = 0; i < count; i++) {
        nodes[i] = node_at(series, part + along(foot, offsets[i]) / foot.measure);
        nodes[i].measure /= foot.measure;
    }
}

static const cq_shape_operations OPERATIONS = {.signed_distance = cq_outline_signed_distance,
                                               .meets = cq_outline_meets,
                                               .sample = sample,
                                               .place_sources = place_sources,
                                               .chart = chart};

void cq_outline_give_sources(cq_outline *outline, const cq_series *series, double inner_limit,
                             double outer_limit) {
    outline->series = series;
    outline->shape.operations = &OPERATIONS;
    outline->shape.inner_radius_limit = inner_limit;
    outline->shape.outer_radius_limit = outer_limit;
}

/* Transforms `length` samples and drops the modes that are rounding noise. */
static cq_status transform(const cq_sketch *sketch, const cq_parametrisation *curve, size_t length,
                           cq_series *series, double *noise, cq_error *error) {
    CQ_SCRATCH(scratch);
    cq_fft *x;
    cq_fft *y;
    CQ_TRY(cq_fft_create(&scratch, length, &x, error));
    CQ_TRY(cq_fft_create(&scratch, length, &y, error));
    *noise = 0;
    for (size_t i = 0; i < length; i++) {
        const double t = 2 * M_PI * (double)i / (double)length;
        const cq_complex z = cq_sketch_map(sketch, curve->point(curve->context, t));
        x->samples[i] = creal(z);
        y->samples[i] = cimag(z);
        *noise = fmax(*noise, 4 * DBL_EPSILON * cq_plane_norm(z));
    }
    cq_fft_forward(x);
    cq_fft_forward(y);
    series->count = 0;
    for (size_t k = 0; k < length / 2; k++) {
        const cq_complex ahead = (x->bins[k] + I * y->bins[k]) / (double)length;
        const cq_complex behind = (conj(x->bins[k]) + I * conj(y->bins[k])) / (double)length;
        series->forward[k] = cq_plane_norm(ahead) > *noise ? ahead : 0;
        series->backward[k] = k > 0 && cq_plane_norm(behind) > *noise ? behind : 0;
        if (series->forward[k] != 0 || series->backward[k] != 0) {
            series->count = k + 1;
        }
    }
    return CQWAVE_OK;
}

/* Tries the series between the samples, where aliased modes and missed details show. */
static bool follows(const cq_series *series, const cq_sketch *sketch,
                    const cq_parametrisation *curve, double noise) {
    for (int i = 1; i <= CHECKED_POINTS; i++) {
        const double part = fmod(i * M_SQRT2, 1);
        const cq_complex z = cq_sketch_map(sketch, curve->point(curve->context, 2 * M_PI * part));
        if (!(cq_plane_norm(continued(series, on_circle(part), NULL) - z) <
              CQ_CLEAR_OF_ROUNDING * noise)) {
            return false;
        }
    }
    return true;
}

static void turn_anticlockwise(cq_series *series) {
    double area = 0;
    for (size_t k = 1; k < series->count; k++) {
        area += (double)k * (cq_plane_dot(series->forward[k], series->forward[k]) -
                             cq_plane_dot(series->backward[k], series->backward[k]));
    }
    for (size_t k = 1; area < 0 && k < series->count; k++) {
        const cq_complex swapped = series->forward[k];
        series->forward[k] = series->backward[k];
        series->backward[k] = swapped;
    }
}

cq_status cq_series_create(cq_pool *pool, const cq_sketch *sketch, const cq_parametrisation *curve,
                           cq_series **series, cq_error *error) {
    cq_series *made;
    CQ_ALLOCATE(pool, made, 1, error);
    *series = NULL;
    for (size_t length = FEWEST_SAMPLES; length <= MOST_SAMPLES && !*series; length *= 2) {
        double noise;
        CQ_ALLOCATE(pool, made->forward, length / 2, error);
        CQ_ALLOCATE(pool, made->backward, length / 2, error);
        CQ_TRY(transform(sketch, curve, length, made, &noise, error));
        if (made->count > 1 && made->count <= length / 4 && follows(made, sketch, curve, noise)) {
            turn_anticlockwise(made);
            made->forward[0] += sketch->origin;
            *series = made;
        }
    }
    return CQWAVE_OK;
}

/* A fine polygon on the continued curve, about the series' centre. It is null unless it turns
 * once anticlockwise and nowhere sharply, as it does beside a zero of the derivative. */
static cq_status continued_polygon(cq_pool *pool, const cq_series *series, double log_radius,
                                   cq_fft *const parts[2], cq_outline **polygon, cq_error *error) {
    const size_t length = parts[0]->length;
    for (size_t k = 0; k < parts[0]->bin_count; k++) {
        const bool kept = k > 0 && k < series->count;
        const double growth = kept ? exp(cq_clamp((double)k * log_radius, -100, 100)) : 1;
        const cq_complex ahead = kept ? series->forward[k] * growth : 0;
        const cq_complex behind = kept ? conj(series->backward[k]) / growth : 0;
        parts[0]->bins[k] = (ahead + behind) / 2;
        parts[1]->bins[k] = -I * (ahead - behind) / 2;
    }
    cq_fft_backward(parts[0]);
    cq_fft_backward(parts[1]);
    CQ_SCRATCH(scratch);
    cq_sketch sketch = cq_sketch_begin(&scratch, &CQ_UNPLACED);
    double turning = 0;
    *polygon = NULL;
    for (size_t i = 0; i < length; i++) {
        cq_complex z[3];
        for (size_t j = 0; j < 3; j++) {
            const size_t index = (i + j) % length;
            z[j] = cq_complex_of(parts[0]->samples[index], parts[1]->samples[index]);
        }
        const double turn = cq_plane_angle(z[1] - z[0], z[2] - z[1]);
        if (log_radius != 0 && !(fabs(turn) < M_PI_2)) {
            return CQWAVE_OK;
        }
        turning += turn;
        const cq_piece edge = cq_piece_line(z[0], z[1]);
        CQ_TRY(cq_sketch_add(&sketch, &edge, error));
    }
    CQ_TRY(cq_sketch_side(&sketch, length, 0, 0, 0, true, error));
    return fabs(turning - 2 * M_PI) < 1 ? cq_sketch_arrange(pool, &sketch, polygon, error)
                                        : CQWAVE_OK;
}

/* If the curves at two radii are simple, anticlockwise and apart, the argument principle makes the
 * continuation one-to-one between them. So the good radii form an interval. */
cq_status cq_series_radius_limit(const cq_series *series, int direction, double *radius,
                                 cq_error *error) {
    CQ_SCRATCH(scratch);
    const size_t length = cq_fft_fast_length(cq_max(FEWEST_EDGES, EDGES_PER_WAVE * series->count));
    cq_fft *parts[2];
    cq_outline *boundary;
    CQ_TRY(cq_fft_create(&scratch, length, &parts[0], error));
    CQ_TRY(cq_fft_create(&scratch, length, &parts[1], error));
    CQ_TRY(continued_polygon(&scratch, series, 0, parts, &boundary, error));
    double good = NEAREST_SOURCES;
    double bad = FARTHEST_SOURCES;
    *radius = 1;
    for (int halving = 0; boundary && halving < LIMIT_HALVINGS; halving++) {
        CQ_SCRATCH(trial);
        const double depth = sqrt(good * bad);
        cq_outline *sources;
        cq_vec where;
        size_t label;
        CQ_TRY(continued_polygon(&trial, series, direction * depth, parts, &sources, error));
        if (sources && cq_outline_holds(boundary, sources->pieces[0].start) == (direction < 0) &&
            !cq_outline_crosses_itself(sources, &where, &label) &&
            !cq_outline_meets(&sources->shape, &boundary->shape, &where)) {
            good = depth;
            *radius = exp(direction * depth);
        } else {
            bad = depth;
        }
    }
    return CQWAVE_OK;
}
