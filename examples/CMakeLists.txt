add_executable(c_crowd c_crowd.c)
crowdblend_own_target(c_crowd)
target_link_libraries(c_crowd PRIVATE crowdblend::crowdblend)
add_test(NAME c_crowd COMMAND c_crowd)

add_executable(crowd_poses crowd_poses.cpp)
crowdblend_own_target(crowd_poses)
target_link_libraries(crowd_poses PRIVATE crowdblend::crowdblend)
add_test(NAME crowd_poses COMMAND crowd_poses)
set_tests_properties(crowd_poses PROPERTIES PASS_REGULAR_EXPRESSION
  "person 0: hips at 1.00 m, grip at .-0.20, 0.75, .*person 300: hips at 1.03 m, grip at .1.54, 0.87, 300.20")

find_package(Threads REQUIRED)
add_executable(host_threads host_threads.cpp)
crowdblend_own_target(host_threads)
target_link_libraries(host_threads PRIVATE crowdblend::crowdblend Threads::Threads)
add_test(NAME host_threads COMMAND host_threads)

option(CROWDBLEND_CSHARP_EXAMPLE "Build and test the C# example, with Mono" OFF)
option(CROWDBLEND_PYTHON_EXAMPLE "Test the Python example, which needs NumPy" OFF)
if((CROWDBLEND_CSHARP_EXAMPLE OR CROWDBLEND_PYTHON_EXAMPLE) AND NOT CROWDBLEND_BUILD_SHARED)
  message(FATAL_ERROR "crowdblend: the C# and Python examples load the shared library; set CROWDBLEND_BUILD_SHARED=ON")
endif()
set(find_shared_library LD_LIBRARY_PATH=$<TARGET_FILE_DIR:crowdblend_c>)

if(CROWDBLEND_CSHARP_EXAMPLE)
  find_program(MCS_EXECUTABLE mcs REQUIRED)
  find_program(MONO_EXECUTABLE mono REQUIRED)
  set(assembly ${CMAKE_CURRENT_BINARY_DIR}/csharp_crowd.exe)
  add_custom_command(OUTPUT ${assembly} DEPENDS csharp_crowd.cs
    COMMAND ${MCS_EXECUTABLE} -unsafe -codepage:utf8 -warnaserror -out:${assembly}
      ${CMAKE_CURRENT_SOURCE_DIR}/csharp_crowd.cs)
  add_custom_target(csharp_example ALL DEPENDS ${assembly} crowdblend_c)
  add_test(NAME csharp_crowd COMMAND ${MONO_EXECUTABLE} ${assembly})
  set_tests_properties(csharp_crowd PROPERTIES ENVIRONMENT ${find_shared_library})
endif()

if(CROWDBLEND_PYTHON_EXAMPLE)
  if(NOT CROWDBLEND_BUILD_IO)
    message(FATAL_ERROR "crowdblend: the Python example reads a space file; set CROWDBLEND_BUILD_IO=ON")
  endif()
  # A system's NumPy is for its own interpreter, which need not be the first on the PATH.
  find_program(NUMPY_PYTHON python3 HINTS /usr/bin REQUIRED DOC "A Python that has NumPy")
  execute_process(COMMAND ${NUMPY_PYTHON} -c "import numpy" RESULT_VARIABLE lacks_numpy ERROR_QUIET)
  if(lacks_numpy)
    message(FATAL_ERROR "crowdblend: ${NUMPY_PYTHON} has no NumPy; install python3-numpy, or set NUMPY_PYTHON")
  endif()
  add_test(NAME python_crowd COMMAND ${NUMPY_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/python_crowd.py)
  add_test(NAME python_views COMMAND ${NUMPY_PYTHON} -B ${PROJECT_SOURCE_DIR}/tests/c/python_views_test.py)
  set_tests_properties(python_crowd python_views PROPERTIES
    ENVIRONMENT "${find_shared_library};PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}")
endif()

option(CROWDBLEND_DETOUR_EXAMPLE "Build and test the DetourCrowd example" OFF)
option(CROWDBLEND_LIVE_EXAMPLE "Build the live crowd, with GLFW and OpenGL" OFF)
if(CROWDBLEND_DETOUR_EXAMPLE OR CROWDBLEND_LIVE_EXAMPLE)
  # Debian's librecast-dev has no CMake package.
  find_path(DETOUR_INCLUDE_DIR DetourCrowd.h PATH_SUFFIXES recastnavigation REQUIRED)
  find_library(DETOUR_LIBRARY Detour REQUIRED)
  find_library(DETOUR_CROWD_LIBRARY DetourCrowd REQUIRED)
  add_library(plaza STATIC plaza.cpp)
  crowdblend_own_target(plaza)
  target_include_directories(plaza SYSTEM PUBLIC ${DETOUR_INCLUDE_DIR})
  target_link_libraries(plaza PUBLIC ${DETOUR_CROWD_LIBRARY} ${DETOUR_LIBRARY})
endif()

if(CROWDBLEND_LIVE_EXAMPLE)
  add_subdirectory(live)
endif()

if(CROWDBLEND_DETOUR_EXAMPLE)
  add_executable(detour_plaza detour_plaza.cpp)
  crowdblend_own_target(detour_plaza)
  target_link_libraries(detour_plaza PRIVATE crowdblend::crowdblend plaza)
  add_test(NAME detour_plaza COMMAND detour_plaza)
endif()

option(CROWDBLEND_MPI_EXAMPLE "Build and test the MPI example" OFF)
if(CROWDBLEND_MPI_EXAMPLE)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  add_executable(mpi_handover mpi_handover.cpp)
  crowdblend_own_target(mpi_handover)
  target_link_libraries(mpi_handover PRIVATE crowdblend::crowdblend MPI::MPI_CXX)
  add_test(NAME mpi_handover COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 $<TARGET_FILE:mpi_handover>)
  # For Open MPI: both ranks stay on this machine and use shared memory, even on one core or as root in a container.
  set(settings
    OMPI_MCA_plm=isolated OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader
    OMPI_MCA_btl_vader_single_copy_mechanism=none OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1
    OMPI_MCA_hwloc_base_binding_policy=none OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1)
  set_tests_properties(mpi_handover PROPERTIES ENVIRONMENT "${settings}" PROCESSORS 2 TIMEOUT 120
    PASS_REGULAR_EXPRESSION "2 ranks, [1-9][0-9]* crossings into rank 0, [1-9][0-9]* in mid-fade: the same bits")
endif()
