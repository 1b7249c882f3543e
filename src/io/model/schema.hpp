// Checks a model's JSON before tinygltf sees it. That library takes a value of the wrong type as absent, recurses
// without a limit, and checks few indices.
#pragma once

#include <cstddef>
#include <map>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

namespace crowdblend::io::gltf_reader {

/// Why animations cannot be read, by their indices.
using ClipFaults = std::map<std::size_t, std::string>;

/// A glTF 2 document that requires no extension that we lack, and in which the values that we use have their types and
/// the indices are in range. An animation that is at fault is emptied, and added to `faults`. Throws a Refusal.
nlohmann::json checked_document(std::string_view text, ClipFaults& faults);

}  // namespace crowdblend::io::gltf_reader
