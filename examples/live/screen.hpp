// Where the pictures go: to a window, or to files. Either makes an OpenGL 3.3 context current.
#pragma once

#include <memory>
#include <optional>
#include <string>

/// What the keys change.
struct Settings {
  int people = 5000;
  bool colour_by_clip = false;
  /// The camera keeps beside the first person.
  bool follow = false;
};

class Screen {
 public:
  virtual ~Screen() = default;

  /// Takes keys, and returns the seconds that the next frame lasts. Nothing once there are no more frames.
  virtual std::optional<float> begin_frame(Settings& settings) = 0;
  /// The picture's width over its height.
  virtual float aspect() const = 0;
  virtual void end_frame(const std::string& caption) = 0;
};

// These throw std::runtime_error.

/// The caption is its title.
std::unique_ptr<Screen> open_window(int width, int height);

/// Needs no display. It writes 000.ppm, 001.ppm and so on into the folder, 25 for each second, and prints the captions.
std::unique_ptr<Screen> open_folder(const std::string& folder, int frames, int width, int height);
