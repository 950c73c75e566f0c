/* Each integral is mapped to unit squares on which a singularity, if any, lies along the edge
 * a = 0, and a near-singular valley along a line of constant b. Parts of a square are halved until
 * a product of rules fits them: Gauss's, a logarithmic one on that edge, or Filon's where the phase
 * changes fast but nearly linearly. */
#include "bem/2d/adaptive.h"

/* Past this order, halving is the cheaper way to approach a singularity. */
enum { MOST_NEAR_ORDER = 12 };

/* Filon's weights undo the kernel's decay, so a rectangle may hold only this much of it. */
static const double MOST_DECAY = 25;

/* Parts smaller than this share of the square are dropped, which ends every search: for the
 * logarithm alone, and with its slope, of which a part holds as much as its width. */
static const double LEAST_AREAS[2] = {1e-15, 1e-22};

/* A logarithmic rule holds if no other singularity lies in this ellipse. */
static const double LOGARITHMIC_ELLIPSE = 3;

static const cq_stretch WHOLE = {0, 1};

/* A rectangle in (a, b). */
typedef struct rectangle {
    double start[2], width[2];
} rectangle;

/* How the distance behaves along one direction of a rectangle. */
typedef struct course {
    double slope;    /* half its change along the middle line */
    double steepest; /* the most of that on any line */
    double twist;    /* the most by which a line's differs from the middle one's */
    double bend;     /* its largest quadratic part */
    double ellipse;  /* the least one that holds a zero of the distance */
} course;

/* The rule for one direction; an order past CQ_MOST_ORDER asks for halving. */
typedef struct choice {
    int order;
    enum { GAUSS, LOGARITHMIC, FILON } family;
    double strain; /* of two directions that need halving, the more strained goes first */
} choice;

void cq_cell2d_distances(const cq_cell2d *cell, double *distances) {
    const cq_square *square = cell->square;
    const int *orders = cell->orders;
    const double least = cell->least_distance;
    cq_complex seconds[CQ_MOST_ORDER];
    for (int j = 0; square->map == CQ_MAP_PRODUCT && j < orders[1]; j++) {
        seconds[j] = cq_piece_offset(square->second, cell->nodes[1][j]);
    }
    for (int i = 0; i < orders[0]; i++, distances += orders[1]) {
        const double a = cell->nodes[0][i];
        const cq_complex x = square->apart + cq_piece_offset(square->first, a);
        for (int j = 0; j < orders[1]; j++) {
            const double b = cell->nodes[1][j];
            cq_complex apart = x;
            if (square->map == CQ_MAP_PRODUCT) {
                apart -= seconds[j];
            } else if (square->map == CQ_MAP_TRIANGLE) {
                apart -= cq_piece_offset(square->second, a * b);
            } else if (square->map == CQ_MAP_DIAGONAL) {
                apart = a * cq_piece_secant(square->first, (1 - a) * b, (1 - a) * b + a);
            }
            const double distance = cq_plane_norm(apart);
            distances[j] = distance > least ? distance : least;
        }
    }
}

/* From the distances on a 3 x 3 grid. Their squares are nearly a parabola along each line. */
static course course_along(const double grid[9], int direction) {
    const int along = direction ? 1 : 3;
    course found = {.slope = (grid[4 + along] - grid[4 - along]) / 2, .ellipse = INFINITY};
    for (int line = -1; line <= 1; line++) {
        const double *middle = &grid[4 + line * (4 - along)];
        const double before = middle[-along];
        const double after = middle[along];
        const double slope = (after - before) / 2;
        const double speed_squared =
            fmax(fabs((before * before + after * after) / 2 - *middle * *middle), slope * slope);
        found.steepest = fmax(found.steepest, fabs(slope));
        found.twist = fmax(found.twist, fabs(slope - found.slope));
        found.bend = fmax(found.bend, fabs((before + after) / 2 - *middle));
        if (speed_squared > 0) {
            found.ellipse = fmin(found.ellipse, (before + after) / (2 * sqrt(speed_squared)));
        }
    }
    return found;
}

