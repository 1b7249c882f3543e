#include "src/io/model/accessors.hpp"

#include <tiny_gltf.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

#include "src/io/gltf/limits.hpp"

namespace crowdblend::io::gltf_reader {
namespace {

static_assert(std::endian::native == std::endian::little, "glTF's numbers are copied as they are");

bool is_unsigned(int type) {
  return type == TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE || type == TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT ||
         type == TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT;
}

bool is_component_type(int type) {
  return is_unsigned(type) || type == TINYGLTF_COMPONENT_TYPE_BYTE || type == TINYGLTF_COMPONENT_TYPE_SHORT ||
         type == TINYGLTF_COMPONENT_TYPE_FLOAT;
}

template <class Stored>
float stored_number(const unsigned char* bytes, bool normalized) {
  Stored stored{};
  std::memcpy(&stored, bytes, sizeof stored);
  const auto number = static_cast<float>(stored);
  return normalized ? std::max(number / static_cast<float>(std::numeric_limits<Stored>::max()), -1.0f) : number;
}

/// Evenly spaced elements in a buffer view.
struct Run {
  int view = 0;
  std::size_t offset = 0;
  std::size_t count = 0;
  std::size_t width = 0;
  int type = 0;
  bool normalized = false;
  /// In bytes, or 0 for elements without gaps.
  std::size_t stride = 0;

  std::size_t number_bytes() const { return tinygltf::GetComponentSizeInBytes(type); }
  std::size_t element_bytes() const { return width * number_bytes(); }
  std::size_t step() const { return stride > 0 ? stride : element_bytes(); }

