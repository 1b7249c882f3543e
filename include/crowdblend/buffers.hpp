// Owning storage in the layout that the kernels write fastest.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <span>
#include <vector>

#include "crowdblend/views.hpp"

namespace crowdblend {
namespace detail {

/// Zeroed planes that each start on a cache line.
template <class T, class Allocator = std::allocator<T>>
class PlaneStorage {
 public:
  PlaneStorage() = default;
  PlaneStorage(std::size_t planes, std::size_t size, const Allocator& allocator = {})
      : planes_(planes),
        size_(size),
        pitch_((size / per_line + (size % per_line != 0 ? 1 : 0)) | 1),
        // A product that overflows is passed on as a size that no vector accepts.
        lines_(planes > SIZE_MAX / pitch_ ? SIZE_MAX : planes * pitch_, allocator) {}

  std::size_t planes() const noexcept { return lines_.empty() ? 0 : planes_; }
  std::size_t size() const noexcept { return size_; }
  std::size_t bytes() const noexcept { return lines_.size() * sizeof(Line); }
  T* plane(std::size_t index) noexcept { return reinterpret_cast<T*>(lines_.data() + index * pitch_); }
  const T* plane(std::size_t index) const noexcept {
    return reinterpret_cast<const T*>(lines_.data() + index * pitch_);
  }
  std::span<const T> span(std::size_t index) const noexcept {
    return index < planes() ? std::span(plane(index), size_) : std::span<const T>();
  }
  Matrix<T> view() noexcept { return Matrix<T>::planes(plane(0), planes(), size_, stride()); }
  Matrix<const T> view() const noexcept { return Matrix<const T>::planes(plane(0), planes(), size_, stride()); }

 private:
  static constexpr std::size_t per_line = 64 / sizeof(T);
  struct alignas(64) Line {
    T values[per_line];
  };

  std::ptrdiff_t stride() const noexcept { return static_cast<std::ptrdiff_t>(pitch_ * sizeof(Line)); }

  std::size_t planes_ = 0;
  std::size_t size_ = 0;
  std::size_t pitch_ = 1;  // Lines a plane. Odd, so that the planes fall into different cache sets.
  std::vector<Line, typename std::allocator_traits<Allocator>::template rebind_alloc<Line>> lines_;
};

}  // namespace detail

/// One plane of weights for each clip, all 0 at first.
class WeightBuffer {
 public:
  WeightBuffer() = default;
  WeightBuffer(std::size_t clip_count, std::size_t size) : weights_(clip_count, size) {}

  std::size_t clip_count() const noexcept { return weights_.planes(); }
  /// The number of characters.
  std::size_t size() const noexcept { return weights_.size(); }

  WeightView view() noexcept { return weights_.view(); }
  Matrix<const float> view() const noexcept { return weights_.view(); }

  /// Every character's weight for one clip; empty if there is no such clip.
  std::span<const float> clip(std::size_t index) const noexcept { return weights_.span(index); }

 private:
  detail::PlaneStorage<float> weights_;
};

/// One plane of clips and one of weights for each active slot, all 0 at first.
class ActiveBuffer {
 public:
  ActiveBuffer() = default;
  ActiveBuffer(std::size_t slots, std::size_t size) : clips_(slots, size), weights_(slots, size) {}

  std::size_t slots() const noexcept { return clips_.planes(); }
  /// The number of characters.
  std::size_t size() const noexcept { return clips_.size(); }

  ActiveView view() noexcept { return {clips_.view(), weights_.view()}; }

  /// Every character's clip in one slot; empty if there is no such slot.
  std::span<const std::uint32_t> clips(std::size_t slot) const noexcept { return clips_.span(slot); }
  /// Every character's weight in one slot; empty if there is no such slot.
  std::span<const float> weights(std::size_t slot) const noexcept { return weights_.span(slot); }

 private:
  detail::PlaneStorage<std::uint32_t> clips_;
  detail::PlaneStorage<float> weights_;
};

}  // namespace crowdblend
