// The library's one way into the private members of its public classes.
#pragma once

namespace crowdblend::detail {

struct Access {
  template <class Handle>
  static auto& inside(Handle& handle) noexcept {
    return handle.inside_;
  }
};

}  // namespace crowdblend::detail
