# Lets the build and the linters see the programs that are compiled elsewhere.
add_library(outside_programs OBJECT EXCLUDE_FROM_ALL ${CMAKE_CURRENT_LIST_DIR}/outside/program.c
  ${PROJECT_SOURCE_DIR}/scripts/cmake/cholmod_version.c)
target_link_libraries(outside_programs PRIVATE ravine_settings ravine_dependencies)

add_test(NAME layers COMMAND Python3::Interpreter ${CMAKE_CURRENT_LIST_DIR}/test_layers.py)

# A user's program from release 1. It must never be edited, and sees only what a user sees.
add_executable(release_1_program ${CMAKE_CURRENT_LIST_DIR}/release-1/program.c)
target_link_libraries(release_1_program PRIVATE Ravine::ravine m)
foreach(ranks 1 2)
  add_test(NAME release_1_on_${ranks}_ranks COMMAND ${MPIEXEC_EXECUTABLE} -n ${ranks}
    $<TARGET_FILE:release_1_program> ${PROJECT_SOURCE_DIR}/examples)
  set_tests_properties(release_1_on_${ranks}_ranks PROPERTIES LABELS mpi TIMEOUT 600
    ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)
endforeach()

if(RAVINE_INSTALL AND NOT RAVINE_SANITIZE)
  foreach(suite Installed Fetched Dependencies Scripts)
    string(TOLOWER package_${suite} name)
    add_test(NAME ${name}
      COMMAND Python3::Interpreter ${CMAKE_CURRENT_LIST_DIR}/test_package.py ${suite})
    set_tests_properties(${name} PROPERTIES COST 100 ENVIRONMENT RAVINE_BUILD=${PROJECT_BINARY_DIR})
  endforeach()
endif()
