add_executable(library_on_ranks ${CMAKE_CURRENT_LIST_DIR}/on_ranks.c)
target_link_libraries(library_on_ranks PRIVATE test_support)
add_test(NAME library_on_ranks COMMAND ${MPIEXEC_EXECUTABLE} -n 3 $<TARGET_FILE:library_on_ranks>)
set_tests_properties(library_on_ranks PROPERTIES
  LABELS mpi TIMEOUT 120 ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)

add_executable(allocations ${CMAKE_CURRENT_LIST_DIR}/allocations.c)
ravine_find_beside_cholmod(suitesparse_config suitesparseconfig)
target_link_libraries(allocations PRIVATE test_support ${suitesparse_config})
target_link_options(allocations PRIVATE
  LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=strdup,--wrap=free)
add_test(NAME allocations COMMAND allocations $<IF:$<BOOL:${RAVINE_SANITIZE}>,11,1>)
