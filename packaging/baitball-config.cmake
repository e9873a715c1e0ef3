# find_package(baitball) gives the target baitball::baitball.
include(CMakeFindDependencyMacro)
find_dependency(MPI COMPONENTS C)
include(${CMAKE_CURRENT_LIST_DIR}/baitball-targets.cmake)
