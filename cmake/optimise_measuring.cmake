# For checks that are otherwise unoptimised: with this file as CMAKE_PROJECT_crowdblend_INCLUDE, the files that skin and
# follow a model's vertices are optimised. Every test that reads a model spends most of its time in them.
cmake_language(DEFER CALL set_source_files_properties src/io/gait/study.cpp src/io/model/posing.cpp
  DIRECTORY src/io PROPERTIES COMPILE_OPTIONS -O2 SKIP_UNITY_BUILD_INCLUSION ON)
