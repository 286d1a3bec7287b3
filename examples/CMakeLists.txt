# The examples use the public API alone. They build with Ravine, or on their own once it is installed.
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  cmake_minimum_required(VERSION 3.18)
  project(RavineExamples LANGUAGES C)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  # They are installed in share/doc/Ravine/examples.
  find_package(Ravine 0.1 REQUIRED HINTS ${CMAKE_CURRENT_SOURCE_DIR}/../../../..)
endif()
link_libraries(Ravine::ravine_static $<TARGET_NAME_IF_EXISTS:ravine_settings> m)

add_library(example_frame OBJECT frame.c)
foreach(name nonsmooth entropy curved value_function)
  add_executable(${name} ${name}.c $<TARGET_OBJECTS:example_frame>)
endforeach()

add_executable(subcommunicator subcommunicator.c)
add_executable(own_method own_method.c)
