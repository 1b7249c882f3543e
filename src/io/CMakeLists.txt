# The reader of space files, whose objects go into both crowdblend::io and the shared C library. It links no library, so
# a program that loads the shared one needs neither yaml-cpp nor fmt.
add_library(crowdblend_space_reader OBJECT
  space_file/json.cpp
  space_file/space_reader.cpp
  text/line_reader.cpp
  text/text.cpp)
crowdblend_own_target(crowdblend_space_reader)
target_include_directories(crowdblend_space_reader PRIVATE ${PROJECT_SOURCE_DIR}/include)
crowdblend_use_headers(crowdblend_space_reader fmt::fmt)
target_link_libraries(crowdblend_space_reader PRIVATE nlohmann_json::nlohmann_json)
if(WIN32)
  target_sources(crowdblend_space_reader PRIVATE text/system_windows.cpp)
  # The macros of windows.h must reach no other file.
  set_source_files_properties(text/system_windows.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
else()
  target_sources(crowdblend_space_reader PRIVATE text/system_posix.cpp)
endif()
if(NOT CROWDBLEND_HAS_FLOAT_FROM_CHARS)
  crowdblend_use_headers(crowdblend_space_reader FastFloat::fast_float)
  target_compile_definitions(crowdblend_space_reader PRIVATE CROWDBLEND_WITH_FAST_FLOAT)
endif()

add_library(crowdblend_io STATIC
  $<TARGET_OBJECTS:crowdblend_space_reader>
  check/check.cpp
  check/event_names.cpp
  check/sampling.cpp
  collector.cpp
  engine_states.cpp
  gltf/container.cpp
  gltf/key_times.cpp
  godot/filters.cpp
  godot/graph.cpp
  godot/library.cpp
  godot/machines.cpp
  godot/nodes.cpp
  godot/players.cpp
  godot/project.cpp
  godot/scene.cpp
  godot/scene_file.cpp
  godot/spaces.cpp
  godot/uids.cpp
  import.cpp
  space_file/space_writer.cpp
  text/distinct_names.cpp
  text/output_file.cpp
  unity/asset_file.cpp
  unity/clips.cpp
  unity/controller.cpp
  unity/fbx.cpp
  unity/layer.cpp
  unity/masks.cpp
  unity/overrides.cpp
  unity/project.cpp
  unity/states.cpp
  unity/transitions.cpp
  unity/trees.cpp
  unity/yaml.cpp)
add_library(crowdblend::io ALIAS crowdblend_io)
set_target_properties(crowdblend_io PROPERTIES EXPORT_NAME io)
crowdblend_own_target(crowdblend_io)
target_link_libraries(crowdblend_io PUBLIC crowdblend::crowdblend
  PRIVATE fmt::fmt nlohmann_json::nlohmann_json
  # The target got its namespace in yaml-cpp 0.8.
  $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)

# Models are a library of their own, so nobody who links crowdblend::io needs tinygltf.
if(TARGET TinyGLTF::TinyGLTF)
  add_library(crowdblend_model STATIC
    baking/mirror.cpp
    baking/public_model.cpp
    gait/choice.cpp
    gait/claim.cpp
    gait/loop.cpp
    gait/stand.cpp
    gait/study.cpp
    model/accessors.cpp
    model/borrowed_clips.cpp
    model/clips.cpp
    model/file.cpp
    model/joints.cpp
    model/meshes.cpp
    model/model.cpp
    model/names.cpp
    model/parts.cpp
    model/posing.cpp
    model/resources.cpp
    model/schema.cpp
    model/transforms.cpp)
  add_library(crowdblend::model ALIAS crowdblend_model)
  set_target_properties(crowdblend_model PROPERTIES EXPORT_NAME model)
  crowdblend_own_target(crowdblend_model)
  target_link_libraries(crowdblend_model PUBLIC crowdblend::io PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
  crowdblend_link_tinygltf(crowdblend_model)
  target_compile_definitions(crowdblend_model PUBLIC $<BUILD_INTERFACE:CROWDBLEND_WITH_GLTF>)
endif()
