# The examples and the models here, with their calls of the builder sent through rescaled.c.
add_library(rescaled OBJECT ${CMAKE_CURRENT_LIST_DIR}/rescaled.c)
target_link_libraries(rescaled PUBLIC Ravine::ravine ravine_settings m)
add_executable(rescaled_models ${CMAKE_CURRENT_LIST_DIR}/models.c)
add_executable(rescaled_planted ${CMAKE_CURRENT_LIST_DIR}/planted.c)
foreach(name nonsmooth entropy curved value_function)
  add_executable(rescaled_${name} ${PROJECT_SOURCE_DIR}/examples/${name}.c $<TARGET_OBJECTS:example_frame>)
endforeach()
foreach(name models planted nonsmooth entropy curved value_function)
  target_link_libraries(rescaled_${name} PRIVATE rescaled)
  foreach(call add_variables set_cost set_objective set_callbacks set_value_function)
    target_compile_definitions(rescaled_${name} PRIVATE ravine_${call}=rescaled_${call})
  endforeach()
endforeach()

add_test(NAME nonlinear COMMAND Python3::Interpreter ${CMAKE_CURRENT_LIST_DIR}/test_nonlinear.py)
set_tests_properties(nonlinear PROPERTIES TIMEOUT 900 ENVIRONMENT
  "PROGRAMS=$<TARGET_FILE_DIR:rescaled_planted>;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/command")

# The public models take minutes under the sanitizers, and run in release mode anyway.
if(RAVINE_SANITIZE)
  set_property(TEST nonlinear APPEND PROPERTY ENVIRONMENT "RAVINE_DATA=${PROJECT_BINARY_DIR}/none/data")
endif()
