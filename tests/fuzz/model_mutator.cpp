// Changes to a .glb that leave it one. Nearly all of libFuzzer's own break its lengths or its JSON.
#include <algorithm>
#include <cstdint>
#include <cstring>
#include <iterator>
#include <random>
#include <string>
#include <string_view>

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t max_size);

namespace model_mutating {
namespace {

using Random = std::minstd_rand;

/// Offsets in a .glb.
constexpr std::size_t file_length_at = 8;
constexpr std::size_t json_length_at = 12;
constexpr std::size_t json_at = 20;

constexpr float edge_floats[] = {0, 1, -1, 0.5f, 2, 100, 1e-3f, 1e-7f, 1e-20f, 1e-44f, 1e6f, -1e6f, 9e11f, -9e11f};
constexpr std::string_view edge_numbers[] = {"0", "1", "2", "3", "4", "-1", "0.5", "1e-7", "1e-30", "1e6", "9e11"};
constexpr std::string_view empty_values[] = {"{}", "[]", "null", "\"\""};

template <class List>
auto pick(const List& list, Random& random) {
  return list[random() % std::size(list)];
}

void replace_number(std::string& json, Random& random) {
  constexpr std::string_view digits = "0123456789.-";
  const std::size_t start = json.find_first_of(digits, json.find_first_of(":[,", random() % json.size()));
  if (start != std::string::npos)
    json.replace(start, json.find_first_not_of(digits, start) - start, pick(edge_numbers, random));
}

/// Empties a list or an object, or lists it twice.
void replace_brackets(std::string& json, Random& random) {
  const std::size_t start = json.find_first_of("{[", random() % json.size());
  int depth = 0;
  for (std::size_t end = start; end < json.size(); ++end) {
    depth += (json[end] == '{' || json[end] == '[' ? 1 : 0) - (json[end] == '}' || json[end] == ']' ? 1 : 0);
    if (depth > 0) continue;
    const std::string value = json.substr(start, end + 1 - start);
    json.replace(start, value.size(),
                 random() % 2 == 0 ? value + ',' + value : std::string(pick(empty_values, random)));
    return;
  }
}

void replace_float(std::string& chunk, Random& random) {
  const float value = pick(edge_floats, random);
  if (chunk.size() >= sizeof value) std::memcpy(&chunk[random() % (chunk.size() / 4) * 4], &value, sizeof value);
}

void mutate_bytes(std::string& text) {
  const std::size_t size = text.size();
  text.resize(size + 64);
  text.resize(LLVMFuzzerMutate(reinterpret_cast<std::uint8_t*>(text.data()), size, text.size()));
}

void put_length(std::string& file, std::size_t offset, std::size_t length) {
  const auto word = static_cast<std::uint32_t>(length);
  std::memcpy(&file[offset], &word, sizeof word);
}

/// Empty if the file is no .glb.
std::string mutated_glb(std::string_view file, Random& random) {
  if (file.size() <= json_at || !file.starts_with("glTF")) return {};
  std::uint32_t length = 0;
  std::memcpy(&length, &file[json_length_at], sizeof length);
  if (length == 0 || length > file.size() - json_at) return {};
  std::string json(file.substr(json_at, length));
  std::string binary(file.substr(json_at + length));
  switch (random() % 6) {
    case 0:
      replace_float(binary, random);
      break;
    case 1:
      replace_number(json, random);
      break;
    case 2:
      replace_brackets(json, random);
      break;
    default:
      mutate_bytes(json);
  }
  json.resize((json.size() + 3) / 4 * 4, ' ');
  std::string result = std::string(file.substr(0, json_at)) + json + binary;
  put_length(result, file_length_at, result.size());
  put_length(result, json_length_at, json.size());
  return result;
}

}  // namespace
}  // namespace model_mutating

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t max_size,
                                               unsigned seed) {
  model_mutating::Random random(seed);
  const std::string_view file(reinterpret_cast<const char*>(data), size);
  const std::string changed = random() % 4 == 0 ? std::string() : model_mutating::mutated_glb(file, random);
  if (changed.empty() || changed.size() > max_size) return LLVMFuzzerMutate(data, size, max_size);
  std::ranges::copy(changed, data);
  return changed.size();
}
