#include "src/tools/plot/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "src/io/check/sampling.hpp"
#include "src/io/space_file/space_inputs.hpp"
#include "src/tools/plot/svg.hpp"

namespace crowdblend::io {
namespace {

/// Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness.
constexpr std::array<Colour, 7> palette{0x0072B2, 0xE69F00, 0x009E73, 0xCC79A7, 0x56B4E9, 0xD55E00, 0xF0E442};
/// Weights are drawn in this many steps.
constexpr float shades = 10;
constexpr Rect main_map{70, 60, 480, 480};
constexpr std::size_t field_cells = 160;
constexpr float map_size = 112;
constexpr std::size_t map_cells = 56;
constexpr float font_size = 12;

float in_steps(float weight) { return std::round(weight * shades) / shades; }

/// The clips, the origin of a directional space and all but the outlying inputs, with a margin.
Box view_of(const BlendSpaceDesc& space, std::span<const Vec2> inputs) {
  Box box = bounds_of(positions_of(space));
  if (space.algorithm == Algorithm::angular || space.algorithm == Algorithm::simple_directional ||
      space.algorithm == Algorithm::freeform_directional) {
    box.include({0, 0});
  }
  if (!inputs.empty()) {
    std::vector<Vec2> by_x(inputs.begin(), inputs.end());
    std::vector<Vec2> by_y = by_x;
    std::ranges::sort(by_x, {}, &Vec2::x);
    std::ranges::sort(by_y, {}, &Vec2::y);
    for (const std::size_t rank : {inputs.size() / 100, inputs.size() - 1 - inputs.size() / 100})
      box.include({by_x[rank].x, by_y[rank].y});
  }
  const Vec2 centre{(box.low.x + box.high.x) / 2, (box.low.y + box.high.y) / 2};
  const float longest = std::max(box.width(), box.height());
  // The view is never so small that floats cannot tell its cells apart.
  const float least = std::max({1e-3f * std::abs(centre.x), 1e-3f * std::abs(centre.y), longest > 0 ? 1e-9f : 2.0f});
  // Angles are kept true, unless that would squeeze the clips into a strip.
  const auto half = [&](float side) {
    return 0.65f * std::max(least, side > 1e-5f * longest && side < longest / 4 ? side : longest);
  };
  return {{centre.x - half(box.width()), centre.y - half(box.height())},
          {centre.x + half(box.width()), centre.y + half(box.height())}};
}

/// Round values in [low, high].
std::vector<double> ticks_in(double low, double high) {
  const double power = std::pow(10.0, std::floor(std::log10((high - low) / 4)));
  const double room = (high - low) / 4 / power;
  const double step = power * (room >= 5 ? 5 : room >= 2 ? 2 : 1);
  std::vector<double> ticks;
  for (auto i = static_cast<long long>(std::ceil(low / step)); static_cast<double>(i) * step <= high; ++i) {
    ticks.push_back(static_cast<double>(i) * step);
  }
  return ticks;
}

/// Whether x alone decides the weights.
bool is_line(const BlendSpaceDesc& space) {
  if (space.algorithm == Algorithm::linear) return true;
  const auto is_level = [&](const ClipDesc& clip) { return clip.position.y == space.clips[0].position.y; };
  return space.algorithm == Algorithm::nearest && input_count(space) == 1 && std::ranges::all_of(space.clips, is_level);
}

class Plot {
 public:
  Plot(const BlendSpaceDesc& space, std::span<const Vec2> inputs)
      : space_(space), inputs_(inputs), is_line_(is_line(space)), view_(view_of(space, inputs)) {
    // On a line, height stands for weight.
    if (is_line_) view_ = {{view_.low.x, 0}, {view_.high.x, 1}};
  }

