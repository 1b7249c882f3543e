// A crowd as bytes. docs/snapshots.md has the format.
#include <cstring>

#include "kernels/float_mode.hpp"
#include "src/access.hpp"
#include "src/crowd/fingerprint.hpp"
#include "src/crowd/invariants.hpp"
#include "src/tree/timing.hpp"

namespace crowdblend {
namespace detail {
namespace {

static_assert(std::endian::native == std::endian::little, "snapshots copy words as they are in memory");

constexpr std::uint32_t magic = 0x4E534243;  // "CBSN"
constexpr std::uint32_t latest_version = 3;
constexpr std::size_t word = 4;

enum class SnapshotKind : std::uint32_t { whole_crowd, characters };

struct Header {
  std::uint32_t magic;
  std::uint32_t version;
  std::uint64_t tree;
  std::uint64_t settings;
  SnapshotKind kind;
  std::uint32_t characters;
  /// Words a character.
  std::uint32_t values;
  std::uint32_t slots;
  std::uint32_t first_free;
  std::uint32_t zero;
};
static_assert(sizeof(Header) == 48 && sizeof(Handles::Slot) == 8);

std::uint64_t byte_size(const Header& header) {
  return sizeof header + std::uint64_t{header.characters} * header.values * word +
         std::uint64_t{header.slots} * sizeof(Handles::Slot) + sizeof(std::uint64_t);
}

template <class T>
T read_at(std::span<const std::byte> bytes, std::size_t offset) {
  T value;
  std::memcpy(&value, bytes.data() + offset, sizeof value);
  return value;
}

/// Of all but the last eight bytes, which hold it.
std::uint64_t checksum(std::span<const std::byte> bytes) {
  Hash hash;
  for (std::size_t at = 0; at + sizeof(std::uint64_t) < bytes.size(); at += word)
    hash.add(read_at<std::uint32_t>(bytes, at));
  return hash.value();
}

std::size_t values_in_version(const Fields& fields, std::uint32_t version) {
  return version < 3 ? fields.times.end() : fields.values();
}

/// `index_of(i)` gives the crowd's index for saved character i.
template <class IndexOf>
std::vector<std::byte> write_snapshot(const CrowdState& crowd, SnapshotKind kind, std::size_t count,
                                      const IndexOf& index_of) {
  const std::span slots = kind == SnapshotKind::whole_crowd ? crowd.handles.slots() : std::span<const Handles::Slot>();
  const auto narrow = [](std::size_t value) { return static_cast<std::uint32_t>(value); };
  std::uint32_t version = snapshot_version(crowd);
  if (const Field wanted = crowd.fields.wanted_progress) {
    for (std::size_t i = 0; i < count; ++i) {
      if (crowd.storage.plane(wanted.first)[index_of(i)] > 0) version = 3;
    }
  }
  const Header header{magic,
                      version,
                      tree_fingerprint(crowd.tree),
                      settings_fingerprint(crowd),
                      kind,
                      narrow(count),
                      narrow(values_in_version(crowd.fields, version)),
                      narrow(slots.size()),
                      slots.empty() ? Handles::none : crowd.handles.first_free(),
                      0};
  std::vector<std::byte> bytes(byte_size(header));
  std::byte* next = bytes.data();
  const auto put = [&](const auto& value) {
    std::memcpy(next, &value, sizeof value);
    next += sizeof value;
  };
  put(header);
  for (std::size_t plane = 0; plane < header.values; ++plane) {
    const float* values = crowd.storage.plane(plane);
    for (std::size_t i = 0; i < count; ++i) put(values[index_of(i)]);
  }
  for (const Handles::Slot& slot : slots) put(slot);
  put(checksum(bytes));
  return bytes;
}

Error refuse(const std::string& cause) { return {ErrorCode::bad_data, "the snapshot " + cause}; }

/// Before version 3, a one-shot's cycle was its whole clip, even if it played only a part. Each keeps the time that it
/// shows, but for synced ones of the current state that start at different offsets, of which the heaviest does.
void migrate_one_shots(const CharacterRow& row) {
  const Fields& fields = row.fields;
  float heaviest = 0;
  for (std::size_t slot = 0; slot < fields.positions.count; ++slot) {
    const Leaf& leaf = row.leaf(slot);
    if (leaf.loop != Loop::once) continue;
    float& position = row(fields.positions, slot);
    position = std::min(position / played_share(leaf), 1.0f);
    if (fields.slot_paces)
      row(fields.slot_paces, slot) = std::min(row(fields.slot_paces, slot) / played_share(leaf), 1e12f);
    const float mix = row(fields.mix_or_weights(), slot);
    if (!leaf.sync || mix <= heaviest) continue;
    heaviest = mix;
    row(fields.progress) = position;
  }
}

/// Before version 3, an outgoing state's clock was not kept. It is made up so that each slot's own loop goes on.
void migrate_state_clocks(const CharacterRow& row) {
  const Fields& fields = row.fields;
  for (std::size_t slot = 0; slot < fields.left_phases.count; ++slot) {
    // The state's seconds will be added to these, so they start from minus those.
    const Field seconds = fields.left_seconds_of(slot);
    row.set_integer(seconds, whole_seconds, ~row.integer(fields.state_seconds, whole_seconds));
    row(seconds, part_of_second) = 1 - row(fields.state_seconds, part_of_second);
    const std::size_t state = row.tree.state_of(row.leaf_index(slot));
    for (std::size_t other = 0; other < row.slots(); ++other) {
      const Leaf& leaf = row.leaf(other);
      if (row.weight(other) == 0 || leaf.sync || leaf.loop == Loop::once || !row.is_of_state(other, state)) continue;
      row(fields.left_phases, slot) = row(fields.positions, other);
    }
  }
}

/// Bytes that have been checked to suit a crowd.
class Snapshot {
 public:
  static Result<Snapshot> open(const CrowdState& crowd, std::span<const std::byte> bytes) {
    if (bytes.size() >= word && read_at<std::uint32_t>(bytes, 0) != magic)
      return refuse("does not start with \"CBSN\"");
    if (bytes.size() < sizeof(Header))
      return refuse("is cut short: " + std::to_string(bytes.size()) + " bytes hold no header");
    const auto header = read_at<Header>(bytes, 0);
    if (header.version < 1 || header.version > latest_version)
      return refuse("has version " + std::to_string(header.version) + ", and this release reads versions 1 to 3");
    if (header.characters > max_characters || header.slots > max_characters || header.values > max_characters) {
      return refuse("is damaged: its counts are beyond any crowd's");
    }
    if (bytes.size() != byte_size(header)) {
      return refuse("is cut short or damaged: it has " + std::to_string(bytes.size()) + " bytes and should have " +
                    std::to_string(byte_size(header)));
    }
    if (checksum(bytes) != read_at<std::uint64_t>(bytes, bytes.size() - sizeof(std::uint64_t)))
      return refuse("is damaged: its checksum is wrong");
    if (header.tree != tree_fingerprint(crowd.tree)) return refuse("is of a crowd with another tree");
    const std::size_t values = values_in_version(crowd.fields, header.version);
    if (header.settings != settings_fingerprint(crowd) || header.values != values) {
      return refuse("is of a crowd with other conditioning, smoothing, slots, stride, rates or outputs");
    }
    Snapshot snapshot(bytes, header, crowd.fields.values());
    if (!snapshot.check_and_migrate(crowd)) return refuse("holds values that no crowd can have");
    return snapshot;
  }

