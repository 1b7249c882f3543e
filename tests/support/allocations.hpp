// Counts calls of operator new, which allocations.cpp replaces for the whole test program.
#pragma once

#include <cstddef>

namespace test {

/// On all threads, since the program began.
std::size_t allocation_count();

template <class Work>
std::size_t allocations_in(const Work& work) {
  const std::size_t before = allocation_count();
  work();
  return allocation_count() - before;
}

}  // namespace test
