add_executable(worker_on_ranks ${CMAKE_CURRENT_LIST_DIR}/on_ranks.c)
target_link_libraries(worker_on_ranks PRIVATE test_support)
foreach(ranks 2 3)
  add_test(NAME worker_on_${ranks}_ranks
    COMMAND ${MPIEXEC_EXECUTABLE} -n ${ranks} $<TARGET_FILE:worker_on_ranks>)
  set_tests_properties(worker_on_${ranks}_ranks PROPERTIES LABELS mpi
    ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)
endforeach()
