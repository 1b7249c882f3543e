#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>

#include "src/io/text/system.hpp"

namespace crowdblend::io {
namespace {

namespace fs = std::filesystem;

std::atomic<void (*)() noexcept> last_act{nullptr};
sigset_t signals_before_hold;

void clean_up_and_die(int signal) {
  last_act.load()();
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

bool is_standard_output(const struct stat& file) {
  struct stat out {};
  return ::fstat(STDOUT_FILENO, &out) == 0 && out.st_dev == file.st_dev && out.st_ino == file.st_ino;
}

}  // namespace

fs::path to_path(std::string_view utf8) { return utf8; }

std::string to_utf8(const fs::path& path) { return path.native(); }

fs::path real_path(const fs::path& path, std::error_code& error) { return fs::canonical(path, error); }

fs::path follow_links(const fs::path& path) {
  fs::path reached = path;
  constexpr int max_links = 40;
  for (int i = 0; i < max_links; ++i) {
    std::error_code not_a_link;
    const fs::path next = fs::read_symlink(reached, not_a_link);
    if (not_a_link) break;
    reached = reached.parent_path() / next;
  }
  return reached;
}

Destination destination_at(const fs::path& path) {
  struct stat found {};
  if (::stat(path.c_str(), &found) != 0)
    return errno == ENOENT && !path.empty() ? Destination::nothing : Destination::refused;
  if (is_standard_output(found)) return Destination::standard_output;
  if (!S_ISREG(found.st_mode)) return Destination::device;
  return ::access(path.c_str(), W_OK) == 0 ? Destination::writable_file : Destination::refused;
}

std::FILE* open_file(const fs::path& path, Access access) {
  std::FILE* file = std::fopen(path.c_str(), access == Access::read ? "rb" : access == Access::write ? "wb" : "wbx");
  if (file == nullptr || access == Access::read || fileno(file) > STDERR_FILENO) return file;
  // The host has closed a standard stream, and what it prints there would land in this file.
  const int moved = ::fcntl(fileno(file), F_DUPFD, STDERR_FILENO + 1);
  std::fclose(file);
  return moved < 0 ? nullptr : ::fdopen(moved, "wb");
}

std::FILE* as_binary(std::FILE* stream) { return stream; }

bool is_terminal(std::FILE* stream) { return ::isatty(fileno(stream)) != 0; }

void copy_permissions(const fs::path& from, std::FILE* to) {
  struct stat old {};
  if (::stat(from.c_str(), &old) == 0) ::fchmod(fileno(to), old.st_mode & 0777);
}

bool flush_to_disk(std::FILE* file) { return ::fsync(fileno(file)) == 0 || errno == EINVAL; }

bool replace_file(const fs::path& from, const fs::path& to) { return std::rename(from.c_str(), to.c_str()) == 0; }

bool is_locked(const fs::path& /*path*/) { return false; }

void remove_file(const char* path) noexcept { ::unlink(path); }

void remove_folder(const char* path) noexcept { ::rmdir(path); }

void prepare_standard_streams() {
  // open() takes the lowest free descriptor. Reading the first stand-in and writing the second fail, as they should.
  if (::fcntl(STDIN_FILENO, F_GETFD) < 0) ::open("/dev/null", O_WRONLY);
  if (::fcntl(STDOUT_FILENO, F_GETFD) < 0) ::open("/", O_RDONLY);
  if (::fcntl(STDERR_FILENO, F_GETFD) < 0) ::open("/dev/null", O_WRONLY);
}

void on_interruption(void (*clean_up)() noexcept) {
  last_act = clean_up;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE}) {
    // A signal that the parent ignores, as nohup does, stays ignored.
    if (std::signal(signal, clean_up_and_die) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  std::signal(SIGXFSZ, SIG_IGN);  // A file size limit then fails the write, as a full disk does.
}

void hold_interruptions() {
  sigset_t all;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, &signals_before_hold);
}

void release_interruptions() { sigprocmask(SIG_SETMASK, &signals_before_hold, nullptr); }

}  // namespace crowdblend::io