  std::size_t size() const { return header_.characters; }

  Result<Handles> handles() const {
    if (header_.kind != SnapshotKind::whole_crowd)
      return refuse("has chosen characters and no handles; use insert(), or say which to overwrite");
    std::vector<Handles::Slot> slots(header_.slots);
    for (std::size_t i = 0; i < slots.size(); ++i)
      slots[i] =
          read_at<Handles::Slot>(bytes_, sizeof(Header) + header_.values * size() * word + i * sizeof(Handles::Slot));
    std::optional<Handles> handles = Handles::from_slots(slots, header_.first_free, size());
    if (!handles) return refuse("holds handles that no crowd can have");
    return *std::move(handles);
  }

  /// `index_of(i)` gives the crowd's index for saved character i.
  template <class IndexOf>
  void copy_to(CrowdState& crowd, const IndexOf& index_of) const {
    for (std::size_t plane = 0; plane < crowd.fields.values(); ++plane) {
      float* values = crowd.storage.plane(plane);
      for (std::size_t i = 0; i < size(); ++i) std::memcpy(values + index_of(i), &values_[plane * size() + i], word);
    }
  }

 private:
  /// The values that the snapshot's version lacks are 0.
  Snapshot(std::span<const std::byte> bytes, const Header& header, std::size_t values)
      : bytes_(bytes), header_(header), values_(values * size()) {
    if (size() > 0) std::memcpy(values_.data(), bytes.data() + sizeof(Header), header.values * size() * word);
  }

