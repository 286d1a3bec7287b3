add_executable(random_models ${CMAKE_CURRENT_LIST_DIR}/random_models.c)
target_link_libraries(random_models PRIVATE test_support)
add_test(NAME random_models COMMAND random_models 0 250)
# Unbounded: with a block of weight 0, with a positive floor, and along a Hessian's null space.
foreach(seed 1406 5948 7762)
  add_test(NAME random_model_${seed} COMMAND random_models ${seed} 1)
endforeach()
# Other units, and 1e9 for no bound, change no claim. Other options may stall, but claim nothing false.
add_test(NAME rewritten_models COMMAND random_models 0 312 rewritten)
set(first 1000)
foreach(option method=ralg-direct method=spm method=spaclip method=lshaped method=interior
    treatment=max treatment=conic treatment=distance penalty-rule=laptin)
  string(REPLACE "=" ";" words ${option})
  list(GET words 1 value)
  add_test(NAME rewritten_models_${value} COMMAND random_models ${first} 52 rewritten --${words})
  math(EXPR first "${first} + 52")
endforeach()
add_test(NAME random_models_on_ranks COMMAND ${MPIEXEC_EXECUTABLE} -n 3
  $<TARGET_FILE:random_models> 1000 24)
set_tests_properties(random_models_on_ranks PROPERTIES LABELS mpi
  ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)
