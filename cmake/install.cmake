# What `cmake --install` and the Debian package hold beside the plug-ins' headers.
include(GNUInstallDirs)

install(TARGETS wavesweep)
install(DIRECTORY examples DESTINATION "${CMAKE_INSTALL_DATADIR}/wavesweep" PATTERN __pycache__ EXCLUDE)
install(DIRECTORY python DESTINATION "${CMAKE_INSTALL_DATADIR}/wavesweep"
        REGEX "/python/(build|.*egg-info|.*__pycache__)$" EXCLUDE)
install(DIRECTORY deploy/slurm deploy/htcondor DESTINATION "${CMAKE_INSTALL_DATADIR}/wavesweep"
        USE_SOURCE_PERMISSIONS)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(DIRECTORY deploy/systemd/ DESTINATION lib/systemd/system)
install(DIRECTORY deploy/tmpfiles/ DESTINATION lib/tmpfiles.d)
install(FILES deploy/completion.bash DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions"
        RENAME wavesweep)

# The program writes its own manual page, so that comes with each build of it.
install(FILES "${PROJECT_BINARY_DIR}/wavesweep.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The wavesweep project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Monte Carlo sweeps of radio links and networks")
set(CPACK_PACKAGE_DESCRIPTION "BER, FER and throughput sweeps on all cores of a machine, or on the idle
machines of an office, with the same numbers to the last bit on any workers.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot, libsystemd0")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gcc, pkgconf, python3-venv")
include(CPack)
