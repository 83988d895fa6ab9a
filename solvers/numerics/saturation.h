/* Where a load counts as 1. */
#ifndef QS_SATURATION_H
#define QS_SATURATION_H

/* Rates such as 1 / 0.3 are rounded, so a load that is meant to be 1 can come out a few last
 * places below it, with a finite answer in which no digit is right. */
#define QS_SATURATED (1 - 0x1p-50)

#endif
