#include "problem/wall.h"

cq_complex cq_wall_admittance(const cq_wall *wall, cq_complex s) {
    (void)s;
    return wall->kind == CQ_IMPEDANCE ? 1 / wall->impedance : 0;
}
