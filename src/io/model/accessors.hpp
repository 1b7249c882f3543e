// The numbers that a model's accessors stand for.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace tinygltf {
class Model;
}

namespace crowdblend::io::gltf_reader {

class Accessors {
 public:
  /// Checks that every accessor lies within its views. Borrows `file`.
  explicit Accessors(const tinygltf::Model& file);

  /// The elements one after another, `width` finite numbers each, with normalised integers scaled and sparse values in
  /// place. `use` says in a Refusal what they are for.
  std::vector<float> read(int index, std::size_t width, const std::string& use);

  /// The same for an accessor that must hold unsigned integers below `limit`, which is the number of `things`.
  std::vector<float> read_indices(int index, std::size_t width, std::size_t limit, const char* things,
                                  const std::string& use);

 private:
  void charge(std::size_t numbers);

  const tinygltf::Model& file_;
  std::size_t decoded_ = 0;
};

}  // namespace crowdblend::io::gltf_reader
