#ifndef NOMINMAX
#define NOMINMAX
#endif
#ifndef WIN32_LEAN_AND_MEAN
#define WIN32_LEAN_AND_MEAN
#endif
#include <fcntl.h>
#include <io.h>
#include <share.h>
#include <windows.h>

#include <atomic>
#include <cerrno>
#include <cstdint>
#include <cstdlib>

#include "src/io/text/system.hpp"

namespace crowdblend::io {
namespace {

namespace fs = std::filesystem;

constexpr DWORD share_all = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

std::atomic<void (*)() noexcept> last_act{nullptr};
SRWLOCK interruption_lock = SRWLOCK_INIT;
/// 0 while the console has its own.
std::atomic<UINT> old_code_page{0};

/// An existing file or folder, opened to ask about it.
class Handle {
 public:
  explicit Handle(const fs::path& path, DWORD access = 0, DWORD sharing = share_all)
      : handle_(
            CreateFileW(path.c_str(), access, sharing, nullptr, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, nullptr)) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    if (is_open()) CloseHandle(handle_);
  }

  bool is_open() const { return handle_ != INVALID_HANDLE_VALUE; }
  HANDLE get() const { return handle_; }

 private:
  HANDLE handle_;
};

/// The system's own messages are in the user's language and code page, so we give those of errno.
int errno_for(DWORD error) {
  switch (error) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_DRIVE:
    case ERROR_BAD_NETPATH:
      return ENOENT;
    case ERROR_ACCESS_DENIED:
    case ERROR_WRITE_PROTECT:
      return EACCES;
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION:
      return EBUSY;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS:
      return EEXIST;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
      return ENOSPC;
    case ERROR_FILENAME_EXCED_RANGE:
      return ENAMETOOLONG;
    case ERROR_INVALID_NAME:
      return EINVAL;
    default:
      return EIO;
  }
}

bool check(BOOL succeeded) {
  if (succeeded == 0) errno = errno_for(GetLastError());
  return succeeded != 0;
}

/// The text that `ask(buffer, size)` writes, which says how much room it needs if it has too little. Empty on failure.
template <class Ask>
std::wstring answer_of(Ask ask) {
  std::wstring text(ask(nullptr, 0), L'\0');
  const DWORD length = ask(text.data(), static_cast<DWORD>(text.size()));
  text.resize(length < text.size() ? length : 0);
  return text;
}

bool has_attribute(const fs::path& path, DWORD attribute) {
  const DWORD attributes = GetFileAttributesW(path.c_str());
  return attributes != INVALID_FILE_ATTRIBUTES && (attributes & attribute) != 0;
}

/// Such as NUL, CON and \\.\pipe\name. By the name, since to open a pipe is to connect to it.
bool names_device(const fs::path& path) {
  const std::wstring full =
      answer_of([&](wchar_t* text, DWORD size) { return GetFullPathNameW(path.c_str(), size, text, nullptr); });
  return full.starts_with(LR"(\\.\)") && full.find(L':') == std::wstring::npos;
}

// NOLINTNEXTLINE(performance-no-int-to-ptr): the C library gives a handle as an integer
HANDLE handle_of(std::FILE* stream) { return reinterpret_cast<HANDLE>(_get_osfhandle(_fileno(stream))); }

bool is_standard_output(const fs::path& path) {
  BY_HANDLE_FILE_INFORMATION file{};
  BY_HANDLE_FILE_INFORMATION out{};
  return GetFileType(handle_of(stdout)) == FILE_TYPE_DISK && GetFileInformationByHandle(handle_of(stdout), &out) != 0 &&
         GetFileInformationByHandle(Handle(path).get(), &file) != 0 &&
         file.dwVolumeSerialNumber == out.dwVolumeSerialNumber && file.nFileIndexHigh == out.nFileIndexHigh &&
         file.nFileIndexLow == out.nFileIndexLow;
}

/// The C library cannot open a file so that it may be deleted while it is open.
std::FILE* create_file(const fs::path& path) {
  const HANDLE handle = CreateFileW(path.c_str(), GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_DELETE, nullptr,
                                    CREATE_NEW, FILE_ATTRIBUTE_NORMAL, nullptr);
  if (!check(handle != INVALID_HANDLE_VALUE)) return nullptr;
  const int descriptor = _open_osfhandle(reinterpret_cast<std::intptr_t>(handle), _O_WRONLY | _O_BINARY);
  std::FILE* file = descriptor < 0 ? nullptr : _fdopen(descriptor, "wb");
  if (file == nullptr) descriptor < 0 ? CloseHandle(handle) : _close(descriptor);
  return file;
}

void restore_console() {
  std::fflush(stdout);
  if (const UINT code_page = old_code_page.exchange(0)) SetConsoleOutputCP(code_page);
}

/// Runs on a thread of its own.
BOOL WINAPI clean_up_and_die(DWORD /*event*/) {
  AcquireSRWLockExclusive(&interruption_lock);  // Never released, so that no held work starts after this.
  last_act.load()();
  if (const UINT code_page = old_code_page.exchange(0)) SetConsoleOutputCP(code_page);
  return FALSE;  // The system's handler comes next, and ends the process.
}

}  // namespace

