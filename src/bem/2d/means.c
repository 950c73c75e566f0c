#include "bem/2d/means.h"

#include <string.h>

enum { BATCH = CQ_MEANS_RUN * CQ_MOST_STORED };

struct cq_panel_means {
    size_t count;
    cq_rules rules;
    cq_panel_orders orders;
    double *x[CQ_MOST_STORED + 1], *y[CQ_MOST_STORED + 1]; /* [order][node * count + panel] */
    cq_kernel *kernel;

    cq_choices chosen;
    double node_shifts[BATCH], distances[BATCH];
    cq_complex values[BATCH];
};

typedef struct adaptive_mean {
    cq_integrand2d base;
    cq_complex sum;
} adaptive_mean;

cq_status cq_means_create(cq_pool *pool, size_t count, const cq_piece *panels, cq_kernel *kernel,
                          cq_panel_means **means, cq_error *error) {
    cq_panel_means *made;
    CQ_ALLOCATE(pool, made, 1, error);
    made->count = count;
    made->kernel = kernel;
    cq_rules_prepare(&made->rules, 0);
    CQ_TRY(cq_orders_create(pool, &made->rules, count, &made->orders, error));
    cq_orders_take(&made->orders, count, panels);
    for (size_t order = CQ_LEAST_STORED; order <= CQ_MOST_STORED; order++) {
        CQ_ALLOCATE(pool, made->x[order], count * order, error);
        CQ_ALLOCATE(pool, made->y[order], count * order, error);
        for (size_t i = 0; i < count * order; i++) {
            const cq_complex z =
                cq_piece_point(&panels[i % count], made->rules.gauss[order].nodes[i / count]);
            made->x[order][i] = creal(z);
            made->y[order][i] = cimag(z);
        }
    }
    *means = made;
    return CQWAVE_OK;
}

const cq_rules *cq_means_rules(const cq_panel_means *self) {
    return &self->rules;
}

void cq_means_tune(cq_panel_means *self, cq_frequency frequency) {
    cq_kernel_tune(self->kernel, frequency, 0);
    cq_orders_tune(&self->orders, cq_kernel_wavenumber(self->kernel));
}

/* Inlined with a constant `order` for the common ones, so that the inner loop unrolls. */
static inline void add_rows(size_t order, size_t count, const double *weights,
                            const cq_complex *restrict values, cq_complex *restrict means) {
    for (size_t i = 0; i < count; i++) {
        cq_complex mean = means[i];
        for (size_t node = 0; node < order; node++) {
            mean += weights[node] * values[node * count + i];
        }
        means[i] = mean;
    }
}

static void stored_means(cq_panel_means *self, const cq_origin2d *from, size_t order, size_t first,
                         size_t count, const double *shifts, cq_complex *means) {
    const double *x = self->x[order];
    const double *y = self->y[order];
    const double *gauss_weights = self->rules.gauss[order].weights;
    memset(means, 0, count * sizeof *means);
    for (size_t node = 0; node < order; node++) {
        memcpy(self->node_shifts + node * count, shifts, count * sizeof *shifts);
    }
    for (size_t own = 0; own < (from->among ? order : 1); own++) {
        const size_t index = own * self->count + from->panel;
        const cq_vec point = from->among ? (cq_vec){x[index], y[index], 0} : from->point;
        double weights[CQ_MOST_STORED];
        for (size_t node = 0; node < order; node++) {
            const cq_points nodes = {x + node * self->count + first, y + node * self->count + first,
                                     NULL};
            cq_kernel_distances(self->kernel, count, nodes, point, self->distances + node * count);
            weights[node] = gauss_weights[node] * (from->among ? gauss_weights[own] : 1);
        }
        cq_kernel_values(self->kernel, order * count, self->distances, self->node_shifts,
                         self->values);
        if (order == 3) {
            add_rows(3, count, weights, self->values, means);
        } else if (order == 4) {
            add_rows(4, count, weights, self->values, means);
        } else {
            add_rows(order, count, weights, self->values, means);
        }
    }
}

static void add_cell(cq_integrand2d *integrand, const cq_cell2d *cell) {
    double distances[CQ_MOST_ORDER * CQ_MOST_ORDER];
    double shifts[CQ_MOST_ORDER * CQ_MOST_ORDER];
    cq_complex values[CQ_MOST_ORDER * CQ_MOST_ORDER];
    const int count = cell->orders[0] * cell->orders[1];
    cq_cell2d_distances(cell, distances);
    for (int i = 0; i < count; i++) {
        shifts[i] = integrand->shift;
    }
    cq_kernel_values(integrand->kernel, (size_t)count, distances, shifts, values);
    const cq_complex *value = values;
    cq_complex sum = 0;
    for (int i = 0; i < cell->orders[0]; i++) {
        cq_complex row = 0;
        for (int j = 0; j < cell->orders[1]; j++, value++) {
            row += cell->is_filon[1] ? cell->weights[1][j] * *value
                                     : creal(cell->weights[1][j]) * *value;
        }
        sum += cell->weights[0][i] * row;
    }
    ((adaptive_mean *)integrand)->sum += sum * cell->area;
}

static void means_from(cq_panel_means *self, const cq_origin2d *from, size_t first, size_t count,
                       cq_complex *means) {
    const cq_choices *chosen = &self->chosen;
    cq_orders_choose(&self->orders, self->kernel, from, first, count, 0, &self->chosen);
    for (size_t start = 0, end = 1; start < count; start = end++) {
        const int rule = chosen->rules[start];
        if (rule > CQ_MOST_STORED) {
            adaptive_mean mean = {{add_cell, self->kernel, .shift = chosen->shifts[start]}, 0};
            if (rule == CQ_ADAPTIVE) {
                cq_orders_integrate(&self->orders, from, first + start, &mean.base);
            }
            means[start] = mean.sum;
            continue;
        }
        while (end < count && chosen->rules[end] == rule) {
            end++;
        }
        stored_means(self, from, (size_t)rule, first + start, end - start, chosen->shifts + start,
                     means + start);
    }
}

void cq_means_from_panel(cq_panel_means *self, size_t panel, size_t first, size_t count,
                         cq_complex *means) {
    means_from(self, &(cq_origin2d){&self->orders, .panel = panel}, first, count, means);
}

void cq_means_from_point(cq_panel_means *self, cq_vec point, size_t first, size_t count,
                         cq_complex *means) {
    means_from(self, &(cq_origin2d){.point = point}, first, count, means);
}
