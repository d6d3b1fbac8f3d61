#pragma once

// Included before Verilator's output, whose atomic additions would take most of the time. All that
// matters is whether a point was reached.

#include <verilated.h>
#include <verilated_cov.h>
#include <verilated_threads.h>  // it needs the real fetch_add

#define fetch_add(count, order) store(count, order)
