#include "bem/3d/moments.h"
#include "bem/3d/outer.h"

/* Lengths this nearly equal count as equal, so that rounding does not choose on a regular mesh. */
static const double NEARLY_EQUAL = 0.999;

/* Adds the integral with the triangles' parts swapped, over the source or its edge opposite a
 * corner, if that is not negative. */
static void add_swapped(const cq_outer *outer, int corner) {
    static const int swapped_kinds[] = {CQ_OF_VALUE, CQ_OF_TEST_SLOPE, CQ_OF_SOURCE_SLOPE};
    cq_pair_moments part = {.range = outer->sum->range};
    const cq_outer swapped = {outer->view, outer->source, outer->test, outer->slopes, &part};
    if (corner < 0) {
        cq_outer_add_triangle(&swapped);
    } else {
        cq_outer_add_edge(&swapped, corner);
    }
    for (int kind = 0; kind < CQ_KERNEL_KINDS; kind++) {
        for (int ab = 0; ab < 9; ab++) {
            for (int m = 0; m < CQ_POWERS; m++) {
                outer->sum->corners[ab / 3].of[kind][ab % 3][m] +=
                    part.corners[ab % 3].of[swapped_kinds[kind]][ab / 3][m];
            }
        }
    }
}

/* With sign 1, from the shape functions to those that scale about the tips: the constant takes the
 * place of each tip's own. With -1, back. */
static void exchange_tips(double entries[3][3], const int tips[2], double sign) {
    for (int k = 0; k < 3; k++) {
        entries[tips[0]][k] +=
            sign * (entries[(tips[0] + 1) % 3][k] + entries[(tips[0] + 2) % 3][k]);
    }
    for (int k = 0; k < 3; k++) {
        entries[k][tips[1]] +=
            sign * (entries[k][(tips[1] + 1) % 3] + entries[k][(tips[1] + 2) % 3]);
    }
}

/* Both triangles are cones on a shared corner, about which each moment scales with a known power.
 * This is the radial variable of Sauter and Schwab, integrated exactly. What is left is each
 * triangle against the far edge of the other. */
static void integrate_touching(const cq_outer *outer, const int tips[2]) {
    cq_outer_add_edge(outer, tips[0]);
    add_swapped(outer, tips[1]);
    cq_point_moments *corners = outer->sum->corners;
    for (int kind = 0; kind < CQ_KERNEL_KINDS; kind++) {
        for (int m = 0; m < CQ_POWERS; m++) {
            const int power = m + (kind == CQ_OF_VALUE ? 3 : 2);
            double entries[3][3];
            for (int ab = 0; ab < 9; ab++) {
                entries[ab / 3][ab % 3] = corners[ab / 3].of[kind][ab % 3][m];
            }
            exchange_tips(entries, tips, 1);
            for (int ab = 0; ab < 9; ab++) {
                entries[ab / 3][ab % 3] /= power + (ab / 3 != tips[0]) + (ab % 3 != tips[1]);
            }
            exchange_tips(entries, tips, -1);
            for (int ab = 0; ab < 9; ab++) {
                corners[ab / 3].of[kind][ab % 3][m] = entries[ab / 3][ab % 3];
            }
        }
    }
}

void cq_pair_moments_of(cq_view *view, const cq_triangle *test, const cq_triangle *source,
                        bool slopes, cq_pair_moments *moments) {
    cq_triangle pair[2];
    int tips[2] = {-1, -1};
    double farthest = 0;
    for (int a = 0; a < 3; a++) {
        pair[0].corners[a] = cq_subtract(test->corners[a], test->corners[0]);
        pair[1].corners[a] = cq_subtract(source->corners[a], test->corners[0]);
        for (int b = 0; b < 3; b++) {
            const double distance = cq_distance(test->corners[a], source->corners[b]);
            farthest = fmax(farthest, distance);
            if (distance == 0) {
                tips[0] = a;
                tips[1] = b;
            }
        }
    }
    cq_vec where;
    const double start = tips[0] < 0 ? cq_triangle_distance(&pair[0], &pair[1], &where) : 0;
    const cq_frame frames[2] = {cq_frame_of(&pair[0]), cq_frame_of(&pair[1])};
    *moments = (cq_pair_moments){.range = {start, farthest - start}};
    const cq_outer outer = {view, &frames[0], &frames[1], slopes, moments};
    if (tips[0] >= 0) {
        integrate_touching(&outer, tips);
    } else if (frames[1].length < NEARLY_EQUAL * frames[0].length) {
        add_swapped(&outer, -1);
    } else {
        cq_outer_add_triangle(&outer);
    }
}
