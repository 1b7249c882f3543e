if(NOT TARGET crowdblend::model OR NOT TARGET CLI11::CLI11)
  message(FATAL_ERROR "crowdblend: the live example needs tinygltf, CROWDBLEND_BUILD_IO and CROWDBLEND_BUILD_CLI")
endif()
find_package(glfw3 3.3 REQUIRED)
find_package(OpenGL REQUIRED COMPONENTS OpenGL EGL)

add_executable(live main.cpp mesh.cpp people.cpp renderer.cpp screen.cpp simulation.cpp)
crowdblend_own_target(live)
target_link_libraries(live PRIVATE crowdblend::model plaza CLI11::CLI11 glfw OpenGL::OpenGL OpenGL::EGL)
# libOpenGL exports every function of OpenGL 3.3, so no loader is needed.
target_compile_definitions(live PRIVATE GL_GLEXT_PROTOTYPES GLFW_INCLUDE_GLCOREARB)
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS ${crowdblend_unoptimised})  # CLI11 is slow to optimise.