/* Errors from the wave and from the singularity feed each other. */
static int combine(int a, int b) {
    return a > b ? a + b / 3 : b + a / 3;
}

/* `spare` Gauss points are added for the polynomial factors that the map brings. */
static choice choose(const cq_integrand2d *integrand, const cq_square *square, const course *along,
                     int spare) {
    const cq_rules *rules = integrand->rules;
    const cq_complex wavenumber = cq_kernel_wavenumber(integrand->kernel);
    const double modulus = cq_plane_norm(wavenumber);
    const int near = cq_rules_order_for_ellipse(rules, along->ellipse);
    if (near > MOST_NEAR_ORDER) {
        return (choice){CQ_MOST_ORDER + 1, GAUSS, 2 + 1 / along->ellipse};
    }
    const double rise = along->steepest + along->bend;
    if (creal(wavenumber) * rise > MOST_DECAY) {
        return (choice){CQ_MOST_ORDER + 1, GAUSS, 1 + rise / (rise + square->first->length)};
    }
    const int least = integrand->least_order;
    const int smooth = near > least ? near : least;
    const double chirp = modulus * along->bend;
    const int gauss =
        combine(smooth, cq_rules_order_for_wave(rules, modulus * along->steepest, chirp));
    const int filon =
        2 * combine(smooth, cq_rules_order_for_wave(rules, modulus * along->twist, chirp)) - 1 +
        2 * spare * rules->degree;
    const double rest = along->twist + along->bend;
    const double strain = rest / (rest + square->first->length);
    return filon < gauss && filon <= modulus * fabs(along->slope)
               ? (choice){filon, FILON, strain}
               : (choice){gauss + spare, GAUSS, strain};
}

static void apply_rules(cq_integrand2d *integrand, const cq_square *square, const rectangle *part,
                        const choice chosen[2], const course courses[2]) {
    const cq_rules *rules = integrand->rules;
    cq_cell2d cell;
    cell.square = square;
    cell.area = square->share * part->width[0] * part->width[1];
    cell.least_distance = 1e-12 * part->width[0] * square->first->length;
    for (int d = 0; d < 2; d++) {
        const cq_rule *rule = chosen[d].family == LOGARITHMIC
                                  ? &rules->logarithmic[square->map == CQ_MAP_TRIANGLE]
                                  : &rules->gauss[chosen[d].order];
        cell.orders[d] = rule->order;
        cell.is_filon[d] = chosen[d].family == FILON;
        for (int i = 0; i < rule->order; i++) {
            cell.nodes[d][i] = part->start[d] + part->width[d] * rule->nodes[i];
            cell.weights[d][i] = rule->weights[i];
        }
        if (cell.is_filon[d]) {
            cq_rules_filon_weights(rules, rule->order,
                                   cq_kernel_wavenumber(integrand->kernel) * courses[d].slope,
                                   cell.weights[d]);
        }
    }
    for (int i = 0; square->map >= CQ_MAP_TRIANGLE && i < cell.orders[0]; i++) {
        const double a = cell.nodes[0][i];
        cell.weights[0][i] *= square->map == CQ_MAP_TRIANGLE ? a : 2 * (1 - a);
    }
    integrand->add(integrand, &cell);
}

/* The distances at the corners of a rectangle, the middles of its sides, and its centre. */
static void fill_grid(const cq_square *square, const rectangle *part, double grid[9]) {
    cq_cell2d cell;
    cell.square = square;
    cell.orders[0] = cell.orders[1] = 3;
    cell.least_distance = 0;
    for (int i = 0; i < 6; i++) {
        cell.nodes[i / 3][i % 3] = part->start[i / 3] + part->width[i / 3] * (i % 3) / 2;
    }
    cq_cell2d_distances(&cell, grid);
}

/* Where panels touch, the distance is a times a factor. That may have zeros of its own, as in a
 * cusp, which the logarithm hardly feels but its slope does. Finds the ellipses that hold them. */
