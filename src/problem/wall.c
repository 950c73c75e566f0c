#include "problem/wall.h"

cq_complex cq_wall_admittance(const cq_wall *wall, cq_complex s) {
    if (wall->kind != CQ_IMPEDANCE) {
        return 0;
    }
    if (wall->layer.depth > 0) {
        return cq_porous_admittance(wall->layer, s);
    }
    cq_complex sum = wall->impedance > 0 ? 1 / wall->impedance : 0;
    for (size_t i = 0; i < wall->branch_count; i++) {
        sum += cq_oscillator_admittance(wall->branches[i], s);
    }
    return sum;
}
