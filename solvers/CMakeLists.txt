file(GLOB sources CONFIGURE_DEPENDS *.c numerics/*.c)
file(GLOB_RECURSE vector_sources CONFIGURE_DEPENDS models/*.c *_lanes.c)
list(FILTER sources EXCLUDE REGEX "_lanes\\.c$")
list(REMOVE_DUPLICATES vector_sources)

add_library(qs_solvers STATIC ${sources})
target_include_directories(qs_solvers PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(qs_solvers PUBLIC m
                      PRIVATE deps::LAPACKE deps::CBLAS LAPACK::LAPACK OpenMP::OpenMP_C
                              ${CMAKE_DL_LIBS})
qsweep_vector_sources(qs_solvers ${vector_sources})
