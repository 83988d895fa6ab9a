option(QSWEEP_WERROR "Treat warnings as errors" OFF)
option(QSWEEP_FUZZ "Build the libFuzzer harnesses; needs Clang" OFF)
set(QSWEEP_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(_GNU_SOURCE QS_VERSION="${PROJECT_VERSION}"
                        QS_BUILD="${CMAKE_C_COMPILER_ID} ${CMAKE_C_COMPILER_VERSION}, $<CONFIG>")
# Without contraction every vector path rounds alike. Infinities and NaN carry meaning here, so
# -ffast-math must never be used.
add_compile_options(-fopenmp-simd -ffp-contract=off -fno-math-errno -fno-trapping-math
                    -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
                    -Wno-missing-field-initializers
                    "$<IF:$<C_COMPILER_ID:GNU>,-Wno-format-truncation,-Wno-pass-failed>"
                    $<$<BOOL:${QSWEEP_WERROR}>:-Werror>)
if(QSWEEP_SANITIZE)
  add_compile_options(-fsanitize=${QSWEEP_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${QSWEEP_SANITIZE})
endif()
if(QSWEEP_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
  add_link_options(-fsanitize=fuzzer-no-link)
endif()