static void find_further_zeros(const cq_square *square, const rectangle *part, const double grid[9],
                               double ellipses[2]) {
    double factors[9];
    for (int j = 0; j < 3; j++) {
        const double b = part->start[1] + part->width[1] * j / 2;
        factors[j] = cq_plane_norm(square->first->terms[0] - b * square->second->terms[0]);
        factors[3 + j] = grid[3 + j] / (part->width[0] / 2);
        factors[6 + j] = grid[6 + j] / part->width[0];
    }
    for (int d = 0; d < 2; d++) {
        ellipses[d] = course_along(factors, d).ellipse;
    }
}

static void integrate(cq_integrand2d *integrand, const cq_square *square, rectangle part) {
    const cq_complex wavenumber = cq_kernel_wavenumber(integrand->kernel);
    const int degree = integrand->rules->degree;
    double grid[9];
    fill_grid(square, &part, grid);
    double nearest = INFINITY;
    double farthest = 0;
    for (int i = 0; i < 9; i++) {
        nearest = grid[i] < nearest ? grid[i] : nearest;
        farthest = grid[i] > farthest ? grid[i] : farthest;
    }
    course courses[2] = {course_along(grid, 0), course_along(grid, 1)};
    if (creal(wavenumber) * (nearest - courses[0].bend - courses[1].bend - integrand->shift) >
        CQ_NEGLIGIBLE_DECAY) {
        return;
    }
    choice chosen[2] = {{0, LOGARITHMIC, 0}, {1, GAUSS, 0}};
    if (square->apart != 0 || part.start[0] > 0) {
        chosen[0] = choose(integrand, square, &courses[0], square->map >= CQ_MAP_TRIANGLE);
    } else if (cq_plane_norm(wavenumber) * farthest > CQ_LOGARITHMIC_PHASE) {
        chosen[0] = (choice){CQ_MOST_ORDER + 1, LOGARITHMIC, INFINITY};
    } else if (degree > 0 && square->map == CQ_MAP_TRIANGLE) {
        double ellipses[2];
        find_further_zeros(square, &part, grid, ellipses);
        courses[1].ellipse = fmin(courses[1].ellipse, ellipses[1]);
        if (ellipses[0] < LOGARITHMIC_ELLIPSE) {
            chosen[0] = (choice){CQ_MOST_ORDER + 1, LOGARITHMIC, 2 + 1 / ellipses[0]};
        }
    }
    if (square->map != CQ_MAP_POINT) {
        chosen[1] =
            choose(integrand, square, &courses[1], square->map == CQ_MAP_DIAGONAL ? degree : 0);
    }
    const bool fits[2] = {chosen[0].order <= CQ_MOST_ORDER, chosen[1].order <= CQ_MOST_ORDER};
    if (fits[0] && fits[1]) {
        apply_rules(integrand, square, &part, chosen, courses);
    } else if (part.width[0] * part.width[1] >= LEAST_AREAS[degree]) {
        const int direction = fits[0] || (!fits[1] && chosen[1].strain > chosen[0].strain);
        part.width[direction] /= 2;
        integrate(integrand, square, part);
        part.start[direction] += part.width[direction];
        integrate(integrand, square, part);
    }
}

static void integrate_square(cq_integrand2d *integrand, cq_square square) {
    square.share = fabs(square.spans[0].width * square.spans[1].width);
    integrate(integrand, &square, (rectangle){{0, 0}, {1, 1}});
}

static void integrate_whole(cq_integrand2d *integrand, cq_mapping map, const cq_piece *first,
                            const cq_piece *second, cq_complex apart) {
    integrate_square(integrand, (cq_square){map, first, second, apart, .spans = {WHOLE, WHOLE}});
}

/* From a point to the place on a panel with this parameter; 0 if only rounding parts them. It is
 * measured by way of the nearer end, so that neighbours agree on where their joint lies. */
