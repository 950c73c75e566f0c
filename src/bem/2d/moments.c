#include "bem/2d/moments.h"

#include <string.h>

#include "bem/2d/near_moments.h"

/* The nodes of all orders follow each other. */
enum { STORED_NODES = CQ_MOST_STORED * (CQ_MOST_STORED + 1) / 2 };

/* One Gauss node of a panel in each lane. */
typedef struct node_row {
    double x[CQ_VECTOR_LANES],
        y[CQ_VECTOR_LANES]; /* from the panel's start, to keep a small panel's digits */
    cq_row_side side;
} node_row;

/* CQ_VECTOR_LANES neighbours in a set. An order's nodes are found when they are first used. */
typedef struct group {
    _Alignas(64) node_row nodes[STORED_NODES];
    double x[CQ_VECTOR_LANES], y[CQ_VECTOR_LANES]; /* the starts */
    unsigned found;                                /* a bit for each order */
} group;

typedef struct panel_set {
    cq_panel_orders orders;
    group *groups;
} panel_set;

/* The panels of one group that take one order, and their rows in the batch. */
typedef struct task {
    size_t place; /* of the group in the run */
    size_t first, end;
    double idle_distances[CQ_VECTOR_LANES]; /* 0 for its lanes; a harmless one for the others */
} task;

struct cq_panel_moments {
    cq_layer_samples samples;
    cq_rules rules;
    cq_kernel *kernel;
    panel_set all, loaded;

    /* Of the run in hand, by place. Places that are not asked for have the rule 0. */
    cq_choices chosen;
    size_t task_count;
    task tasks[CQ_BATCH_ROWS];
};

/* The test's Gauss nodes: a lane of a group's, or a point. */
typedef struct test_nodes {
    const node_row *nodes;
    size_t lane;
    const cq_rule *rule;
    cq_complex start;
} test_nodes;

static cq_status create_set(cq_pool *pool, const cq_rules *rules, size_t room, panel_set *set,
                            cq_error *error) {
    CQ_ALLOCATE(pool, set->groups, cq_divide_up(room, CQ_VECTOR_LANES), error);
    return cq_orders_create(pool, rules, room, &set->orders, error);
}

cq_status cq_moments_create(cq_pool *pool, size_t count, const cq_piece *panels, cq_kernel *kernel,
                            cq_panel_moments **moments, cq_error *error) {
    cq_panel_moments *made;
    CQ_ALLOCATE(pool, made, 1, error);
    made->kernel = kernel;
    cq_rules_prepare(&made->rules, 1);
    CQ_TRY(create_set(pool, &made->rules, count, &made->all, error));
    CQ_TRY(create_set(pool, &made->rules, CQ_RUN_PANELS, &made->loaded, error));
    cq_orders_take(&made->all.orders, count, panels);
    *moments = made;
    return CQWAVE_OK;
}

const cq_rules *cq_moments_rules(const cq_panel_moments *self) {
    return &self->rules;
}

void cq_moments_tune(cq_panel_moments *self, cq_frequency frequency) {
    cq_kernel_tune(self->kernel, frequency, 0);
    cq_orders_tune(&self->all.orders, cq_kernel_wavenumber(self->kernel));
    cq_orders_tune(&self->loaded.orders, cq_kernel_wavenumber(self->kernel));
}

void cq_moments_load(cq_panel_moments *self, size_t count, const size_t *sources) {
    cq_orders_select(&self->loaded.orders, &self->all.orders, count, sources);
    for (size_t i = 0; i < CQ_RUN_PANELS / CQ_VECTOR_LANES; i++) {
        self->loaded.groups[i].found = 0;
    }
}

/* Lanes past the set's end repeat its last panel. */
static __attribute__((noinline)) void find_nodes(const panel_set *set, size_t index, int order,
                                                 node_row *nodes) {
    group *own = &set->groups[index];
    own->found |= 1U << order;
    for (size_t lane = 0; lane < CQ_VECTOR_LANES; lane++) {
        const cq_piece *panel =
            set->orders.panels[cq_min(index * CQ_VECTOR_LANES + lane, set->orders.count - 1)];
        own->x[lane] = creal(panel->start);
        own->y[lane] = cimag(panel->start);
        for (int i = 0; i < order; i++) {
            const double t = set->orders.rules->gauss[order].nodes[i];
            const cq_complex offset = cq_piece_offset(panel, t);
            const cq_complex velocity = cq_piece_secant(panel, t, t);
            nodes[i].x[lane] = creal(offset);
            nodes[i].y[lane] = cimag(offset);
            nodes[i].side.t[lane] = t;
            nodes[i].side.dx[lane] = creal(velocity);
            nodes[i].side.dy[lane] = cimag(velocity);
            nodes[i].side.speed[lane] = cq_plane_norm(velocity);
        }
    }
}

