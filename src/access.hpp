// The library's one way into the private members of its public classes.
#pragma once

#include <utility>

namespace crowdblend::detail {

struct Access {
  template <class Handle>
  static auto& inside(Handle& handle) noexcept {
    return handle.inside_;
  }

  template <class Handle, class Inside>
  static Handle make(Inside inside) noexcept {
    return Handle(std::move(inside));
  }
};

}  // namespace crowdblend::detail
