# Reading Highway's headers for every instruction set costs more than compiling most kernels, so all that have the same
# number of vectors in a block are compiled as one unit.
set(highway_sources
  highway/units/four_vectors.cpp
  highway/units/idw.cpp
  highway/units/one_vector.cpp
  highway/units/own_positions.cpp
  highway/units/packed_ranking.cpp
  highway/units/posing.cpp
  highway/units/rings.cpp
  highway/units/sixteen_lanes.cpp
  highway/units/triangulated.cpp
  highway/cpu.cpp
)
# Each unit includes itself once for every instruction set.
set_source_files_properties(${highway_sources} TARGET_DIRECTORY crowdblend PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

if(NOT MSVC)
  # No kernel reads errno. And by default GCC copies a struct of vectors through memory, in pieces that stall the next
  # load.
  set_source_files_properties(${highway_sources} TARGET_DIRECTORY crowdblend PROPERTIES COMPILE_OPTIONS
    "-fno-math-errno;$<$<CXX_COMPILER_ID:GNU>:--param=sra-max-scalarization-size-Ospeed=2048>")
endif()

set(CROWDBLEND_OMIT_TARGETS 0 CACHE STRING "Highway targets to leave out, such as HWY_AVX3+HWY_SSE4")
target_compile_definitions(crowdblend PRIVATE CROWDBLEND_OMIT_TARGETS=${CROWDBLEND_OMIT_TARGETS})

target_sources(crowdblend PRIVATE
  ${highway_sources}
  highway/spaces/careful.cpp
  reference/angular.cpp
  reference/axes.cpp
  reference/bilinear.cpp
  reference/blending.cpp
  reference/clocks.cpp
  reference/conditioning.cpp
  reference/freeform_cartesian.cpp
  reference/freeform_directional.cpp
  reference/idw.cpp
  reference/linear.cpp
  reference/nearest.cpp
  reference/pose.cpp
  reference/posing.cpp
  reference/ranking.cpp
  reference/routing.cpp
  reference/simple_directional.cpp
  reference/slots.cpp
  reference/states.cpp
  reference/trees.cpp
  reference/triangulated.cpp
  tables/geometry.cpp
)

if(CROWDBLEND_WITH_XSIMD)
  target_compile_definitions(crowdblend PRIVATE CROWDBLEND_WITH_XSIMD)
  add_subdirectory(xsimd)
endif()
