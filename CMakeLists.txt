cmake_minimum_required(VERSION 3.21)
project(qsweep VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "Exact delay and energy trade-offs of queues, over large parameter grids")

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(CTest)
include(GNUInstallDirs)
include(Compiler)
include(VectorPaths)
include(Dependencies)

add_subdirectory(solvers)
add_subdirectory(library)
add_subdirectory(examples)
add_subdirectory(src)
if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
