// All that differs between operating systems; system_posix.cpp and system_windows.cpp implement it. A function that
// returns false or null has set errno.
#pragma once

#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>
#include <system_error>

namespace crowdblend::io {

/// Every string here is UTF-8, but on Windows a path's own conversions use the user's code page, and may throw. So
/// strings and paths are converted with these two alone. On Windows a malformed character becomes U+FFFD; elsewhere
/// bytes pass unchanged.
std::filesystem::path to_path(std::string_view utf8);
std::string to_utf8(const std::filesystem::path& path);

/// As std::filesystem::canonical, which follows no links with MinGW.
std::filesystem::path real_path(const std::filesystem::path& path, std::error_code& error);
/// The file that a write to `path` reaches, which need not exist yet.
std::filesystem::path follow_links(const std::filesystem::path& path);

/// What is found at a path that is to be written. For `refused`, errno says why.
enum class Destination { nothing, writable_file, standard_output, device, refused };
Destination destination_at(const std::filesystem::path& path);

/// `create` fails if the file exists, and gives one that remove_file() can remove while it is open.
enum class Access { read, write, create };
/// Without any translation of line endings. A file for writing never takes the place of a closed standard stream.
std::FILE* open_file(const std::filesystem::path& path, Access access);
/// Turns that translation off for a standard stream, and returns the stream.
std::FILE* as_binary(std::FILE* stream);
bool is_terminal(std::FILE* stream);

/// As far as the file system has any. On Windows a new file has those of its folder.
void copy_permissions(const std::filesystem::path& from, std::FILE* to);
/// Call std::fflush first.
bool flush_to_disk(std::FILE* file);
/// Renames in one step, over any file at `to`.
bool replace_file(const std::filesystem::path& from, const std::filesystem::path& to);
/// Whether a file there stands in the way of that, as on Windows one does that is read-only or open in a program.
bool is_locked(const std::filesystem::path& path);

/// These allocate nothing, and are safe in a signal handler. A folder goes only if it is empty.
void remove_file(const std::filesystem::path::value_type* path) noexcept;
void remove_folder(const std::filesystem::path::value_type* path) noexcept;

// The rest is for programs only: a library leaves its host's signals and console alone.

/// Makes the standard streams binary, and has a Windows console show UTF-8 until the program ends. A closed stream gets
/// a stand-in, so that no file takes its place; Windows does that itself.
void prepare_standard_streams();
/// Has `clean_up` called before a signal, Ctrl+C or the closing of its console ends the program.
void on_interruption(void (*clean_up)() noexcept);
/// An interruption between these two waits for the second. They do not nest.
void hold_interruptions();
void release_interruptions();

}  // namespace crowdblend::io
