qsweep_find(CMOCKA cmocka.h cmocka)

# Each test_*.c is one cmocka program; the other files here are shared by all.
file(GLOB unit_tests CONFIGURE_DEPENDS test_*.c)
file(GLOB unit_support CONFIGURE_DEPENDS *.c)
list(FILTER unit_support EXCLUDE REGEX "/test_[^/]*$")
add_library(unit_support STATIC ${unit_support})
target_link_libraries(unit_support PUBLIC qs_run qs_verify deps::CMOCKA)
target_compile_definitions(unit_support PUBLIC QS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
foreach(source IN LISTS unit_tests)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE unit_support)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES LABELS unit)
endforeach()

target_sources(test_library PRIVATE ${PROJECT_SOURCE_DIR}/library/cost.c)
target_link_libraries(test_library PRIVATE qsweep::qsweep OpenMP::OpenMP_C Threads::Threads)

# LLVM 14's OpenMP runtime leaks when a team grows past twice its first size.
set_tests_properties(test_simulation PROPERTIES ENVIRONMENT OMP_NUM_THREADS=4)
