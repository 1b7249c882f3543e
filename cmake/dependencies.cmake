# Finds every library that the chosen options need. The rest of the build only links their targets.
include(CheckCXXSourceCompiles)

# crowdblend_find(<package> TITLE <name> TARGETS <target>... PACKAGES <apt> <Homebrew> <vcpkg> <Conan>
#                 [ARGUMENTS <for find_package>...] [WITHOUT <what is lost> [OPTION <variable>]])
#
# Takes one of the targets from the host project, or else from the installed package. If there is none, it stops with
# one message. With WITHOUT it says what is lost and goes on, unless OPTION is ON and not AUTO; it then turns OPTION off
# for this run, so that the rest of the build follows what is really used. "-" stands for a package that does not exist.
function(crowdblend_find package)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "TITLE;WITHOUT;OPTION" "TARGETS;PACKAGES;ARGUMENTS")
  foreach(source IN ITEMS host system)
    if(source STREQUAL "system")
      find_package(${package} ${arg_ARGUMENTS} QUIET)
    endif()
    foreach(target IN LISTS arg_TARGETS)
      if(TARGET ${target})
        return()
      endif()
    endforeach()
  endforeach()

  set(managers apt Homebrew vcpkg Conan)
  list(GET arg_PACKAGES 0 apt_package)
  string(TOUPPER "${${arg_OPTION}}" choice)
  if(arg_WITHOUT AND (NOT arg_OPTION OR choice STREQUAL "AUTO"))
    message(STATUS "crowdblend: ${arg_TITLE} (${apt_package}) was not found, so ${arg_WITHOUT}")
    if(arg_OPTION)
      set(${arg_OPTION} OFF PARENT_SCOPE)
    endif()
    return()
  endif()

  set(text "crowdblend needs ${arg_TITLE}, which was not found. Install its package:\n")
  foreach(manager name IN ZIP_LISTS managers arg_PACKAGES)
    if(NOT name STREQUAL "-")
      string(APPEND text "  ${manager}: ${name}\n")
    endif()
  endforeach()
  list(GET arg_TARGETS 0 target)
  string(APPEND text "If it is installed, add its folder to CMAKE_PREFIX_PATH. If your project builds it, define the "
    "target ${target} before you add crowdblend.")
  if(arg_OPTION)
    string(APPEND text " To do without it, set ${arg_OPTION} to OFF.")
  endif()
  message(FATAL_ERROR "${text}")
endfunction()

# Gives `target` the headers of `library`, free of our warnings. Linking a header-only library would make every consumer
# of our archives find it too.
function(crowdblend_use_headers target library)
  target_include_directories(${target} SYSTEM PRIVATE $<TARGET_PROPERTY:${library},INTERFACE_INCLUDE_DIRECTORIES>)
endfunction()

# Sets CROWDBLEND_HAS_FLOAT_FROM_CHARS. libc++ 19 and Apple's library read only integers.
function(crowdblend_check_from_chars)
  set(CMAKE_CXX_STANDARD 20)
  check_cxx_source_compiles("#include <charconv>
    int main(int, char** text) { double value = 0; return std::from_chars(*text, *text + 1, value).ptr == *text; }"
    CROWDBLEND_HAS_FLOAT_FROM_CHARS)
endfunction()

include(${CMAKE_CURRENT_LIST_DIR}/find_highway.cmake)
crowdblend_find(hwy TITLE "Google Highway" TARGETS hwy::hwy PACKAGES libhwy-dev highway highway highway)

if(CROWDBLEND_WITH_TBB)
  crowdblend_find(TBB TITLE oneTBB TARGETS TBB::tbb PACKAGES libtbb-dev tbb tbb onetbb
    OPTION CROWDBLEND_WITH_TBB WITHOUT "the *_parallel calls will run on the calling thread")
endif()

# On macOS the processor is the build machine's, whatever is built. A universal build gives each of its architectures
# the same flags, so it cannot have kernels that need those of x86.
set(crowdblend_processor ${CMAKE_SYSTEM_PROCESSOR})
if(APPLE AND CMAKE_OSX_ARCHITECTURES)
  set(crowdblend_processor "${CMAKE_OSX_ARCHITECTURES}")
elseif(CMAKE_CXX_COMPILER_ARCHITECTURE_ID)
  set(crowdblend_processor ${CMAKE_CXX_COMPILER_ARCHITECTURE_ID})
endif()
if(NOT crowdblend_processor MATCHES "^(x86_64|AMD64|amd64|x64)$" OR NOT CMAKE_SIZEOF_VOID_P EQUAL 8)
  set(CROWDBLEND_WITH_XSIMD OFF)
endif()
if(CROWDBLEND_WITH_XSIMD)
  crowdblend_find(xsimd TITLE xsimd TARGETS xsimd PACKAGES libxsimd-dev xsimd xsimd xsimd
    OPTION CROWDBLEND_WITH_XSIMD WITHOUT "the xsimd kernels are left out")
endif()

if(CROWDBLEND_BUILD_IO)
  crowdblend_find(fmt TITLE fmt TARGETS fmt::fmt PACKAGES libfmt-dev fmt fmt fmt)
  crowdblend_find(nlohmann_json TITLE "nlohmann/json" TARGETS nlohmann_json::nlohmann_json
    PACKAGES nlohmann-json3-dev nlohmann-json nlohmann-json nlohmann_json)
  crowdblend_find(yaml-cpp TITLE yaml-cpp TARGETS yaml-cpp::yaml-cpp yaml-cpp
    PACKAGES libyaml-cpp-dev yaml-cpp yaml-cpp yaml-cpp)

  crowdblend_check_from_chars()
  if(NOT CROWDBLEND_HAS_FLOAT_FROM_CHARS)
    crowdblend_find(FastFloat TITLE "fast_float (this standard library has no std::from_chars for floats)"
      TARGETS FastFloat::fast_float PACKAGES libfast-float-dev fast_float fast-float fast_float)
  endif()

  crowdblend_find(SQLite3 ARGUMENTS 3.31 TITLE SQLite TARGETS SQLite::SQLite3
    PACKAGES libsqlite3-dev sqlite sqlite3 sqlite3 WITHOUT "JuPedSim's databases will be refused")
  include(${CMAKE_CURRENT_LIST_DIR}/find_tinygltf.cmake)
  crowdblend_find(TinyGLTF ARGUMENTS CONFIG TITLE tinygltf TARGETS TinyGLTF::TinyGLTF
    PACKAGES libtinygltf-dev - tinygltf tinygltf WITHOUT "crowdblend::model, `measure` and `animate` are left out")
endif()

if(CROWDBLEND_BUILD_CLI)
  crowdblend_find(CLI11 TITLE CLI11 TARGETS CLI11::CLI11 PACKAGES libcli11-dev cli11 cli11 cli11)
endif()

if(CROWDBLEND_BUILD_TESTS)
  crowdblend_find(Catch2 TITLE Catch2 TARGETS Catch2::Catch2 PACKAGES catch2 catch2 catch2 catch2)
  crowdblend_find(rapidcheck TITLE RapidCheck TARGETS rapidcheck
    PACKAGES librapidcheck-dev - rapidcheck rapidcheck WITHOUT "the property tests are left out")
endif()

if(CROWDBLEND_BUILD_BENCHMARKS)
  crowdblend_find(benchmark TITLE "Google Benchmark" TARGETS benchmark::benchmark
    PACKAGES libbenchmark-dev google-benchmark benchmark benchmark)
endif()
