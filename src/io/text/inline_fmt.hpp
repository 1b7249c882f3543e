// fmt without its library, for the reader of space files. That is also part of the shared C library, which must load
// where fmt is not installed.
#pragma once

#ifndef FMT_HEADER_ONLY
#define FMT_HEADER_ONLY 1
#endif

// A namespace of its own keeps these inline functions from clashing with fmt's library, which the rest of io links.
#define FMT_BEGIN_NAMESPACE \
  namespace fmt {           \
  inline namespace crowdblend_inline {
#define FMT_END_NAMESPACE \
  }                       \
  }

#include <fmt/format.h>
