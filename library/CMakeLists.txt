file(GLOB sources CONFIGURE_DEPENDS *.c)
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)

add_library(qsweep_library SHARED ${sources})
add_library(qsweep::qsweep ALIAS qsweep_library)
target_include_directories(qsweep_library INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(qsweep_library PRIVATE qs_solvers OpenMP::OpenMP_C)
target_link_options(qsweep_library PRIVATE LINKER:--version-script=${exports})
set_target_properties(qsweep_library PROPERTIES
                      OUTPUT_NAME qsweep
                      EXPORT_NAME qsweep
                      VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}
                      PUBLIC_HEADER ${CMAKE_CURRENT_SOURCE_DIR}/qsweep.h
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                      C_VISIBILITY_PRESET default # the version script decides
                      LINK_DEPENDS ${exports})
