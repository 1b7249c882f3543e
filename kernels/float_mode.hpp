// The floating-point mode that kernels and table builders run in.
#pragma once

#include <atomic>
#include <cstdint>

#if defined(__x86_64__) || defined(_M_X64)
#include <xmmintrin.h>
#elif defined(_M_ARM64) && !defined(__clang__)
#include <intrin.h>
#endif

namespace crowdblend::detail {

/// For its lifetime, this thread rounds to nearest, traps nothing and treats denormals as zero. Results then do not
/// depend on the host's mode, and denormals cost no time. Other processors than x86-64 and AArch64 keep their mode.
///
/// Compilers may move arithmetic on values in registers across the switch, but not on values that are read from
/// memory after it. Pass data by reference, or to a kernel through a pointer.
class FloatMode {
 public:
  FloatMode() noexcept : saved_(read()) {
    write(wanted);
    std::atomic_signal_fence(std::memory_order_seq_cst);
  }
  ~FloatMode() {
    std::atomic_signal_fence(std::memory_order_seq_cst);
    write(saved_);
  }
  FloatMode(const FloatMode&) = delete;
  FloatMode& operator=(const FloatMode&) = delete;

  /// For asserts.
  static bool is_active() noexcept { return (read() & ~sticky_flags) == wanted; }

 private:
#if defined(__x86_64__) || defined(_M_X64)
  using Word = unsigned;
  static constexpr Word wanted = 0x9FC0;  // MXCSR: flush to zero, denormals are zero, every exception masked.
  static constexpr Word sticky_flags = 0x3F;
  static Word read() noexcept { return _mm_getcsr(); }
  static void write(Word word) noexcept { _mm_setcsr(word); }
#elif defined(__aarch64__)
  using Word = std::uint64_t;
  static constexpr Word wanted = Word{1} << 24;  // FPCR: flush to zero.
  static constexpr Word sticky_flags = 0;
  static Word read() noexcept {
    Word word = 0;
    asm volatile("mrs %0, fpcr" : "=r"(word));
    return word;
  }
  static void write(Word word) noexcept { asm volatile("msr fpcr, %0" : : "r"(word) : "memory"); }
#elif defined(_M_ARM64)
  using Word = __int64;
  static constexpr Word wanted = Word{1} << 24;
  static constexpr Word sticky_flags = 0;
  static constexpr int fpcr = ARM64_SYSREG(3, 3, 4, 4, 0);
  static Word read() noexcept { return _ReadStatusReg(fpcr); }
  static void write(Word word) noexcept { _WriteStatusReg(fpcr, word); }
#else
  using Word = int;
  static constexpr Word wanted = 0;
  static constexpr Word sticky_flags = 0;
  static Word read() noexcept { return 0; }
  static void write(Word) noexcept {}
#endif

  Word saved_;
};

}  // namespace crowdblend::detail
