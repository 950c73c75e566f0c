/* HDF5's handles in pools, and the element types of a result. */
#pragma once

#include <hdf5.h>

#include "base/memory.h"

enum { CQ_RESULT_FORMAT = 4 };

typedef enum cq_datatype {
    CQ_REAL,     /* double */
    CQ_COMPLEX,  /* cq_complex, stored as h5py does */
    CQ_INTEGER,  /* int64_t */
    CQ_UNSIGNED, /* uint64_t */
    CQ_INDEX,    /* int32_t, which every XDMF reader takes */
    CQ_FLAG,     /* unsigned char */
    CQ_TEXT      /* const char *, in UTF-8 */
} cq_datatype;

/* Keeps HDF5 from printing its errors until the pool is released. */
cq_status cq_hdf5_silence(cq_pool *pool, cq_error *error);

/* Returns `handle`, to be closed with the pool. A failed one stays negative, and fails every call
 * that it is given to, so only the last call of a chain needs checking. */
hid_t cq_hdf5_keep(cq_pool *pool, hid_t handle);

hid_t cq_hdf5_type(cq_pool *pool, cq_datatype element);
