/* Wall time. */
#ifndef LDD_BASE_CLOCK_H
#define LDD_BASE_CLOCK_H

/* Seconds since some fixed moment; never runs backwards. */
double ldd_seconds(void);

#endif
