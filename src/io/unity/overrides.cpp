#include "src/io/unity/overrides.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "crowdblend/blend_tree.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io::unity {

const Object& Overrides::read(const Object& outermost) {
  std::set<const Object*> met;
  const Object* object = &outermost;
  for (; object->kind() == Class::overrider; object = &base_of(*object)) {
    if (!met.insert(object).second) object->fail("there is a cycle: the override controller is based on itself");
    if (met.size() > max_tree_depth) {
      throw Failure(ErrorCode::limit_exceeded, fmt::format("{}: more than the limit of {} overrides of overrides",
                                                           outermost.file().name(), max_tree_depth));
    }
    swaps_.push_back(swaps_of(*object));
  }
  std::ranges::reverse(swaps_);
  return *object;
}

Motion Overrides::played(const Motion& motion) const {
  Motion result = motion;
  for (const std::map<Key, Motion>& swaps : swaps_) {
    // An outer override may name the clip that an inner one put in, or the controller's own.
    auto found = swaps.find(key_of(result));
    if (found == swaps.end()) found = swaps.find(key_of(motion));
    if (found != swaps.end()) result = found->second;
  }
  return result;
}

Overrides::Key Overrides::key_of(const Motion& motion) const {
  const Reference& reference = motion.reference;
  return {reference.guid.empty() ? project_.guid_of(*motion.from) : reference.guid, reference.id};
}

std::map<Overrides::Key, Motion> Overrides::swaps_of(const Object& overrider) const {
  const AssetFile& file = overrider.file();
  const Yaml& pairs = overrider.fields()["m_Clips"];
  if (!pairs) overrider.fail("the override controller has no m_Clips; the file may be cut short");
  std::map<Key, Motion> swaps;
  for (const Yaml& pair : pairs.items) {
    if (!pair["m_OriginalClip"] || !pair["m_OverrideClip"])
      file.fail(pair.line, "expected m_OriginalClip and m_OverrideClip; the file may be cut short");
    const Motion original{&file, file.reference(pair["m_OriginalClip"])};
    const Reference replacement = file.reference(pair["m_OverrideClip"]);
    const bool is_null = replacement.id == 0 || (replacement.guid.empty() && file.find(replacement.id) == nullptr);
    if (original.reference.id != 0 && !is_null) swaps[key_of(original)] = {&file, replacement};
  }
  return swaps;
}

const Object& Overrides::base_of(const Object& overrider) {
  const Reference reference = overrider.file().reference(overrider.fields()["m_Controller"]);
  if (reference.id == 0) overrider.fail("the override controller has no controller set");
  const Target base = project_.resolve(overrider.file(), reference);
  if (base.object == nullptr) overrider.fail(why_unavailable("its controller", reference, base));
  if (base.object->kind() != Class::controller && base.object->kind() != Class::overrider)
    overrider.fail("its m_Controller is not a controller");
  return *base.object;
}

}  // namespace crowdblend::io::unity
