#include "equations/equation.h"

void cq_data_as_right_side(const cq_equation *self, cq_frequency frequency, const cq_complex *data,
                           cq_complex *right_side) {
    (void)frequency;
    memcpy(right_side, data, self->data.count * sizeof *data);
}
