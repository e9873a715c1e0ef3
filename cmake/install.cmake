include(CMakePackageConfigHelpers)

# The installed library is shared, and like the static one shows only the public names.
add_library(baitball_shared SHARED $<TARGET_OBJECTS:api>)
target_link_libraries(baitball_shared PUBLIC MPI::MPI_C PRIVATE inner_library internals)
target_include_directories(baitball_shared INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_options(baitball_shared PRIVATE LINKER:--as-needed
                    LINKER:--version-script=${PROJECT_SOURCE_DIR}/packaging/public_names.map)
set_target_properties(baitball_shared PROPERTIES OUTPUT_NAME baitball EXPORT_NAME baitball
                                                 VERSION ${PROJECT_VERSION} SOVERSION 0)
# A cluster's libraries are then found without its modules being loaded.
set_target_properties(baitball baitball_shared PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

# All that a plug-in needs: the headers, and the C library's mathematics.
add_library(baitball_plugin INTERFACE)
target_include_directories(baitball_plugin INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(baitball_plugin INTERFACE m)
set_target_properties(baitball_plugin PROPERTIES EXPORT_NAME plugin)

set(data ${CMAKE_INSTALL_DATADIR})
set(config ${CMAKE_INSTALL_LIBDIR}/cmake/baitball)
install(TARGETS baitball)
install(TARGETS baitball_shared baitball_plugin EXPORT baitball)
install(DIRECTORY include/baitball TYPE INCLUDE)
install(DIRECTORY inputs jobs benchmarks studies examples DESTINATION ${data}/baitball
        USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md CONTRIBUTING.md CITATION.cff LICENSE TYPE DOC)
install(FILES packaging/baitball.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/completion.bash DESTINATION ${data}/bash-completion/completions
        RENAME baitball)

install(EXPORT baitball NAMESPACE baitball:: DESTINATION ${config} FILE baitball-targets.cmake)
write_basic_package_version_file(baitball-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES packaging/baitball-config.cmake ${PROJECT_BINARY_DIR}/baitball-config-version.cmake
        DESTINATION ${config})

file(RELATIVE_PATH pkgconfig_to_headers ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(packaging/baitball.pc.in baitball.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/baitball.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# The Python package's place depends on the prefix, which is known only when it is installed.
set(BAITBALL_PYTHON_DIR "" CACHE STRING
    "Where the Python package goes, from the prefix; by default, where a Python looks for it there")
configure_file(cmake/install_python.cmake.in install_python.cmake @ONLY)
install(SCRIPT ${PROJECT_BINARY_DIR}/install_python.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The baitball project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin python3 ${debian_python_packages})
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "ffmpeg, libopenmpi-dev, python3-mpi4py")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/packaging/debian/postinst
                                       ${PROJECT_SOURCE_DIR}/packaging/debian/prerm)
include(CPack)
