// Finding a model's clips and joints by name, and what a clip's name says about it.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "src/io/model/model.hpp"

namespace crowdblend::io {

/// An index into the model's clips. Where none has exactly this name, it is the one that differs only in case and in
/// what exporters put around it, as in "Armature|Idle". Throws a Failure that suggests the nearest.
std::size_t find_clip(const ModelData& model, std::string_view name);

/// Likewise for a joint, as in "mixamorig:Hips". "#12" is the file's node 12.
std::size_t find_joint(const ModelData& model, std::string_view name);

/// Its name, or "#12" if it has none.
std::string joint_label(const Joint& joint);

/// 1 if a joint's name says left, as "LeftLeg" and "foot.L" do, -1 if it says right, and else 0.
int side_of(std::string_view name);

/// The words of a clip's name in lower case, without numbers, single letters and the words that exporters add. It is
/// empty for a name that says nothing, such as "Armature|mixamo.com|Layer0" or "Take 001".
std::vector<std::string> telling_words(std::string_view name);

}  // namespace crowdblend::io
