#include "src/tools/plot/svg.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "src/io/text/text.hpp"

namespace crowdblend::io {
namespace {

bool starts_character(char byte) { return (byte & 0xC0) != 0x80; }

/// Printable and escaped. XML cannot hold U+FFFE or U+FFFF at all, so text with one keeps only its ASCII.
std::string xml_text(std::string_view text) {
  const bool valid = text.find("\uFFFE") == text.npos && text.find("\uFFFF") == text.npos;
  std::string out;
  for (const char c : printable(text)) {
    if (c == '&' || c == '<' || c == '>' || c == '"') {
      out += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : "&quot;";
    } else {
      out += valid || (c & 0x80) == 0 ? c : '?';
    }
  }
  return out;
}

}  // namespace

bool Rect::touches(const Rect& other) const {
  return x < other.x + other.width && other.x < x + width && y < other.y + other.height && other.y < y + height;
}

bool Rect::holds(const Rect& other) const {
  return x <= other.x && other.x + other.width <= x + width && y <= other.y && other.y + other.height <= y + height;
}

Colour tint(Colour colour, float strength) {
  Colour mixed = 0;
  for (const int shift : {0, 8, 16}) {
    const auto ink = static_cast<float>(255 - (colour >> shift & 255));
    mixed |= static_cast<Colour>(255 - std::lround(ink * strength)) << shift;
  }
  return mixed;
}

std::string shortened(std::string_view text, std::size_t most) {
  if (static_cast<std::size_t>(std::ranges::count_if(text, starts_character)) <= most) return std::string(text);
  std::size_t end = 0;
  for (std::size_t characters = 0; !starts_character(text[end]) || ++characters < most;) ++end;
  return std::string(text.substr(0, end)) + "…";
}

float text_width(std::string_view text, float size) {
  return 0.6f * size * static_cast<float>(std::ranges::count_if(text, starts_character));
}

void Svg::text(float x, float y, std::string_view text, std::string_view style) {
  body_ += fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", x, y, style, xml_text(text));
}

void Svg::label(float x, float y, std::string_view text) {
  this->text(x, y, text, R"(stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke")");
}

void Svg::frame(const Rect& rect) {
  path(fmt::format("M{} {}h{}v{}h{}z", rect.x, rect.y, rect.width, rect.height, -rect.width),
       R"(fill="none" stroke="#666")");
}

void Svg::path(std::string_view data, std::string_view style) {
  body_ += fmt::format("<path {} d=\"{}\"/>\n", style, data);
}

void Svg::marker(float x, float y, float radius) {
  body_ +=
      fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"{}\" fill=\"#fff\" stroke=\"#000\" stroke-width=\"1.5\"/>\n",
                  x, y, radius);
}

void Svg::raster(const Rect& rect, std::size_t columns, std::span<const Colour> cells) {
  // A path for each colour, with a stroke along each run of it: a tenth the size of a rectangle for each cell.
  std::map<Colour, std::string> runs;
  for (std::size_t first = 0, end = 0; first < cells.size(); first = end) {
    do {
      ++end;
    } while (end % columns != 0 && cells[end] == cells[first]);
    if (cells[first] != white)
      runs[cells[first]] += fmt::format("M{} {}h{}", first % columns, first / columns, end - first);
  }
  const std::size_t rows = cells.size() / columns;
  body_ +=
      fmt::format("<g transform=\"translate({} {}) scale({} {}) translate(0 .5)\" shape-rendering=\"crispEdges\">\n",
                  rect.x, rect.y, rect.width / static_cast<float>(columns), rect.height / static_cast<float>(rows));
  for (const auto& [colour, data] : runs) path(data, fmt::format("stroke=\"#{:06x}\"", colour));
  body_ += "</g>\n";
}

std::string Svg::finish(float width, float height, std::string_view title) const {
  return fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} {1}\" "
      "font-family=\"sans-serif\" font-size=\"12\" role=\"img\">\n<title>{2}</title>\n"
      "<rect width=\"{0}\" height=\"{1}\" fill=\"#fff\"/>\n{3}</svg>\n",
      width, height, xml_text(title), body_);
}

}  // namespace crowdblend::io
