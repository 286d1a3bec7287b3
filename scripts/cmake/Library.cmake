# The sources are compiled once, and linked three ways:
#   Ravine::ravine          shared; exports only ravine_*
#   Ravine::ravine_static   static; exports only ravine_*; the command links it
#   ravine_internal         static, with every symbol, for the unit tests
set(ravine_header_folders core/include blocks/include coordinator/include)
list(TRANSFORM ravine_header_folders PREPEND ${PROJECT_SOURCE_DIR}/)

add_library(ravine_settings INTERFACE)
target_compile_definitions(ravine_settings INTERFACE
  _XOPEN_SOURCE=700 RAVINE_VERSION="${PROJECT_VERSION}")
target_compile_options(ravine_settings INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wvla -fno-math-errno -fopenmp-simd
  $<$<BOOL:${RAVINE_WERROR}>:-Werror>)
# `omp simd` permits vectors, and Clang would warn of each loop that its optimiser leaves scalar.
target_compile_options(ravine_settings INTERFACE $<$<C_COMPILER_ID:Clang>:-Wno-pass-failed>)
target_include_directories(ravine_settings INTERFACE ${PROJECT_SOURCE_DIR} ${ravine_header_folders})
if(RAVINE_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  target_compile_options(ravine_settings INTERFACE ${sanitizers})
  target_link_options(ravine_settings INTERFACE ${sanitizers})
endif()

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS core/*.c blocks/*.c coordinator/*.c)
list(FILTER library_sources EXCLUDE REGEX "/coordinator/cli/")
add_library(ravine_objects OBJECT ${library_sources})
target_link_libraries(ravine_objects PRIVATE ravine_settings ravine_dependencies)
target_compile_options(ravine_objects PRIVATE -ffunction-sections)
set_target_properties(ravine_objects PROPERTIES
  POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)

add_library(ravine_internal STATIC EXCLUDE_FROM_ALL $<TARGET_OBJECTS:ravine_objects>)
target_link_libraries(ravine_internal PUBLIC ravine_settings ravine_dependencies)

# Hidden visibility is not enough: GCC exports the resolvers of functions with target_clones.
set(exports ${CMAKE_CURRENT_LIST_DIR}/exports.map)
add_library(ravine_shared SHARED $<TARGET_OBJECTS:ravine_objects>)
target_link_libraries(ravine_shared PRIVATE ${ravine_libraries})
target_link_options(ravine_shared PRIVATE LINKER:--version-script=${exports}
  $<$<NOT:$<BOOL:${RAVINE_SANITIZE}>>:LINKER:--no-undefined>)
set_target_properties(ravine_shared PROPERTIES EXPORT_NAME ravine LINK_DEPENDS ${exports}
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

# An archive hides nothing, so its objects are first merged into one whose other symbols are local.
# CMake would give Clang its own linker, and older versions of that cannot dissolve section groups.
find_program(RAVINE_GNU_LD NAMES ld.bfd ld REQUIRED)
set(merged ${PROJECT_BINARY_DIR}/ravine_merged.o)
add_custom_command(OUTPUT ${merged}
  COMMAND ${RAVINE_GNU_LD} -r --force-group-allocation -o ${merged} $<TARGET_OBJECTS:ravine_objects>
  COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=ravine_* ${merged}
  DEPENDS ravine_objects $<TARGET_OBJECTS:ravine_objects>
  COMMAND_EXPAND_LISTS VERBATIM)
add_library(ravine_static STATIC ${merged})
target_link_libraries(ravine_static PRIVATE ${ravine_libraries})
target_link_options(ravine_static INTERFACE $<BUILD_INTERFACE:LINKER:--gc-sections>)

foreach(library ravine_shared ravine_static)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME ravine LINKER_LANGUAGE C)
  target_include_directories(${library} INTERFACE "$<BUILD_INTERFACE:${ravine_header_folders}>")
  target_link_libraries(${library} PUBLIC MPI::MPI_C)
  target_link_options(${library} PUBLIC ${sanitizers})
  # A C++ caller of ravine/mpi.h would otherwise need the library of MPI's old C++ bindings.
  target_compile_definitions(${library} INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
endforeach()
add_library(Ravine::ravine ALIAS ravine_shared)
add_library(Ravine::ravine_static ALIAS ravine_static)

file(GLOB command_sources CONFIGURE_DEPENDS coordinator/cli/*.c)
add_executable(ravine ${command_sources})
target_link_libraries(ravine PRIVATE ravine_static ravine_settings Threads::Threads)
