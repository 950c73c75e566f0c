#include "problem/obstacle.h"

cq_site cq_site_of_panel(const cq_obstacle *obstacle, cq_marks marks, cq_vec center) {
    (void)marks, (void)center;
    return (cq_site){obstacle, NULL};
}

cq_site cq_site_near(const cq_obstacle *obstacle, cq_vec point) {
    (void)point;
    return (cq_site){obstacle, NULL};
}
