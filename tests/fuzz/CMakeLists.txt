# Each fuzz_*.c is one libFuzzer program, and the target `fuzzers` builds them all; see README.md.
add_library(fuzz_support STATIC ../unit/parser_rules.c ../unit/record_rules.c)
target_include_directories(fuzz_support PUBLIC ../unit)
target_link_libraries(fuzz_support PUBLIC qs_store)

add_custom_target(fuzzers)
file(GLOB harnesses CONFIGURE_DEPENDS fuzz_*.c)
foreach(source IN LISTS harnesses)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE fuzz_support)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers ${name})
endforeach()
