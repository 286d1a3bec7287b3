file(GLOB scripts CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/test_*.py)
foreach(script ${scripts})
  string(REGEX REPLACE ".*/test_(.*)\\.py$" "\\1" name ${script})
  add_test(NAME command_${name} COMMAND Python3::Interpreter ${script})
  set_tests_properties(command_${name} PROPERTIES LABELS mpi SKIP_RETURN_CODE 77 TIMEOUT 600
    ENVIRONMENT "RAVINE=$<TARGET_FILE:ravine>;MPIEXEC=${MPIEXEC_EXECUTABLE}")
endforeach()

add_test(NAME three_hosts COMMAND ${PROJECT_SOURCE_DIR}/scripts/hosts.sh)
set_tests_properties(three_hosts PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 120
  ENVIRONMENT "RAVINE_BUILD=${PROJECT_BINARY_DIR};ASAN_OPTIONS=detect_leaks=0")

# The largest group takes most of a minute under the sanitizers, and runs in release mode anyway.
if(RAVINE_SANITIZE)
  set_property(TEST command_public APPEND PROPERTY ENVIRONMENT "RAVINE_GROUPS=dec multistage forms")
endif()
