// Memory between two pages that fault when touched.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <cstddef>
#include <cstring>
#include <stdexcept>

namespace test {

class Guarded {
 public:
  /// Which guard page the bytes touch.
  enum class Against { start, end };
  static constexpr char filler = 0x55;

  Guarded(std::size_t size, Against against)
      : page_(static_cast<std::size_t>(sysconf(_SC_PAGESIZE))), usable_((size / page_ + 1) * page_) {
    mapping_ = static_cast<char*>(mmap(nullptr, usable_ + 2 * page_, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    if (mapping_ == MAP_FAILED || mprotect(mapping_ + page_, usable_, PROT_READ | PROT_WRITE) != 0) {
      throw std::runtime_error("cannot map guarded memory");
    }
    std::memset(mapping_ + page_, filler, usable_);
    data_ = mapping_ + page_ + (against == Against::start ? 0 : usable_ - size);
  }
  ~Guarded() { munmap(mapping_, usable_ + 2 * page_); }
  Guarded(const Guarded&) = delete;
  Guarded& operator=(const Guarded&) = delete;

  char* data() const { return data_; }

  /// Whether every byte between the guards is the filler.
  bool is_blank() const {
    const char* first = mapping_ + page_;
    return *first == filler && std::memcmp(first, first + 1, usable_ - 1) == 0;
  }

 private:
  std::size_t page_;
  std::size_t usable_;
  char* mapping_ = nullptr;
  char* data_ = nullptr;
};

}  // namespace test
