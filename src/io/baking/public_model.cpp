// The calls of crowdblend/model.hpp.
#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "src/access.hpp"
#include "src/io/baking/loaded_model.hpp"
#include "src/io/baking/mirror.hpp"
#include "src/io/model/names.hpp"
#include "src/io/text/failure.hpp"
#include "src/io/text/system.hpp"

namespace crowdblend {
namespace io {
namespace {

/// The frames times the joints of one bank: 671 MB while it is baked.
constexpr std::size_t max_baked_joints = std::size_t{1} << 24;

void check_options(const ModelOptions& options) {
  if (options.height && !(*options.height >= 0.01f && *options.height <= 100))
    throw Failure(ErrorCode::invalid_argument,
                  fmt::format("height is {}, and should be from 0.01 to 100 metres", *options.height));
  if (options.facing && !std::isfinite(*options.facing))
    throw Failure(ErrorCode::invalid_argument, "facing is not finite");
}

void add_clip_files(ModelData& data, const std::vector<std::filesystem::path>& paths) {
  for (const std::filesystem::path& path : paths) add_clips(data, read_model(path), printable(to_utf8(path.stem())));
}

std::vector<std::size_t> find_feet(const ModelData& data, std::span<const std::string> names) {
  std::vector<std::size_t> feet;
  for (const std::string& name : names) feet.push_back(find_joint(data, name));
  if (!feet.empty() && (is_within(data, feet[0], feet[1]) || is_within(data, feet[1], feet[0]))) {
    throw Failure(ErrorCode::bad_data, fmt::format("{}: the joints {} and {} lead to the same foot", data.source,
                                                   excerpt(names[0]), excerpt(names[1])));
  }
  return feet;
}

/// A number that a float cannot hold becomes infinite, for Skeleton::build() to refuse.
crowdblend::Affine public_affine(const Affine& map) {
  crowdblend::Affine floats{};
  for (std::size_t i = 0; i < floats.size(); ++i) {
    const double value = map[i / 4][i % 4];
    floats[i] = std::abs(value) <= std::numeric_limits<float>::max() ? static_cast<float>(value) : HUGE_VALF;
  }
  return floats;
}

void fill_public_lists(detail::LoadedModel& model) {
  const ModelData& data = model.data;
  for (const Joint& joint : data.joints) model.joints.push_back({joint.name, joint.parent});
  for (const ModelClip& clip : data.clips) model.clips.push_back({clip.name, clip.duration});
  for (const Part& part : data.parts) model.meshes.push_back({part.name, part.node, part.first_bone, part.skinned});
  for (const Bone& bone : data.bones)
    model.outputs.push_back({static_cast<std::uint32_t>(bone.joint), public_affine(bone.offset)});
}

Result<Skeleton> skeleton_of(const detail::LoadedModel& model, std::span<const JointOutput> outputs) {
  std::vector<std::int32_t> parents;
  parents.reserve(model.joints.size());
  for (const Model::Joint& joint : model.joints) parents.push_back(joint.parent);
  return Skeleton::build(parents, outputs);
}

struct Bake {
  const Leaf* leaf;
  /// A Transform for each joint of each frame.
  std::vector<Transform> frames{};
};

static_assert(sizeof(Transform) == pose_components * sizeof(float), "a Transform is a joint of the `joints` layout");

/// `room` is how many more joints may be baked.
std::vector<Transform> bake_leaf(const ModelData& data, const Leaf& leaf, std::size_t room) {
  const ModelClip& clip = data.clips[find_clip(data, leaf.name)];
  const auto mirror = leaf.mirror ? std::optional(Mirror(data, leaf.name)) : std::nullopt;
  const ClipLoop loop(data, clip);
  const std::vector<double> times = loop.frame_times(leaf.loop == Loop::repeat ? loop.duration() : clip.duration);
  if (times.size() * data.joints.size() > room) {
    throw Failure(ErrorCode::limit_exceeded,
                  fmt::format("{}: with {}, the frames times the joints pass the limit of {}", data.source,
                              excerpt(leaf.name), max_baked_joints));
  }
  std::vector<Transform> frames;
  for (const double time : times) {
    const std::vector<Transform> pose = mirror ? mirror->reflect(loop.sample(time)) : loop.sample(time);
    frames.insert(frames.end(), pose.begin(), pose.end());
  }
  return frames;
}

std::vector<Bake> bake_leaves(const ModelData& data, const BlendTree& tree, const std::vector<std::string>& empty) {
  std::vector<Bake> bakes;
  std::size_t room = max_baked_joints;
  for (const Leaf& leaf : tree.leaves()) {
    const auto is_same = [&](const Bake& bake) {
      return bake.leaf->name == leaf.name && bake.leaf->mirror == leaf.mirror;
    };
    if (std::ranges::any_of(bakes, is_same)) continue;
    Bake& bake = bakes.emplace_back(Bake{&leaf});
    if (std::ranges::count(empty, leaf.name) == 0) bake.frames = bake_leaf(data, leaf, room);
    room -= bake.frames.size();
  }
  return bakes;
}

}  // namespace

Model finish_model(ModelData data, const ModelOptions& options, std::span<const std::string> feet) {
  add_clip_files(data, options.clips_from);
  for (const BadClip& bad : data.bad_clips)
    data.notes.push_back(fmt::format("the clip {} is left out: {}", bad.name, bad.fault));
  auto model = std::make_shared<detail::LoadedModel>();
  model->feet = find_feet(data, feet);
  model->stance = stand_model(data, options.facing, options.height, model->feet);
  model->data = std::move(data);
  fill_public_lists(*model);
  value_of(skeleton_of(*model, model->outputs), model->data.source + ": ");
  return detail::Access::make<Model>(std::move(model));
}

const detail::LoadedModel& inside_of(const Model& model) { return *detail::Access::inside(model); }

}  // namespace io

Result<Model> Model::read(const std::filesystem::path& path, const ModelOptions& options) {
  return io::as_result([&] {
    io::check_options(options);
    return io::finish_model(io::read_model(path, options.hide), options);
  });
}

std::span<const Model::Joint> Model::joints() const noexcept { return inside_->joints; }
std::span<const Model::Clip> Model::clips() const noexcept { return inside_->clips; }
std::span<const Model::Mesh> Model::meshes() const noexcept { return inside_->meshes; }
std::span<const JointOutput> Model::outputs() const noexcept { return inside_->outputs; }
std::span<const std::string> Model::notes() const noexcept { return inside_->data.notes; }

Result<std::size_t> Model::find_joint(std::string_view name) const {
  return io::as_result([&] { return io::find_joint(inside_->data, name); });
}

Result<Model::Clip> Model::find_clip(std::string_view name) const {
  return io::as_result([&] { return inside_->clips[io::find_clip(inside_->data, name)]; });
}

Skeleton Model::skeleton() const { return *io::skeleton_of(*inside_, inside_->outputs); }

Result<Skeleton> Model::socket(std::string_view joint, const Affine& grip) const {
  const Result<std::size_t> index = find_joint(joint);
  if (!index) return index.error();
  const io::ModelData& data = inside_->data;
  const io::Affine rest = io::to_scene(data.joints, io::sample_clip(data, {}, 0))[*index];
  io::Affine offset{};
  for (std::size_t i = 0; i < grip.size(); ++i) {
    const double scale = io::length(io::column_of(rest, i / 4));
    offset[i / 4][i % 4] = scale > 0 ? grip[i] / scale : grip[i];
  }
  const JointOutput output{static_cast<std::uint32_t>(*index), io::public_affine(offset)};
  return io::skeleton_of(*inside_, {&output, 1});
}

Result<ClipBank> Model::bake(const BlendTree& tree, const BankOptions& options,
                             const std::vector<std::string>& empty) const {
  return io::as_result([&] {
    const std::vector<io::Bake> bakes = io::bake_leaves(inside_->data, tree, empty);
    std::vector<BakedClip> baked;
    baked.reserve(bakes.size());
    for (const auto& [leaf, frames] : bakes)
      baked.push_back(
          {leaf->name, {reinterpret_cast<const float*>(frames.data()), frames.size() * pose_components}, leaf->mirror});
    return io::value_of(ClipBank::build(tree, inside_->joints.size(), baked, options), inside_->data.source + ": ");
  });
}

}  // namespace crowdblend
