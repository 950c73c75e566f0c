#include "run/panel_lists.h"

#include "base/blas.h"

cq_status cq_share_panels(cq_pool *pool, const cq_job *job, cq_graded_panels *panels,
                          cq_error *error) {
    if (panels->count == 0) {
        return CQWAVE_OK;
    }
    cq_graded_panel *items = cq_pool_allocate(pool, panels->count, sizeof *items, error);
    CQ_TRY_ALL(job->comm, items ? CQWAVE_OK : CQWAVE_FAILURE, error);
    for (size_t p = 0; job->rank == 0 && p < panels->count; p++) {
        items[p] = panels->items[p];
    }
    MPI_Bcast(items, cq_narrow(panels->count * sizeof *items), MPI_BYTE, 0, job->comm);
    panels->items = items;
    return CQWAVE_OK;
}
