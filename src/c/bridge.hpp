// What the C functions share: the handles' insides, and the conversion of views and failures.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <new>
#include <stdexcept>
#include <string>
#include <vector>

#include "crowdblend/crowdblend.h"
#include "crowdblend/crowdblend.hpp"

struct crowdblend_desc {
  crowdblend::BlendSpaceDesc inside;
};
struct crowdblend_space {
  crowdblend::BlendSpace inside;
};
struct crowdblend_tree {
  crowdblend::BlendTree inside;
};
struct crowdblend_crowd {
  crowdblend::Crowd inside;
};
struct crowdblend_bakes {
  struct Clip {
    std::string name;
    std::vector<float> frames;
    bool mirrored;
    std::vector<float> reference{};
  };
  std::size_t joints;
  std::vector<Clip> clips;
};
struct crowdblend_bank {
  crowdblend::ClipBank inside;
};
struct crowdblend_skeleton {
  crowdblend::Skeleton inside;
};
struct crowdblend_snapshot {
  std::vector<std::byte> inside;
};

namespace crowdblend::c {

/// One C call, and where its failure goes.
class Call {
 public:
  explicit Call(crowdblend_error* error) : error_(error) {}

  struct Required {
    const char* name;
    bool is_present;
  };

  /// Returns the status of `work`, unless an argument is missing or memory runs out.
  template <class Work>
  crowdblend_status run(std::initializer_list<Required> required, Work work) const noexcept {
    try {
      for (const Required& argument : required) {
        if (!argument.is_present) return refuse(std::string(argument.name) + " is NULL");
      }
      return work();
    } catch (const std::exception&) {  // The library throws nothing but std::bad_alloc and std::length_error.
      return fail(CROWDBLEND_OUT_OF_MEMORY, "out of memory");
    }
  }

  crowdblend_status refuse(std::string_view message) const noexcept {
    return fail(CROWDBLEND_INVALID_ARGUMENT, message);
  }

  template <class T, class E>
  crowdblend_status status(const Result<T, E>& result) const noexcept {
    return result ? CROWDBLEND_OK : fail(static_cast<crowdblend_status>(result.error().code), result.error().message);
  }

  crowdblend_status report(const CallResult<Report>& result, std::size_t* invalid_inputs) const noexcept {
    if (result && invalid_inputs != nullptr) *invalid_inputs = result->invalid_inputs;
    return status(result);
  }

  /// Moves a result into a new handle.
  template <class T, class Handle>
  crowdblend_status hand_over(Result<T> result, Handle** handle) const {
    if (result) *handle = new Handle{std::move(*result)};
    return status(result);
  }

 private:
  crowdblend_status fail(crowdblend_status code, std::string_view message) const noexcept {
    if (error_ == nullptr) return code;
    std::size_t size = std::min(message.size(), sizeof error_->message - 1);
    while (size > 0 && size < message.size() && (message[size] & 0xC0) == 0x80) --size;
    error_->message[message.copy(error_->message, size)] = '\0';
    return code;
  }

  crowdblend_error* error_;
};

#define CROWDBLEND_REQUIRED(pointer) \
  { #pointer, (pointer) != nullptr }

/// An array may be NULL if it is empty.
#define CROWDBLEND_REQUIRED_ARRAY(pointer, count) \
  { #pointer, (pointer) != nullptr || (count) == 0 }

inline std::string text_of(const char* text) { return text != nullptr ? text : ""; }

inline CallResult<Kernel> kernel_at(std::uint32_t index) {
  if (index < kernels().size()) return kernels()[index];
  return CallError{ErrorCode::not_found, InlineText("no kernel has that number; crowdblend_kernel_name() lists them")};
}

inline Strided<const float> view_of(crowdblend_floats view) { return {view.data, view.count, view.stride}; }
inline Strided<const double> view_of(crowdblend_doubles view) { return {view.data, view.count, view.stride}; }

template <class T, class CMatrix>
Matrix<T> matrix_of(const CMatrix& view) {
  return {{static_cast<T*>(view.data), view.count, view.stride}, view.columns, view.column_stride};
}

inline ThreadPool pool_of(const crowdblend_pool& pool) { return {pool.run, pool.context, pool.workers}; }

/// The pool whose first member `options` is, if they say so.
inline ThreadPool pool_around(const crowdblend_options* options) {
  if (options == nullptr || options->parallel != CROWDBLEND_ON_POOL) return {};
  return pool_of(*reinterpret_cast<const crowdblend_pool*>(options));
}

/// `evaluate` takes the C++ options, and whether to run in parallel.
template <class Evaluate>
crowdblend_status run_batch(std::initializer_list<Call::Required> required, const crowdblend_options* options,
                            size_t* invalid_inputs, crowdblend_error* error, Evaluate evaluate) {
  const Call call(error);
  return call.run(required, [&] {
    const crowdblend_options chosen = options != nullptr ? *options : crowdblend_options{};
    const auto kernel = kernel_at(chosen.kernel);
    if (!kernel) return call.status(kernel);
    return call.report(evaluate(Options{*kernel, pool_around(options)}, chosen.parallel != 0), invalid_inputs);
  });
}

}  // namespace crowdblend::c
