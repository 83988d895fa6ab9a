option(QSWEEP_REQUIRE_TESTS "Fail, and not skip, if a tool that tests need is missing" OFF)

function(qsweep_skip_test name reason)
  if(QSWEEP_REQUIRE_TESTS)
    message(FATAL_ERROR "The tests cannot run: ${reason}")
  endif()
  add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -E echo "Skipped: ${reason}")
  set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION Skipped)
endfunction()

find_path(CMOCKA_INCLUDE_DIR cmocka.h)
if(CMOCKA_INCLUDE_DIR)
  add_subdirectory(unit)
else()
  qsweep_skip_test(unit "cmocka is missing")
endif()

add_library(faults MODULE recovery/faults.c)
add_subdirectory(bench EXCLUDE_FROM_ALL)

# Debian's Python packages belong to the system's interpreter, which may not be the first on PATH.
function(has_test_packages result candidate)
  execute_process(COMMAND ${candidate} -c "import pytest, h5py, xarray, yaml"
                  RESULT_VARIABLE failure OUTPUT_QUIET ERROR_QUIET)
  if(failure)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()
find_program(QSWEEP_TEST_PYTHON python3 VALIDATOR has_test_packages)

# Each folder with test_*.py files is one pytest run.
file(GLOB topics CONFIGURE_DEPENDS */test_*.py)
list(TRANSFORM topics REPLACE ".*/([^/]+)/[^/]+$" "\\1")
list(REMOVE_DUPLICATES topics)
foreach(topic IN LISTS topics)
  if(NOT QSWEEP_TEST_PYTHON)
    qsweep_skip_test(${topic} "no python3 has pytest, h5py, xarray and yaml")
    continue()
  endif()
  add_test(NAME ${topic} COMMAND ${QSWEEP_TEST_PYTHON} -m pytest -q -rs -p no:cacheprovider
                                 ${CMAKE_CURRENT_SOURCE_DIR}/${topic})
  set_tests_properties(${topic} PROPERTIES LABELS python COST 100
                       ENVIRONMENT "QSWEEP_BUILD_DIR=${PROJECT_BINARY_DIR};PYTHONDONTWRITEBYTECODE=1")
endforeach()