static const node_row *nodes_of(const panel_set *set, size_t index, int order) {
    node_row *nodes = set->groups[index].nodes + order * (order - 1) / 2;
    if (!(set->groups[index].found >> order & 1)) {
        find_nodes(set, index, order, nodes);
    }
    return nodes;
}

static test_nodes test_nodes_of(const cq_panel_moments *self, const cq_origin2d *from, int order) {
    static const node_row point = {.side.speed = {1}};
    if (!from->among) {
        return (test_nodes){&point, 0, &self->rules.gauss[1], cq_plane_point(from->point)};
    }
    return (test_nodes){nodes_of(&self->all, from->panel / CQ_VECTOR_LANES, order),
                        from->panel % CQ_VECTOR_LANES, &self->rules.gauss[order],
                        from->among->panels[from->panel]->start};
}

/* Adds a row for each pair of nodes. */
static void add_rows(cq_layer_samples *restrict samples, const test_nodes *test,
                     const group *sources, const node_row *nodes, const cq_rule *rule,
                     const double *idle_distances, const double *shifts) {
    size_t count = samples->count;
    for (int i = 0; i < test->rule->order; i++) {
        const node_row *own = &test->nodes[i];
        const size_t at = test->lane;
        for (int j = 0; j < rule->order; j++, count++) {
            cq_sample_row *row = &samples->rows[count];
            const double weight = test->rule->weights[i] * rule->weights[j];
            row->source = nodes[j].side;
            CQ_EACH_LANE(lane) {
                const double x =
                    creal(test->start) - sources->x[lane] + (own->x[at] - nodes[j].x[lane]);
                const double y =
                    cimag(test->start) - sources->y[lane] + (own->y[at] - nodes[j].y[lane]);
                const double distance = sqrt(x * x + y * y);
                row->x[lane] = x;
                row->y[lane] = y;
                row->weight[lane] = weight;
                row->test.t[lane] = own->side.t[at];
                row->test.dx[lane] = own->side.dx[at];
                row->test.dy[lane] = own->side.dy[at];
                row->test.speed[lane] = own->side.speed[at];
                samples->distances[count * CQ_VECTOR_LANES + lane] =
                    idle_distances[lane] > 0 ? idle_distances[lane] : distance;
                samples->shifts[count * CQ_VECTOR_LANES + lane] = shifts[lane];
            }
        }
    }
    samples->count = count;
}

/* For the rule of the panel at `place`, in the group with this index in the set. */
static void add_task(cq_panel_moments *self, const panel_set *set, size_t index,
                     const cq_origin2d *from, size_t place) {
    const cq_choices *chosen = &self->chosen;
    const int order = chosen->rules[place];
    const size_t start = place - place % CQ_VECTOR_LANES;
    const test_nodes test = test_nodes_of(self, from, order);
    const node_row *nodes = nodes_of(set, index, order);
    const double gap = chosen->gaps[place];
    task *added = &self->tasks[self->task_count++];
    for (size_t lane = 0; lane < CQ_VECTOR_LANES; lane++) {
        added->idle_distances[lane] = chosen->rules[start + lane] == order ? 0 : gap;
    }
    added->place = start;
    added->first = self->samples.count;
    add_rows(&self->samples, &test, &set->groups[index], nodes, &self->rules.gauss[order],
             added->idle_distances, chosen->shifts + start);
    added->end = self->samples.count;
}

