/* Draws the estimate and the truth of a test as an SVG file. */
#ifndef PLOT_H
#define PLOT_H

#include <stdbool.h>

struct sample {
  double days, true_percent, estimated_percent, true_mah, learned_mah;
};

void plot_add(const struct sample* sample);
bool plot_write(const char* path);

#endif
