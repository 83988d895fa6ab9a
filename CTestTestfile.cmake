# So that a bare `ctest` here finds the tests of the usual build folder.
subdirs(build)
