/* Walls drawn at random on a lattice, which hold every kind of junction. The lattice's own cells
 * say where the fluid is, and Euler's formula how many wedges a vertex has. */
#include <stdlib.h>

#include "panellings.h"

/* Cells 0 and SIDE - 1 lie outside. Every other touches the top or the bottom, so none is a cavity.
 */
enum { SIDE = 5, HEIGHT = 4, CELLS = SIDE * SIDE * HEIGHT };
static const int STEPS[3] = {1, SIDE, SIDE *SIDE};

/* A cell and its lowest corner have one index. */
typedef struct lattice {
    bool walls[3][CELLS]; /* between a cell and the one before it along an axis */
    bool outside[CELLS];
} lattice;

static int coordinate(int cell, int axis) {
    return cell / STEPS[axis] % SIDE;
}

static int extent(int axis) {
    return axis == 2 ? HEIGHT : SIDE;
}

static cq_vec corner_of(int cell) {
    return (cq_vec){coordinate(cell, 0), coordinate(cell, 1), coordinate(cell, 2)};
}

static bool is_inner(int cell) {
    bool inner = true;
    for (int axis = 0; axis < 3; axis++) {
        inner &= coordinate(cell, axis) > 0 && coordinate(cell, axis) < extent(axis) - 1;
    }
    return inner;
}

static void flood(lattice *grid, int cell) {
    if (grid->outside[cell]) {
        return;
    }
    grid->outside[cell] = true;
    for (int axis = 0; axis < 3; axis++) {
        if (coordinate(cell, axis) > 0 && !grid->walls[axis][cell]) {
            flood(grid, cell - STEPS[axis]);
        }
        if (coordinate(cell, axis) < extent(axis) - 1 && !grid->walls[axis][cell + STEPS[axis]]) {
            flood(grid, cell + STEPS[axis]);
        }
    }
}

/* A room has all its outer walls. */
static lattice draw_lattice(uint64_t *seed, double density, bool room) {
    lattice grid = {0};
    for (int axis = 0; axis < 3; axis++) {
        for (int cell = STEPS[axis]; cell < CELLS; cell++) {
            const int inner = is_inner(cell) + is_inner(cell - STEPS[axis]);
            grid.walls[axis][cell] = inner > 0 && (draw(seed) < density || (room && inner == 1));
        }
    }
    flood(&grid, 0);
    return grid;
}

/* Octant bit a is set on the upper side of axis a. */
static int cell_at(int vertex, int octant) {
    for (int axis = 0; axis < 3; axis++) {
        vertex -= octant >> axis & 1 ? 0 : STEPS[axis];
    }
    return vertex;
}

static bool is_walled(const lattice *grid, int vertex, int octant, int axis) {
    return grid->walls[axis][cell_at(vertex, octant | 1 << axis)];
}

/* Walls cut a small sphere about the vertex into regions. One with the characteristic
 * octants - gaps + bare axes has 2 less that many borders, and each border is a wedge. */