static cq_complex reach_to(const cq_piece *panel, double t, cq_complex point) {
    const cq_complex apart = t > 0.5 ? panel->end - point - (1 - t) * cq_piece_secant(panel, t, 1)
                                     : panel->start - point + cq_piece_offset(panel, t);
    const double rounding = 2 * DBL_EPSILON * cq_plane_norm(point) + 1e-12 * panel->length;
    return cq_plane_norm(apart) > rounding ? apart : 0;
}

void cq_integrate_panel(cq_integrand2d *integrand, const cq_piece *panel, cq_complex point) {
    if (cq_segment_distance(panel->start, panel->end, point) > panel->length / 4) {
        integrate_whole(integrand, CQ_MAP_POINT, panel, NULL, panel->start - point);
        return;
    }
    const double foot = cq_piece_nearest(panel, point);
    const cq_complex apart = reach_to(panel, foot, point);
    for (int end = 0; end < 2; end++) {
        if (foot != end) {
            const cq_piece wing = cq_piece_part(panel, foot, end);
            integrate_square(integrand, (cq_square){CQ_MAP_POINT, &wing, NULL, apart,
                                                    .spans = {{foot, end - foot}, WHOLE}});
        }
    }
}

/* The nearest that an end of either panel comes to the other: from the second to the first, and
 * the parameters on both. */
static cq_complex nearest_approach(const cq_piece *const panels[2], double where[2]) {
    for (int ends = 0; ends < 4; ends++) {
        where[0] = ends & 1;
        where[1] = ends >> 1;
        if ((ends & 1 ? panels[0]->end : panels[0]->start) ==
            (ends >> 1 ? panels[1]->end : panels[1]->start)) {
            return 0;
        }
    }
    cq_complex nearest = INFINITY;
    for (int ends = 0; ends < 4; ends++) {
        const int own = ends >> 1;
        const cq_complex point = ends & 1 ? panels[own]->end : panels[own]->start;
        const double foot = cq_piece_nearest(panels[!own], point);
        const cq_complex apart = reach_to(panels[!own], foot, point);
        if (cq_plane_norm(apart) < cq_plane_norm(nearest)) {
            nearest = own ? apart : -apart;
            where[own] = ends & 1;
            where[!own] = foot;
        }
    }
    return nearest;
}

/* Whether an end of one lies within a quarter of the shorter's length of the other's chord. */
static bool lie_close(const cq_piece *const panels[2]) {
    const double close =
        fmin(panels[0]->length, panels[1]->length) / 4 + panels[0]->bulge + panels[1]->bulge;
    for (int ends = 0; ends < 4; ends++) {
        const cq_piece *own = panels[ends >> 1];
        const cq_piece *other = panels[!(ends >> 1)];
        if (cq_segment_distance(other->start, other->end, ends & 1 ? own->end : own->start) <
            close) {
            return true;
        }
    }
    return false;
}

void cq_integrate_pair(cq_integrand2d *integrand, const cq_piece *first, const cq_piece *second) {
    const cq_piece *const panels[2] = {first, second};
    if (first == second) {
        integrate_whole(integrand, CQ_MAP_DIAGONAL, first, first, 0);
        return;
    }
    if (!lie_close(panels)) {
        integrate_whole(integrand, CQ_MAP_PRODUCT, first, second, first->start - second->start);
        return;
    }
    double where[2];
    const cq_complex apart = nearest_approach(panels, where);
    for (int ends = 0; ends < 4; ends++) {
        const cq_stretch spans[2] = {{where[0], (ends & 1) - where[0]},
                                     {where[1], (ends >> 1) - where[1]}};
        if (spans[0].width == 0 || spans[1].width == 0) {
            continue;
        }
        const cq_piece wings[2] = {cq_piece_part(first, where[0], ends & 1),
                                   cq_piece_part(second, where[1], ends >> 1)};
        for (int own = 0; own < 2; own++) {
            integrate_square(integrand,
                             (cq_square){CQ_MAP_TRIANGLE, &wings[own], &wings[!own],
                                         own ? -apart : apart, .spans = {spans[own], spans[!own]},
                                         .swapped = own});
        }
    }
}