fs::path to_path(std::string_view utf8) {
  std::wstring wide(utf8.size(), L'\0');  // No byte makes more than one unit.
  const int size = static_cast<int>(utf8.size());
  wide.resize(static_cast<std::size_t>(MultiByteToWideChar(CP_UTF8, 0, utf8.data(), size, wide.data(), size)));
  return wide;
}

std::string to_utf8(const fs::path& path) {
  const std::wstring& wide = path.native();
  std::string utf8(3 * wide.size(), '\0');  // No unit makes more than three bytes.
  const int length = WideCharToMultiByte(CP_UTF8, 0, wide.data(), static_cast<int>(wide.size()), utf8.data(),
                                         static_cast<int>(utf8.size()), nullptr, nullptr);
  utf8.resize(static_cast<std::size_t>(length));
  return utf8;
}

fs::path real_path(const fs::path& path, std::error_code& error) {
  const Handle file(path);
  if (!check(file.is_open())) {
    error.assign(errno, std::generic_category());
    return {};
  }
  error.clear();
  const std::wstring name =
      answer_of([&](wchar_t* text, DWORD size) { return GetFinalPathNameByHandleW(file.get(), text, size, 0); });
  // Under these prefixes a path could take neither "/" nor "..".
  constexpr std::wstring_view network = LR"(\\?\UNC\)";
  constexpr std::wstring_view local = LR"(\\?\)";
  if (name.starts_with(network)) return LR"(\\)" + name.substr(network.size());
  if (name.starts_with(local)) return name.substr(local.size());
  return fs::absolute(path, error);  // Some RAM disks cannot tell.
}

fs::path follow_links(const fs::path& path) {
  std::error_code missing;
  const fs::path real = real_path(path, missing);
  return missing ? path : real;
}

Destination destination_at(const fs::path& path) {
  if (names_device(path)) return Destination::device;
  const DWORD attributes = GetFileAttributesW(path.c_str());
  if (!check(attributes != INVALID_FILE_ATTRIBUTES))
    return errno == ENOENT && !path.empty() ? Destination::nothing : Destination::refused;
  if (is_standard_output(path)) return Destination::standard_output;
  if ((attributes & (FILE_ATTRIBUTE_DIRECTORY | FILE_ATTRIBUTE_READONLY)) == 0) return Destination::writable_file;
  errno = (attributes & FILE_ATTRIBUTE_DIRECTORY) != 0 ? EISDIR : EACCES;
  return Destination::refused;
}

std::FILE* open_file(const fs::path& path, Access access) {
  if (access == Access::create) return create_file(path);
  std::FILE* file = _wfsopen(path.c_str(), access == Access::read ? L"rb" : L"wb", _SH_DENYNO);
  if (file == nullptr && has_attribute(path, FILE_ATTRIBUTE_DIRECTORY)) errno = EISDIR;
  return file;
}

std::FILE* as_binary(std::FILE* stream) {
  // What is typed stays text, which Ctrl+Z ends. A program without a console may have no such stream at all.
  if (_fileno(stream) < 0 || (stream == stdin && is_terminal(stream))) return stream;
  if (stream != stdin) std::fflush(stream);
  static_cast<void>(_setmode(_fileno(stream), _O_BINARY));
  return stream;
}

bool is_terminal(std::FILE* stream) {
  DWORD mode = 0;  // _isatty() would take NUL for a terminal.
  return _fileno(stream) >= 0 && GetConsoleMode(handle_of(stream), &mode) != 0;
}

void copy_permissions(const fs::path& /*from*/, std::FILE* /*to*/) {}

bool flush_to_disk(std::FILE* file) { return check(FlushFileBuffers(handle_of(file))); }

bool replace_file(const fs::path& from, const fs::path& to) {
  // Virus scanners and indexers hold a new file open for a moment.
  constexpr int most_tries = 10;
  constexpr DWORD pause_ms = 50;
  for (int tries = 1; !check(MoveFileExW(from.c_str(), to.c_str(), MOVEFILE_REPLACE_EXISTING)); ++tries) {
    if (tries == most_tries || (errno != EACCES && errno != EBUSY)) return false;
    Sleep(pause_ms);
  }
  return true;
}

bool is_locked(const fs::path& path) {
  const Handle alone(path, DELETE, 0);
  return check(alone.is_open()) ? has_attribute(path, FILE_ATTRIBUTE_READONLY) : errno != ENOENT;
}

void remove_file(const wchar_t* path) noexcept { DeleteFileW(path); }

void remove_folder(const wchar_t* path) noexcept { RemoveDirectoryW(path); }

void prepare_standard_streams() {
  for (std::FILE* stream : {stdin, stdout, stderr}) as_binary(stream);
  // The code page belongs to the console, which a pipeline's other programs share: leave it unless we write there.
  if (!is_terminal(stdout) && !is_terminal(stderr)) return;
  const UINT code_page = GetConsoleOutputCP();
  if (code_page == CP_UTF8 || SetConsoleOutputCP(CP_UTF8) == 0) return;
  old_code_page = code_page;
  std::atexit(restore_console);
}

void on_interruption(void (*clean_up)() noexcept) {
  last_act = clean_up;
  SetConsoleCtrlHandler(clean_up_and_die, TRUE);
}

void hold_interruptions() { AcquireSRWLockExclusive(&interruption_lock); }

void release_interruptions() { ReleaseSRWLockExclusive(&interruption_lock); }

}  // namespace crowdblend::io
