# The Python package is its sources and a folder `native`, which links to the library, the program
# and the inputs. In the build tree the sources are links too, so an edit needs no build.
set(python_folder ${PROJECT_SOURCE_DIR}/src/python/baitball)
file(GLOB_RECURSE python_sources RELATIVE ${python_folder} CONFIGURE_DEPENDS ${python_folder}/*)
list(FILTER python_sources EXCLUDE REGEX "__pycache__|(^|/)\\.")
set(package ${PROJECT_BINARY_DIR}/python/baitball)
file(REMOVE_RECURSE ${package})
file(WRITE ${package}/native/version "${PROJECT_VERSION}\n")
foreach(source ${python_sources})
  get_filename_component(folder ${package}/${source} DIRECTORY)
  file(MAKE_DIRECTORY ${folder})
  file(CREATE_LINK ${python_folder}/${source} ${package}/${source} SYMBOLIC)
endforeach()
file(CREATE_LINK ../../../libbaitball.so ${package}/native/libbaitball.so SYMBOLIC)
file(CREATE_LINK ../../../baitball ${package}/native/baitball SYMBOLIC)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/inputs ${package}/native/inputs SYMBOLIC)

# The program must find the package once it is installed, and name what a Python lacks.
file(RELATIVE_PATH bin_to_data ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR})
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS packaging/python_packages.txt)
file(STRINGS packaging/python_packages.txt requirements REGEX "^[a-z]")
list(TRANSFORM requirements REPLACE ".* " "" OUTPUT_VARIABLE debian_python_packages)
list(TRANSFORM requirements REPLACE "[> ].*" "" OUTPUT_VARIABLE pip_python_packages)
list(JOIN debian_python_packages " " for_debian)
list(JOIN pip_python_packages " " for_pip)
set_property(SOURCE src/cli/python.c PROPERTY COMPILE_DEFINITIONS BIN_TO_DATA="${bin_to_data}"
             "DEBIAN_PYTHON_PACKAGES=\"${for_debian}\"" "PIP_PYTHON_PACKAGES=\"${for_pip}\"")
