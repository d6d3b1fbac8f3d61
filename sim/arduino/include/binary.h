/* B0 to B11111111: every binary number of one to eight digits. */
#ifndef Binary_h
#define Binary_h

/* Each gives the names that have up to so many more digits. */
#define BQEMU_BITS_1(b, n) b##0 = 2 * (n), b##1 = 2 * (n) + 1
#define BQEMU_BITS_2(b, n) \
  BQEMU_BITS_1(b, n), BQEMU_BITS_1(b##0, 2 * (n)), BQEMU_BITS_1(b##1, 2 * (n) + 1)
#define BQEMU_BITS_3(b, n) \
  BQEMU_BITS_1(b, n), BQEMU_BITS_2(b##0, 2 * (n)), BQEMU_BITS_2(b##1, 2 * (n) + 1)
#define BQEMU_BITS_4(b, n) \
  BQEMU_BITS_1(b, n), BQEMU_BITS_3(b##0, 2 * (n)), BQEMU_BITS_3(b##1, 2 * (n) + 1)
#define BQEMU_BITS_5(b, n) \
  BQEMU_BITS_1(b, n), BQEMU_BITS_4(b##0, 2 * (n)), BQEMU_BITS_4(b##1, 2 * (n) + 1)
#define BQEMU_BITS_6(b, n) \
  BQEMU_BITS_1(b, n), BQEMU_BITS_5(b##0, 2 * (n)), BQEMU_BITS_5(b##1, 2 * (n) + 1)
#define BQEMU_BITS_7(b, n) \
  BQEMU_BITS_1(b, n), BQEMU_BITS_6(b##0, 2 * (n)), BQEMU_BITS_6(b##1, 2 * (n) + 1)
#define BQEMU_BITS_8(b, n) \
  BQEMU_BITS_1(b, n), BQEMU_BITS_7(b##0, 2 * (n)), BQEMU_BITS_7(b##1, 2 * (n) + 1)

/* <termios.h> has these three as baud rates. */
#pragma push_macro("B0")
#pragma push_macro("B110")
#pragma push_macro("B1000000")
#undef B0
#undef B110
#undef B1000000
enum { BQEMU_BITS_8(B, 0) };
#pragma pop_macro("B0")
#pragma pop_macro("B110")
#pragma pop_macro("B1000000")

#endif
