#pragma once

#ifdef __cplusplus
extern "C" {
#endif

/* Bangs a read of the bq2019's CLR through every released C function. Returns the byte, or -1. */
int read_clr_in_c(const char* waveform);

#ifdef __cplusplus
}
#endif
