// Checks a model's JSON before tinygltf sees it. That library takes a value of the wrong type as absent, recurses
// without a limit, and checks few indices.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string_view>

namespace crowdblend::io::gltf_reader {

/// A glTF 2 document that requires no extension that we lack, and in which the values that we use have their types and
/// the indices are in range. Throws a Refusal.
nlohmann::json checked_document(std::string_view text);

}  // namespace crowdblend::io::gltf_reader
