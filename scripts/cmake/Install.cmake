# The installed tree, which holds no path of its own prefix, and the Debian package.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Ravine)

# Libraries from outside the system's folders, as from a conda environment, stay the ones in use.
set_target_properties(ravine ravine_shared PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS ravine)
install(TARGETS ravine_shared ravine_static EXPORT RavineTargets
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
foreach(folder ${ravine_header_folders})
  install(DIRECTORY ${folder}/ TYPE INCLUDE)
endforeach()
install(FILES LICENSE README.md TYPE DOC)
install(DIRECTORY docs examples TYPE DOC)

install(EXPORT RavineTargets NAMESPACE Ravine:: DESTINATION ${package_folder})
write_basic_package_version_file(RavineConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
configure_file(${CMAKE_CURRENT_LIST_DIR}/RavineConfig.cmake.in RavineConfig.cmake @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/RavineConfig.cmake
  ${PROJECT_BINARY_DIR}/RavineConfigVersion.cmake DESTINATION ${package_folder})

file(RELATIVE_PATH pc_includedir
  ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(TRANSFORM MPI_C_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE pc_mpi_flags)
list(TRANSFORM ravine_libraries PREPEND -l REGEX "^[^-/]" OUTPUT_VARIABLE pc_private)
# Like the installed command, a program finds at run time the libraries that it was linked with.
foreach(library ${MPI_C_LIBRARIES} ${ravine_libraries})
  get_filename_component(folder ${library} DIRECTORY)
  if(IS_ABSOLUTE "${folder}" AND NOT folder IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
    list(APPEND pc_run_paths -Wl,-rpath,${folder})
  endif()
endforeach()
list(REMOVE_DUPLICATES pc_run_paths)
list(JOIN pc_run_paths " " pc_run_paths)
list(JOIN pc_mpi_flags " " pc_mpi_flags)
list(JOIN MPI_C_LIBRARIES " " pc_mpi_libraries)
list(JOIN pc_private " " pc_private)
configure_file(${CMAKE_CURRENT_LIST_DIR}/ravine.pc.in ravine.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/ravine.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(top_level)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME ravine)
  set(CPACK_PACKAGE_CONTACT "The Ravine project" CACHE STRING "The package's maintainer")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "The command, the C libraries, their headers and the manual.")
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "mpi-default-bin, mpi-default-dev")
  include(CPack)
endif()
