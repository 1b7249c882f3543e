add_library(crowdblend STATIC
  batch/checks.cpp
  batch/evaluate.cpp
  batch/kernel.cpp
  batch/operand.cpp
  batch/parallel.cpp
  batch/weigh_space.cpp
  crowd/conditioning.cpp
  crowd/crowd.cpp
  crowd/entering.cpp
  crowd/every_leaf.cpp
  crowd/few_slots.cpp
  crowd/fields.cpp
  crowd/fingerprint.cpp
  crowd/handles.cpp
  crowd/inputs.cpp
  crowd/invariants.cpp
  crowd/playback.cpp
  crowd/setters.cpp
  crowd/settings.cpp
  crowd/snapshot.cpp
  crowd/state.cpp
  crowd/update.cpp
  inspection.cpp
  pose/bank.cpp
  pose/checked.cpp
  pose/compact.cpp
  pose/pose.cpp
  pose/sample.cpp
  pose/skeleton.cpp
  space/angular.cpp
  space/axes.cpp
  space/bands.cpp
  space/bilinear.cpp
  space/blend_space.cpp
  space/delaunay.cpp
  space/freeform_cartesian.cpp
  space/freeform_directional.cpp
  space/linear.cpp
  space/mesh.cpp
  space/nearest.cpp
  space/outline.cpp
  space/ramps.cpp
  space/registry.cpp
  space/ring.cpp
  space/simple_directional.cpp
  space/slabs.cpp
  space/triangulated.cpp
  space/validate.cpp
  tree/build.cpp
  tree/evaluate.cpp
  tree/routes.cpp
  tree/timing.cpp
  tree/weigh_sparse.cpp
  tree/weigh_tree.cpp
)
add_library(crowdblend::crowdblend ALIAS crowdblend)
crowdblend_own_target(crowdblend)
target_compile_features(crowdblend PUBLIC cxx_std_20)
target_include_directories(crowdblend PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(crowdblend PRIVATE hwy::hwy)
crowdblend_use_headers(crowdblend hwy::hwy)
# Hidden, so that two plug-ins with different releases can share a process.
set_target_properties(crowdblend PROPERTIES ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} CXX_VISIBILITY_PRESET hidden)

if(CROWDBLEND_WITH_TBB)
  target_link_libraries(crowdblend PRIVATE TBB::tbb)
  target_compile_definitions(crowdblend PRIVATE CROWDBLEND_WITH_TBB)
endif()
