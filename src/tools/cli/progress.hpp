// A line on a terminal that shows how far a long job has come.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdio>

#include "src/io/text/system.hpp"

namespace crowdblend::cli {

/// Silent unless standard error is a terminal and the job takes a while. It wipes its line when it ends.
class Progress {
 public:
  /// `total` is in `unit`s; 0 if that is unknown.
  explicit Progress(const char* doing, std::size_t total = 0, const char* unit = "rows")
      : doing_(doing), unit_(unit), total_(total) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() {
    // With spaces, since a Windows console may show an escape sequence as text.
    if (width_ > 0) std::fprintf(stderr, "\r%*s\r", width_, "");
  }

  void reach(std::size_t rows) {
    constexpr std::size_t rows_between_looks = 4096;
    if (!on_terminal_ || rows < next_look_) return;
    next_look_ = rows + rows_between_looks;
    if (Clock::now() < due_) return;
    due_ = Clock::now() + interval;
    width_ = std::fprintf(stderr, "\r%s: %zu %s", doing_, rows, unit_);
    if (total_ > 0) width_ += std::fprintf(stderr, " (%zu%%)", rows * 100 / total_);
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds interval{100};

  const char* doing_;
  const char* unit_;
  std::size_t total_;
  bool on_terminal_ = io::is_terminal(stderr);
  int width_ = 0;  // Of the line shown.
  std::size_t next_look_ = 0;
  Clock::time_point due_ = Clock::now() + interval;
};

}  // namespace crowdblend::cli
