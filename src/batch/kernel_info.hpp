// What a Kernel stands for, and the functions that it selects.
#pragma once

#include "crowdblend/kernel.hpp"
#include "kernels/highway/kernels.hpp"
#include "kernels/reference/kernels.hpp"
#include "src/space/space.hpp"

namespace crowdblend::detail {

enum class Family { highway, xsimd, reference };

struct KernelInfo {
  std::string_view name;
  std::string_view summary;
  Family family;
  /// Also chooses the Highway code for what the family lacks, such as moving data.
  Target target;
  bool reproducible;

  template <class T>
  const T* pick(const PerTarget<T>* entries) const noexcept {
    return entries != nullptr ? (*entries)[static_cast<std::size_t>(target)] : nullptr;
  }

  /// Null if this kernel lacks the algorithm.
  const AlgorithmKernels* kernels_for(const AlgorithmInfo& algorithm) const noexcept {
    if (family == Family::reference) return algorithm.reference;
    return pick(family == Family::highway ? algorithm.highway : algorithm.xsimd);
  }

  /// Null if this kernel has no such form of the algorithm.
  const OwnPositionKernel* own_position_kernel_for(const AlgorithmInfo& algorithm) const noexcept {
    if (family == Family::reference) return algorithm.reference_own_positions;
    return family == Family::highway ? pick(algorithm.highway_own_positions) : nullptr;
  }

  /// Kernels that every family has: the reference's own, or else Highway's.
  template <class T>
  const T& choose(const T& in_reference, const PerTarget<T>& in_highway) const noexcept {
    return family == Family::reference ? in_reference : *pick(&in_highway);
  }

  AxisKernel axes() const noexcept { return choose(reference::axes, highway::axes); }
  const TreeKernels& trees() const noexcept { return choose(reference::trees, highway::trees); }
  BlendKernel blend() const noexcept { return choose(reference::blending, highway::blending); }
  const ClockKernels& clocks() const noexcept { return choose(reference::clocks, highway::clocks); }
  const FadeKernels& fades() const noexcept { return choose(reference::fades, highway::fades); }
  const RoutingKernels& routing() const noexcept { return choose(reference::routing, highway::routing); }
  AssignKernel assign_slots() const noexcept { return choose(reference::slots, highway::slots); }
  const ConditioningKernels& conditioning() const noexcept {
    return choose(reference::conditioning, highway::conditioning);
  }
  const RankKernels& ranking() const noexcept { return choose(reference::ranking, highway::ranking); }

  /// For weights that are known to be at most 1.
  const RankKernels& ranking_of_fractions(std::size_t clip_count, std::size_t places) const noexcept {
    const bool fits = clip_count <= highway::max_packed_clips && places <= highway::max_packed_slots;
    return fits ? choose(reference::ranking, highway::packed_ranking) : ranking();
  }

  /// A kernel with the same bits and shorter blocks, if there is one; else this one.
  KernelInfo narrower() const noexcept {
    KernelInfo info = *this;
    if (family == Family::highway && target == Target::avx512) info.target = Target::avx2;
    return info;
  }

  const LayoutKernels& layouts() const noexcept { return *pick(&highway::layouts); }

  const void* tables_of(const Space& space) const noexcept {
    if (family == Family::reference) return &space.layout;
    return (family == Family::highway ? space.highway_tables : space.xsimd_tables).get();
  }
};

const KernelInfo& info_of(const Kernel& kernel) noexcept;

}  // namespace crowdblend::detail
