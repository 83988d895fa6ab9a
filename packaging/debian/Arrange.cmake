# CPack runs this on the staged installation, to add what Debian expects.
set(usr ${CPACK_TEMPORARY_DIRECTORY}/usr)

file(MAKE_DIRECTORY ${usr}/lib/python3/dist-packages ${usr}/share/doc/qsweep)
file(CREATE_LINK ../../../share/qsweep/python/qsweep ${usr}/lib/python3/dist-packages/qsweep
     SYMBOLIC)
file(CREATE_LINK ../../qsweep/docs ${usr}/share/doc/qsweep/docs SYMBOLIC)
execute_process(COMMAND gzip -9 --no-name ${usr}/share/man/man1/qsweep.1 COMMAND_ERROR_IS_FATAL ANY)
# Whatever the umask of the checkout and of the packager.
execute_process(COMMAND chmod -R u+w,go=u,go-w ${usr} COMMAND_ERROR_IS_FATAL ANY)
