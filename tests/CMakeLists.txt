qsweep_find(CMOCKA cmocka.h cmocka)

# Each unit/test_*.c is one cmocka program; the other files there are shared by all.
file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
file(GLOB unit_support CONFIGURE_DEPENDS unit/*.c)
list(FILTER unit_support EXCLUDE REGEX "/test_[^/]*$")
add_library(unit_support STATIC ${unit_support})
target_link_libraries(unit_support PUBLIC qs_verify deps::CMOCKA)
target_compile_definitions(unit_support PUBLIC QS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
foreach(source IN LISTS unit_tests)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE unit_support)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES LABELS unit)
endforeach()

add_library(faults MODULE recovery/faults.c)

# Each folder with test_*.py files is one pytest run. Debian's Python packages belong to the
# system's interpreter, which may not be the first on the PATH.
function(has_test_packages result candidate)
  execute_process(COMMAND ${candidate} -c "import pytest, h5py, xarray, yaml"
                  RESULT_VARIABLE failure OUTPUT_QUIET ERROR_QUIET)
  if(failure)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()
find_program(QSWEEP_TEST_PYTHON python3 VALIDATOR has_test_packages)
file(GLOB python_tests CONFIGURE_DEPENDS */test_*.py)
list(TRANSFORM python_tests REPLACE ".*/([^/]+)/[^/]+$" "\\1")
list(REMOVE_DUPLICATES python_tests)
foreach(topic IN LISTS python_tests)
  if(QSWEEP_TEST_PYTHON)
    add_test(NAME ${topic} COMMAND ${QSWEEP_TEST_PYTHON} -m pytest -q -rs -p no:cacheprovider
                                   ${CMAKE_CURRENT_SOURCE_DIR}/${topic})
  else()
    add_test(NAME ${topic} COMMAND ${CMAKE_COMMAND} -E echo
                                   "Skipped: no python3 has pytest, h5py, xarray and yaml")
    set_tests_properties(${topic} PROPERTIES SKIP_REGULAR_EXPRESSION Skipped)
  endif()
  set_tests_properties(${topic} PROPERTIES LABELS python
                       ENVIRONMENT "QSWEEP_BUILD_DIR=${PROJECT_BINARY_DIR};PYTHONDONTWRITEBYTECODE=1")
endforeach()
target_sources(test_library PRIVATE ${PROJECT_SOURCE_DIR}/library/cost.c)
target_link_libraries(test_library PRIVATE qsweep::qsweep OpenMP::OpenMP_C Threads::Threads)
