#include "src/tools/cli/fatal.hpp"

#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <new>
#include <string>
#include <string_view>

#include "src/io/text/line_reader.hpp"
#include "src/io/text/output_file.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::cli {
namespace {

constexpr const char* no_memory = "out of memory; free some, raise this process's limit, or use a smaller input";
constexpr const char* no_thread = "cannot start a thread, for lack of memory or a limit on processes; use --threads 1";

void say(const char* text) { std::fprintf(stderr, "crowdblend: %s\n", text); }

/// TBB throws a plain std::runtime_error, so only the text tells.
bool is_about_a_thread(const std::exception& error) { return std::string_view(error.what()).starts_with("pthread_"); }

/// Adds the remedy that the library cannot offer, as it knows of no command line.
std::string with_flags(std::string message) {
  if (message.ends_with(io::sqlite_refusal)) message += ", or give JuPedSim's to --trajectory";
  return message;
}

[[noreturn]] void end_on_uncaught() {
  static std::mutex first;
  first.lock();  // Never released: several threads may fail at once, and one reports.
  io::remove_unfinished_output();
  try {
    if (std::current_exception()) throw;
  } catch (const std::exception& error) {
    report_failure(error);
    std::_Exit(failed);
  } catch (...) {  // Nothing that the program uses throws another kind, so this is a defect.
  }
  std::abort();
}

}  // namespace

void report_failure(const std::exception& error) noexcept {
  if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) return say(no_memory);
  if (is_about_a_thread(error)) return say(no_thread);
  try {
    say(with_flags(io::printable(error.what())).c_str());
  } catch (const std::bad_alloc&) {
    say(no_memory);
  }
}

void report_uncaught_failures() { std::set_terminate(end_on_uncaught); }

}  // namespace crowdblend::cli
