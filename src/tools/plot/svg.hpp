// The few SVG elements that a plot is made of. Coordinates are pixels from the top left.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace crowdblend::io {

struct Rect {
  float x = 0;
  float y = 0;
  float width = 0;
  float height = 0;

  bool touches(const Rect& other) const;
  bool holds(const Rect& other) const;
};

/// 0xRRGGBB.
using Colour = std::uint32_t;
inline constexpr Colour white = 0xFFFFFF;

/// White at a `strength` of 0, and `colour` at 1.
Colour tint(Colour colour, float strength);

/// Cut to `most` characters, with an ellipsis.
std::string shortened(std::string_view text, std::size_t most);
/// Roughly, in pixels.
float text_width(std::string_view text, float size);

class Svg {
 public:
  /// `text` may hold anything. `style` is attributes.
  void text(float x, float y, std::string_view text, std::string_view style = {});
  /// As text(), legible on any background.
  void label(float x, float y, std::string_view text);
  void frame(const Rect& rect);
  void path(std::string_view data, std::string_view style);
  void marker(float x, float y, float radius);
  /// Fills `rect` with a grid of colours, row by row from the top.
  void raster(const Rect& rect, std::size_t columns, std::span<const Colour> cells);

  std::string finish(float width, float height, std::string_view title) const;

 private:
  std::string body_;
};

}  // namespace crowdblend::io
