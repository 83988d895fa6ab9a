# The programs that tests/bench/run needs. They are built only for the target `benchmarks`.
file(GLOB scalar_sources CONFIGURE_DEPENDS scalar/*.c)
add_executable(bench_loops loops.c walk.c ${scalar_sources})
target_link_libraries(bench_loops PRIVATE m)
# These come after the project's options, and bring back the defaults that a user would have.
target_compile_options(bench_loops PRIVATE -O2 -fmath-errno -ftrapping-math)
set_target_properties(bench_loops PROPERTIES POSITION_INDEPENDENT_CODE OFF)

add_executable(bench_kernel kernel.c walk.c)
target_link_libraries(bench_kernel PRIVATE qs_solvers deps::CBLAS)
target_link_options(bench_kernel PRIVATE LINKER:--wrap=cblas_dgemm)

add_executable(bench_peak peak.c)

foreach(name coordinator projection)
  add_executable(bench_${name} ${name}.c)
  target_link_libraries(bench_${name} PRIVATE qs_cluster)
endforeach()

add_custom_target(benchmarks DEPENDS qsweep bench_loops bench_kernel bench_peak bench_coordinator
                  bench_projection)
