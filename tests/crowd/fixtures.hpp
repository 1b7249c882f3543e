// Trees and crowds that several test files use.
#pragma once

#include <cmath>
#include <cstring>
#include <stdexcept>

#include "src/crowd/fingerprint.hpp"
#include "tests/support/oracle.hpp"

namespace test {

/// The value, or an exception with the error's message.
template <class T, class E>
T must(cb::Result<T, E> result) {
  if (!result) throw std::runtime_error(result.error().message.c_str());
  return *std::move(result);
}

inline std::shared_ptr<const cb::BlendSpaceDesc> nest(const cb::BlendSpaceDesc& desc) {
  return std::make_shared<cb::BlendSpaceDesc>(desc);
}

/// Leaves idle, right, forward, left and back; parameters x and y.
inline cb::BlendSpaceDesc compass() {
  return {.clips = {{"idle", {0, 0}, 2}, {"right", {1, 0}}, {"forward", {0, 1}}, {"left", {-1, 0}}, {"back", {0, -1}}}};
}

/// compass() with walk and run in place of forward, by a third parameter, and a back that plays backwards.
inline cb::BlendSpaceDesc nested_compass() {
  cb::BlendSpaceDesc desc = compass();
  desc.clips[2].space = nest({.algorithm = cb::Algorithm::linear,
                              .parameters = {"speed", ""},
                              .clips = {{"walk", {0, 0}, 1.2f}, {"run", {1, 0}, 0.7f, 1, 0.25f}}});
  desc.clips[4].speed = -1;
  return desc;
}

/// Every stage switched on.
inline cb::CrowdDesc full_settings(cb::SmoothingMode mode = cb::SmoothingMode::spring) {
  return {.conditioning = {.following = cb::Following{},
                           .unit_scale = 0.8f,
                           .dead_zone = {0.05f, cb::InputLength::limit},
                           .smoothing_speed = 20},
          .smoothing = {mode, mode == cb::SmoothingMode::lerp ? 10 : 0.2f},
          .active_slots = 3};
}

inline cb::Crowd make_crowd(const cb::BlendSpaceDesc& desc, const cb::CrowdDesc& settings, std::size_t size) {
  cb::Crowd crowd = must(cb::Crowd::create(must(cb::BlendTree::build(desc)), settings));
  while (crowd.size() < size) must(crowd.add());
  return crowd;
}

/// Gives every character new parameters, a few of them invalid.
inline void stir(cb::Crowd& crowd, Random& random) {
  std::vector<float> values(crowd.size());
  for (std::uint32_t parameter = 0; parameter < crowd.tree().parameters().size(); ++parameter) {
    for (float& value : values) value = random.below(50) == 0 ? NAN : random.between(-1.5f, 1.5f);
    must(crowd.set({parameter}, values));
  }
}

/// The largest difference between two lists of the same length; infinite if one has a NaN.
inline float distance(const Weights& a, const Weights& b) {
  float largest = a.size() == b.size() ? 0 : INFINITY;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
    largest = std::isnan(a[i] - b[i]) ? INFINITY : std::max(largest, std::abs(a[i] - b[i]));
  }
  return largest;
}

/// A snapshot with one word changed, and a checksum to match.
inline std::vector<std::byte> with_word(std::vector<std::byte> bytes, std::size_t offset, std::uint32_t word) {
  std::memcpy(&bytes[offset], &word, 4);
  cb::detail::Hash hash;
  for (std::size_t at = 0; at + 8 < bytes.size(); at += 4) {
    std::memcpy(&word, &bytes[at], 4);
    hash.add(word);
  }
  const std::uint64_t sum = hash.value();
  std::memcpy(&bytes[bytes.size() - 8], &sum, 8);
  return bytes;
}

inline cb::Options reference() { return {must(cb::find_kernel("reference"))}; }

}  // namespace test