  std::string draw() {
    const std::string title =
        fmt::format("{}{}{}", shortened(space_.name, 40), space_.name.empty() ? "" : ": ", to_string(space_.algorithm));
    svg_.text(main_map.x, 28, title, R"(font-size="16" font-weight="bold")");
    svg_.text(main_map.x, 48,
              std::string(is_line_ ? "The clips' weights, stacked."
                                   : "Colour: the heaviest clip, paler as its weight falls.") +
                  (inputs_.empty() ? "" : " Dots: inputs."),
              R"(fill="#444")");
    draw_field();
    draw_axes();
    draw_inputs();
    draw_clips();
    const Rect maps = draw_maps();
    return svg_.finish(maps.x + maps.width + 10, std::max(main_map.y + main_map.height + 50, maps.y + maps.height),
                       title);
  }

 private:
  Vec2 pixel(Vec2 point, const Rect& in) const {
    return {in.x + (point.x - view_.low.x) / view_.width() * in.width,
            in.y + (view_.high.y - point.y) / view_.height() * in.height};
  }

  Vec2 place_of(std::size_t clip, const Rect& in) const {
    return pixel({space_.clips[clip].position.x, is_line_ ? 0.5f : space_.clips[clip].position.y}, in);
  }

  std::string name_of(std::size_t clip, std::size_t most) const {
    const ClipDesc& desc = space_.clips[clip];
    return shortened(fmt::format("{} {}{}", clip, desc.space ? "▸ " : "", desc.name), most);
  }

  /// There may be more clips than colours. Each takes the one that has the least border with it, and then the least
  /// used.
  void choose_colours(const std::vector<std::size_t>& owners) {
    const std::size_t clips = space_.clips.size();
    std::vector<std::size_t> border(clips * clips);
    for (std::size_t cell = 0; cell + field_cells < owners.size(); ++cell) {
      for (const std::size_t other : {cell % field_cells + 1 < field_cells ? cell + 1 : cell, cell + field_cells}) {
        ++border[std::max(owners[cell], owners[other]) * clips + std::min(owners[cell], owners[other])];
      }
    }
    for (std::size_t clip = 0; clip < clips; ++clip) {
      std::array<std::size_t, palette.size()> cost{};
      for (std::size_t earlier = 0; earlier < clip; ++earlier)
        cost[colours_[earlier]] += 1 + clips * border[clip * clips + earlier];
      colours_.push_back(std::ranges::min_element(cost) - cost.begin());
    }
  }

  void draw_field() {
    const std::vector<Vec2> grid = grid_over(view_, field_cells, field_cells);
    const WeightBuffer weights = weights_at(space_, grid);
    std::vector<std::size_t> owners(grid.size());
    for (std::size_t cell = 0; cell < grid.size(); ++cell) {
      float below = 0;
      for (std::size_t clip = 0; clip < weights.clip_count(); ++clip) {
        const float weight = weights.clip(clip)[cell];
        if (is_line_ ? weight > 0 && below <= grid[cell].y : weight > weights.clip(owners[cell])[cell])
          owners[cell] = clip;
        below += weight;
      }
    }
    choose_colours(owners);
    std::vector<Colour> cells(grid.size());
    for (std::size_t cell = 0; cell < grid.size(); ++cell) {
      cells[cell] = tint(palette[colours_[owners[cell]]], is_line_ ? 1 : in_steps(weights.clip(owners[cell])[cell]));
    }
    svg_.raster(main_map, field_cells, cells);
  }

  void draw_axes() {
    const float bottom = main_map.y + main_map.height;
    std::string marks;
    for (const double tick : ticks_in(view_.low.x, view_.high.x)) {
      const float x = pixel({static_cast<float>(tick), 0}, main_map).x;
      marks += fmt::format("M{:.1f} {}v5", x, bottom);
      svg_.text(x, bottom + 18, fmt::format("{:g}", tick), R"(text-anchor="middle")");
    }
    for (const double tick : ticks_in(view_.low.y, view_.high.y)) {
      const float y = pixel({0, static_cast<float>(tick)}, main_map).y;
      marks += fmt::format("M{} {:.1f}h-5", main_map.x, y);
      svg_.text(main_map.x - 8, y + 4, fmt::format("{:g}", tick), R"(text-anchor="end")");
    }
    svg_.path(marks, R"(stroke="#666")");
    svg_.frame(main_map);
    svg_.text(main_map.x + main_map.width / 2, bottom + 38, shortened(space_.parameters[0], 60),
              R"(text-anchor="middle" font-weight="bold")");
    svg_.text(-main_map.y - main_map.height / 2, 18, is_line_ ? "weight" : shortened(space_.parameters[1], 60),
              R"svg(text-anchor="middle" font-weight="bold" transform="rotate(-90)")svg");
  }

  void draw_inputs() {
    std::string dots;
    for (const Vec2 input : inputs_) {
      const Vec2 at = pixel({input.x, is_line_ ? 0.03f : input.y}, main_map);
      if (main_map.holds({at.x, at.y, 0, 0})) dots += fmt::format("M{:.1f} {:.1f}h.1", at.x, at.y);
    }
    if (!dots.empty())
      svg_.path(dots, R"(class="inputs" stroke="#000" stroke-opacity=".55" stroke-width="2" stroke-linecap="round")");
  }

  /// Beside the marker, clear of all that is `taken`.
  static std::optional<Rect> room_for(const std::string& text, Vec2 at, const std::vector<Rect>& taken) {
    const float width = text_width(text, font_size);
    const float centred = std::clamp(at.x - width / 2, main_map.x, main_map.x + main_map.width - width);
    for (const Vec2 corner : {Vec2{centred, at.y - 20},
                              {centred, at.y + 6},
                              {at.x + 7, at.y - 7},
                              {at.x - 7 - width, at.y - 7},
                              {centred, at.y - 34},
                              {centred, at.y + 20}}) {
      const Rect box{corner.x, corner.y, width, font_size + 2};
      if (main_map.holds(box) && std::ranges::none_of(taken, [&](const Rect& other) { return box.touches(other); }))
        return box;
    }
    return std::nullopt;
  }

  /// A clip without room for its name gets its number, which its small map has too.
  void draw_clips() {
    std::vector<Rect> taken;
    for (std::size_t clip = 0; clip < space_.clips.size(); ++clip) {
      const Vec2 at = place_of(clip, main_map);
      svg_.marker(at.x, at.y, 4);
      taken.push_back({at.x - 5, at.y - 5, 10, 10});
    }
    const std::size_t longest = space_.clips.size() > 16 ? 13 : 24;
    for (std::size_t clip = 0; clip < space_.clips.size(); ++clip) {
      for (const std::string& text : {name_of(clip, longest), std::to_string(clip)}) {
        const std::optional<Rect> box = room_for(text, place_of(clip, main_map), taken);
        if (!box) continue;
        svg_.label(box->x, box->y + font_size - 1, text);
        taken.push_back(*box);
        break;
      }
    }
  }

  /// Returns the room that they take.
  Rect draw_maps() {
    constexpr float pitch_x = map_size + 12;
    constexpr float pitch_y = map_size + 26;
    const std::size_t clips = space_.clips.size();
    const auto columns = static_cast<std::size_t>(std::ceil(std::sqrt(static_cast<double>(clips))));
    const std::size_t rows = (clips + columns - 1) / columns;
    const Rect all{main_map.x + main_map.width + 30, main_map.y, static_cast<float>(columns) * pitch_x,
                   static_cast<float>(rows) * pitch_y};
    svg_.text(all.x, 48, "Each clip's weight", R"(fill="#444")");
    const std::vector<Vec2> grid = grid_over(view_, map_cells, map_cells);
    const WeightBuffer weights = weights_at(space_, grid);
    for (std::size_t clip = 0; clip < clips; ++clip) {
      const std::size_t row = clip / columns;
      const Rect map{all.x + static_cast<float>(clip % columns) * pitch_x, all.y + static_cast<float>(row) * pitch_y,
                     map_size, map_size};
      std::vector<Colour> cells(grid.size());
      for (std::size_t cell = 0; cell < grid.size(); ++cell) {
        const float weight = weights.clip(clip)[cell];
        cells[cell] = tint(palette[colours_[clip]], !is_line_ ? in_steps(weight) : weight > grid[cell].y ? 1 : 0);
      }
      svg_.raster(map, map_cells, cells);
      svg_.frame(map);
      svg_.marker(place_of(clip, map).x, place_of(clip, map).y, 2);
      svg_.text(map.x, map.y + map_size + 13, name_of(clip, 20), R"(font-size="10")");
    }
    return all;
  }

  const BlendSpaceDesc& space_;
  std::span<const Vec2> inputs_;
  bool is_line_;
  Box view_;
  /// Each clip's place in the palette.
  std::vector<std::size_t> colours_;
  Svg svg_;
};

}  // namespace

std::string plot_space(const BlendSpaceDesc& space, std::span<const Vec2> inputs) { return Plot(space, inputs).draw(); }

}  // namespace crowdblend::io
