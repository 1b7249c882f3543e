// Containers whose memory comes from a host's resource, if it gave one.
#pragma once

#include <memory>
#include <memory_resource>
#include <type_traits>
#include <vector>

#include "crowdblend/buffers.hpp"

namespace crowdblend::detail {

/// Unlike std::pmr::polymorphic_allocator, it takes null for operator new, whatever the program's default resource is,
/// and goes with a container that is move-assigned. A container that is copy-assigned keeps its own.
template <class T>
struct HostAllocator {
  using value_type = T;
  using propagate_on_container_move_assignment = std::true_type;

  HostAllocator(std::pmr::memory_resource* from = nullptr) noexcept : memory(from) {}
  template <class Other>
  HostAllocator(const HostAllocator<Other>& other) noexcept : memory(other.memory) {}

  T* allocate(std::size_t count) {
    if (memory == nullptr) return std::allocator<T>().allocate(count);
    return std::pmr::polymorphic_allocator<T>(memory).allocate(count);
  }

  void deallocate(T* block, std::size_t count) noexcept {
    if (memory == nullptr) return std::allocator<T>().deallocate(block, count);
    std::pmr::polymorphic_allocator<T>(memory).deallocate(block, count);
  }

  bool operator==(const HostAllocator&) const = default;

  std::pmr::memory_resource* memory;
};

template <class T>
using HostVector = std::vector<T, HostAllocator<T>>;
template <class T>
using HostPlanes = PlaneStorage<T, HostAllocator<T>>;

}  // namespace crowdblend::detail
