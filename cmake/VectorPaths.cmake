# Sources that use solvers/lanes.h are compiled once for each vector path; the program picks a path
# when it starts.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(default_paths avx2 avx512)
  # Without SSE4's 64-bit comparisons, gcc 12 crashes on some combinations of masks.
  set(portable_flags -msse4.2)
endif()
set(QSWEEP_VECTOR_PATHS "${default_paths}" CACHE STRING "Vector paths beside the portable one")
option(QSWEEP_EMULATE_AVX512 "Run the eight-lane path on AVX2, to test it on any machine" OFF)

set(QS_PATH_FLAGS_portable -DQS_LANES=2 ${portable_flags})
set(QS_PATH_FLAGS_avx2 -DQS_LANES=4 -mavx2)
set(QS_PATH_FLAGS_avx512 -DQS_LANES=8 -mavx512f -mavx512dq)
if(QSWEEP_EMULATE_AVX512)
  set(QS_PATH_FLAGS_avx512 -DQS_LANES=8 -mavx2 -Wno-psabi)
  add_compile_definitions(QS_EMULATE_AVX512)
endif()
foreach(path IN LISTS QSWEEP_VECTOR_PATHS)
  string(TOUPPER ${path} upper)
  add_compile_definitions(QS_HAVE_${upper})
endforeach()

function(qsweep_vector_sources target)
  foreach(path portable ${QSWEEP_VECTOR_PATHS})
    add_library(${target}_${path} OBJECT ${ARGN})
    target_compile_options(${target}_${path} PRIVATE -DQS_PATH=${path} ${QS_PATH_FLAGS_${path}})
    target_include_directories(${target}_${path} PRIVATE
                               $<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>)
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:${target}_${path}>)
  endforeach()
endfunction()
