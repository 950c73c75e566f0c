#include "bem/2d/clusters.h"

enum { ORDER = CQ_CLUSTER_SOURCES / 2, FEWEST_PANELS = 7 };

/* Fits one curve, by arc length, to the panels. Fails if they do not follow it. */
static bool fit_curve(const cq_piece *panels, size_t count, cq_piece *curve) {
    double length = 0;
    for (size_t i = 0; i < count; i++) {
        length += panels[i].length;
    }
    cq_complex samples[CQ_PIECE_SAMPLES];
    size_t panel = 0;
    double passed = 0;
    for (int j = 0; j < CQ_PIECE_SAMPLES; j++) {
        const double position = length * cq_piece_sample_parameter(j);
        while (panel + 1 < count && position > passed + panels[panel].length) {
            passed += panels[panel++].length;
        }
        samples[j] = cq_piece_point(&panels[panel], (position - passed) / panels[panel].length);
    }
    const double noise = 16 * DBL_EPSILON * (cq_plane_norm(samples[0]) + length);
    cq_piece_fit(samples, noise, curve);
    curve->length = length;
    passed = 0;
    for (size_t i = 0; i < count; passed += panels[i++].length) {
        for (int half = 0; half <= 2; half++) {
            const cq_complex fitted =
                cq_piece_point(curve, (passed + panels[i].length * half / 2) / length);
            if (cq_plane_norm(fitted - cq_piece_point(&panels[i], half / 2.0)) >
                CQ_RULE_TOLERANCE * length + noise) {
                return false;
            }
        }
    }
    return cq_piece_is_gentle(curve);
}

static void gather(cq_clusters *self, const cq_piece *panels, size_t first, size_t count) {
    if (count < FEWEST_PANELS) {
        return;
    }
    cq_panel_cluster *made = &self->list[self->count];
    const bool smooth =
        fit_curve(panels + first, count, &made->curve) &&
        cq_rules_order_for_panel(self->rules, &made->curve) < ORDER - 1 + self->rules->degree;
    self->count += smooth;
    gather(self, panels, first, count / 2);
    gather(self, panels, first + count / 2, count - count / 2);
    if (smooth) {
        made->first = first;
        made->count = count;
        made->next = self->count;
        for (int i = 0; i < CQ_CLUSTER_SOURCES; i++) {
            const cq_complex z =
                cq_piece_point(&made->curve, self->rules->gauss[CQ_CLUSTER_SOURCES].nodes[i]);
            made->x[i] = creal(z);
            made->y[i] = cimag(z);
        }
    }
}

cq_status cq_clusters_create(cq_pool *pool, const cq_rules *rules, size_t count,
                             const cq_piece *panels, cq_clusters *clusters, cq_error *error) {
    *clusters = (cq_clusters){.rules = rules};
    CQ_ALLOCATE(pool, clusters->list, 2 * count / FEWEST_PANELS + 1, error);
    gather(clusters, panels, 0, count);
    return CQWAVE_OK;
}

void cq_clusters_tune(cq_clusters *self, const cq_kernel *kernel) {
    self->usable = cq_kernel_shift_length(kernel) > 0 ? 0 : self->count;
    const double modulus = cq_plane_norm(cq_kernel_wavenumber(kernel));
    for (cq_panel_cluster *node = self->list; node < self->list + self->usable; node++) {
        node->least_gap = cq_rules_least_gap(self->rules, ORDER, &node->curve, modulus);
    }
}

size_t cq_clusters_next_far(const cq_clusters *self, size_t index, cq_vec point) {
    for (; index < self->usable; index++) {
        const cq_piece *curve = &self->list[index].curve;
        if (cq_segment_distance(curve->start, curve->end, cq_plane_point(point)) - curve->bulge >=
            self->list[index].least_gap) {
            break;
        }
    }
    return index;
}

void cq_clusters_strengths(const cq_clusters *self, const cq_complex *moments,
                           cq_complex *strengths) {
    for (int i = 0; i < CQ_CLUSTER_SOURCES; i++) {
        strengths[i] = 0;
        for (int m = 0; m < CQ_CLUSTER_SOURCES; m++) {
            strengths[i] += self->rules->expansion[CQ_CLUSTER_SOURCES][i][m] * moments[m];
        }
    }
}
