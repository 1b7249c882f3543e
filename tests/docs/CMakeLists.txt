find_package(Python3 REQUIRED COMPONENTS Interpreter)

file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
foreach(language IN ITEMS c cpp)
  add_custom_command(OUTPUT snippets.${language} DEPENDS snippets.py ${pages}
    COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/snippets.py write snippets.${language} ${pages})
  add_executable(doc_${language} snippets.${language})
  crowdblend_own_target(doc_${language})
  target_compile_options(doc_${language} PRIVATE -O0 -Wno-unused-variable -Wno-unused-but-set-variable)
  target_link_libraries(doc_${language} PRIVATE crowdblend::crowdblend crowdblend::io)
  add_test(NAME doc_${language} COMMAND doc_${language} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endforeach()
add_test(NAME doc_commands
  COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/snippets.py run $<TARGET_FILE:crowdblend_cli> ${pages})
