# The program looks for the package in python/ beside itself, wherever the build tree is.
file(REAL_PATH ${PROJECT_BINARY_DIR} build)
file(REAL_PATH ${CMAKE_CURRENT_SOURCE_DIR} sources)
file(RELATIVE_PATH target ${build} ${sources})
file(CREATE_LINK ${target} ${build}/python SYMBOLIC)
