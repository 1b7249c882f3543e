# Defines TinyGLTF::TinyGLTF if tinygltf can be had in any form. Debian's is a compiled library. Elsewhere it is only a
# header, often without a CMake package, and the target is then an interface library.
function(crowdblend_find_tinygltf)
  if(NOT TARGET TinyGLTF::TinyGLTF AND NOT TARGET tinygltf)
    find_package(TinyGLTF CONFIG QUIET)
  endif()
  if(TARGET TinyGLTF::TinyGLTF OR CMAKE_DISABLE_FIND_PACKAGE_TinyGLTF)
    return()
  endif()

  if(TARGET tinygltf)
    set(headers $<TARGET_PROPERTY:tinygltf,INTERFACE_INCLUDE_DIRECTORIES>)
  else()
    find_path(TINYGLTF_INCLUDE_DIR tiny_gltf.h)
    set(headers "${TINYGLTF_INCLUDE_DIR}")
  endif()
  if(headers)
    add_library(TinyGLTF::TinyGLTF INTERFACE IMPORTED)
    target_include_directories(TinyGLTF::TinyGLTF INTERFACE "${headers}")
  endif()
endfunction()

# Links tinygltf to `target`, and compiles its implementation there if the package has none. That uses the same
# nlohmann/json as our code, and no stb, since we pass images on without decoding them.
function(crowdblend_link_tinygltf target)
  target_link_libraries(${target} PUBLIC $<BUILD_INTERFACE:TinyGLTF::TinyGLTF>)
  get_target_property(type TinyGLTF::TinyGLTF TYPE)
  if(NOT type STREQUAL "INTERFACE_LIBRARY")
    target_link_libraries(${target} INTERFACE $<INSTALL_INTERFACE:$<LINK_ONLY:TinyGLTF::TinyGLTF>>)
    return()
  endif()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/tinygltf.cpp)
  file(CONFIGURE OUTPUT ${source} CONTENT [[
#include <nlohmann/json.hpp>
#define TINYGLTF_IMPLEMENTATION
#define TINYGLTF_NO_INCLUDE_JSON
#include <tiny_gltf.h>
]])
  target_sources(${target} PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_compile_definitions(${target} PUBLIC
    $<BUILD_INTERFACE:TINYGLTF_NO_STB_IMAGE> $<BUILD_INTERFACE:TINYGLTF_NO_STB_IMAGE_WRITE>)
endfunction()

crowdblend_find_tinygltf()
