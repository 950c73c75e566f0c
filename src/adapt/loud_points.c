#include "adapt/loud_points.h"

#include "adapt/radiation.h"

/* The spectra of so many values take 32 MB. With fewer points than the second, a run would no
 * longer be a neighbourhood. */
enum { MOST_VALUES = 1 << 21, FEWEST_POINTS = 1 << 11 };

size_t cq_examined_count(size_t residual_points, size_t solve_count, bool compressed) {
    const size_t most = cq_max(MOST_VALUES / cq_max(solve_count, 1), FEWEST_POINTS) / 2 * 2;
    return compressed ? cq_min(residual_points, most) : residual_points;
}

static double share_at_receivers(const cq_discretisation *discrete, size_t residual_point) {
    const cq_observers *observers = &discrete->excitation->observers;
    const cq_vec point = discrete->equation->residual_points.traces[residual_point].point;
    return cq_evanescent_share(discrete, residual_point,
                               fmin(cq_distance_to_probes(observers, point),
                                    cq_distance_to_pixels(discrete->problem, observers, point)));
}

/* A misfit that is not finite is picked, so that the estimate shows it. */
void cq_pick_loud_points(const cq_discretisation *discrete, const double *squares, size_t run,
                         size_t run_count, uint64_t picks[2]) {
    const size_t count = discrete->equation->residual_points.count;
    double loudest[2] = {-1, -1};
    picks[0] = picks[1] = run * count / run_count;
    for (size_t i = picks[0]; i < (run + 1) * count / run_count; i++) {
        const double size = isnan(squares[i]) ? INFINITY : sqrt(squares[i]);
        const double sizes[2] = {size, size * share_at_receivers(discrete, i)};
        for (int kind = 0; kind < 2; kind++) {
            picks[kind] = sizes[kind] > loudest[kind] ? i : picks[kind];
            loudest[kind] = fmax(loudest[kind], sizes[kind]);
        }
    }
}
