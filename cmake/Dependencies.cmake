# Every library is found through CMake's usual variables: CMAKE_PREFIX_PATH, MPI_C_COMPILER,
# HDF5_ROOT, HDF5_PREFER_PARALLEL, BLA_VENDOR and so on.
find_package(Threads REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(MPI REQUIRED COMPONENTS C)
find_package(HDF5 1.10 REQUIRED COMPONENTS C HL)
find_package(LAPACK REQUIRED)

# The headers of a parallel HDF5 include mpi.h.
add_library(deps::HDF5 INTERFACE IMPORTED)
target_link_libraries(deps::HDF5 INTERFACE hdf5::hdf5_hl hdf5::hdf5
                      $<$<BOOL:${HDF5_IS_PARALLEL}>:MPI::MPI_C>)

# Defines the target deps::<name> for a plain C library, or for a header alone.
function(qsweep_find name header)
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES openblas REQUIRED)
  add_library(deps::${name} INTERFACE IMPORTED)
  target_include_directories(deps::${name} INTERFACE ${${name}_INCLUDE_DIR})
  if(ARGN)
    find_library(${name}_LIBRARY NAMES ${ARGN} REQUIRED)
    target_link_libraries(deps::${name} INTERFACE ${${name}_LIBRARY})
    set(QS_PLAIN_LIBRARIES ${QS_PLAIN_LIBRARIES} ${${name}_LIBRARY} PARENT_SCOPE)
  endif()
endfunction()

qsweep_find(CBLAS cblas.h)
qsweep_find(LAPACKE lapacke.h lapacke openblas)
qsweep_find(YAML yaml.h yaml)
qsweep_find(CSV csv.h csv)
qsweep_find(NLOPT nlopt.h nlopt)
qsweep_find(XXHASH xxhash.h xxhash)
qsweep_find(RANDOM123 Random123/philox.h)
