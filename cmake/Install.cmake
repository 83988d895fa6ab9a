# An installation names none of its own paths, so it can be moved.
include(CMakePackageConfigHelpers)
set(packaging ${PROJECT_SOURCE_DIR}/packaging)
set(generated ${PROJECT_BINARY_DIR}/packaging)
# Not configurable: the program looks for ../share/qsweep/python.
set(program_folder bin)
set(data_folder share/qsweep)

# ---- The program and the library ----

# Both remember where a cluster's libraries were found. CMake would leave out the folders that the
# compiler searches unasked, such as those that a module puts in LIBRARY_PATH.
set(module_folders ${MPI_C_LIBRARIES} ${HDF5_C_LIBRARIES} ${LAPACK_LIBRARIES} ${OpenMP_C_LIBRARIES}
                   ${QS_PLAIN_LIBRARIES})
list(FILTER module_folders INCLUDE REGEX "^/")
list(FILTER module_folders EXCLUDE REGEX "^(/usr)?/lib")
list(TRANSFORM module_folders REPLACE "/[^/]+$" "")
set_property(TARGET qsweep qsweep_library APPEND PROPERTY INSTALL_RPATH ${module_folders})
set_property(TARGET qsweep qsweep_library PROPERTY INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS qsweep DESTINATION ${program_folder})
install(TARGETS qsweep_library EXPORT qsweep)

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/qsweep)
install(EXPORT qsweep NAMESPACE qsweep:: FILE qsweepConfig.cmake DESTINATION ${cmake_folder})
write_basic_package_version_file(${generated}/qsweepConfigVersion.cmake
                                 COMPATIBILITY SameMajorVersion)
install(FILES ${generated}/qsweepConfigVersion.cmake DESTINATION ${cmake_folder})

file(RELATIVE_PATH library_to_headers ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${packaging}/qsweep.pc.in ${generated}/qsweep.pc @ONLY)
install(FILES ${generated}/qsweep.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# ---- The Python package, and what there is to read ----

install(DIRECTORY analysis/qsweep DESTINATION ${data_folder}/python PATTERN __pycache__ EXCLUDE)

# Laid out as in the sources, so that the manual's links and commands hold.
install(FILES README.md DESTINATION ${data_folder})
install(FILES library/qsweep.h DESTINATION ${data_folder}/library)
install(DIRECTORY docs examples DESTINATION ${data_folder} PATTERN CMakeLists.txt EXCLUDE)
install(DIRECTORY sweeps jobscripts DESTINATION ${data_folder} USE_SOURCE_PERMISSIONS
        REGEX "\\.h5(\\.[^/]*)?$" EXCLUDE)

install(FILES ${packaging}/completion.bash RENAME qsweep
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

# The man page is the program's own help, so it takes a program that runs here.
if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(OUTPUT ${generated}/qsweep.1
                     COMMAND ${packaging}/write-man-page $<TARGET_FILE:qsweep> ${generated}/qsweep.1
                     DEPENDS qsweep ${packaging}/write-man-page analysis/qsweep/cli.py
                     VERBATIM)
  add_custom_target(man_page ALL DEPENDS ${generated}/qsweep.1)
  add_dependencies(product man_page)
  install(FILES ${generated}/qsweep.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
