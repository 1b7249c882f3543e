// The immutable, precomputed form of a description.
#pragma once

#include <cstddef>
#include <memory>

#include "crowdblend/description.hpp"
#include "crowdblend/result.hpp"

namespace crowdblend {
namespace detail {
struct Space;
struct Access;
}  // namespace detail

/// One space, ready to evaluate. Copies are cheap and share their tables; any number of threads may use one at once.
class BlendSpace {
 public:
  /// Validates and precomputes. The error names the clips at fault and the remedy.
  [[nodiscard]] static Result<BlendSpace> build(const BlendSpaceDesc& desc);

  // Declared so that a move copies, and no BlendSpace is ever empty.
  BlendSpace(const BlendSpace&) = default;
  BlendSpace& operator=(const BlendSpace&) = default;

  std::size_t clip_count() const noexcept;
  Algorithm algorithm() const noexcept;
  /// The description that this was built from.
  const BlendSpaceDesc& desc() const noexcept;

 private:
  friend struct detail::Access;
  explicit BlendSpace(std::shared_ptr<const detail::Space> space) noexcept : inside_(std::move(space)) {}

  std::shared_ptr<const detail::Space> inside_;
};

}  // namespace crowdblend
