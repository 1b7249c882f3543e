if(NOT TARGET crowdblend_model)
  return()  # The pages' code reads the mannequin.
endif()
find_package(Python3 REQUIRED COMPONENTS Interpreter)

file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
foreach(language IN ITEMS c cpp)
  add_custom_command(OUTPUT snippets.${language} DEPENDS snippets.py ${pages}
    COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/snippets.py write snippets.${language} ${pages})
  add_executable(doc_${language} snippets.${language})
  crowdblend_own_target(doc_${language})
  target_compile_options(doc_${language} PRIVATE ${crowdblend_unoptimised}
    "$<$<NOT:$<BOOL:${MSVC}>>:-Wno-unused-variable;-Wno-unused-but-set-variable>")
  target_link_libraries(doc_${language} PRIVATE crowdblend::model)
  add_test(NAME doc_${language} COMMAND doc_${language} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endforeach()

add_executable(doc_tutorial ${PROJECT_SOURCE_DIR}/examples/tutorial/walkers.cpp)
add_executable(doc_snapshot_writer snapshot_writer.cpp)
foreach(target IN ITEMS doc_tutorial doc_snapshot_writer)
  crowdblend_own_target(${target})
  target_compile_options(${target} PRIVATE ${crowdblend_unoptimised})
  target_link_libraries(${target} PRIVATE crowdblend::crowdblend crowdblend::io)
endforeach()
target_link_libraries(doc_tutorial PRIVATE crowdblend::model)

add_test(NAME doc_commands COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/snippets.py run
  $<TARGET_FILE:crowdblend_cli> $<TARGET_FILE:doc_tutorial> ${pages})
add_test(NAME doc_snapshots
  COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/snapshot_reader.py $<TARGET_FILE:doc_snapshot_writer>)
add_test(NAME doc_links COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/links.py
  ${pages} ${PROJECT_SOURCE_DIR}/BENCHMARKS.md ${PROJECT_SOURCE_DIR}/examples/README.md)
add_test(NAME doc_includes COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/includes.py ${PROJECT_SOURCE_DIR})