static void store_lanes(const cq_lane_sums *sums, const task *done, unsigned layers,
                        cq_pair_run *restrict run) {
    for (int layer = 0; layer < CQ_LAYER_COUNT; layer++) {
        for (int corners = 0; layers >> layer & 1 && corners < 4; corners++) {
            const int a = corners / 2;
            const int b = corners % 2;
            double *real = run->real[layer][a][b] + done->place;
            double *imaginary = run->imaginary[layer][a][b] + done->place;
            CQ_EACH_LANE(lane) {
                const double found[2] = {sums->real[layer][a][b][lane],
                                         sums->imaginary[layer][a][b][lane]};
                const double kept[2] = {real[lane], imaginary[lane]};
                real[lane] = done->idle_distances[lane] > 0 ? kept[0] : found[0];
                imaginary[lane] = done->idle_distances[lane] > 0 ? kept[1] : found[1];
            }
        }
    }
}

static void finish_tasks(cq_panel_moments *self, unsigned layers, cq_pair_run *run) {
    cq_samples_evaluate(&self->samples, self->kernel, layers);
    for (const task *done = self->tasks; done < self->tasks + self->task_count; done++) {
        cq_lane_sums sums;
        cq_samples_sum(&self->samples, done->first, done->end, layers, self->all.orders.wavenumber,
                       &sums);
        store_lanes(&sums, done, layers, run);
    }
    self->task_count = self->samples.count = 0;
}

/* Returns a bit for each rule that it met. The run begins at `base` in the set. */
CQ_VECTORISED static unsigned fill_stored(cq_panel_moments *self, const panel_set *set,
                                          const cq_origin2d *from, size_t base, size_t first,
                                          size_t end, unsigned layers, cq_pair_run *run) {
    unsigned met = 0;
    unsigned in_group = 0;
    self->samples.count = 0;
    for (size_t place = first; place < end; place++) {
        const int rule = self->chosen.rules[place];
        in_group = place % CQ_VECTOR_LANES ? in_group : 0;
        if (rule <= CQ_MOST_STORED && !(in_group >> rule & 1)) {
            if (self->samples.count >= CQ_BATCH_ROWS) {
                finish_tasks(self, layers, run);
            }
            add_task(self, set, (base + place) / CQ_VECTOR_LANES, from, place);
        }
        in_group |= 1U << rule;
        met |= in_group;
    }
    finish_tasks(self, layers, run);
    return met;
}

static void store_pair(const cq_pair_moments2d *moments, size_t place, unsigned layers,
                       cq_pair_run *run) {
    for (int layer = 0; layer < CQ_LAYER_COUNT; layer++) {
        for (int corners = 0; layers >> layer & 1 && corners < 4; corners++) {
            const cq_complex moment = moments->of[layer][corners / 2][corners % 2];
            run->real[layer][corners / 2][corners % 2][place] = creal(moment);
            run->imaginary[layer][corners / 2][corners % 2][place] = cimag(moment);
        }
    }
}

static void fill_run(cq_panel_moments *self, const panel_set *set, const cq_origin2d *from,
                     size_t first, size_t end, unsigned layers, cq_pair_run *run) {
    cq_choices *chosen = &self->chosen;
    const size_t base = first - first % CQ_RUN_PANELS;
    memset(chosen->rules, 0, CQ_RUN_PANELS * sizeof *chosen->rules);
    cq_orders_choose(&set->orders, self->kernel, from, first, end - first, first - base, chosen);
    const unsigned met = fill_stored(self, set, from, base, first - base, end - base, layers, run);
    for (size_t place = first - base; met >> CQ_ADAPTIVE && place < end - base; place++) {
        if (chosen->rules[place] == CQ_ADAPTIVE) {
            const cq_pair_moments2d moments =
                cq_near_moments2d(&set->orders, from, base + place, chosen->shifts[place], layers,
                                  self->kernel, &self->samples);
            store_pair(&moments, place, layers, run);
        } else if (chosen->rules[place] == CQ_NEGLIGIBLE) {
            store_pair(&(cq_pair_moments2d){0}, place, layers, run);
        }
    }
}

void cq_moments_from_panel(cq_panel_moments *self, size_t test, unsigned layers, cq_pair_run *run) {
    fill_run(self, &self->loaded, &(cq_origin2d){&self->all.orders, .panel = test}, 0,
             self->loaded.orders.count, layers, run);
    memcpy(run->shifts, self->chosen.shifts, sizeof run->shifts);
}

void cq_moments_from_point(cq_panel_moments *self, cq_vec point, size_t first, size_t end,
                           unsigned layers, cq_pair_run *run) {
    fill_run(self, &self->all, &(cq_origin2d){.point = point}, first, end, layers, run);
}
