/* The causes of an error in words. docs/troubleshooting.md explains each. */
#pragma once

#include "adapt/causes.h"

/* What it is, and after a semicolon the key that helps. */
cq_error cq_describe_cause(const cq_discretisation *discrete, const cq_blame_sheet *sheet,
                           cq_cause cause);
