#include "agents/lanes/set_lanes.h"

// The number of the k-th set lane is the count of lanes up to which no more than k are set.
#define FEW_SET(mask, lanes, k) (__builtin_popcount((mask) % (1U << (lanes))) <= (k))
#define KTH(m, k)                                                                                  \
    (FEW_SET(m, 1, k) + FEW_SET(m, 2, k) + FEW_SET(m, 3, k) + FEW_SET(m, 4, k) +                   \
     FEW_SET(m, 5, k) + FEW_SET(m, 6, k) + FEW_SET(m, 7, k))
#define ROWS_1(m)                                                                                  \
    { KTH(m, 0), KTH(m, 1), KTH(m, 2), KTH(m, 3), KTH(m, 4), KTH(m, 5), KTH(m, 6), KTH(m, 7) }
#define ROWS_4(m) ROWS_1(m), ROWS_1((m) + 1), ROWS_1((m) + 2), ROWS_1((m) + 3)
#define ROWS_16(m) ROWS_4(m), ROWS_4((m) + 4), ROWS_4((m) + 8), ROWS_4((m) + 12)
#define ROWS_64(m) ROWS_16(m), ROWS_16((m) + 16), ROWS_16((m) + 32), ROWS_16((m) + 48)

_Alignas(32) const uint32_t set_lanes[256][8] = {ROWS_64(0U), ROWS_64(64U), ROWS_64(128U),
                                                 ROWS_64(192U)};
