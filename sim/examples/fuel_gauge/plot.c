#include "plot.h"

#include <stddef.h>
#include <stdio.h>

enum { kMostSamples = 20000, kLeft = 60, kWidth = 820, kHeight = 150 };

static struct sample samples[kMostSamples];
static size_t count;

struct panel {
  const char* title;
  int top;
  double first_day, least, most;
  size_t truth, estimate; /* offsets in a sample */
};

void plot_add(const struct sample* sample) {
  if (count < kMostSamples) samples[count++] = *sample;
}

static void draw_line(FILE* file, const struct panel* panel, size_t member, const char* style) {
  const double days = samples[count - 1].days - panel->first_day;
  fprintf(file, "<polyline fill='none' %s points='", style);
  double drawn_x = -1;
  for (size_t i = 0; i < count; i++) {
    const double x = (samples[i].days - panel->first_day) / days * kWidth;
    const double value = *(const double*)((const char*)&samples[i] + member);
    if (x < drawn_x + 1) continue;
    drawn_x = x;
    fprintf(file, "%.0f,%.1f ", kLeft + x,
            panel->top + (panel->most - value) / (panel->most - panel->least) * kHeight);
  }
  fprintf(file, "'/>\n");
}

static void draw_panel(FILE* file, const struct panel* panel) {
  const int bottom = panel->top + kHeight;
  fprintf(file, "<text x='%d' y='%d' font-weight='bold'>%s</text>\n", kLeft, panel->top - 8,
          panel->title);
  for (int step = 0; step <= 4; step++) {
    const int x = kLeft + step * kWidth / 4, y = bottom - step * kHeight / 4;
    fprintf(file, "<path d='M%d %dh%d' stroke='#ddd'/>\n", kLeft, y, kWidth);
    fprintf(file, "<text x='%d' y='%d' text-anchor='end'>%.0f</text>\n", kLeft - 6, y + 4,
            panel->least + step * (panel->most - panel->least) / 4);
    fprintf(file, "<text x='%d' y='%d' text-anchor='middle'>day %.1f</text>\n", x, bottom + 18,
            panel->first_day + step * (samples[count - 1].days - panel->first_day) / 4);
  }
  draw_line(file, panel, panel->truth, "stroke='#9ec5e8' stroke-width='4'");
  draw_line(file, panel, panel->estimate, "stroke='#c2410c' stroke-width='1.2'");
}

bool plot_write(const char* path) {
  FILE* file = count > 1 ? fopen(path, "w") : NULL;
  if (!file) return false;
  const double last_day = samples[count - 1].days;
  const struct panel charge = {.title = "State of charge in the last two days (%)",
                               .top = 50,
                               .first_day = last_day > 2 ? last_day - 2 : 0,
                               .least = 0,
                               .most = 100,
                               .truth = offsetof(struct sample, true_percent),
                               .estimate = offsetof(struct sample, estimated_percent)};
  const struct panel capacity = {.title = "Capacity of the pack in use (mAh)",
                                 .top = 260,
                                 .first_day = 0,
                                 .least = 1100,
                                 .most = 1900,
                                 .truth = offsetof(struct sample, true_mah),
                                 .estimate = offsetof(struct sample, learned_mah)};
  fprintf(file,
          "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 920 445' font-family='sans-serif' "
          "font-size='13'>\n"
          "<rect width='920' height='445' fill='white'/>\n"
          "<text x='640' y='22' fill='#3b82c4'>the truth</text>\n"
          "<text x='720' y='22' fill='#c2410c'>the gauge's estimate</text>\n");
  draw_panel(file, &charge);
  draw_panel(file, &capacity);
  fprintf(file, "</svg>\n");
  const bool written = !ferror(file);
  return fclose(file) == 0 && written;
}
