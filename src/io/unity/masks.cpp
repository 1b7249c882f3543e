#include "src/io/unity/masks.hpp"

#include <fmt/format.h>

#include <array>
#include <set>

#include "src/io/text/text.hpp"

namespace crowdblend::io::unity {
namespace {

/// In the order of Unity's AvatarMaskBodyPart.
constexpr std::array<std::string_view, 13> body_parts{
    "root",         "body",          "head",         "left leg",      "right leg",    "left arm",     "right arm",
    "left fingers", "right fingers", "left foot IK", "right foot IK", "left hand IK", "right hand IK"};

/// `flags` has a 32-bit word for each part, in hexadecimal.
std::string kept_body_parts(const AssetFile& file, const Yaml& flags) {
  constexpr std::size_t digits = 8;
  const std::string_view text = flags.text;
  if (text.size() % digits != 0 || text.find_first_not_of("0123456789abcdefABCDEF") != text.npos)
    file.fail(flags.line, fmt::format("expected {} hexadecimal digits for each body part", digits));
  std::vector<std::string> kept;
  for (std::size_t part = 0; part < body_parts.size() && part * digits < text.size(); ++part) {
    if (text.substr(part * digits, digits) != "00000000") kept.emplace_back(body_parts[part]);
  }
  if (kept.size() == body_parts.size()) return "every body part";
  return kept.empty() ? "no body part" : "the body parts " + some_of(kept, body_parts.size());
}

bool has_path_below(const std::set<std::string>& paths, const std::string& joint) {
  const auto next = paths.lower_bound(joint + '/');
  return next != paths.end() && next->starts_with(joint + '/');
}

/// A branch that is kept whole is named by its first joint. Empty if the mask lists no joints, as a humanoid's need
/// not.
std::string kept_joints(const AssetFile& file, const Yaml& elements, Collector& collector) {
  std::set<std::string> kept;
  std::set<std::string> dropped;
  for (const Yaml& element : elements.items) {
    const std::string& path = element["m_Path"].text;
    collector.step(path);
    if (!element["m_Weight"]) file.fail(element.line, "the joint has no m_Weight; the file may be cut short");
    // The empty path is the object that has the Animator.
    if (!path.empty()) (file.number(element["m_Weight"], 1) > 0 ? kept : dropped).insert(path);
  }
  if (dropped.empty()) return kept.empty() ? "" : "every joint";
  const auto is_whole = [&](const std::string& path) { return kept.contains(path) && !has_path_below(dropped, path); };
  std::vector<std::string> names;
  for (const std::string& path : kept) {
    const std::size_t slash = path.rfind('/');
    if (slash != path.npos && is_whole(path.substr(0, slash))) continue;
    const bool is_branch = is_whole(path) && has_path_below(kept, path);
    names.push_back(excerpt(path.substr(slash + 1)) + (is_branch ? " with all below it" : ""));
  }
  return names.empty() ? "no joint" : "the joints " + some_of(names, max_noted_joints);
}

std::string describe_mask(const AssetFile& from, const Reference& reference, Project& project, Collector& collector) {
  if (reference.id == 0) return "no mask";
  const Target target = project.resolve(from, reference);
  if (target.object == nullptr) return why_unavailable("its mask", reference, target);
  const Object& mask = *target.object;
  if (mask.kind() != Class::mask && mask.kind() != Class::old_mask) mask.fail("expected an avatar mask");
  const Yaml& fields = mask.fields();
  const std::string parts = kept_body_parts(mask.file(), fields["m_Mask"]);
  // The oldest masks have only body parts.
  const Yaml& elements = fields["m_Elements"];
  if (!fields["m_Mask"] || (!elements && mask.kind() == Class::mask))
    mask.fail("the mask lacks m_Mask or m_Elements; the file may be cut short");
  const std::string joints = kept_joints(mask.file(), elements, collector);
  return fmt::format("mask {} keeps {}{}{}", excerpt(fields["m_Name"].text), parts, joints.empty() ? "" : "; and ",
                     joints);
}

/// The first layer's weight is 1, whatever was saved.
std::string describe_blending(const AssetFile& file, const Yaml& layer, bool is_base) {
  const std::int64_t mode = file.integer(layer["m_BlendingMode"], 0);
  if (mode != 0 && mode != 1) file.fail(layer["m_BlendingMode"].line, fmt::format("the mode {} is unknown", mode));
  const std::string_view upper_layering = mode == 1 ? "add" : "replace";
  return fmt::format("{} (Layering::{}), weight {:g}", mode == 1 ? "additive" : "override",
                     is_base ? "none" : upper_layering, is_base ? 1 : file.number(layer["m_DefaultWeight"], 0));
}

}  // namespace

void note_layering(const AssetFile& file, const std::vector<Yaml>& layers, std::size_t number, Project& project,
                   Collector& collector) {
  const Yaml& layer = layers[number];
  const std::string& name = layer["m_Name"].text;
  std::string blending;
  if (const auto fault = collector.fault_in(name, [&] { blending = describe_blending(file, layer, number == 0); }))
    blending = "its blending cannot be read: " + *fault;
  std::string mask;
  bool is_plain = false;
  const auto read_mask = [&] {
    const Reference reference = file.reference(either(layer, "m_Mask", "m_HumanMask"));
    is_plain = layers.size() == 1 && reference.id == 0;
    mask = describe_mask(file, reference, project, collector);
  };
  if (const auto fault = collector.fault_in(name, read_mask)) mask = "its mask cannot be read: " + *fault;
  if (!is_plain) collector.note_file(fmt::format("layer {} {}: {}, {}", number, excerpt(name), blending, mask));
}

}  // namespace crowdblend::io::unity