  float number_at(const unsigned char* bytes) const {
    switch (type) {
      case TINYGLTF_COMPONENT_TYPE_BYTE:
        return stored_number<std::int8_t>(bytes, normalized);
      case TINYGLTF_COMPONENT_TYPE_UNSIGNED_BYTE:
        return stored_number<std::uint8_t>(bytes, normalized);
      case TINYGLTF_COMPONENT_TYPE_SHORT:
        return stored_number<std::int16_t>(bytes, normalized);
      case TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT:
        return stored_number<std::uint16_t>(bytes, normalized);
      case TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT:
        return stored_number<std::uint32_t>(bytes, normalized);
      default:
        return stored_number<float>(bytes, false);
    }
  }
};

std::size_t width_of(const tinygltf::Accessor& accessor) { return tinygltf::GetNumComponentsInType(accessor.type); }

Run dense_run(const tinygltf::Model& file, const tinygltf::Accessor& accessor) {
  return {accessor.bufferView,
          accessor.byteOffset,
          accessor.count,
          width_of(accessor),
          accessor.componentType,
          accessor.normalized,
          file.bufferViews[accessor.bufferView].byteStride};
}

Run sparse_index_run(const tinygltf::Accessor& accessor) {
  const auto& indices = accessor.sparse.indices;
  return {indices.bufferView, static_cast<std::size_t>(indices.byteOffset),
          static_cast<std::size_t>(accessor.sparse.count), 1, indices.componentType};
}

Run sparse_value_run(const tinygltf::Accessor& accessor) {
  return {accessor.sparse.values.bufferView,
          static_cast<std::size_t>(accessor.sparse.values.byteOffset),
          static_cast<std::size_t>(accessor.sparse.count),
          width_of(accessor),
          accessor.componentType,
          accessor.normalized};
}

void check_run(const tinygltf::Model& file, const Run& run, const std::string& place) {
  if (run.step() < run.element_bytes()) {
    refuse("{} has elements of {} bytes, but bufferViews[{}] has a stride of {}", place, run.element_bytes(), run.view,
           run.stride);
  }
  const std::size_t end = run.offset + (run.count - 1) * run.step() + run.element_bytes();
  const std::size_t size = file.bufferViews[run.view].byteLength;
  if (end > size) {
    refuse("{} is out of range: it ends at byte {} of bufferViews[{}], which has {}", place, end, run.view, size);
  }
}

std::vector<float> numbers_of(const tinygltf::Model& file, const Run& run) {
  const tinygltf::BufferView& view = file.bufferViews[run.view];
  const unsigned char* first = file.buffers[view.buffer].data.data() + view.byteOffset + run.offset;
  const std::size_t step = run.step();
  const std::size_t number_bytes = run.number_bytes();
  std::vector<float> numbers(run.count * run.width);
  for (std::size_t element = 0; element < run.count; ++element) {
    for (std::size_t i = 0; i < run.width; ++i) {
      numbers[element * run.width + i] = run.number_at(first + element * step + i * number_bytes);
    }
  }
  return numbers;
}

void check_sparse(const tinygltf::Model& file, const tinygltf::Accessor& accessor, const std::string& place) {
  const Run indices = sparse_index_run(accessor);
  if (indices.count == 0 || indices.count > accessor.count) {
    refuse("{}.count is {}, and should be from 1 to {}", place, indices.count, accessor.count);
  }
  if (!is_unsigned(indices.type)) refuse("{}.indices are not unsigned integers", place);
  check_run(file, indices, place + ".indices");
  check_run(file, sparse_value_run(accessor), place + ".values");
  for (const float index : numbers_of(file, indices)) {
    if (index < static_cast<float>(accessor.count)) continue;
    refuse("{}.indices has {}, which is out of range: there are {} elements", place, index, accessor.count);
  }
}

void put_sparse_values(const tinygltf::Model& file, const tinygltf::Accessor& accessor, std::vector<float>& numbers) {
  const std::size_t width = width_of(accessor);
  const std::vector<float> indices = numbers_of(file, sparse_index_run(accessor));
  const std::vector<float> values = numbers_of(file, sparse_value_run(accessor));
  for (std::size_t i = 0; i < indices.size(); ++i) {
    std::copy_n(&values[i * width], width, &numbers[static_cast<std::size_t>(indices[i]) * width]);
  }
}

}  // namespace

Accessors::Accessors(const tinygltf::Model& file) : file_(file) {
  for (std::size_t i = 0; i < file.accessors.size(); ++i) {
    const tinygltf::Accessor& accessor = file.accessors[i];
    const std::string place = fmt::format("accessors[{}]", i);
    if (!is_component_type(accessor.componentType)) {
      refuse("{}.componentType is {}, which glTF does not have", place, accessor.componentType);
    }
    if (accessor.count == 0) refuse("{} has no elements", place);
    if (accessor.bufferView >= 0) check_run(file, dense_run(file, accessor), place);
    check_at_most(accessor.count, max_elements, "elements in " + place);
    if (!accessor.sparse.isSparse) continue;
    charge(std::min<std::size_t>(accessor.sparse.count, accessor.count));
    check_sparse(file, accessor, place + ".sparse");
  }
}

void Accessors::charge(std::size_t numbers) {
  decoded_ += numbers;
  check_at_most(decoded_, max_decoded_numbers, "numbers in keys and vertices");
}

std::vector<float> Accessors::read(int index, std::size_t width, const std::string& use) {
  const tinygltf::Accessor& accessor = file_.accessors[index];
  if (width_of(accessor) != width) {
    refuse("{}: accessors[{}] has {} numbers in an element, and should have {}", use, index, width_of(accessor), width);
  }
  charge(accessor.count * width);
  std::vector<float> numbers = accessor.bufferView < 0 ? std::vector<float>(accessor.count * width)
                                                       : numbers_of(file_, dense_run(file_, accessor));
  if (accessor.sparse.isSparse) put_sparse_values(file_, accessor, numbers);
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    if (std::abs(numbers[i]) <= max_magnitude) continue;
    refuse("{}: element {} of accessors[{}] has {}, which is not a finite number of at most 1e12", use, i / width,
           index, numbers[i]);
  }
  return numbers;
}

std::vector<float> Accessors::read_indices(int index, std::size_t width, std::size_t limit, const char* things,
                                           const std::string& use) {
  const tinygltf::Accessor& accessor = file_.accessors[index];
  if (!is_unsigned(accessor.componentType) || accessor.normalized) {
    refuse("{}: accessors[{}] should hold unsigned integers", use, index);
  }
  std::vector<float> indices = read(index, width, use);
  for (std::size_t i = 0; i < indices.size(); ++i) {
    if (indices[i] < static_cast<float>(limit)) continue;
    refuse("{}: element {} of accessors[{}] has {}, which is out of range: there are {} {}", use, i / width, index,
           indices[i], limit, things);
  }
  return indices;
}

}  // namespace crowdblend::io::gltf_reader