  bool check_and_migrate(const CrowdState& crowd) {
    const bool is_old = header_.version < 3 && snapshot_version(crowd) >= 3;
    for (std::size_t i = 0; i < size(); ++i) {
      const CharacterRow row(crowd, {values_.data() + i, static_cast<std::ptrdiff_t>(size())});
      if (!holds_invariants(row)) return false;
      if (!is_old) continue;
      // Not before the check, to which a denormal would then be 0.
      const FloatMode mode;
      migrate_one_shots(row);
      migrate_state_clocks(row);
    }
    return true;
  }

  std::span<const std::byte> bytes_;
  Header header_;
  /// A plane for each of the crowd's Fields::values().
  std::vector<float> values_;
};

Result<std::vector<std::size_t>> indices_of(const Crowd& crowd, std::span<const Character> characters) {
  std::vector<std::size_t> indices;
  for (const Character character : characters) {
    const auto index = crowd.index_of(character);
    if (!index) return index.error();
    indices.push_back(*index);
  }
  return indices;
}

}  // namespace
}  // namespace detail

using namespace detail;

std::vector<std::byte> Crowd::save() const {
  return write_snapshot(*inside_, SnapshotKind::whole_crowd, size(), [](std::size_t i) { return i; });
}

Result<std::vector<std::byte>> Crowd::save(std::span<const Character> characters) const {
  const auto indices = indices_of(*this, characters);
  if (!indices) return indices.error();
  return write_snapshot(*inside_, SnapshotKind::characters, characters.size(),
                        [&](std::size_t i) { return (*indices)[i]; });
}

Result<Done> Crowd::restore(std::span<const std::byte> snapshot) {
  const auto saved = Snapshot::open(*inside_, snapshot);
  if (!saved) return saved.error();
  const auto handles = saved->handles();
  if (!handles) return handles.error();
  if (auto reserved = inside_->reserve(saved->size(), false); !reserved) return reserved;
  inside_->handles.reserve(handles->slots().size());

  for (std::size_t plane = 0; plane < inside_->fields.values() && saved->size() < size(); ++plane) {
    std::fill(inside_->storage.plane(plane) + saved->size(), inside_->storage.plane(plane) + size(), 0.0f);
  }
  saved->copy_to(*inside_, [](std::size_t i) { return i; });
  inside_->handles = *handles;  // Copied into the room that there is, so that rewinding takes no more of an arena.
  return Done{};
}

Result<Done> Crowd::restore(std::span<const std::byte> snapshot, std::span<const Character> characters) {
  const auto saved = Snapshot::open(*inside_, snapshot);
  if (!saved) return saved.error();
  if (saved->size() != characters.size()) {
    return Error{ErrorCode::size_mismatch, "the snapshot has " + std::to_string(saved->size()) + " characters but " +
                                               std::to_string(characters.size()) + " were named"};
  }
  const auto indices = indices_of(*this, characters);
  if (!indices) return indices.error();
  saved->copy_to(*inside_, [&](std::size_t i) { return (*indices)[i]; });
  return Done{};
}

Result<std::vector<Character>> Crowd::insert(std::span<const std::byte> snapshot) {
  const auto saved = Snapshot::open(*inside_, snapshot);
  if (!saved) return saved.error();
  const std::size_t first = size();
  std::vector<Character> characters(saved->size());
  if (auto reserved = inside_->reserve(first + saved->size(), true); !reserved) return reserved.error();
  saved->copy_to(*inside_, [&](std::size_t i) { return first + i; });
  for (Character& character : characters) character = inside_->handles.add();
  return characters;
}

}  // namespace crowdblend
