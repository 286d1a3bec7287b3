# Sets ravine_libraries, and gathers every dependency in the target ravine_dependencies.
find_package(MPI REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_package(LAPACK REQUIRED)

# Adds a library to ravine_libraries, and the folder of its header to ravine_includes. Two separate
# searches can end in two installations, so a header beside the library always wins.
function(ravine_find name header)
  find_library(RAVINE_${name}_LIBRARY ${name} REQUIRED)
  get_filename_component(folder ${RAVINE_${name}_LIBRARY} DIRECTORY)
  get_filename_component(folder ${folder} REALPATH)
  string(REGEX REPLACE "/lib(32|64)?(/${CMAKE_LIBRARY_ARCHITECTURE})?$" "" prefix ${folder})
  if(EXISTS ${prefix}/include/suitesparse/${header})
    set(include ${prefix}/include/suitesparse)
  elseif(EXISTS ${prefix}/include/${header})
    set(include ${prefix}/include)
  else()
    find_path(RAVINE_${name}_INCLUDE_DIR ${header} PATH_SUFFIXES suitesparse REQUIRED)
    set(include ${RAVINE_${name}_INCLUDE_DIR})
  endif()
  set(ravine_libraries ${ravine_libraries} ${RAVINE_${name}_LIBRARY} PARENT_SCOPE)
  set(ravine_includes ${ravine_includes} ${include} PARENT_SCOPE)
endfunction()

# Sets `result` to a library of SuiteSparse, from CHOLMOD's folder and from nowhere else.
function(ravine_find_beside_cholmod result name)
  get_filename_component(folder ${RAVINE_cholmod_LIBRARY} DIRECTORY)
  find_library(ravine_sibling ${name} PATHS ${folder} NO_DEFAULT_PATH)
  set(${result} ${ravine_sibling} PARENT_SCOPE)
  if(NOT ravine_sibling)
    message(FATAL_ERROR "SuiteSparse's ${name} is not beside ${RAVINE_cholmod_LIBRARY}. "
      "Set RAVINE_cholmod_LIBRARY to the CHOLMOD of a whole SuiteSparse.")
  endif()
  unset(ravine_sibling CACHE)
endfunction()

# The headers of one version link with the library of another, and then every factorisation fails.
function(ravine_check_cholmod)
  try_run(ravine_cholmod_differs ravine_cholmod_builds ${PROJECT_BINARY_DIR}
    ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/cholmod_version.c LINK_LIBRARIES ravine_dependencies
    COMPILE_OUTPUT_VARIABLE compiler_said RUN_OUTPUT_VARIABLE program_said)
  if(NOT ravine_cholmod_builds)
    message(FATAL_ERROR "Cannot build with ${RAVINE_cholmod_LIBRARY}:\n${compiler_said}")
  elseif(NOT ravine_cholmod_differs EQUAL 0)
    message(FATAL_ERROR "The compiler's cholmod.h does not suit ${RAVINE_cholmod_LIBRARY}:\n"
      " ${program_said}Name one SuiteSparse in CMAKE_PREFIX_PATH, in a new build folder, and keep "
      "any other out of CFLAGS and CPATH.")
  endif()
endfunction()

set(ravine_libraries "")
set(ravine_includes "")
# SuiteSparse 5 has no CMake package, and version 7 keeps the same names for headers and libraries.
ravine_find(cholmod cholmod.h)
foreach(name klu amd)
  ravine_find_beside_cholmod(library ${name})
  list(APPEND ravine_libraries ${library})
endforeach()
ravine_find(jansson jansson.h)
ravine_find(metis metis.h)
ravine_find(bz2 bzlib.h)
ravine_find(lzma lzma.h)
ravine_find(zstd zstd.h)
list(APPEND ravine_libraries ${ZLIB_LIBRARIES} ${LAPACK_LIBRARIES} m ${CMAKE_DL_LIBS})
list(APPEND ravine_includes ${ZLIB_INCLUDE_DIRS})
list(REMOVE_DUPLICATES ravine_libraries)

add_library(ravine_dependencies INTERFACE IMPORTED) # try_run takes no other kind
target_include_directories(ravine_dependencies SYSTEM INTERFACE ${ravine_includes})
target_link_libraries(ravine_dependencies INTERFACE MPI::MPI_C ${ravine_libraries})
if(NOT CMAKE_CROSSCOMPILING)
  ravine_check_cholmod()
endif()
