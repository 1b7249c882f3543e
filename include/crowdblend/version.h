/* The release that these headers belong to, for C and C++. Releases before 1.2.0 define none of these. */
#ifndef CROWDBLEND_VERSION_H
#define CROWDBLEND_VERSION_H

#define CROWDBLEND_VERSION_MAJOR 1
#define CROWDBLEND_VERSION_MINOR 2
#define CROWDBLEND_VERSION_PATCH 0

/* One number to compare in an #if: 10200 is 1.2.0. */
#define CROWDBLEND_VERSION \
  (CROWDBLEND_VERSION_MAJOR * 10000 + CROWDBLEND_VERSION_MINOR * 100 + CROWDBLEND_VERSION_PATCH)

#endif
