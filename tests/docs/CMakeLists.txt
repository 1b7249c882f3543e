find_package(Python3 REQUIRED COMPONENTS Interpreter)

file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
add_custom_command(OUTPUT snippets.cpp DEPENDS snippets.py ${pages}
  COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/snippets.py write-cpp snippets.cpp ${pages})

add_executable(doc_snippets snippets.cpp)
crowdblend_own_target(doc_snippets)
target_compile_options(doc_snippets PRIVATE -O0 -Wno-unused-variable -Wno-unused-but-set-variable)
target_link_libraries(doc_snippets PRIVATE crowdblend::crowdblend crowdblend::io)
add_test(NAME doc_snippets COMMAND doc_snippets WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
add_test(NAME doc_commands
  COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/snippets.py run $<TARGET_FILE:crowdblend_cli> ${pages})