static size_t expected_wedges(const lattice *grid, int vertex, bool room) {
    int regions[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    for (int step = 0; step < 8 * 24; step++) {
        const int octant = step % 8;
        const int axis = step / 8 % 3;
        if (!is_walled(grid, vertex, octant, axis) &&
            regions[octant ^ 1 << axis] < regions[octant]) {
            regions[octant] = regions[octant ^ 1 << axis];
        }
    }
    int borders = 0;
    for (int octant = 0; octant < 8; octant++) {
        if (grid->outside[cell_at(vertex, octant)] == room) {
            continue;
        }
        borders += 2 * (regions[octant] == octant) - 1;
        for (int axis = 0; axis < 3; axis++) {
            const int b = (axis + 1) % 3;
            const int c = (axis + 2) % 3;
            const int opposite = octant ^ 1 << b ^ 1 << c;
            borders += (octant >> axis & 1) && !is_walled(grid, vertex, octant, axis);
            borders -= (octant >> b & octant >> c & 1) && !is_walled(grid, vertex, octant, b) &&
                       !is_walled(grid, vertex, octant, c) &&
                       !is_walled(grid, vertex, opposite, b) &&
                       !is_walled(grid, vertex, opposite, c);
        }
    }
    return (size_t)borders;
}

/* How a lattice is written: each wall in up to `cuts` squares a side, and each copy of a vertex up
 * to `noise` astray. */
typedef struct style {
    size_t cuts;
    double noise;
    cq_placement turn;
} style;

static void write_wall(FILE *file, int cell, int axis, const style *how, uint64_t *seed) {
    const cq_vec along = corner_of(STEPS[(axis + 1) % 3]);
    const cq_vec across = corner_of(STEPS[(axis + 2) % 3]);
    const int cuts = 1 + (int)draw_below(seed, how->cuts);
    for (int square = 0; square < cuts * cuts; square++) {
        const int first = (int)draw_below(seed, 4);
        const int step = draw(seed) < 0.5 ? 1 : 3;
        for (int i = 0; i < 4; i++) {
            const int corner = (first + i * step) % 4;
            const int u = square % cuts + (corner == 1 || corner == 2);
            const int v = square / cuts + corner / 2;
            const cq_vec offset = cq_add(cq_scale(u, along), cq_scale(v, across));
            const cq_vec point = cq_add(
                cq_place_point(&how->turn, cq_add(corner_of(cell), cq_scale(1.0 / cuts, offset))),
                cq_scale(how->noise, draw_vec(seed)));
            fprintf(file, "v %.12f %.12f %.12f\n", point.x, point.y, point.z);
        }
        fprintf(file, "f -4 -3 -2\nf -4 -1 -2\n");
    }
}

static const cq_shape *shape_from(cq_pool *pool, const lattice *grid, const style *how,
                                  uint64_t *seed) {
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    assert_non_null(file);
    for (int wall = 0; wall < 3 * CELLS; wall++) {
        if (grid->walls[wall % 3][wall / 3]) {
            write_wall(file, wall / 3, wall % 3, how, seed);
        }
    }
    fclose(file);
    const cq_shape *shape = shape_of(pool, text);
    free(text);
    ((cq_shape *)shape)->one_sided =
        false; /* such sheets turn up, and have wedges like any other */
    return shape;
}

static void check_cells(const lattice *grid, const style *how, const cq_shape *shape) {
    for (int cell = 0; cell < CELLS; cell++) {
        const cq_vec center =
            cq_place_point(&how->turn, cq_add(corner_of(cell), (cq_vec){0.5, 0.5, 0.5}));
        assert_int_equal(shape->operations->signed_distance(shape, center) > 0,
                         grid->outside[cell]);
    }
}

static void check_lattice(const lattice *grid, const style *how, bool room, uint64_t *seed) {
    CQ_SCRATCH(pool);
    const cq_shape *shape = shape_from(&pool, grid, how, seed);
    check_cells(grid, how, shape);
    const setting with = {.interior = room, .panels = draw_below(seed, 600)};
    const cq_panelling made = panelling_of(&pool, shape, with);
    int walls[3] = {0}; /* by their wet faces */
    int enclosed = 0;
    for (int cell = 0; cell < CELLS; cell++) {
        enclosed += !grid->outside[cell];
        for (int axis = 0; axis < 3; axis++) {
            if (grid->walls[axis][cell]) {
                walls[(grid->outside[cell] != room) +
                      (grid->outside[cell - STEPS[axis]] != room)]++;
            }
        }
        if (coordinate(cell, 0) > 0 && coordinate(cell, 1) > 0 && coordinate(cell, 2) > 0) {
            assert_int_equal(wedges_at(&made, cq_place_point(&how->turn, corner_of(cell))),
                             expected_wedges(grid, cell, room));
        }
    }
    assert_int_equal(shape->closed, room || walls[2] == 0);
    assert_near(measure_with(&made, 1), walls[1], 1e-3);
    assert_near(measure_with(&made, 2), walls[2], 1e-3);
    assert_near(dry_volume(&made), room ? -enclosed : enclosed, 1e-3);
    assert_no_cracks(&made);
    for (size_t i = 0; i < made.panel_count; i++) {
        const cq_wall_panel *panel = &made.panels[i];
        assert_true(cq_is_wet(panel, panel->reversed != room ? CQ_BACK : CQ_FRONT));
    }
}

static void check_lattices(size_t cuts, double noise, int trials) {
    uint64_t seed = 11;
    for (int trial = 0; trial < trials; trial++) {
        const bool room = trial % 3 == 0;
        const lattice grid = draw_lattice(&seed, 0.3 + 0.68 * draw(&seed), room);
        const style how = {
            cuts, noise, {{1, 1, 1}, cq_scale(trial % 2 * 180, draw_vec(&seed)), {0, 0, 0}}};
        check_lattice(&grid, &how, room, &seed);
    }
}

static void conforming_walls_have_the_wedges_of_their_cells(void **state) {
    (void)state;
    check_lattices(1, 0, 24);
}

static void vertices_may_hang(void **state) {
    (void)state;
    check_lattices(3, 0, 9);
}

static void vertices_may_differ_by_rounding(void **state) {
    (void)state;
    check_lattices(1, 2e-6, 9);
    check_lattices(3, 2e-6, 6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(conforming_walls_have_the_wedges_of_their_cells),
        cmocka_unit_test(vertices_may_hang),
        cmocka_unit_test(vertices_may_differ_by_rounding),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
