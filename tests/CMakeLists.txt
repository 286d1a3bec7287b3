find_library(CRITERION_LIBRARY criterion REQUIRED)
find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC ravine_internal)
target_compile_definitions(test_support PRIVATE RAVINE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

add_library(quick_start OBJECT quick_start.c)
target_link_libraries(quick_start PRIVATE ravine_settings)

# The test_*.c files of each folder make one Criterion program: core/base gives test_core_base.
file(GLOB_RECURSE unit_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.c)
foreach(source ${unit_sources})
  get_filename_component(folder ${source} DIRECTORY)
  string(REPLACE "/" "_" program "test_${folder}")
  if(NOT TARGET ${program})
    add_executable(${program} $<TARGET_OBJECTS:quick_start>)
    target_link_libraries(${program} PRIVATE test_support ${CRITERION_LIBRARY})
    # Criterion's macros take longer to optimise than the tests' own code takes to run.
    target_compile_options(${program} PRIVATE -O0)
    add_test(NAME ${program} COMMAND ${program} --jobs 1)
  endif()
  target_sources(${program} PRIVATE ${source})
endforeach()

# Tests that run whole programs are listed in a tests.cmake beside them.
file(GLOB_RECURSE test_lists CONFIGURE_DEPENDS tests.cmake)
foreach(list ${test_lists})
  include(${list})
endforeach()

# Tests start more ranks than there are cores, side by side, perhaps as root. Open MPI 4 and 5
# read these variables, and other MPI libraries ignore them.
get_property(all_tests DIRECTORY PROPERTY TESTS)
set_property(TEST ${all_tests} APPEND PROPERTY ENVIRONMENT
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
  OMPI_MCA_hwloc_base_binding_policy=none PRTE_MCA_hwloc_default_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1 OMPI_MCA_odls_base_sigkill_timeout=0
  OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE=1)
